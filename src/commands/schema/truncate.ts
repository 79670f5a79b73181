/** TRUNCATE. A table that others refer to is emptied only together with them. */
import type { Truncate } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { findTable } from '../../planner/relations.js';
import { sqlError } from '../../types/error.js';
import { ownedSequences, restartSequence } from './sequences.js';

export function truncate({ tables, restartIdentity, cascade }: Truncate, context: Context): void {
  const { storage, database } = context;
  const names = new Set(tables.map((name) => findTable(context, name).definition.name));
  for (const name of names) {
    if (storage.catalog.findTable(database, name)?.materialized)
      throw sqlError('wrongObjectType', `"${name}" is not a table`, { at: tables[0].start });
    for (const { name: other } of storage.catalog.referencingTables(database, name)) {
      if (names.has(other)) continue;
      if (!cascade) {
        throw sqlError('featureNotSupported', 'cannot truncate a table referenced in a foreign key constraint', {
          at: tables[0].start,
          hint: `table "${other}" references "${name}": truncate both at once, or add CASCADE`,
        });
      }
      context.notice(`truncate cascades to table "${other}"`);
      names.add(other);
    }
  }
  for (const name of names) {
    storage.truncateTable(database, name);
    if (!restartIdentity) continue;
    for (const sequence of ownedSequences(context, storage.catalog.findTable(database, name)!))
      restartSequence(context, sequence, null);
  }
}
