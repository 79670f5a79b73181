/** ALTER TABLE ... ALTER COLUMN, for what leaves the rows as they are: a column's default, NOT NULL and identity. */
import type { ColumnChange, Identity } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import type { ColumnDefinition, SequenceDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { columnDefaultSql } from './columns.js';
import { primaryKeyOf } from './constraints.js';
import { changeColumn, dependentsOfSequences, refuseDependents } from './dependents.js';
import { domainOf } from './domains.js';
import { verifyNotNull } from './existing-rows.js';
import { hasName } from './namespace.js';
import { createOwnedSequence, ownedSequences, restartSequence, usesOfSequence } from './sequences.js';

interface Target {
  readonly context: Context;
  readonly table: TableDefinition;
  readonly column: ColumnDefinition;
}

function describe({ table, column }: Target): string {
  return `column "${column.name}" of relation "${table.name}"`;
}

function redefine({ context, table, column }: Target, change: Partial<ColumnDefinition>): void {
  changeColumn(context, table.name, column.name, change);
}

function refuseGenerated(target: Target): void {
  if (target.column.generated) throw sqlError('syntaxError', `${describe(target)} is a generated column`);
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
  if (!notNull && primaryKey && hasName(namesOf(primaryKey.columns), column.name)) {
    throw sqlError('invalidTableDefinition', `column "${column.name}" is in a primary key`);
  }
  redefine(target, { notNull: notNull || domainOf(context, column)?.notNull || undefined });
}

export function identitySequence(target: Target): SequenceDefinition {
  const { context, table, column } = target;
  if (!column.identity) throw sqlError('objectNotInPrerequisiteState', `${describe(target)} is not an identity column`);
  return ownedSequences(context, table, column.name).find(({ name }) => usesOfSequence(column, name).length > 0)!;
}

function addIdentity(target: Target, { generated, options }: Identity): void {
  const { context, table, column } = target;
  const refuse = (reason: string) => sqlError('objectNotInPrerequisiteState', `${describe(target)} ${reason}`);
  if (!column.notNull) throw refuse('must be declared NOT NULL before identity can be added');
  if (column.identity) throw refuse('is already an identity column');
  if (column.default !== undefined || column.generated) throw refuse('already has a default value');
  redefine(target, { identity: generated, default: createOwnedSequence(context, table.name, column, options) });
}

function dropIdentity(target: Target, ifExists: boolean): void {
  const { context, column } = target;
  if (ifExists && !column.identity) return context.notice(`${describe(target)} is not an identity column, skipping`);
  const { name } = identitySequence(target);
  redefine(target, { identity: undefined, default: undefined });
  refuseDependents(`sequence ${name}`, dependentsOfSequences(context, [name]), (list) => `first drop ${list}`);
  context.storage.dropSequence(context.database, name);
}

export function alterColumn(
  context: Context,
  table: TableDefinition,
  column: ColumnDefinition,
  change: Exclude<ColumnChange, { kind: 'type' }>,
): void {
  const target = { context, table, column };
  switch (change.kind) {
    case 'default':
      refuseIdentity(target);
      refuseGenerated(target);
      redefine(target, {
        default: columnDefaultSql(context, change.value, column.type, domainOf(context, column)?.default),
      });
      return;
    case 'tuning':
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
