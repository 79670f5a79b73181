import { generateSeries } from './generate-series.js';
import { INFORMATION_SCHEMA_COLUMNS, INFORMATION_SCHEMA_TABLES } from './information-schema.js';
import { INSPECTION_TABLES } from './inspection.js';
import { readCsv } from './read-csv.js';
import type { TableFunction } from './row-source.js';
import { regexpSplitToTable, stringToTable } from './split-text.js';

/** Everything that FROM can read besides tables and views. A function, because some of these run queries themselves. */
export function tableFunctions(): readonly TableFunction[] {
  return [
    generateSeries,
    stringToTable,
    regexpSplitToTable,
    readCsv,
    INFORMATION_SCHEMA_TABLES,
    INFORMATION_SCHEMA_COLUMNS,
    ...INSPECTION_TABLES,
  ];
}
