/** LOCK TABLE. There is one writer's lock for the whole directory, which the session takes for any command that writes. */
import type { LockTable } from '../parser/ast/ast.js';
import { findTable } from '../planner/relations.js';
import { sqlError } from '../types/error.js';
import type { Command } from './result.js';

export function lockTable({ tables, locking, start: at }: LockTable, inTransaction: boolean): Command {
  if (!inTransaction) {
    throw sqlError('noActiveTransaction', 'LOCK TABLE can only be used in transaction blocks', {
      at,
      hint: 'start one with BEGIN',
    });
  }
  return {
    writes: locking !== undefined,
    run(context) {
      for (const name of tables)
        if (!context.storage.catalog.findView(context.database, name.text)) findTable(context, name);
      return { command: 'LOCK TABLE' };
    },
  };
}
