/** From a column as it was written to the definition that the catalog keeps. */
import type { ColumnSpecification, Expression, Name } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { findUserType, resolveUserType } from '../../planner/bind/user-types.js';
import type { Context } from '../../planner/context.js';
import {
  type ColumnDefinition,
  DEFAULT_STORAGE_OPTIONS,
  type TableDefinition,
} from '../../storage/catalog/definitions.js';
import { hasEquality } from '../../types/compare.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { MAX_COLUMNS, MAX_COLUMN_NAME_LENGTH } from '../../types/limits.js';
import { nameKey } from '../../types/names.js';
import type { SqlType } from '../../types/sql-type.js';
import { characterCount } from '../../types/text.js';

import { compileRowExpression } from '../../executor/row-expression.js';
import { typeLabel } from '../../types/type-names.js';
import { createOwnedSequence, sequenceArgumentSql, sequencesUsedBy } from './sequences.js';
import { applyEdits, prepareToStore, rowExpressionSql } from './stored-sql.js';

export function bareTable(
  name: string,
  columns: readonly ColumnDefinition[],
  options = DEFAULT_STORAGE_OPTIONS,
): TableDefinition {
  return { name, columns, options, indexes: [], checks: [], foreignKeys: [] };
}

/** Checks the names that a table or view is to have, beside those that it has already. */
export function checkColumnNames(names: readonly Name[], existing: readonly string[] = [], hint?: string): void {
  const taken = new Set(existing.map(nameKey));
  for (const { text, start: at } of names) {
    if (characterCount(text) > MAX_COLUMN_NAME_LENGTH) {
      throw sqlError('nameTooLong', `a column's name can have at most ${MAX_COLUMN_NAME_LENGTH} characters`, { at });
    }
    if (nameKey(text) === 'ctid') {
      throw sqlError('duplicateColumn', `column name "${text}" conflicts with a system column name`, { at, hint });
    }
    if (taken.has(nameKey(text)))
      throw sqlError('duplicateColumn', `column "${text}" specified more than once`, { at, hint });
    if (taken.add(nameKey(text)).size > MAX_COLUMNS) {
      throw sqlError('tooManyColumns', `tables can have at most ${MAX_COLUMNS} columns`, { at });
    }
  }
}

/** The names of a query's columns in a new table or view: those given, and then the query's own. */
export function namesForQuery(given: readonly Name[] = [], fields: readonly { name: string }[], at: number): string[] {
  if (given.length > fields.length) {
    throw sqlError('syntaxError', 'more column names were given than the query has columns', {
      at: given[fields.length].start,
    });
  }
  const names = fields.map(({ name }, index) => given.at(index) ?? { text: name, start: at, end: at });
  checkColumnNames(names, [], 'give the column another name with AS');
  return names.map((name) => name.text);
}

export function checkStorable(type: SqlType, column: string): void {
  if (type.name !== 'tid') return;
  throw sqlError('featureNotSupported', `column "${column}" cannot have the type of ctid`, { hint: 'cast it to TEXT' });
}

/** A key of an index needs a type whose values can be compared. */
export function requireOrder(type: SqlType, at?: number): void {
  if (hasEquality(type)) return;
  const message = `data type ${typeLabel(type)} has no default operator class for access method "btree"`;
  throw sqlError('undefinedObject', message, { at, hint: 'use JSONB' });
}

/** Checks a default against its column, and returns the text to keep. DEFAULT NULL is no default. */
export function defaultSql(context: Context, expression: Expression, type: SqlType): string | undefined {
  if (expression.kind === 'literal' && expression.type === 'null') return undefined;
  prepareToStore(context, expression);
  const [column] = nodesOfKind(expression, 'column');
  if (column) {
    const hint =
      context.sql[column.start] === '"' ? 'double quotes make a name; text goes in single quotes' : undefined;
    throw sqlError('featureNotSupported', 'cannot use column reference in DEFAULT expression', {
      at: column.start,
      hint,
    });
  }
  compileRowExpression(context, undefined, expression, { type, clause: 'DEFAULT', cast: 'assignment' });
  const edits = sequencesUsedBy(context, expression).map(({ name, span }) => {
    const cast = /^::regclass/.exec(context.sql.slice(span.end, expression.end))?.[0] ?? '';
    return { span: { start: span.start, end: span.end + cast.length }, text: sequenceArgumentSql(name) };
  });
  return applyEdits(context.sql, edits, expression);
}

/** A column without a default of its own has its domain's. DEFAULT NULL is kept only where it overrides that. */
export function columnDefaultSql(
  context: Context,
  expression: Expression | undefined,
  type: SqlType,
  ofDomain: string | undefined,
): string | undefined {
  return expression ? (defaultSql(context, expression, type) ?? (ofDomain && 'NULL')) : ofDomain;
}

/** Creates the column's sequence too, if it has one. */
export function defineColumn(context: Context, table: string, written: ColumnSpecification): ColumnDefinition {
  const { name, serial, identity } = written;
  const type = resolveUserType(context, written.type);
  return pointingAt(name.start, () => {
    checkStorable(type, name.text);
    const userType = findUserType(context, written.type);
    const domain = userType?.domain;
    const column = {
      name: name.text,
      type,
      notNull: written.notNull || domain?.notNull || undefined,
      domain: domain && userType.name,
    };
    if (written.generated) return { ...column, generated: rowExpressionSql(context, written.generated) };
    if (serial || identity) {
      return {
        ...column,
        default: createOwnedSequence(context, table, column, identity?.options ?? {}),
        identity: identity?.generated,
      };
    }
    return { ...column, default: columnDefaultSql(context, written.default, type, domain?.default) };
  });
}
