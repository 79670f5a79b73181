/**
 * `read_csv('file', option => value)`, which is also what `FROM 'file'` means. Binding reads the whole file once for
 * its columns' types, and running reads it again for its rows.
 */
import { BATCH_BYTES, rowBytes } from '../../executor/runtime/memory-budget.js';
import { readerOf } from '../../formats/csv/detect/csv-file.js';
import type { ColumnSpec } from '../../formats/csv/read/column-converter.js';
import { RowCursor } from '../../formats/csv/read/row-cursor.js';
import { inferColumns } from '../../formats/csv/read/survey.js';
import type { ReadSetup } from '../../formats/csv/records/record-reader.js';
import { type Input, StreamInput } from '../../formats/input.js';
import type { Option } from '../../parser/ast/data-statement-nodes.js';
import type { Context } from '../../planner/context.js';
import type { RowSource, SourceArgument, TableFunction } from '../../planner/row-source.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import type { Row } from '../../types/value.js';
import { loadTable } from '../copy/load-table.js';
import { openPath } from '../copy/open-input.js';
import { OptionList, readOptionsOf } from '../copy/options.js';
import { RowOutput } from '../copy/row-output.js';

const BATCH_ROWS = 1024;

function constantText({ value, type, name = 'the path', start: at }: SourceArgument): string {
  if (value !== undefined && value !== null) return formatterFor(type)(value);
  throw sqlError('invalidParameterValue', `${name} of read_csv must be a constant, and not NULL`, { at });
}

function optionOf(argument: SourceArgument): Option {
  const { name, start } = argument;
  if (name !== undefined) return { name, value: constantText(argument), start, end: start };
  const hint = "name each option, as in read_csv('file.csv', header => true)";
  throw sqlError('undefinedFunction', 'read_csv takes one path', { at: start, hint });
}

function bind(context: Context, args: readonly SourceArgument[]): RowSource {
  const [first, ...named] = args;
  if (!first || first.name !== undefined) {
    throw sqlError('undefinedFunction', 'read_csv needs a path', {
      at: first?.start,
      hint: "write read_csv('file.csv')",
    });
  }
  const path = constantText(first);
  const list = new OptionList(named.map(optionOf), 'read_csv');
  const options = readOptionsOf(list, path);
  const open = (running: Context) => pointingAt(first.start, () => openPath(running, path, options.encoding));
  const setupOf = (running: Context, input: Input, task: string, progress: { rows: number }): ReadSetup => ({
    input,
    options,
    tick: (fraction) => running.tick({ task: `${task} ${path}`, rows: progress.rows, fraction }),
  });

  const surveyed = open(context);
  // A pipe is let go once it has been read to its end, and storage removes its spool with the transaction.
  const pipe = surveyed instanceof StreamInput ? surveyed : undefined;
  const surveyProgress = { rows: 0 };
  let inferred;
  try {
    surveyed.retain(0);
    inferred = inferColumns(setupOf(context, surveyed, 'inferring types of', surveyProgress), surveyProgress);
  } finally {
    if (!pipe || !inferred) surveyed.close();
  }
  const { file, columns } = inferred;
  const forceNull = list.columns('force_null', columns);
  const forceNotNull = list.columns('force_not_null', columns);
  const specs = columns.map((column, at): ColumnSpec => ({
    ...column,
    forceNull: forceNull.has(at),
    forceNotNull: forceNotNull.has(at),
  }));

  // A source may be read many times in one statement, or only in part.
  const told = new Set<string>();
  const tell = (running: Context, notices: Iterable<string>) => {
    for (const notice of notices) if (!told.has(notice)) running.notice(notice);
    for (const notice of notices) told.add(notice);
  };
  tell(context, file.notices);

  return {
    fields: columns.map(({ name, type }) => ({ name, type })),
    estimatedRows: surveyProgress.rows,
    argumentTypes: args.map(({ type }) => type),
    transient: true,
    *open(running, _args, needed) {
      // The other columns are still checked, so that every query sees the same rows.
      const wanted = specs.map((spec, at) => (needed?.[at] === false ? undefined : spec));
      const input = pipe ?? open(running);
      const progress = { rows: 0 };
      const setup = setupOf(running, input, 'reading', progress);
      const output = new RowOutput(wanted, file.dialect);
      let rows: RowCursor | undefined;
      try {
        rows = new RowCursor(setup, file, readerOf(setup, file), specs, output);
        let batch: Row[] = [];
        let bytes = 0;
        for (let next; (next = rows.next()) !== undefined; progress.rows += typeof next === 'number' ? next : 1) {
          if (typeof next !== 'number') batch.push(next);
          else batch = batch.length === 0 ? output.rows : batch.concat(output.rows);
          // One run of the loop stays within the reader's window, so only rows that come singly have to be counted.
          if (typeof next !== 'number' && batch.length < BATCH_ROWS && (bytes += rowBytes(next)) < BATCH_BYTES)
            continue;
          if (batch.length > 0) yield batch;
          bytes = 0;
          batch = [];
        }
        if (batch.length > 0) yield batch;
      } finally {
        if (!pipe) input.close();
        tell(running, rows?.notices() ?? []);
      }
    },
    loadInto(running, table) {
      const input = pipe ?? open(running);
      const progress = { rows: 0 };
      const setup = setupOf(running, input, 'loading', progress);
      try {
        tell(running, loadTable(running, table, { setup, file, reader: readerOf(setup, file), specs, progress }));
        return progress.rows;
      } finally {
        if (!pipe) input.close();
      }
    },
  };
}

export const readCsv: TableFunction = {
  name: 'read_csv',
  signature: "read_csv('file', option => value, ...)",
  description: "The rows of a CSV file, with types inferred from all of them. FROM 'file' is short for it.",
  bind,
};
