/** Finds a file's separator, by reading its first records with each candidate and comparing how well they fit. */
import type { Field } from '../../../types/sql-type.js';
import { isNumericType } from '../../../types/type-names.js';
import { countNamed } from '../../column-names.js';
import type { Dialect } from '../dialect.js';
import type { ReadOptions } from '../read-options.js';
import type { RecordReader } from '../records/record-reader.js';
import { parseRecords } from '../records/reference-parser.js';
import { TEXT_FORMAT_NULL } from '../records/text-escapes.js';
import { numberReadings } from '../spelling/number-text.js';
import { commonest, looksTyped, SAMPLED_ROWS } from './cell-kinds.js';
import { type Body, countComments, isPlainTable, longPreamble, markedLines, startsWithMark } from './comment-lines.js';

/** When they fit equally well the earlier wins, as the rarer in ordinary text and numbers. */
const CANDIDATES = ['\t', ';', '|', ','];
const SAMPLE_BYTES = 1 << 17;
const MAX_COMMENT_BYTES = 1 << 20;
const SEP_LINE = /^sep=([^\r\n])[,;\t]*[\r\n]/i;

/** What the options state, with the likeliest separator until detection finds a better. */
export function statedDialect(options: Partial<ReadOptions>): Dialect {
  const { format = 'csv', quote = '"', escape = quote, trim = true, nullTexts } = options;
  const delimiter = options.delimiter ?? (format === 'text' || options.isNamedTsv ? '\t' : ',');
  if (format === 'csv') return { format, delimiter, quote, escape, trim, nullTexts };
  return { format, delimiter, quote: '', escape: '', trim: false, nullTexts: nullTexts ?? [TEXT_FORMAT_NULL] };
}

function sampleRecords(sample: Buffer, dialect: Dialect): string[][] {
  // Padding is dropped afterwards: csv-parse cannot go on after some faults while it trims.
  const padded = /[,;|\t] +"/.test(sample.toString('latin1', 0, SAMPLE_BYTES >> 4));
  const options = { to: SAMPLED_ROWS, skip_empty_lines: true, skip_records_with_error: true };
  const records = parseRecords(sample, { ...dialect, trim: false }, { ...options, ltrim: padded && dialect.trim });
  if (sample.length === SAMPLE_BYTES && records.length > 1) records.pop();
  return records.filter((record) => record.length > 1 || record[0].trim() !== '');
}

/** Measures of how well a candidate cuts the records, the weightiest first. Undefined if it separates nothing. */
function fitOf(records: string[][], columns: readonly Field[] | undefined) {
  const width = commonest(records.map((record) => record.length));
  const named = columns ? Math.max(0, ...records.map((record) => countNamed(record, columns))) : 0;
  if (width < 2 && named < 2) return undefined;
  // A trailing separator on the header alone, or on the rows alone, is no misfit.
  const fitting = records.filter(
    (record) => record.length === width || (record.length === width + 1 && record[width] === ''),
  );
  const cells = fitting.flat();
  const strayQuotes = cells.filter((cell) => /^"|"$/.test(cell)).length;
  return {
    severalNamed: named > 1 ? named : 0,
    evenShare: strayQuotes > fitting.length / 2 ? 0 : fitting.length / records.length,
    named,
    matchesTable: Number(width === columns?.length),
    typedShare: cells.slice(-1000).filter(looksTyped).length / Math.min(1000, cells.length),
    width,
  };
}

