/** `information_schema.tables` and `.columns`, for the current database, with PostgreSQL's names and values. */
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { INT, TEXT, UNKNOWN, type SqlType, type TypeName } from '../../types/sql-type.js';
import { FRACTION_DIGITS } from '../../types/timestamp.js';
import { internalName, typeLabel } from '../../types/type-names.js';
import { generatedSql } from '../schema/definition-sql.js';
import { byName } from '../schema/namespace.js';
import { viewFields } from '../schema/views.js';
import { inspectionTable } from './inspection-table.js';

const BITS: Partial<Record<TypeName, number>> = { smallint: 16, int: 32, bigint: 64, real: 24, float: 53 };
const RELATION_COLUMNS = { table_catalog: TEXT, table_schema: TEXT, table_name: TEXT };

function relationFacts(database: string, name: string) {
  return { table_catalog: database, table_schema: 'public', table_name: name };
}

/** The standard knows no materialized views. */
function ordinaryTables(tables: readonly TableDefinition[]): TableDefinition[] {
  return byName(tables.filter(({ materialized }) => !materialized));
}

export const INFORMATION_SCHEMA_TABLES = inspectionTable({
  name: 'information_schema.tables',
  description: 'The tables and views of the current database',
  columns: { ...RELATION_COLUMNS, table_type: TEXT, is_insertable_into: TEXT },
  *rows({ storage: { catalog }, database }) {
    for (const { name } of ordinaryTables(catalog.tables(database)))
      yield { ...relationFacts(database, name), table_type: 'BASE TABLE', is_insertable_into: 'YES' };
    for (const { name } of byName(catalog.views(database)))
      yield { ...relationFacts(database, name), table_type: 'VIEW', is_insertable_into: 'NO' };
  },
});

function precisionFacts({ name, precision, scale }: SqlType) {
  if (name === 'date') return { datetime_precision: 0 };
  if (name === 'time' || name === 'timestamp' || name === 'timestamptz' || name === 'interval')
    return { datetime_precision: precision ?? FRACTION_DIGITS };
  if (name === 'numeric') return { numeric_precision: precision, numeric_precision_radix: 10, numeric_scale: scale };
  if (name === 'real' || name === 'float') return { numeric_precision: BITS[name], numeric_precision_radix: 2 };
  return name in BITS ? { numeric_precision: BITS[name], numeric_precision_radix: 2, numeric_scale: 0 } : {};
}

function columnRows(database: string, relation: string, columns: readonly ColumnDefinition[]) {
  return columns.map((column, index) => ({
    ...relationFacts(database, relation),
    column_name: column.name,
    ordinal_position: index + 1,
    column_default: column.identity ? null : column.default,
    is_nullable: column.notNull ? 'NO' : 'YES',
    data_type: column.type.element ? 'ARRAY' : column.type.enumeration ? 'USER-DEFINED' : typeLabel(column.type),
    character_maximum_length: column.type.length,
    ...precisionFacts(column.type),
    udt_name: internalName(column.type),
    is_identity: column.identity ? 'YES' : 'NO',
    identity_generation: column.identity && generatedSql(column),
  }));
}

export const INFORMATION_SCHEMA_COLUMNS = inspectionTable({
  name: 'information_schema.columns',
  description: 'The columns of every table and view in the current database',
  columns: {
    ...RELATION_COLUMNS,
    column_name: TEXT,
    ordinal_position: INT,
    column_default: TEXT,
    is_nullable: TEXT,
    data_type: TEXT,
    character_maximum_length: INT,
    numeric_precision: INT,
    numeric_precision_radix: INT,
    numeric_scale: INT,
    datetime_precision: INT,
    udt_name: TEXT,
    is_identity: TEXT,
    identity_generation: TEXT,
  },
  *rows(context) {
    const { storage, database } = context;
    for (const { name, columns } of ordinaryTables(storage.catalog.tables(database)))
      yield* columnRows(database, name, columns);
    for (const view of byName(storage.catalog.views(database))) {
      const columns = viewFields(context, view) ?? view.columns.map((name) => ({ name, type: UNKNOWN }));
      yield* columnRows(database, view.name, columns);
    }
  },
});
