/** SHOW DATABASES, TABLES, VIEWS, INDEXES and CREATE TABLE, and DESCRIBE. */
import type { ObjectName, ShowSchema } from '../../parser/ast/ast.js';

import { quoteName } from '../../parser/lexer/quote-name.js';
import type { Context } from '../../planner/context.js';
import { checkSchema, findTable } from '../../planner/relations.js';
import { allIndexes, type ColumnDefinition, type TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { BOOLEAN, TEXT, type Field } from '../../types/sql-type.js';
import { compareText } from '../../types/text.js';
import { isIntegerType, typeToSql } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import { prepareQuery } from '../query.js';
import type { RowStream } from '../result.js';
import { tableCommentsSql, viewCommentsSql } from './comments.js';
import {
  checkSql,
  clauses,
  columnSql,
  declaredTypeSql,
  foreignKeySql,
  generatedSql,
  indexColumnsSql,
  indexesSql,
  keySql,
  materializedViewSql,
  referenceSql,
  sequenceOptionsSql,
  tableSql,
  viewSql,
} from './definition-sql.js';
import { ownChecks } from './domains.js';
import { byName, hasName } from './namespace.js';
import { nextValueSql, ownedSequences } from './sequences.js';
import { storageOptionsSql } from './storage-options.js';
import { allViews, bindStored } from './views.js';

const SERIAL_NAMES: Record<string, string> = { smallint: 'SMALLSERIAL', int: 'SERIAL', bigint: 'BIGSERIAL' };

function result(names: readonly string[], rows: Row[]): RowStream {
  const fields = names.map((name) => ({ name, type: name === 'nullable' || name === 'unique' ? BOOLEAN : TEXT }));
  return { fields, batches: rows.length > 0 ? [rows] : [] };
}

function sortedNames(names: readonly string[]): RowStream {
  return result(
    ['name'],
    names.toSorted(compareText).map((name) => [name]),
  );
}

function showIndexes(context: Context, name: ObjectName | undefined): RowStream {
  const tables = name ? [findTable(context, name).definition] : context.storage.catalog.tables(context.database);
  const rows = byName(tables)
    .flatMap((table) => byName(allIndexes(table)).map((index) => ({ table, index })))
    .map(({ table, index }) => {
      const constraint = index.constraint && (index.constraint === 'primaryKey' ? 'PRIMARY KEY' : 'UNIQUE');
      const { method, predicate } = index;
      const columns = clauses(
        indexColumnsSql(index),
        method && `USING ${method} (not built)`,
        predicate && `WHERE ${predicate}`,
      );
      return [index.name, table.name, columns, index.unique, constraint ?? null];
    });
  return result(['name', 'table', 'columns', 'unique', 'constraint'], rows);
}

function createTableSql(context: Context, table: TableDefinition): string {
  const sequences = ownedSequences(context, table);
  const columns = table.columns.map((column) => {
    const sequence = sequences.find(
      ({ name, ownedBy }) => ownedBy?.column === column.name && column.default === nextValueSql(name),
    );
    const options = sequence && isIntegerType(column.type) ? sequenceOptionsSql(sequence, column.type) : undefined;
    const isSerial = options === '' && column.notNull && !column.identity;
    return isSerial ? `${quoteName(column.name)} ${SERIAL_NAMES[column.type.name]}` : columnSql(column, options ?? '');
  });
  const elements = [
    ...columns,
    ...table.indexes.filter((index) => index.constraint).map(keySql),
    ...ownChecks(table).map(checkSql),
    ...table.foreignKeys.map(foreignKeySql),
  ];
  const { materialized } = table;
  const options = storageOptionsSql(table.options);
  const create = materialized
    ? materializedViewSql(table, materialized.query, options, materialized.isPopulated)
    : tableSql(table.name, elements, options);
  return [create, ...indexesSql(table), ...tableCommentsSql(table)].join('\n');
}

function showCreate(context: Context, name: ObjectName): RowStream {
  checkSchema(context, name);
  const view = context.storage.catalog.findView(context.database, name.text);
  return result(
    ['sql'],
    [
      [
        view
          ? [viewSql(view), ...viewCommentsSql(view)].join('\n')
          : createTableSql(context, findTable(context, name).definition),
      ],
    ],
  );
}

const DESCRIPTION = ['name', 'type', 'nullable', 'default', 'key'];

function keysOf(table: TableDefinition, { name }: ColumnDefinition): string | null {
  const unique = table.indexes.filter(
    (index) => index.unique && !index.predicate && hasName(namesOf(index.columns), name),
  );
  const keys = [
    ...unique.flatMap((index) =>
      index.constraint === 'primaryKey' ? 'PRIMARY KEY' : index.columns.length === 1 ? 'UNIQUE' : [],
    ),
    ...table.foreignKeys.filter((key) => hasName(key.columns, name)).map(referenceSql),
  ];
  return [...new Set(keys)].join(', ') || null;
}

function describeFields(fields: readonly Field[]): RowStream {
  return result(
    DESCRIPTION,
    fields.map(({ name, type }) => [name, typeToSql(type), true, null, null]),
  );
}

function describe(context: Context, name: ObjectName): RowStream {
  const table = context.storage.catalog.findTable(context.database, name.text);
  if (!table || !hasName(['public'], name.schema ?? 'public')) {
    // A view or a system table, or else the binder's error for a name that is neither.
    const sql = `TABLE ${context.sql.slice(name.start, name.end)}`;
    return describeFields(pointingAt(name.start, () => bindStored(context, sql)).fields);
  }
  const rows = table.columns.map((column) => {
    const generated = column.generated && `GENERATED ALWAYS AS (${column.generated}) STORED`;
    const value = column.identity ? `GENERATED ${generatedSql(column)} AS IDENTITY` : (generated ?? column.default);
    return [column.name, declaredTypeSql(column), !column.notNull, value ?? null, keysOf(table, column)];
  });
  return result(DESCRIPTION, rows);
}

export function show(statement: ShowSchema, context: Context): RowStream {
  const { catalog } = context.storage;
  switch (statement.kind) {
    case 'showDatabases':
      return sortedNames(catalog.databaseNames());
    case 'showTables':
      return sortedNames(namesOf(catalog.tables(context.database).filter(({ materialized }) => !materialized)));
    case 'showViews':
      return sortedNames(namesOf(allViews(context)));
    case 'showIndexes':
      return showIndexes(context, statement.table);
    case 'showCreate':
      return showCreate(context, statement.name);
    case 'describe':
      return describe(context, statement.name);
    case 'describeQuery':
      return describeFields(prepareQuery(context, statement.query).fields);
  }
}
