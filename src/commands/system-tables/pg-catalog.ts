/**
 * The parts of PostgreSQL's catalog tables that migrations ask before they act, as in
 * `IF NOT EXISTS (SELECT FROM pg_constraint WHERE conname = '...')`. Each has only the columns listed here.
 */
import type { Context } from '../../planner/context.js';
import type { TableFunction } from '../../planner/row-source.js';
import { allIndexes, type TableDefinition } from '../../storage/catalog/definitions.js';
import { objectIdOf } from '../../types/definitions/oid-type.js';
import { BOOLEAN, REAL, SMALLINT, type SqlType, TEXT } from '../../types/sql-type.js';
import { inspectionTable } from './inspection-table.js';

const OID: SqlType = { name: 'oid' };
const SCHEMA = 'public';
const CONSTRAINT_TYPES = { p: 'PRIMARY KEY', u: 'UNIQUE', f: 'FOREIGN KEY', c: 'CHECK' };

function tablesOf({ storage, database }: Context): TableDefinition[] {
  return storage.catalog.tables(database);
}

/** Every table, view, index and sequence, with the letter of its kind. */
function relationsOf(context: Context): { name: string; kind: string }[] {
  const { storage, database } = context;
  const tables = tablesOf(context);
  return [
    ...tables.map(({ name, materialized }) => ({ name, kind: materialized ? 'm' : 'r' })),
    ...storage.catalog.views(database).map(({ name }) => ({ name, kind: 'v' })),
    ...tables.flatMap(allIndexes).map(({ name }) => ({ name, kind: 'i' })),
    ...storage.catalog.sequences(database).map(({ name }) => ({ name, kind: 'S' })),
  ];
}

interface Constraint {
  readonly table: string;
  readonly name: string;
  readonly kind: keyof typeof CONSTRAINT_TYPES;
  readonly keyColumns: readonly string[];
  readonly referencedTable?: string;
  readonly notValid?: boolean;
}

function* constraintsOf(context: Context): Iterable<Constraint> {
  for (const { name: table, indexes, foreignKeys, checks } of tablesOf(context)) {
    for (const { name, constraint, columns } of indexes) {
      const keyColumns = columns.map((column) => column.name);
      if (constraint) yield { table, name, kind: constraint === 'unique' ? 'u' : 'p', keyColumns };
    }
    for (const key of foreignKeys) yield { ...key, table, kind: 'f', keyColumns: key.columns };
    for (const check of checks) if (!check.ofColumn) yield { ...check, table, kind: 'c', keyColumns: [] };
  }
}

const STANDARD_CONSTRAINT_COLUMNS = {
  constraint_schema: TEXT,
  constraint_name: TEXT,
  table_schema: TEXT,
  table_name: TEXT,
};

function standardNames({ table, name }: Constraint) {
  return { constraint_schema: SCHEMA, constraint_name: name, table_schema: SCHEMA, table_name: table };
}

