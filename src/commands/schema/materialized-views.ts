/** A materialized view is a table that keeps the query that it was made from. REFRESH runs that query again. */
import type { Refresh } from '../../parser/ast/ast.js';
import { parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type { HeapTable } from '../../storage/table/heap-table.js';
import { sqlError } from '../../types/error.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeToSql } from '../../types/type-names.js';
import { prepareQuery, type PreparedQuery } from '../query.js';
import { changeTable } from './dependents.js';
import { checkKind, targetRelation } from './namespace.js';
import { withStoredText } from './stored-sql.js';

/** Fills a new table or materialized view with a query's rows, and returns how many. */
export function loadQuery(context: Context, table: HeapTable, query: PreparedQuery): number {
  const { name, materialized } = table.definition;
  if (query.wholeSource?.loadInto && !materialized) return query.wholeSource.loadInto(context, table);
  const loader = table.unguardedLoader();
  const task = `${materialized ? 'REFRESH' : 'CREATE TABLE'} ${name}`;
  let rows = 0;
  for (const batch of query.run()) {
    for (const row of batch) loader.add(row);
    rows += batch.length;
    context.tick({ task, rows });
  }
  loader.finish();
  return rows;
}

/** `now()` is a TIMESTAMP in UTC to one session and a TIMESTAMPTZ to another. Both are the same number of microseconds. */
function storedAs(type: SqlType): string {
  return typeToSql(type).replace(/^TIMESTAMPTZ/, 'TIMESTAMP');
}

export function refresh({ name: written, withData }: Refresh, context: Context): void {
  const { storage, database } = context;
  const relation = targetRelation(context, written, false)!;
  checkKind(relation, 'materialized view', 'ALTER', written.start);
  const { name, columns, materialized } = storage.catalog.findTable(database, relation.name)!;
  storage.truncateTable(database, name);
  changeTable(context, name, () => ({ materialized: { ...materialized!, isPopulated: withData } }));
  if (!withData) return;
  withStoredText(context, materialized!.query, (inner) => {
    const query = prepareQuery(inner, parseQuery(inner.sql));
    // The types of a CSV file's columns are inferred each time that it is read.
    const fits =
      query.fields.length === columns.length &&
      query.fields.every(({ type }, i) => storedAs(type) === storedAs(columns[i].type));
    if (!fits) {
      throw sqlError('datatypeMismatch', `the query of materialized view "${name}" gives other columns than it has`, {
        hint: 'drop the view and create it again',
      });
    }
    loadQuery(context, storage.table(database, name), query);
  });
}
