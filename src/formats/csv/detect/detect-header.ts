/**
 * Finds the header among a file's first records. Records above it are titles. Whatever could be a row of data is
 * never taken for either.
 */
import type { Field } from '../../../types/sql-type.js';
import { isNumericType, isTextType } from '../../../types/type-names.js';
import { countNamed } from '../../column-names.js';
import type { ReadOptions } from '../read-options.js';
import type { CsvRecord } from '../records/record-reader.js';
import { filledCells, kindOf, looksMissing, looksTyped, parsesAs, typedPositions } from './cell-kinds.js';
import { couldBeNames, hasTypedNames, numbersTheColumns } from './header-names.js';
import { countTitles, hasWidth, isSparse } from './title-rows.js';

export interface HeaderChoice {
  /** The header's position in the sample. It is unset when the first record is data. */
  readonly position?: number;
  /** Set when the choice was a close one. */
  readonly doubtful?: boolean;
}

/** Finds the header of a file that is read without a table. */
export function headerByShape(sample: readonly CsvRecord[], options: ReadOptions): HeaderChoice {
  if (options.header === false || sample.length === 0) return {};
  const position = options.skip === undefined ? countTitles(sample) : 0;
  if (options.header || position > 0) return { position };
  const [first, ...others] = sample;
  if (!couldBeNames(first)) return { position: hasTypedNames(first, others) ? 0 : undefined, doubtful: true };
  const typedBelow = typedPositions(others);
  const isAboveTyped = (cell: string, at: number) => typedBelow[at] && cell !== '' && !looksTyped(cell);
  return { position, doubtful: others.length > 0 && !first.fields.some(isAboveTyped) };
}

function couldBeValue(cell: string, { type }: Field, options: ReadOptions): boolean {
  if (isTextType(type) || cell === '' || options.nullTexts?.includes(cell)) return true;
  // A value that is merely wrong is still a value, and must get its error.
  return /^[^\p{L}_]*\d/u.test(cell) || looksTyped(cell) || looksMissing(cell) || parsesAs(cell, type);
}

/** Finds the header of a file that is loaded into `columns`. */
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

  // First look for the record that names the most columns, no further down than the first row of data.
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

  // No record names the columns, so only its shape can show a header.
  const titles = options.skip === undefined ? countTitles(sample) : 0;
  const [top, below] = [sample[titles], sample.slice(titles + 1)];
  const isTyped = !top.fault && hasWidth(top, columns.length) && hasTypedNames(top, below);
  const hasDateAboveNumbers = columns.some(
    ({ type }, at) => isNumericType(type) && kindOf(top.fields[at] ?? '') === 'date',
  );
  const isSurelyNames = isTyped && (hasDateAboveNumbers || numbersTheColumns(top, below));
  const titlesMayBeData = sample.slice(0, titles).some(couldBeData);
  if (isSurelyNames && !titlesMayBeData) return { position: titles, doubtful: titles === 0 && !options.header };
  const position = titlesMayBeData || couldBeData(top) ? 0 : titles;
  if (options.header) return { position };
  const candidate = sample[position];
  const hasOtherNames =
    !candidate.fault && hasWidth(candidate, columns.length) && !couldBeData(candidate) && couldBeNames(candidate);
  if (hasOtherNames) return { position };
  const isAllText = columns.every(({ type }) => isTextType(type));
  const mayBeNames = isAllText || isTyped || (couldBeNames(sample[0]) && sample[0].fields.some(looksTyped));
  return { doubtful: named(sample[0]) > 0 || (mayBeNames && couldBeData(sample[0])) };
}