export const POSTGRESQL_CATALOG: readonly TableFunction[] = [
  inspectionTable({
    name: 'pg_namespace',
    description: 'The schemas of the current database',
    columns: { oid: OID, nspname: TEXT },
    rows: () => [{ oid: objectIdOf(SCHEMA), nspname: SCHEMA }],
  }),
  inspectionTable({
    name: 'pg_class',
    description: 'Every table, view, index and sequence',
    columns: { oid: OID, relname: TEXT, relnamespace: OID, relkind: TEXT },
    *rows(context) {
      for (const { name, kind } of relationsOf(context))
        yield { oid: objectIdOf(name), relname: name, relnamespace: objectIdOf(SCHEMA), relkind: kind };
    },
  }),
  inspectionTable({
    name: 'pg_attribute',
    description: 'The columns of tables and views',
    columns: { attrelid: OID, attname: TEXT, attnum: SMALLINT, attnotnull: BOOLEAN, attisdropped: BOOLEAN },
    *rows(context) {
      const views = context.storage.catalog
        .views(context.database)
        .map((view) => ({ ...view, columns: view.columns.map((name) => ({ name, notNull: false })) }));
      for (const relation of [...tablesOf(context), ...views]) {
        const attrelid = objectIdOf(relation.name);
        for (const [i, { name, notNull = false }] of relation.columns.entries())
          yield { attrelid, attname: name, attnum: i + 1, attnotnull: notNull, attisdropped: false };
      }
    },
  }),
  inspectionTable({
    name: 'pg_constraint',
    description: 'The keys and checks of tables',
    columns: { conname: TEXT, connamespace: OID, contype: TEXT, convalidated: BOOLEAN, conrelid: OID, confrelid: OID },
    *rows(context) {
      for (const { table, name, kind, referencedTable, notValid } of constraintsOf(context)) {
        yield {
          conname: name,
          connamespace: objectIdOf(SCHEMA),
          contype: kind,
          convalidated: !notValid,
          conrelid: objectIdOf(table),
          confrelid: referencedTable === undefined ? 0 : objectIdOf(referencedTable),
        };
      }
    },
  }),
  inspectionTable({
    name: 'pg_type',
    description: 'Enums and domains. Built-in types are not listed',
    columns: { oid: OID, typname: TEXT, typnamespace: OID, typtype: TEXT },
    *rows({ storage, database }) {
      for (const { name, domain } of storage.catalog.types(database))
        yield { oid: objectIdOf(name), typname: name, typnamespace: objectIdOf(SCHEMA), typtype: domain ? 'd' : 'e' };
    },
  }),
  inspectionTable({
    name: 'pg_enum',
    description: 'The labels of enums',
    columns: { enumtypid: OID, enumsortorder: REAL, enumlabel: TEXT },
    *rows({ storage, database }) {
      for (const { name, type, domain } of storage.catalog.types(database)) {
        const { labels = [], ranks = [] } = (!domain && type.enumeration) || {};
        const inOrder = ranks.toSorted((left, right) => left - right);
        for (const [i, enumlabel] of labels.entries())
          yield { enumtypid: objectIdOf(name), enumsortorder: inOrder.indexOf(ranks[i]) + 1, enumlabel };
      }
    },
  }),
  inspectionTable({
    name: 'pg_tables',
    description: 'The names of tables',
    columns: { schemaname: TEXT, tablename: TEXT },
    *rows(context) {
      for (const { name, kind } of relationsOf(context))
        if (kind === 'r') yield { schemaname: SCHEMA, tablename: name };
    },
  }),
  inspectionTable({
    name: 'pg_views',
    description: 'The names of views',
    columns: { schemaname: TEXT, viewname: TEXT },
    *rows(context) {
      for (const { name, kind } of relationsOf(context)) if (kind === 'v') yield { schemaname: SCHEMA, viewname: name };
    },
  }),
  inspectionTable({
    name: 'pg_indexes',
    description: 'The names of indexes, and of their tables',
    columns: { schemaname: TEXT, tablename: TEXT, indexname: TEXT },
    *rows(context) {
      for (const table of tablesOf(context))
        for (const { name } of allIndexes(table)) yield { schemaname: SCHEMA, tablename: table.name, indexname: name };
    },
  }),
  inspectionTable({
    name: 'information_schema.table_constraints',
    description: 'The keys and checks of tables',
    columns: { ...STANDARD_CONSTRAINT_COLUMNS, constraint_type: TEXT },
    *rows(context) {
      for (const each of constraintsOf(context))
        yield { ...standardNames(each), constraint_type: CONSTRAINT_TYPES[each.kind] };
    },
  }),
  inspectionTable({
    name: 'information_schema.key_column_usage',
    description: 'The columns of keys',
    columns: { ...STANDARD_CONSTRAINT_COLUMNS, column_name: TEXT, ordinal_position: SMALLINT },
    *rows(context) {
      for (const each of constraintsOf(context))
        for (const [i, name] of each.keyColumns.entries())
          yield { ...standardNames(each), column_name: name, ordinal_position: i + 1 };
    },
  }),
];
