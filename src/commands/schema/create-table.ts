/** CREATE TABLE, from a list of columns or from a query. */
import type { CreateTable, CreateTableAs, Option } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import type { Table } from '../../storage/table/table.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { typeFromSql, typeToSql } from '../../types/type-names.js';
import { prepareQuery, type PreparedQuery } from '../query.js';
import { checkColumnNames, checkStorable, defineColumn, namesForQuery } from './columns.js';
import { withConstraints } from './constraints.js';
import { claimName } from './namespace.js';
import { readStorageOptions } from './storage-options.js';

function bareTable(name: string, columns: readonly ColumnDefinition[], options: readonly Option[]): TableDefinition {
  return { name, columns, options: readStorageOptions(options), indexes: [], checks: [], foreignKeys: [] };
}

export function createTable({ name, ifNotExists, elements, options }: CreateTable, context: Context): void {
  if (!claimName(context, name, ifNotExists)) return;
  const written = elements.filter((element) => element.kind === 'column');
  if (written.length === 0)
    throw sqlError('featureNotSupported', 'a table without columns is not supported', { at: name.start });
  checkColumnNames(written.map((column) => column.name));
  const columns = written.map((column) => defineColumn(context, name.text, column));
  const constraints = elements.flatMap((element) => (element.kind === 'column' ? element.constraints : [element]));
  const definition = withConstraints(context, bareTable(name.text, columns, options), constraints);
  pointingAt(name.start, () => context.storage.createTable(context.database, definition));
}

function load(context: Context, table: Table, query: PreparedQuery): number {
  if (query.wholeSource?.loadInto) return query.wholeSource.loadInto(context, table);
  const loader = table.bulkLoader();
  const task = `CREATE TABLE ${table.definition.name}`;
  let rows = 0;
  for (const batch of query.run()) {
    for (const row of batch) loader.add(row);
    rows += batch.length;
    context.tick({ task, rows });
  }
  loader.finish();
  return rows;
}

/** Returns the number of rows stored, or undefined if IF NOT EXISTS or WITH NO DATA kept the query from running. */
export function createTableAs(statement: CreateTableAs, context: Context): number | undefined {
  const { name } = statement;
  if (!claimName(context, name, statement.ifNotExists)) return undefined;
  const query = prepareQuery(context, statement.query);
  const names = namesForQuery(statement.columns, query.fields, statement.query.start);
  const table = pointingAt(name.start, () => {
    const columns = query.fields.map(({ type }, index) => {
      checkStorable(type, names[index]);
      // A column's type is no more than the catalog can write down, so an untyped literal makes a TEXT.
      return { name: names[index], type: typeFromSql(typeToSql(type)) };
    });
    return context.storage.createTable(context.database, bareTable(name.text, columns, statement.options));
  });
  return statement.withData ? load(context, table, query) : undefined;
}
