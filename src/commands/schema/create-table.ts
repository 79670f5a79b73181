/** CREATE TABLE, from a list of columns or from a query, and CREATE MATERIALIZED VIEW. */
import type { CreateTable, CreateTableAs } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { enumerationIn } from '../../types/definitions/enum-type.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { typeFromSql, typeToSql } from '../../types/type-names.js';
import { prepareQuery } from '../query.js';
import { bareTable, checkColumnNames, checkStorable, defineColumn, namesForQuery } from './columns.js';
import { withConstraints } from './constraints.js';
import { storedQueryOf } from './create-view.js';
import { withChecksOfDomains } from './domains.js';
import { withGenerated } from './generated-columns.js';
import { columnsLike, withConstraintsLike } from './like.js';
import { loadQuery } from './materialized-views.js';
import { claimName } from './namespace.js';
import { readStorageOptions } from './storage-options.js';
import { prepareToStore } from './stored-sql.js';

export function createTable({ name, ifNotExists, elements, options }: CreateTable, context: Context): void {
  if (!claimName(context, name, ifNotExists)) return;
  const written = elements.filter((element) => element.kind === 'column');
  checkColumnNames(written.map((column) => column.name));
  const columns = elements.flatMap((element) => {
    if (element.kind === 'like') return columnsLike(context, name.text, element);
    return element.kind === 'column' ? [defineColumn(context, name.text, element)] : [];
  });
  if (columns.length === 0)
    throw sqlError('featureNotSupported', 'a table without columns is not supported', { at: name.start });
  let table = withChecksOfDomains(context, bareTable(name.text, columns, readStorageOptions(context, options)));
  for (const column of written) table = withGenerated(context, table, column);
  for (const element of elements) if (element.kind === 'like') table = withConstraintsLike(context, table, element);
  const constraints = elements.flatMap((element) =>
    element.kind === 'like' ? [] : element.kind === 'column' ? element.constraints : [element],
  );
  // A new table has no rows, so all its constraints are valid.
  table = withConstraints(
    context,
    table,
    constraints.map((constraint) => ({ ...constraint, notValid: undefined })),
  );
  pointingAt(name.start, () => context.storage.createTable(context.database, table));
}

/** Returns the number of rows stored, or undefined if IF NOT EXISTS or WITH NO DATA kept the query from running. */
export function createTableAs(statement: CreateTableAs, context: Context): number | undefined {
  const { name } = statement;
  if (!claimName(context, name, statement.ifNotExists)) return undefined;
  if (statement.materialized) prepareToStore(context, statement.query);
  const query = prepareQuery(context, statement.query);
  const names = namesForQuery(statement.columns, query.fields, statement.query.start);
  const table = pointingAt(name.start, () => {
    const columns = query.fields.map(({ type }, index) => {
      checkStorable(type, names[index]);
      // A column's type is no more than the catalog can write down, so an untyped literal makes a TEXT.
      return { name: names[index], type: enumerationIn(type) ? type : typeFromSql(typeToSql(type)) };
    });
    const materialized = statement.materialized
      ? { ...storedQueryOf(context, statement.query, query), isPopulated: statement.withData }
      : undefined;
    const options = readStorageOptions(context, statement.options);
    return context.storage.createTable(context.database, { ...bareTable(name.text, columns, options), materialized });
  });
  return statement.withData ? loadQuery(context, table, query) : undefined;
}
