/** ALTER TABLE ... ALTER COLUMN: a column's type, default, NOT NULL and identity. */
import type { ColumnChange, Expression, Identity } from '../../parser/ast.js';
import { parseExpression } from '../../parser/parse.js';
import type { ColumnDefinition, SequenceDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { canCast, castFor } from '../../types/cast.js';
import { RookError, sqlError } from '../../types/error.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeLabel, typeToSql } from '../../types/type-names.js';
import type { Row, Value } from '../../types/value.js';
import { quoteName } from '../../parser/quote-name.js';
import type { Context } from '../context.js';
import { compileRowExpression } from '../row-expression.js';
import { checkStorable, defaultSql } from './columns.js';
import { checkKeyTypes, columnsOf, primaryKeyOf } from './constraints.js';
import { keysTo } from './dependents.js';
import { verifyConstraints, verifyNotNull } from './existing-rows.js';
import { hasName } from './namespace.js';
import { mentionsOfColumn } from './rename.js';
import { changeSequence, createOwnedSequence, ownedSequences, restartSequence, usesOfSequence } from './sequences.js';
import { withStoredText } from './stored-sql.js';
import { viewsUsingColumn } from './views.js';

interface Target {
  readonly context: Context;
  readonly table: TableDefinition;
  readonly column: ColumnDefinition;
}

function describe({ table, column }: Target): string {
  return `column "${column.name}" of relation "${table.name}"`;
}

function redefine(
  { context, table, column }: Target,
  change: Partial<ColumnDefinition>,
  rewrite?: (row: Row) => Row,
): TableDefinition {
  const next = { ...table, columns: table.columns.map((each) => (each === column ? { ...column, ...change } : each)) };
  context.storage.alterTable(context.database, table.name, next, { rewrite });
  return next;
}

function converter(
  { context, table, column }: Target,
  type: SqlType,
  using: Expression | undefined,
): (row: Row) => Value {
  if (using) {
    const compiled = compileRowExpression(context, table, using, { type, clause: 'USING', cast: 'assignment' });
    return (row) => compiled.evaluate(row);
  }
  if (!canCast(column.type, type, 'assignment')) {
    throw sqlError(
      'datatypeMismatch',
      `column "${column.name}" cannot be cast automatically to type ${typeLabel(type)}`,
      {
        hint: `you might need to add USING ${quoteName(column.name)}::${typeToSql(type)}`,
      },
    );
  }
  const position = table.columns.indexOf(column);
  const cast = castFor(column.type, type, 'assignment');
  return (row) => (cast && row[position] !== null ? cast(row[position]) : row[position]);
}

function checkDefaultFits({ context, column }: Target, type: SqlType): void {
  const { default: sql } = column;
  if (sql === undefined) return;
  try {
    withStoredText(context, sql, (inner) => defaultSql(inner, parseExpression(sql), type));
  } catch (error) {
    if (!(error instanceof RookError)) throw error;
    throw sqlError(
      'datatypeMismatch',
      `default for column "${column.name}" cannot be cast automatically to type ${typeLabel(type)}`,
      {
        hint: 'DROP DEFAULT first, and SET DEFAULT afterwards',
      },
    );
  }
}

function changeType(target: Target, type: SqlType, using: Expression | undefined): void {
  const { context, table, column } = target;
  checkStorable(type, column.name);
  const convert = converter(target, type, using);
  if (column.identity) changeSequence(context, identitySequence(target), { type });
  checkDefaultFits(target, type);
  const [view] = viewsUsingColumn(context, table, column.name);
  if (view) {
    throw sqlError('featureNotSupported', 'cannot alter type of a column used by a view', {
      hint: `drop view "${view.name}", and create it again afterwards`,
    });
  }
  const position = table.columns.indexOf(column);
  const next = redefine(target, { type }, (row) => row.with(position, convert(row)));

  if (column.notNull && using) verifyNotNull(context, next, column.name);
  const foreignKeys = next.foreignKeys.filter((key) => hasName(key.columns, column.name));
  for (const key of foreignKeys)
    checkKeyTypes(next, key, context.storage.catalog.findTable(context.database, key.referencedTable)!);
  verifyConstraints(context, next, {
    checks: next.checks.filter((check) => mentionsOfColumn(check, column.name).length > 0),
    foreignKeys,
  });
  for (const { owner, key } of keysTo(context, table.name)) {
    if (!hasName(key.referencedColumns, column.name)) continue;
    checkKeyTypes(owner, key, next);
    verifyConstraints(context, owner, { checks: [], foreignKeys: [key] });
  }
}

function refuseIdentity(target: Target): void {
  if (!target.column.identity) return;
  throw sqlError('syntaxError', `${describe(target)} is an identity column`, { hint: 'DROP IDENTITY first' });
}

function changeNotNull(target: Target, notNull: boolean): void {
  const { context, table, column } = target;
  const primaryKey = primaryKeyOf(table);
  if (notNull) verifyNotNull(context, table, column.name);
  else refuseIdentity(target);
  if (!notNull && primaryKey && hasName(columnsOf(primaryKey), column.name)) {
    throw sqlError('invalidTableDefinition', `column "${column.name}" is in a primary key`);
  }
  redefine(target, { notNull: notNull || undefined });
}

function identitySequence(target: Target): SequenceDefinition {
  const { context, table, column } = target;
  if (!column.identity) throw sqlError('objectNotInPrerequisiteState', `${describe(target)} is not an identity column`);
  return ownedSequences(context, table, column.name).find(({ name }) => usesOfSequence(column, name).length > 0)!;
}

function addIdentity(target: Target, { generated, options }: Identity): void {
  const { context, table, column } = target;
  const refuse = (reason: string) => sqlError('objectNotInPrerequisiteState', `${describe(target)} ${reason}`);
  if (!column.notNull) throw refuse('must be declared NOT NULL before identity can be added');
  if (column.identity) throw refuse('is already an identity column');
  if (column.default !== undefined) throw refuse('already has a default value');
  redefine(target, { identity: generated, default: createOwnedSequence(context, table.name, column, options) });
}

function dropIdentity(target: Target, ifExists: boolean): void {
  const { context, column } = target;
  if (ifExists && !column.identity) return context.notice(`${describe(target)} is not an identity column, skipping`);
  context.storage.dropSequence(context.database, identitySequence(target).name);
  redefine(target, { identity: undefined, default: undefined });
}

export function alterColumn(
  context: Context,
  table: TableDefinition,
  column: ColumnDefinition,
  change: ColumnChange,
): void {
  const target = { context, table, column };
  switch (change.kind) {
    case 'type':
      return changeType(target, change.type, change.using);
    case 'default':
      refuseIdentity(target);
      redefine(target, { default: change.value && defaultSql(context, change.value, column.type) });
      return;
    case 'notNull':
      return changeNotNull(target, change.notNull);
    case 'addIdentity':
      return addIdentity(target, change.identity);
    case 'setGenerated':
      identitySequence(target);
      redefine(target, { identity: change.generated });
      return;
    case 'restart':
      return restartSequence(context, identitySequence(target), change.value);
    case 'dropIdentity':
      return dropIdentity(target, change.ifExists);
  }
}
