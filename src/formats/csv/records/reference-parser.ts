/** csv-parse, set up for a dialect. It defines what a record's fields are: the plain path and the byte path are tested against it. */
import { type Options, parse } from 'csv-parse/sync';
import type { Dialect } from '../dialect.js';

export function parseRecords(bytes: Buffer, dialect: Dialect, options: Options = {}): string[][] {
  return parse(bytes, {
    delimiter: dialect.delimiter,
    quote: dialect.quote || false,
    escape: dialect.escape || false,
    trim: dialect.trim,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_quotes: true,
    relax_column_count: true,
    ...options,
  });
}
