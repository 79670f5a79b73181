/**
 * Finds the header among a file's first records. Records above it are titles. Whatever could be a row of data is
 * never taken for either.
 */
import { RookError } from '../types/error.js';
import { parseValue } from '../types/parse-value.js';
import type { Field } from '../types/sql-type.js';
import { isTextType } from '../types/type-names.js';
import { commonest, filledCells, looksMissing, looksTyped, typedPositions } from './cell-kinds.js';
import { countNamed } from './column-names.js';
import type { ReadOptions } from './read-options.js';
import type { CsvRecord } from './record-reader.js';

export interface HeaderChoice {
  /** Its position in the sample. Unset when the first record is data. */
  readonly position?: number;
  /** Set when the choice was a close one. */
  readonly doubtful?: boolean;
}

const YEAR = /^(?:19|20)\d\d$/;

function hasWidth({ fields }: CsvRecord, width: number): boolean {
  return fields.length >= width && fields.slice(width).every((field) => field === '');
}

function isSparse(record: CsvRecord): boolean {
  return record.fields.length > 1 && filledCells(record).length <= record.fields.length / 2;
}

/** Names, of which some may be a run of years, as in `country,2020,2021`. */
function couldBeNames(record: CsvRecord): boolean {
  const cells = filledCells(record);
  const typed = cells.filter(looksTyped);
  if (typed.length === 0) return true;
  const step = Number(typed[1]) - Number(typed[0]);
  const isRun = typed.every((cell, at) => YEAR.test(cell) && Number(cell) === Number(typed[0]) + at * step);
  return isRun && step !== 0 && Math.abs(step) <= 10 && typed.length < record.fields.length;
}

/** How many of the first records are titles, going by the shape of the records alone. */
function countTitles(sample: readonly CsvRecord[]): number {
  const usual = commonest(sample.map(({ fields }) => fields.length));
  const hasTrailingSeparator = sample.every(({ fields }) => fields.length !== usual || fields[usual - 1] === '');
  const width = hasTrailingSeparator ? usual - 1 : usual;
  const isTitle = (record: CsvRecord, position: number) =>
    isSparse(record) ||
    record.fields.length < width ||
    (!hasWidth(record, width) && sample[position + 1]?.line > record.lastLine + 1);
  if (width <= 1) {
    const [title, name, ...values] = sample;
    const standsApart = values.length > 0 && name.line > title.lastLine + 1;
    return Number(
      standsApart && [title, name].every(couldBeNames) && !looksMissing(name.fields[0]) && typedPositions(values)[0],
    );
  }
  const firstFull = sample.findIndex((record, position) => !isTitle(record, position));
  for (let count = firstFull; count > 0; count--) {
    const header = sample[count];
    if (!hasWidth(header, width) || header.fault || !couldBeNames(header)) continue;
    const typedBelow = typedPositions(sample.slice(count + 1));
    const standsApart = header.line > sample[count - 1].lastLine + 1;
    const areSentences = sample
      .slice(0, count)
      .every((title) => filledCells(title).length === 1 && /[\s#:]/.test(title.fields[0]));
    const namesTyped = header.fields.some((cell, at) => typedBelow[at] && cell !== '' && !looksMissing(cell));
    if (namesTyped || standsApart || areSentences) return count;
  }
  return 0;
}

/** For a file that is read without a table. */
export function headerByShape(sample: readonly CsvRecord[], options: ReadOptions): HeaderChoice {
  if (options.header === false || sample.length === 0) return {};
  const position = options.skip === undefined ? countTitles(sample) : 0;
  if (options.header || position > 0) return { position };
  const [first, ...others] = sample;
  if (!couldBeNames(first)) return { doubtful: true };
  const typedBelow = typedPositions(others);
  const isAboveTyped = (cell: string, at: number) => typedBelow[at] && cell !== '' && !looksTyped(cell);
  return { position, doubtful: others.length > 0 && !first.fields.some(isAboveTyped) };
}

function couldBeValue(cell: string, { type }: Field, options: ReadOptions): boolean {
  if (isTextType(type) || cell === '' || options.nullTexts?.includes(cell)) return true;
  // A value that is merely wrong is still a value, and must get its error.
  if (/^[^\p{L}_]*\d/u.test(cell) || looksTyped(cell) || looksMissing(cell)) return true;
  try {
    parseValue(cell, type);
    return true;
  } catch (error) {
    if (error instanceof RookError) return false;
    throw error;
  }
}

/** For a file that goes into `columns`. */
export function headerForColumns(
  sample: readonly CsvRecord[],
  columns: readonly Field[],
  options: ReadOptions,
): HeaderChoice {
  if (options.header === false || sample.length === 0) return {};
  const couldBeData = (record: CsvRecord) =>
    hasWidth(record, columns.length) && columns.every((column, at) => couldBeValue(record.fields[at], column, options));
  const named = (record: CsvRecord) => (record.fault ? 0 : countNamed(record.fields, columns));
  const isSurelyHeader = (record: CsvRecord) =>
    named(record) === columns.length || (named(record) > 1 && named(record) > filledCells(record).length / 2);
  const isHeader = (record: CsvRecord) =>
    isSurelyHeader(record) || (named(record) > 0 && !couldBeData(record) && couldBeNames(record));

  let best: number | undefined;
  let passedPossibleData = false;
  for (const [position, record] of sample.entries()) {
    const qualifies = passedPossibleData ? isSurelyHeader(record) : isHeader(record);
    if (qualifies && (best === undefined || named(record) > named(sample[best]))) best = position;
    const fitsTheRowsBelow = record.fields.length === sample[position + 1]?.fields.length && !isSparse(record);
    if (options.skip !== undefined || (qualifies && (isSurelyHeader(record) || fitsTheRowsBelow))) break;
    if (couldBeData(record) && !isSparse(record)) break;
    passedPossibleData ||= couldBeData(record);
  }
  if (best !== undefined) return { position: best };

  const titles = options.skip === undefined ? countTitles(sample) : 0;
  const position = sample.slice(0, titles).some(couldBeData) || couldBeData(sample[titles]) ? 0 : titles;
  if (options.header) return { position };
  const candidate = sample[position];
  const hasOtherNames =
    !candidate.fault && hasWidth(candidate, columns.length) && !couldBeData(candidate) && couldBeNames(candidate);
  if (hasOtherNames) return { position };
  const isAllText = columns.every(({ type }) => isTextType(type));
  return { doubtful: named(sample[0]) > 0 || (isAllText && couldBeData(sample[0])) };
}
