/** Writes a result's rows in any of the formats, as they are computed. */
import { createRowWriter, type RowStream } from '../../session/index.js';
import type { Output } from '../io/output.js';
import { countOf } from '../text/quantities.js';
import { type Cell, cellMaker, columnsOf } from './cells.js';
import { expandedWriter } from './expanded.js';
import type { FormatName } from './format-names.js';
import { markdownWriter } from './markdown.js';
import { TableWriter } from './table.js';

export interface CellWriter {
  write(cells: Cell[]): void;
  /** Returns what the reader should know about anything that was left out. */
  finish(): string | undefined;
}

/** Returns a summary, such as `3 rows`. */
export function writeRows({ fields, batches }: RowStream, format: FormatName, header: boolean, output: Output): string {
  let count = 0;
  if (format === 'csv' || format === 'tsv' || format === 'json' || format === 'ndjson') {
    const writer = createRowWriter(format, fields, { header }, (bytes) => output.writeData(bytes));
    for (const rows of batches) {
      writer.writeRows(rows);
      count += rows.length;
    }
    writer.finish();
    return countOf(count, 'row');
  }
  const columns = columnsOf(fields);
  const cellsOf = cellMaker(fields);
  const writer =
    format === 'table'
      ? new TableWriter(columns, output, header)
      : (format === 'expanded' ? expandedWriter : markdownWriter)(columns, output, header);
  for (const rows of batches) {
    for (const row of rows) writer.write(cellsOf(row));
    count += rows.length;
  }
  const remark = writer.finish();
  return remark ? `${countOf(count, 'row')}; ${remark}` : countOf(count, 'row');
}
