/**
 * Rows to the bytes of an export. COPY TO and the shell's output formats both write through this. Nothing is held
 * back: when `writeRows` returns, its rows have been handed to `write`.
 */
import type { Field } from '../types/sql-type.js';
import type { Row } from '../types/value.js';
import { delimitedFormat, type DelimitedOptions } from './csv/write/delimited-format.js';
import { plainDelimiterOf, RowPrinter } from './csv/write/row-printer.js';
import { textFormat } from './csv/write/text-format.js';
import { jsonFormat } from './json-format.js';
import type { LineFormat } from './line-format.js';

export type WriterFormat = 'csv' | 'tsv' | 'excel' | 'text' | 'json' | 'ndjson';
export type WriterOptions = DelimitedOptions;

export interface RowWriter {
  writeRows(rows: readonly Row[]): void;
  finish(): void;
  /** The bytes of the header's line. A fast path leaves a row that repeats them to this writer. */
  readonly headerLine: Uint8Array;
  /** Text cells so far that a spreadsheet would run as formulas. */
  readonly formulaCells: number;
  /** Rows so far that held only NULLs and were written as `\N`. */
  readonly markedRows: number;
}

/** Characters gathered before they are encoded and written. */
const CHUNK_LENGTH = 1 << 16;
/** Fewer rows than this are not worth the fast path's buffers. */
const MANY_ROWS = 32;

function lineFormat(format: WriterFormat, fields: readonly Field[], options: WriterOptions): LineFormat {
  if (format === 'json' || format === 'ndjson') return jsonFormat(format, fields);
  return format === 'text' ? textFormat(fields, options) : delimitedFormat(format, fields, options);
}

export function createRowWriter(
  format: WriterFormat,
  fields: readonly Field[],
  options: WriterOptions,
  write: (bytes: Uint8Array) => void,
): RowWriter {
  const lines = lineFormat(format, fields, options);
  let pending = lines.opening;
  const flush = () => {
    const text = pending;
    pending = '';
    if (text !== '') write(Buffer.from(text));
  };
  const delimiter = plainDelimiterOf(format, options);
  let printer: RowPrinter | undefined;
  const writeAfterPending = (bytes: Uint8Array) => {
    flush();
    write(bytes);
  };
  const headerLine = Buffer.from(lines.opening.slice(0, -1));
  let hasRows = false;
  return {
    headerLine,
    writeRows(rows) {
      const previewed = hasRows ? 0 : (lines.preview?.(rows) ?? 0);
      hasRows ||= rows.length > 0;
      const isMany = delimiter !== undefined && rows.length >= MANY_ROWS;
      const fast = isMany ? (printer ??= new RowPrinter(fields, delimiter, headerLine, writeAfterPending)) : undefined;
      for (let position = 0; position < rows.length; position++) {
        if (fast && position >= previewed && (position = fast.print(rows, position)) === rows.length) break;
        pending += lines.line(rows[position]);
        if (pending.length >= CHUNK_LENGTH) flush();
      }
      flush();
    },
    finish() {
      pending += lines.closing?.() ?? '';
      flush();
    },
    get formulaCells() {
      return (lines.counts?.formulaCells ?? 0) + (printer?.formulaCells ?? 0);
    },
    get markedRows() {
      return lines.counts?.markedRows ?? 0;
    },
  };
}
