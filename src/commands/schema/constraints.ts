/** Adds a constraint to a table's definition: checks that it makes sense there, and names it as PostgreSQL would. */
import { compileRowExpression } from '../../executor/row-expression.js';
import type { CheckConstraint, Constraint, ForeignKeyConstraint, KeyConstraint, Name } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import type { Context } from '../../planner/context.js';
import { checkSchema, findColumn, findColumns, findTable } from '../../planner/relations.js';
import {
  allIndexes,
  type ForeignKeyDefinition,
  type IndexDefinition,
  type TableDefinition,
} from '../../storage/catalog/definitions.js';
import { canCast, categoryOf } from '../../types/cast.js';
import { sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { nameKey, sameName } from '../../types/names.js';
import { definitionOf } from '../../types/registry.js';
import { BOOLEAN, sameBaseType, type SqlType } from '../../types/sql-type.js';
import { isIntegerType, typeLabel } from '../../types/type-names.js';
import { isKeyOn } from '../change/key-lookup.js';
import { requireOrder } from './columns.js';
import { ownChecks } from './domains.js';
import { claimName, generateName, hasName, isRelation } from './namespace.js';
import { prepareToStore, rowExpressionSql } from './stored-sql.js';

export function constraintNames(table: TableDefinition): string[] {
  const { indexes, foreignKeys } = table;
  return [...indexes.filter((index) => index.constraint), ...ownChecks(table), ...foreignKeys].map(({ name }) => name);
}

export function primaryKeyOf(table: TableDefinition): IndexDefinition | undefined {
  return table.indexes.find((index) => index.constraint === 'primaryKey');
}

export function checkConstraintName(table: TableDefinition, { text, start: at }: Name): void {
  if (hasName(constraintNames(table), text)) {
    throw sqlError('duplicateObject', `constraint "${text}" for relation "${table.name}" already exists`, { at });
  }
}

function nameFor(table: TableDefinition, given: Name | undefined, columns: readonly string[], label: string): string {
  if (!given) return generateName(table.name, columns, label, (name) => hasName(constraintNames(table), name));
  checkConstraintName(table, given);
  return given.text;
}

/** The table may not be in the catalog yet, so its own name and those of its indexes are looked at too. */
export function indexNameFor(
  context: Context,
  table: TableDefinition,
  given: Name | undefined,
  columns: readonly string[],
  label: string,
): string {
  const own = [table.name, ...namesOf(allIndexes(table))];
  if (!given) {
    const taken = [...own, ...constraintNames(table)];
    return generateName(table.name, columns, label, (name) => hasName(taken, name) || isRelation(context, name));
  }
  if (hasName(own, given.text))
    throw sqlError('duplicateTable', `relation "${given.text}" already exists`, { at: given.start });
  claimName(context, given);
  checkConstraintName(table, given);
  return given.text;
}

function withKey(
  context: Context,
  table: TableDefinition,
  { kind, name, columns: names, start }: KeyConstraint,
): TableDefinition {
  const isPrimary = kind === 'primaryKey';
  if (isPrimary && primaryKeyOf(table)) {
    throw sqlError('invalidTableDefinition', `multiple primary keys for table "${table.name}" are not allowed`, {
      at: start,
      hint: 'a key of several columns is written once: PRIMARY KEY (a, b)',
    });
  }
  const keyed = findColumns(table, names, ({ text, start: at }) =>
    sqlError(
      'duplicateColumn',
      `column "${text}" appears twice in ${isPrimary ? 'primary key' : 'unique'} constraint`,
      { at },
    ),
  );
  for (const { type } of keyed) requireOrder(type, start);
  const index: IndexDefinition = {
    name: indexNameFor(context, table, name, isPrimary ? [] : namesOf(keyed), isPrimary ? 'pkey' : 'key'),
    columns: keyed.map((column) => ({ name: column.name, descending: false, nullsFirst: false })),
    unique: true,
    constraint: kind,
  };
  const columns = table.columns.map((column) =>
    isPrimary && keyed.includes(column) ? { ...column, notNull: true } : column,
  );
  return { ...table, columns, indexes: [...table.indexes, index] };
}

function withCheck(
  context: Context,
  table: TableDefinition,
  { name, expression, notValid }: CheckConstraint,
): TableDefinition {
  prepareToStore(context, expression);
  compileRowExpression(context, table, expression, { type: BOOLEAN, clause: 'CHECK' });
  const references = nodesOfKind(expression, 'column');
  const columns = [...new Set(references.map((reference) => findColumn(table, reference.name).name))];
  const check = {
    name: nameFor(table, name, columns.length === 1 ? columns : [], 'check'),
    expression: rowExpressionSql(context, expression),
    notValid,
  };
  return { ...table, checks: [...table.checks, check] };
}

function canReference(from: SqlType, to: SqlType): boolean {
  if (to.enumeration ?? to.element) return sameBaseType(from, to);
  if (categoryOf(from) !== categoryOf(to) || (from.name === 'time') !== (to.name === 'time')) return false;
  return (
    categoryOf(from) !== 'number' ||
    (isIntegerType(from) && isIntegerType(to)) ||
    definitionOf(to).comparesAs === 'float' ||
    canCast(from, to, 'implicit')
  );
}

export function checkKeyTypes(
  table: TableDefinition,
  key: ForeignKeyDefinition,
  referenced: TableDefinition,
  at?: number,
): void {
  const typeIn = ({ columns }: TableDefinition, name: string) =>
    columns.find((each) => sameName(each.name, name))!.type;
  key.columns.forEach((name, index) => {
    const other = key.referencedColumns[index];
    const [from, to] = [typeIn(table, name), typeIn(referenced, other)];
    if (canReference(from, to)) return;
    const hint = `key columns "${name}" and "${other}" are of incompatible types: ${typeLabel(from)} and ${typeLabel(to)}`;
    throw sqlError('datatypeMismatch', `foreign key constraint "${key.name}" cannot be implemented`, { at, hint });
  });
}

function referencedColumnsOf(
  referenced: TableDefinition,
  { table, referencedColumns }: ForeignKeyConstraint,
): string[] {
  const at = table.start;
  if (!referencedColumns) {
    const primaryKey = primaryKeyOf(referenced);
    if (primaryKey) return namesOf(primaryKey.columns);
    throw sqlError('undefinedObject', `there is no primary key for referenced table "${referenced.name}"`, { at });
  }
  const repeated = () =>
    sqlError('invalidForeignKey', 'foreign key referenced-columns list must not contain duplicates', { at });
  const columns = namesOf(findColumns(referenced, referencedColumns, repeated));
  if (referenced.indexes.some((index) => isKeyOn(index, columns))) return columns;
  throw sqlError(
    'invalidForeignKey',
    `there is no unique constraint matching given keys for referenced table "${referenced.name}"`,
    {
      at,
      hint: 'a foreign key must refer to a PRIMARY KEY or to UNIQUE columns',
    },
  );
}

function withForeignKey(context: Context, table: TableDefinition, written: ForeignKeyConstraint): TableDefinition {
  checkSchema(context, written.table);
  const referenced = sameName(written.table.text, table.name) ? table : findTable(context, written.table).definition;
  const columns = written.columns.map((name) => findColumn(table, name).name);
  const referencedColumns = referencedColumnsOf(referenced, written);
  if (columns.length !== referencedColumns.length) {
    throw sqlError('invalidForeignKey', 'number of referencing and referenced columns for foreign key disagree', {
      at: written.start,
    });
  }
  const { onDelete, onUpdate, notValid } = written;
  if (referenced.materialized)
    throw sqlError('wrongObjectType', `referenced relation "${referenced.name}" is not a table`, {
      at: written.table.start,
    });
  const setsColumns = onUpdate === 'cascade' || [onDelete, onUpdate].some((action) => action.startsWith('set'));
  if (setsColumns && written.columns.some((column) => findColumn(table, column).generated))
    throw sqlError('syntaxError', 'the action of a foreign key cannot set a generated column', { at: written.start });
  const name = nameFor(table, written.name, columns, 'fkey');
  const key = { name, columns, referencedTable: referenced.name, referencedColumns, onDelete, onUpdate, notValid };
  checkKeyTypes(table, key, referenced, written.start);
  return { ...table, foreignKeys: [...table.foreignKeys, key] };
}

/** A foreign key may refer to a key of its own table that is written after it, so keys go first. */
const ORDER: readonly Constraint['kind'][] = ['primaryKey', 'unique', 'check', 'foreignKey'];

export function withConstraints(
  context: Context,
  table: TableDefinition,
  constraints: readonly Constraint[],
): TableDefinition {
  let next = table;
  const keys = new Set<string>();
  for (const constraint of constraints.toSorted(
    (left, right) => ORDER.indexOf(left.kind) - ORDER.indexOf(right.kind),
  )) {
    if (constraint.kind === 'check') next = withCheck(context, next, constraint);
    else if (constraint.kind === 'foreignKey') next = withForeignKey(context, next, constraint);
    else {
      // `id INT PRIMARY KEY UNIQUE` needs one index.
      const key = JSON.stringify(constraint.columns.map(({ text }) => nameKey(text)));
      const isRedundant = constraint.kind === 'unique' && !constraint.name && keys.has(key);
      if (!isRedundant) next = withKey(context, next, constraint);
      keys.add(key);
    }
  }
  return next;
}
