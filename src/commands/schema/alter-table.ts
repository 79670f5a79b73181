/**
 * ALTER TABLE. As in PostgreSQL, the actions of one statement run in passes, whatever the order they are written in:
 *
 * 1. All that drops something.
 * 2. New types and then new columns, in one rewrite of the table.
 * 3. SET NOT NULL, and then primary keys and unique constraints.
 * 4. Defaults and identities, and then checks and foreign keys.
 * 5. The settings of identities, and VALIDATE CONSTRAINT.
 */
import type { AlterTable, Constraint, DropAction, Name, TableAction } from '../../parser/ast/ast.js';
import { ignored } from '../../parser/grammar/table-rules.js';
import type { Context } from '../../planner/context.js';
import { findColumn, missingColumn } from '../../planner/relations.js';
import { allIndexes, type TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, RookError, sqlError } from '../../types/error.js';
import { namesOf, positionOf } from '../../types/named.js';
import { sameName } from '../../types/names.js';
import { keysTo } from '../change/foreign-keys.js';
import { alterColumn } from './alter-column.js';
import { constraintNames, withConstraints } from './constraints.js';
import {
  changeColumn,
  changeTable,
  dependentKeys,
  dependentsOfSequences,
  dependentViews,
  dropDependents,
  editedIndexes,
  removeConstraint,
} from './dependents.js';
import { removeIndex } from './drop.js';
import { verifyConstraints, verifyNotNull } from './existing-rows.js';
import { columnsGeneratedFrom } from './generated-columns.js';
import { checkKind, hasName, skipOrRefuse, targetRelation } from './namespace.js';
import { missingConstraint, renameColumn, renameConstraint } from './rename.js';
import { ownedSequences } from './sequences.js';
import { changeStorageOptions } from './storage-options.js';
import { indexUsesColumn, mentionsOfColumn } from './stored-sql.js';
import { TableRewrite } from './table-rewrite.js';
import { viewsUsingColumn, withViewsBuiltOn } from './views.js';

const PASSES = ['drop', 'retype', 'addColumn', 'notNull', 'key', 'default', 'constraint', 'other'] as const;
type Pass = (typeof PASSES)[number];

/** The SQLSTATE classes that refuse a statement for what it says, and those that refuse it for the table's rows. */
const ABOUT_THE_STATEMENT = /^(0A|2B|42|55)/;
const ABOUT_THE_ROWS = /^2[23]/;

function passOfConstraint({ kind }: Constraint): Pass {
  return kind === 'primaryKey' || kind === 'unique' ? 'key' : 'constraint';
}

function passOf(action: TableAction): Pass {
  if (action.kind === 'dropColumn' || action.kind === 'dropConstraint') return 'drop';
  if (action.kind === 'addColumn') return 'addColumn';
  if (action.kind === 'addConstraint') return passOfConstraint(action.constraint);
  if (action.kind !== 'alterColumn') return 'other';
  const { change } = action;
  switch (change.kind) {
    case 'type':
      return 'retype';
    case 'default':
      return change.value ? 'default' : 'drop';
    case 'notNull':
      return change.notNull ? 'notNull' : 'drop';
    case 'addIdentity':
      return 'default';
    case 'dropIdentity':
      return 'drop';
    case 'setGenerated':
    case 'tuning':
    case 'restart':
      return 'other';
  }
}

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

/** The table's own indexes and constraints on the column go with it. What others have on it needs CASCADE. */
function dropColumn(context: Context, rewrite: TableRewrite, { name, ifExists, cascade }: DropAction): void {
  const { stored: table, planned } = rewrite;
  if (positionOf(planned.columns, name.text) < 0) return skipOrRefuse(context, ifExists, missingColumn(planned, name));
  const column = findColumn(planned, name).name;
  const views = viewsUsingColumn(context, table, column);
  changeColumn(context, table.name, column, { default: undefined, identity: undefined });
  changeTable(context, table.name, ({ checks, foreignKeys }) => ({
    checks: checks.filter(
      (check) => check.ofColumn !== column && mentionsOfColumn(check.expression, column).length === 0,
    ),
    foreignKeys: foreignKeys.filter((key) => !hasName(key.columns, column)),
  }));

  const sequences = namesOf(ownedSequences(context, table, column));
  const keys = keysTo(context, table.name).filter(({ key }) => hasName(key.referencedColumns, column));
  const dependents = [
    ...dependentViews(context, withViewsBuiltOn(context, views)),
    ...dependentKeys(context, keys),
    ...dependentsOfSequences(context, sequences),
    ...columnsGeneratedFrom(planned, column).map(({ name: text }) => ({
      description: `column ${text} of table ${table.name}`,
      drop: () => dropColumn(context, rewrite, { kind: 'dropColumn', name: { ...name, text }, ifExists, cascade }),
    })),
  ];
  dropDependents(context, `column ${column} of table ${table.name}`, dependents, cascade);
  changeTable(context, table.name, (current) =>
    editedIndexes(current, (index) => (indexUsesColumn(index, column) ? undefined : index)),
  );
  for (const sequence of sequences) context.storage.dropSequence(context.database, sequence);
  rewrite.drop(column);
}

function dropConstraint(context: Context, table: TableDefinition, { name, ifExists, cascade }: DropAction): void {
  if (!hasName(constraintNames(table), name.text))
    return skipOrRefuse(context, ifExists, missingConstraint(table, name));
  const index = table.indexes.find((each) => each.constraint && sameName(each.name, name.text));
  if (index) removeIndex(context, table, index, cascade);
  else removeConstraint(context, table.name, name.text);
}

