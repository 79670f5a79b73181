/** Holds the rows that a table already has to the constraints that ALTER TABLE puts on it. */
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type { TableDefinition } from '../../storage/catalog/definitions.js';
import { isNullAt } from '../../storage/tuple/tuple-codec.js';
import { sqlError } from '../../types/error.js';
import { positionOf } from '../../types/named.js';
import { verifyForeignKey } from '../change/foreign-keys.js';
import { prepareQuery } from '../query.js';
import { withStoredText } from './stored-sql.js';

function anyRowWhere(context: Context, table: TableDefinition, condition: string): boolean {
  const sql = `SELECT 1 FROM public.${quoteName(table.name)} WHERE ${condition} LIMIT 1`;
  return withStoredText(context, sql, (inner) => [...prepareQuery(inner, parseQuery(sql)).run()].flat().length > 0);
}

/** Reads the tuples' own flags, since the planner would trust the NOT NULL that is being checked. */
function hasNull({ storage, database }: Context, { name, columns }: TableDefinition, column: string): boolean {
  const table = storage.table(database, name);
  const field = table.layout.columns[positionOf(columns, column)];
  const cursor = table.scan();
  try {
    while (cursor.next()) {
      for (let i = 0; i < cursor.count; i++) if (isNullAt(field, cursor.bytes, cursor.offsets[i])) return true;
    }
    return false;
  } finally {
    cursor.close();
  }
}

export function verifyNotNull(context: Context, table: TableDefinition, column: string): void {
  if (!hasNull(context, table, column)) return;
  throw sqlError('notNullViolation', `column "${column}" of relation "${table.name}" contains null values`, {
    hint: 'give those rows a value first, or give a new column a DEFAULT',
  });
}

/** Passes over those that are NOT VALID. `table` is in the catalog already.
 * Its unique indexes were checked as they were built. */
export function verifyConstraints(
  context: Context,
  table: TableDefinition,
  { checks, foreignKeys }: Pick<TableDefinition, 'checks' | 'foreignKeys'>,
): void {
  for (const { name, expression, notValid } of checks) {
    if (notValid || !anyRowWhere(context, table, `NOT (${expression})`)) continue;
    throw sqlError('checkViolation', `check constraint "${name}" of relation "${table.name}" is violated by some row`);
  }
  for (const key of foreignKeys)
    if (!key.notValid) verifyForeignKey(context, context.storage.table(context.database, table.name), key);
}
