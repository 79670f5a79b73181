import type { TableFunction } from '../planner/row-source.js';
import { INFORMATION_SCHEMA_COLUMNS, INFORMATION_SCHEMA_TABLES } from './system-tables/information-schema.js';
import { INSPECTION_TABLES } from './system-tables/inspection.js';
import { JSON_TABLE_FUNCTIONS } from './table-functions/expand-json.js';
import { POSTGRESQL_CATALOG } from './system-tables/pg-catalog.js';
import { generateSeries } from './table-functions/generate-series.js';
import { readCsv } from './table-functions/read-csv.js';
import { regexpMatches, regexpSplitToTable, stringToTable } from './table-functions/split-text.js';
import { generateSubscripts, unnest } from './table-functions/unnest.js';

/** Everything that FROM can read besides tables and views. */
export const TABLE_FUNCTIONS: readonly TableFunction[] = [
  generateSeries,
  stringToTable,
  regexpSplitToTable,
  regexpMatches,
  unnest,
  generateSubscripts,
  ...JSON_TABLE_FUNCTIONS,
  readCsv,
  INFORMATION_SCHEMA_TABLES,
  INFORMATION_SCHEMA_COLUMNS,
  ...POSTGRESQL_CATALOG,
  ...INSPECTION_TABLES,
];