function compareFits(left: Record<string, number>, right: Record<string, number>): number {
  const differences = Object.keys(left).map((measure) => left[measure] - right[measure]);
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** A single column needs no separator, and a spreadsheet then leaves its decimal commas bare. */
function isOneColumnOfNumbers(lines: string[], columns: readonly Field[] | undefined): boolean {
  if (columns && (columns.length > 1 || !isNumericType(columns[0].type))) return false;
  const isNumber = (line: string) => numberReadings(line.trim()) !== undefined;
  const mayBeValue = (line: string) => isNumber(line) || line.trim() === '' || (columns && !line.includes(','));
  return !/[,;|\t]/.test(lines[0]) && lines.some((line) => line.includes(',')) && lines.slice(1).every(mayBeValue);
}

function unquoted(line: string, { quote }: Dialect): string {
  const isQuoted = quote !== '' && line.startsWith(quote) && line.endsWith(quote);
  return isQuoted ? line.slice(1, -1).replaceAll(quote + quote, quote) : line;
}

export function detectDelimiter(sample: Buffer, dialect: Dialect, columns: readonly Field[] | undefined): string {
  const fallback = dialect.delimiter;
  const lines = sample.toString('utf8', 0, SAMPLE_BYTES >> 4).split(/\r\n?|\n/, SAMPLED_ROWS);
  const [first] = lines;
  const namesTheOnlyColumn = columns?.length === 1 && countNamed([unquoted(first, dialect)], columns) === 1;
  if (isOneColumnOfNumbers(lines, columns)) return ';';
  const present = CANDIDATES.filter((candidate) => candidate !== dialect.quote && sample.includes(candidate));
  if (namesTheOnlyColumn || present.every((candidate) => candidate === fallback)) return fallback;

  const fits = present.flatMap((delimiter) => {
    const fit = fitOf(sampleRecords(sample, { ...dialect, delimiter }), columns);
    return fit ? { delimiter, fit } : [];
  });
  if (fits.length === 0) return fallback;
  const { delimiter, fit } = fits.sort((left, right) => compareFits(right.fit, left.fit))[0];
  // For a table of one column, only a header that names it shows that the lines are to be cut.
  if (columns?.length === 1) return fit.named > 0 ? delimiter : fallback;
  // `tags` above `a;b` is the name of one column. A title would be a phrase, or stand apart.
  const isOneName = /^"?[\p{L}\p{N}_]+"?$/u.test(first) && lines[1]?.trim() !== '';
  return !columns && isOneName && fit.typedShare === 0 ? fallback : delimiter;
}

/** Moves the reader past the comments that it stands at, and returns how many lines they took. */
function skipComments(reader: RecordReader, dialect: Dialect, isStated: boolean, columns?: readonly Field[]): number {
  const bodyAt = (start: number): Body => {
    const sample = reader.peek(start + SAMPLE_BYTES).subarray(start);
    const found = isStated ? dialect : { ...dialect, delimiter: detectDelimiter(sample, dialect, columns) };
    return { dialect: found, rows: sampleRecords(sample, found) };
  };
  let count = 0;
  if (startsWithMark(reader.peek(SAMPLE_BYTES))) {
    const { lines, length } = markedLines(reader.peek(MAX_COMMENT_BYTES));
    count = countComments(lines, bodyAt(length), columns);
  } else if (columns?.length !== 1 && CANDIDATES.includes(dialect.delimiter)) {
    const preamble = longPreamble(reader.peek(SAMPLE_BYTES >> 3));
    if (preamble && isPlainTable(bodyAt(preamble.length))) count = preamble.count;
  }
  reader.skipLines(count);
  return count;
}

/** Leaves the reader after the lines to skip, a `sep=` line and the comments, whose lines it counts. */
export function detectDialect(
  reader: RecordReader,
  options: ReadOptions,
  columns?: readonly Field[],
): { dialect: Dialect; commentLines: number } {
  const stated = statedDialect(options);
  reader.skipLines(options.skip ?? 0);
  if (stated.format === 'text') return { dialect: stated, commentLines: 0 };
  let known = options.delimiter;
  const announced = SEP_LINE.exec(reader.peek(SAMPLE_BYTES).toString('utf8', 0, 2000))?.[1];
  if (announced !== undefined && announced !== stated.quote) {
    reader.skipLines(1);
    known ??= announced;
  }
  const assumed = { ...stated, delimiter: known ?? stated.delimiter };
  const startsAtTable = options.skip !== undefined || options.header === false;
  const commentLines = startsAtTable ? 0 : skipComments(reader, assumed, known !== undefined, columns);
  const delimiter = known ?? detectDelimiter(reader.peek(SAMPLE_BYTES), stated, columns);
  return { dialect: { ...stated, delimiter }, commentLines };
}
