/**
 * Puts a file's rows into a table, with every constraint enforced. Tuples go straight to storage unless a CHECK or a
 * default has to be worked out for each row. Keys are checked in bulk, so the line of a bad one is found afterwards.
 */
import { type CsvFile, readerOf } from '../../formats/csv/detect/csv-file.js';
import { describePlace, RecordError } from '../../formats/csv/messages.js';
import type { ColumnSpec } from '../../formats/csv/read/column-converter.js';
import { RowCursor } from '../../formats/csv/read/row-cursor.js';
import type { ReadSetup, RecordReader } from '../../formats/csv/records/record-reader.js';
import type { Context } from '../../planner/context.js';
import type { Table } from '../../storage/table/table.js';
import { comparatorFor } from '../../types/compare.js';
import { KeyViolation, RookError, SQLSTATE } from '../../types/error.js';
import { positionOf } from '../../types/named.js';
import type { Row } from '../../types/value.js';
import { verifyForeignKey } from '../change/foreign-keys.js';
import { notNullViolation, TableWriter } from '../change/table-writer.js';
import { RowOutput } from './row-output.js';
import { TupleOutput } from './tuple-output.js';

export interface Load {
  readonly setup: ReadSetup;
  readonly file: CsvFile;
  /** The file's reader, positioned at the start of the data. */
  readonly reader: RecordReader;
  /** For each column of the table, where it comes from. The others get their defaults. */
  readonly specs: readonly (ColumnSpec | undefined)[];
  readonly onReject?: RowCursor['onReject'];
  /** The load counts its rows here, for the caller's reports of progress. */
  readonly progress: { rows: number };
}

/** Calls `visit` with each row and its line, until that returns true. */
function visitRows(rows: RowCursor, output: RowOutput, visit: (row: Row, line: number) => boolean | void): void {
  for (let next; (next = rows.next()) !== undefined;) {
    if (typeof next === 'number' ? output.rows.some((row, at) => visit(row, output.lines[at])) : visit(next, rows.line))
      return;
  }
}

function loadTuples(context: Context, table: Table, load: Load): RowCursor {
  const { setup, file, reader, specs, progress } = load;
  const { columns, foreignKeys } = table.definition;
  const output = new TupleOutput(columns, specs, file.dialect);
  const rows = new RowCursor(setup, file, reader, specs, output);
  rows.onReject = load.onReject;
  const loader = table.bulkLoader();
  for (let next; (next = rows.next()) !== undefined; progress.rows += typeof next === 'number' ? next : 1) {
    if (typeof next === 'number') {
      loader.addTuples(output.batch(next));
      continue;
    }
    const row = next;
    const lacking = columns.findIndex((column, position) => column.notNull && row[position] === null);
    if (lacking >= 0)
      throw new RecordError(notNullViolation(table.definition, lacking), { input: setup.input.name, line: rows.line });
    loader.add(row);
  }
  loader.finish();
  for (const key of foreignKeys) verifyForeignKey(context, table, key);
  return rows;
}

function loadRows(context: Context, table: Table, load: Load): RowCursor {
  const { setup, file, reader, specs, progress } = load;
  const output = new RowOutput(specs, file.dialect);
  const rows = new RowCursor(setup, file, reader, specs, output);
  rows.onReject = load.onReject;
  const writer = new TableWriter(context, table, table.bulkLoader());
  const defaulted = [...specs.keys()].filter((column) => !specs[column]);
  visitRows(rows, output, (row, line) => {
    try {
      for (const column of defaulted) row[column] = writer.defaultValue(column);
      writer.insert(row);
      progress.rows++;
    } catch (error) {
      const isAboutRow = error instanceof RookError && /^2[23]/.test(error.code) && !(error instanceof KeyViolation);
      throw isAboutRow ? new RecordError(error, { input: setup.input.name, line }) : error;
    }
  });
  writer.finish();
  return rows;
}

/** Reads the file again for the rows that have the key: the first, and for a duplicate also the second. */
function withLineOf(violation: KeyViolation, table: Table, { setup, file, specs }: Load): RookError {
  const { columns } = table.definition;
  const { values } = violation.key;
  const keySpecs = violation.key.columns.map((name) => specs[positionOf(columns, name)]);
  if (!setup.input.canStartOver || keySpecs.includes(undefined)) return violation;
  const positions = keySpecs.map((spec) => specs.indexOf(spec));
  const comparators = keySpecs.map((spec) => comparatorFor(spec!.type));
  const output = new RowOutput(specs, file.dialect);
  const quiet = { ...setup, options: { ...setup.options, ignoreErrors: true } };
  const wanted = violation.code === SQLSTATE.uniqueViolation ? 2 : 1;
  const lines: number[] = [];
  visitRows(new RowCursor(quiet, file, readerOf(quiet, file), specs, output), output, (row, line) => {
    const hasKey = positions.every((position, at) =>
      row[position] === null || values[at] === null
        ? row[position] === values[at]
        : comparators[at](row[position], values[at]) === 0,
    );
    return hasKey && lines.push(line) === wanted;
  });
  if (lines.length === 0) return violation;
  const place = describePlace({ input: setup.input.name, line: lines.at(-1)! });
  const earlier = lines.length > 1 ? `line ${lines[0]} has the same key` : undefined;
  const hint = [violation.hint, earlier].filter(Boolean).join('; ') || undefined;
  return new RookError(violation.code, `${place}: ${violation.message}`, { hint });
}

/** Returns what the user should know of how the file was read. */
export function loadTable(context: Context, table: Table, load: Load): string[] {
  const { columns, checks, foreignKeys } = table.definition;
  // After a load of bare tuples, a foreign key is checked over the whole table, which suits only a table that was
  // empty.
  const needsRows =
    checks.length > 0 ||
    (foreignKeys.length > 0 && table.rowCount > 0) ||
    columns.some(
      (column, at) => !load.specs[at] && (column.default !== undefined || column.generated || column.notNull),
    );
  const specs = load.specs.map((spec, at) => spec && { ...spec, notNull: columns[at].notNull });
  try {
    return (needsRows ? loadRows(context, table, load) : loadTuples(context, table, { ...load, specs })).notices();
  } catch (error) {
    throw error instanceof KeyViolation ? withLineOf(error, table, load) : error;
  }
}
