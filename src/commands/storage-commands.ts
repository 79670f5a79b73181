/** CHECKPOINT, BACKUP and VACUUM: the statements that only ask the storage manager to do something. */
import type { Name, ObjectName } from '../parser/ast/ast.js';
import type { Context } from '../planner/context.js';
import { findTable } from '../planner/relations.js';
import { pointingAt, sqlError } from '../types/error.js';
import type { Result } from './result.js';

export function checkpoint({ storage }: Context): Result {
  storage.checkpoint();
  return { command: 'CHECKPOINT' };
}

/** PostgreSQL allows CHECKPOINT in a transaction. Here it has to wait for the end. */
export function checkpointInTransaction(context: Context): Result {
  context.storage.checkpointAfterTransaction();
  context.notice('the checkpoint will run when this transaction ends');
  return { command: 'CHECKPOINT' };
}

export function backup(path: Name, { storage }: Context): Result {
  if (path.text === '') throw sqlError('invalidParameterValue', 'BACKUP needs a directory', { at: path.start });
  pointingAt(path.start, () => storage.backup(path.text));
  return { command: 'BACKUP' };
}

/** With no tables named, all of the current database's. It is a transaction of its own. */
export function vacuum(tables: readonly ObjectName[], context: Context): Result {
  const { storage, database } = context;
  storage.beginWrite();
  try {
    const named = tables.map((name) => findTable(context, name).definition);
    for (const { name } of named.length > 0 ? named : storage.catalog.tables(database)) storage.vacuum(database, name);
    storage.commit();
  } finally {
    storage.rollback();
  }
  return { command: 'VACUUM' };
}