function validateConstraint(context: Context, table: TableDefinition, name: Name): void {
  if (!hasName(constraintNames(table), name.text)) throw missingConstraint(table, name);
  if (table.indexes.some((index) => index.constraint && sameName(index.name, name.text)))
    throw sqlError('wrongObjectType', `constraint "${name.text}" is not a foreign key or check constraint`);
  const isPending = (each: { name: string; notValid?: boolean }) => each.notValid && sameName(each.name, name.text);
  const valid = <Each extends { name: string }>(each: Each) =>
    isPending(each) ? { ...each, notValid: undefined } : each;
  const { checks, foreignKeys } = table;
  verifyConstraints(context, table, {
    checks: checks.filter(isPending).map(valid),
    foreignKeys: foreignKeys.filter(isPending).map(valid),
  });
  changeTable(context, table.name, () => ({ checks: checks.map(valid), foreignKeys: foreignKeys.map(valid) }));
}

function startOf(action: TableAction): number {
  if (action.kind === 'tuning') return action.start;
  if (action.kind === 'addColumn') return action.column.name.start;
  return action.kind === 'addConstraint' ? action.constraint.start : action.name.start;
}

/** `schedule` leaves work for a later pass. */
function apply(
  context: Context,
  rewrite: TableRewrite,
  action: TableAction,
  schedule: (pass: Pass, step: () => void) => void,
): void {
  const table = rewrite.stored;
  switch (action.kind) {
    case 'addColumn': {
      const { name, constraints } = action.column;
      if (action.ifNotExists && positionOf(rewrite.planned.columns, name.text) >= 0)
        return context.notice(`column "${name.text}" of relation "${table.name}" already exists, skipping`);
      for (const pass of new Set(constraints.map(passOfConstraint))) {
        const own = constraints.filter((constraint) => passOfConstraint(constraint) === pass);
        schedule(pass, () => addConstraints(context, rewrite.stored, own));
      }
      return rewrite.add(action.column);
    }
    case 'addConstraint':
      return addConstraints(context, table, [action.constraint]);
    case 'dropColumn':
      return dropColumn(context, rewrite, action);
    case 'dropConstraint':
      return dropConstraint(context, table, action);
    case 'validateConstraint':
      return validateConstraint(context, table, action.name);
    case 'clusterOn':
      if (hasName(namesOf(allIndexes(table)), action.name.text)) return context.notice(ignored('CLUSTER ON'));
      throw sqlError('undefinedObject', `index "${action.name.text}" for table "${table.name}" does not exist`);
    case 'tuning':
      return changeStorageOptions(context, action.options ?? []);
    case 'renameColumn':
      return renameColumn(context, table, action.name, action.to);
    case 'renameConstraint':
      return renameConstraint(context, table, action.name, action.to);
    case 'alterColumn': {
      const { name, change } = action;
      if (change.kind === 'type') return rewrite.retype(name, change.type, change.using);
      return alterColumn(context, table, findColumn(rewrite.planned, name), change);
    }
  }
}

function runInPasses(context: Context, table: string, actions: readonly TableAction[]): void {
  const rewrite = new TableRewrite(context, table);
  const scheduled: { pass: Pass; at: number; step: () => void }[] = [];
  for (const pass of PASSES) {
    for (const { at, step } of scheduled.filter((each) => each.pass === pass)) pointingAt(at, step);
    for (const action of actions.filter((each) => passOf(each) === pass)) {
      const at = startOf(action);
      pointingAt(at, () => apply(context, rewrite, action, (later, step) => scheduled.push({ pass: later, at, step })));
    }
    if (pass !== 'addColumn') continue;
    const cause = actions.find((each) => ['retype', 'addColumn'].includes(passOf(each))) ?? actions[0];
    pointingAt(startOf(cause), () => rewrite.run());
  }
}

/** Returns the error if it is one of the `expected` kinds, with the work undone and its notices unsent. */
function attempt(
  context: Context,
  expected: readonly RegExp[],
  work: (context: Context) => void,
): RookError | undefined {
  const notices: string[] = [];
  const savepoint = context.storage.savepoint();
  try {
    work(Object.create(context, { notice: { value: (message: string) => notices.push(message) } }) as Context);
  } catch (error) {
    if (!(error instanceof RookError) || !expected.some((kind) => kind.test(error.code))) throw error;
    context.storage.rollbackTo(savepoint);
    context.storage.release(savepoint);
    return error;
  }
  context.storage.release(savepoint);
  for (const message of notices) context.notice(message);
  return undefined;
}

export function alterTable(
  { name, ifExists, actions }: Pick<AlterTable, 'name' | 'ifExists' | 'actions'>,
  context: Context,
): void {
  const relation = targetRelation(context, name, ifExists);
  if (!relation) return;
  checkKind(relation, 'table', 'ALTER', name.start);
  const runOneByOne = (within: Context) => actions.forEach((action) => runInPasses(within, relation.name, [action]));
  // PostgreSQL has no pass for RENAME, since it allows no other action beside it.
  if (actions.length === 1 || actions.some(({ kind }) => kind === 'renameColumn' || kind === 'renameConstraint'))
    return runOneByOne(context);

  // Some statements make sense only in the order written, such as `ADD a INT DEFAULT 0, ALTER a DROP DEFAULT`.
  const refusal = attempt(context, [ABOUT_THE_STATEMENT], (within) => runInPasses(within, relation.name, actions));
  if (!refusal) return;
  if (attempt(context, [ABOUT_THE_STATEMENT, ABOUT_THE_ROWS], runOneByOne)) throw refusal;
  context.notice(`the actions ran one after another, because together they fail: ${refusal.message}`);
}
