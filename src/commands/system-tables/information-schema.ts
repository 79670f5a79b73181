/** `information_schema.tables` and `.columns`, for the current database, with PostgreSQL's names and values. */
import type { Context } from '../../planner/context.js';
import type { TableFunction } from '../../planner/row-source.js';
import type { ColumnDefinition } from '../../storage/catalog/definitions.js';
import { INT, TEXT, UNKNOWN, type Field, type SqlType, type TypeName } from '../../types/sql-type.js';
import { FRACTION_DIGITS } from '../../types/timestamp.js';
import { internalName, typeLabel } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import { generatedSql } from '../schema/definition-sql.js';
import { byName } from '../schema/namespace.js';
import { viewFields } from '../schema/views.js';

const ESTIMATED_ROWS = 100;
const BITS: Partial<Record<TypeName, number>> = { smallint: 16, int: 32, bigint: 64, real: 24, float: 53 };

function systemTable(
  name: string,
  description: string,
  columns: Record<string, SqlType>,
  rows: (context: Context) => Iterable<Row[]>,
): TableFunction {
  const fields: Field[] = Object.entries(columns).map(([column, type]) => ({ name: column, type }));
  const source = { fields, estimatedRows: ESTIMATED_ROWS, argumentTypes: [], open: rows };
  return { name, signature: name, description, isTable: true, bind: () => source };
}

const RELATION_COLUMNS = { table_catalog: TEXT, table_schema: TEXT, table_name: TEXT };

export const INFORMATION_SCHEMA_TABLES = systemTable(
  'information_schema.tables',
  'The tables and views of the current database',
  { ...RELATION_COLUMNS, table_type: TEXT, is_insertable_into: TEXT },
  function* ({ storage: { catalog }, database }) {
    for (const { name } of byName(catalog.tables(database))) yield [[database, 'public', name, 'BASE TABLE', 'YES']];
    for (const { name } of byName(catalog.views(database))) yield [[database, 'public', name, 'VIEW', 'NO']];
  },
);

/** Precision, radix and scale. */
function numericTraits({ name, precision, scale }: SqlType): Row {
  if (name === 'numeric') return [precision ?? null, 10, scale ?? null];
  const bits = BITS[name];
  return bits === undefined ? [null, null, null] : [bits, 2, name === 'real' || name === 'float' ? null : 0];
}

function datetimePrecision({ name, precision }: SqlType): number | null {
  if (name === 'date') return 0;
  return name === 'time' || name === 'timestamp' || name === 'interval' ? (precision ?? FRACTION_DIGITS) : null;
}

function columnRows(database: string, relation: string, columns: readonly ColumnDefinition[]): Row[] {
  return columns.map((column, index) => [
    database,
    'public',
    relation,
    column.name,
    index + 1,
    column.identity ? null : (column.default ?? null),
    column.notNull ? 'NO' : 'YES',
    typeLabel(column.type),
    column.type.length ?? null,
    ...numericTraits(column.type),
    datetimePrecision(column.type),
    internalName(column.type),
    column.identity ? 'YES' : 'NO',
    column.identity ? generatedSql(column) : null,
  ]);
}

export const INFORMATION_SCHEMA_COLUMNS = systemTable(
  'information_schema.columns',
  'The columns of every table and view in the current database',
  {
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
  function* (context) {
    const { storage, database } = context;
    for (const table of byName(storage.catalog.tables(database))) yield columnRows(database, table.name, table.columns);
    for (const view of byName(storage.catalog.views(database))) {
      yield columnRows(
        database,
        view.name,
        viewFields(context, view) ?? view.columns.map((name) => ({ name, type: UNKNOWN })),
      );
    }
  },
);
