/**
 * ALTER TABLE. Its actions run in the order written, each on what the one before left. A tuple holds every column, so
 * adding, dropping or retyping one rewrites the table.
 */
import type { AlterTable, ColumnSpecification, Constraint, DropAction, TableAction } from '../../parser/ast.js';
import { parseExpression } from '../../parser/parse.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';

import type { Context } from '../context.js';
import { columnPosition, findTable } from '../relations.js';
import { compileRowExpression } from '../row-expression.js';
import { alterColumn } from './alter-column.js';
import { checkColumnNames, defineColumn } from './columns.js';
import { columnsOf, constraintNames, withConstraints } from './constraints.js';
import { changeTable, dependentDefaults, dependentKeys, dependentViews, dropDependents, keysTo } from './dependents.js';
import { removeIndex } from './drop.js';
import { verifyConstraints, verifyNotNull } from './existing-rows.js';
import { checkKind, findColumn, hasName, targetRelation } from './namespace.js';
import { checkNewColumn, mentionsOfColumn, missingConstraint, renameColumn, renameConstraint } from './rename.js';
import { ownedSequences } from './sequences.js';
import { withStoredText } from './stored-sql.js';
import { changingColumns } from './view-upkeep.js';
import { viewsBuiltOn, viewsUsingColumn } from './views.js';

function addConstraints(context: Context, table: TableDefinition, constraints: readonly Constraint[]): void {
  const next = withConstraints(context, table, constraints);
  context.storage.alterTable(context.database, table.name, next);
  next.columns.forEach(({ name, notNull }, index) => {
    if (notNull && !table.columns[index].notNull) verifyNotNull(context, next, name);
  });
  verifyConstraints(context, next, {
    checks: next.checks.slice(table.checks.length),
    foreignKeys: next.foreignKeys.slice(table.foreignKeys.length),
  });
}

/** Each row gets a default of its own, which matters for `nextval` and `random`. */
function appendColumn(
  context: Context,
  next: TableDefinition,
  { default: sql = 'NULL', type }: ColumnDefinition,
): void {
  withStoredText(context, sql, (inner) => {
    const value = compileRowExpression(inner, undefined, parseExpression(sql), {
      type,
      clause: 'DEFAULT',
      cast: 'assignment',
    });
    context.storage.alterTable(context.database, next.name, next, { rewrite: (row) => [...row, value.evaluate(row)] });
  });
}

function addColumn(context: Context, table: TableDefinition, written: ColumnSpecification, ifNotExists: boolean): void {
  if (ifNotExists && columnPosition(table.columns, written.name.text) >= 0) {
    return context.notice(`column "${written.name.text}" of relation "${table.name}" already exists, skipping`);
  }
  checkNewColumn(table, written.name);
  checkColumnNames(
    [written.name],
    table.columns.map(({ name }) => name),
  );
  const column = defineColumn(context, table.name, written);

  const next = { ...table, columns: [...table.columns, column] };
  changingColumns(context, table, undefined, () => appendColumn(context, next, column));
  if (column.notNull) verifyNotNull(context, next, column.name);
  if (written.constraints.length > 0) addConstraints(context, next, written.constraints);
}

/** The table's own indexes and constraints on the column go with it. What others have on it needs CASCADE. */
function dropColumn(context: Context, table: TableDefinition, { name, ifExists, cascade }: DropAction): void {
  const { storage, database } = context;
  const position = columnPosition(table.columns, name.text);
  if (position < 0 && ifExists)
    return context.notice(`column "${name.text}" of relation "${table.name}" does not exist, skipping`);
  const column = findColumn(table, name).name;
  if (table.columns.length === 1) {
    throw sqlError('featureNotSupported', 'a table without columns is not supported', {
      at: name.start,
      hint: 'use DROP TABLE',
    });
  }
  const sequences = ownedSequences(context, table, column).map((sequence) => sequence.name);
  const keys = keysTo(context, table.name).filter(
    ({ owner, key }) =>
      hasName(key.referencedColumns, column) && !(owner.name === table.name && hasName(key.columns, column)),
  );
  const views = viewsUsingColumn(context, table, column);
  const dependents = [
    ...dependentViews(context, [...views, ...viewsBuiltOn(context, [...views.map((view) => view.name), ...sequences])]),
    ...dependentKeys(context, keys),
    ...dependentDefaults(context, sequences, (owner, each) => owner === table.name && each === column),
  ];
  dropDependents(context, `column ${column} of table ${table.name}`, dependents, cascade);

  const current = storage.catalog.findTable(database, table.name)!;
  const next = {
    ...current,
    columns: current.columns.toSpliced(position, 1),
    indexes: current.indexes.filter((index) => !hasName(columnsOf(index), column)),
    checks: current.checks.filter((check) => mentionsOfColumn(check, column).length === 0),
    foreignKeys: current.foreignKeys.filter((key) => !hasName(key.columns, column)),
  };
  storage.alterTable(database, table.name, next, { rewrite: (row) => row.toSpliced(position, 1) });
  for (const sequence of sequences) storage.dropSequence(database, sequence);
}

function dropConstraint(context: Context, table: TableDefinition, { name, ifExists, cascade }: DropAction): void {
  if (!hasName(constraintNames(table), name.text)) {
    const error = missingConstraint(table, name);
    if (!ifExists) throw error;
    return context.notice(`${error.message}, skipping`);
  }
  const isOther = (constraint: { name: string }) => !sameName(constraint.name, name.text);
  const index = table.indexes.find((each) => each.constraint && !isOther(each));
  if (index) removeIndex(context, table, index, cascade);
  else
    changeTable(context, table.name, () => ({
      checks: table.checks.filter(isOther),
      foreignKeys: table.foreignKeys.filter(isOther),
    }));
}

function apply(context: Context, table: TableDefinition, action: TableAction): void {
  switch (action.kind) {
    case 'addColumn':
      return addColumn(context, table, action.column, action.ifNotExists);
    case 'addConstraint':
      return addConstraints(context, table, [action.constraint]);
    case 'dropColumn':
      return dropColumn(context, table, action);
    case 'dropConstraint':
      return dropConstraint(context, table, action);
    case 'renameColumn':
      return renameColumn(context, table, action.name, action.to);
    case 'renameConstraint':
      return renameConstraint(context, table, action.name, action.to);
    case 'alterColumn':
      return alterColumn(context, table, findColumn(table, action.name), action.change);
  }
}

export function alterTable({ name, ifExists, actions }: AlterTable, context: Context): void {
  const relation = targetRelation(context, name, ifExists);
  if (!relation) return;
  checkKind(relation, 'table', 'ALTER', name.start);
  for (const action of actions) {
    const subject =
      action.kind === 'addColumn'
        ? action.column.name
        : action.kind === 'addConstraint'
          ? action.constraint
          : action.name;
    pointingAt(subject.start, () => apply(context, findTable(context, name).definition, action));
  }
}
