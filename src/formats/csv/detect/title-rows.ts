/** Finds the titles above a header, going by the shape of the records alone. Rows that could be data are no titles. */
import type { CsvRecord } from '../records/record-reader.js';
import { commonest, filledCells, isWord, kindOf, looksMissing, looksTyped, typedPositions } from './cell-kinds.js';
import { couldBeNames, hasTypedNames } from './header-names.js';

/** Fewer rows of a word and a number are as likely to be details of the export, such as a latitude and a longitude. */
const ROWS_OF_NUMBERS = 5;
/** Details of an export seldom run to this many rows of one shape, or to twice as many of any shape. */
const ROWS_OF_TEXT = 10;

/** What the details of an export are called. */
const DETAIL =
  /\b(?:report|title|author|source|export|creat|generat|prepar|print|updat|date|period|version|file|unit|note|descri|project|compan|filter|licen|station|site)/i;

/** Whether the record has `width` fields, not counting empty ones after them. */
export function hasWidth({ fields }: CsvRecord, width: number): boolean {
  return fields.length >= width && fields.slice(width).every((field) => field === '');
}

/** Whether at least half of the record's fields are empty. */
export function isSparse(record: CsvRecord): boolean {
  return record.fields.length > 1 && filledCells(record).length <= record.fields.length / 2;
}

/** Whether the record starts as `# note` or `Date: ...` does. */
function isLabelled({ fields }: CsvRecord): boolean {
  return /^#\s|:(?:\s|$)/.test(fields[0]);
}

/** Whether the records are a narrower table of their own: a first row, and then rows of one shape. */
function formTable(records: readonly CsvRecord[]): boolean {
  const [names, ...rows] = records.filter((record) => filledCells(record).length > 1 && !isLabelled(record));
  if (rows.length >= 2 * ROWS_OF_TEXT) return true;
  const shapes = new Set(rows.map((row) => filledCells(row).slice(0, 2).map(kindOf).join()));
  if (shapes.size !== 1) return false;
  if (looksTyped(rows[0].fields[0]))
    return rows.length > 1 || (couldBeNames(names) && /^\d{1,3}$/.test(rows[0].fields[0]));
  return rows.length >= (filledCells(rows[0]).some(looksTyped) ? ROWS_OF_NUMBERS : ROWS_OF_TEXT);
}

/**
 * Whether a few rows of words are names and values, rather than details such as `Author,Ann`. Names in lower case show
 * it, above values that have capitals. So does the mere shape, if nothing speaks for the `header` that follows.
 */
function formTableOfWords(records: readonly CsvRecord[], header: CsvRecord, isSureHeader: boolean): boolean {
  const [names, ...rows] = records.map(filledCells);
  const isEven = rows.length > 0 && rows.every((row) => row.length === names.length);
  if (!isEven || !names.every(isWord) || records.some(isLabelled) || rows.some(([key]) => DETAIL.test(key)))
    return false;
  const areIdentifiers = (cells: readonly string[]) => cells.every((cell) => /^\p{Ll}[\p{Ll}\d_]*$/u.test(cell));
  const hasCapitals = rows.every(([key]) => /^\p{Lu}/u.test(key));
  if (areIdentifiers(names) && hasCapitals && (names.length > 1 || !isSureHeader)) return true;
  const isUnlikeHeader = !isSureHeader && !areIdentifiers(filledCells(header));
  return isUnlikeHeader && names.length > 1 && rows.length > 1 && !DETAIL.test(names[0]);
}

/** Whether the records `above` a possible header could instead be the start of the table that goes on `below` it. */
function couldStartTable(above: readonly CsvRecord[], header: CsvRecord, below: readonly CsvRecord[]): boolean {
  if (formTable(above)) return true;
  const lengths = new Set([header, ...below].map(({ fields }) => fields.length));
  const rows = above.filter((record) => lengths.has(record.fields.length) && !isLabelled(record));
  const typed = typedPositions(below);
  const isLikeColumn = (cell: string, at: number) =>
    below.some(({ fields }) => kindOf(fields[at] ?? '') === kindOf(cell));
  // A word shows a header only where the column's numbers do not go on above it.
  const hasNameAboveTyped = header.fields.some(
    (cell, at) =>
      typed[at] &&
      isWord(cell) &&
      !rows.some(({ fields }) => looksTyped(fields[at] ?? '') && isLikeColumn(fields[at], at)),
  );
  if (formTableOfWords(above, header, hasNameAboveTyped)) return true;

  const usuallyFilled = [...header.fields.keys()].filter(
    (at) => below.filter(({ fields }) => fields[at]).length > below.length / 2,
  );
  const isAsFullAsRows = (row: CsvRecord) =>
    usuallyFilled.every((at) => row.fields[at]) &&
    (filledCells(row).length > 1 || (!hasNameAboveTyped && below.length > 0));
  if (rows.some(isAsFullAsRows)) return true;

  const singleWords = rows.filter((row) => filledCells(row).length === 1 && /^\S+$/.test(row.fields[0]));
  if (!hasNameAboveTyped && singleWords.length > 2) return true;
  const [names, ...others] = rows.filter((row) => filledCells(row).length > 1);
  const fitsColumns = ({ fields }: CsvRecord) => fields.every((cell, at) => cell === '' || isLikeColumn(cell, at));
  return !hasNameAboveTyped && others.some(fitsColumns) && couldBeNames(names);
}

/** How many of the first records are titles. */
export function countTitles(sample: readonly CsvRecord[]): number {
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
    const [titles, header, below] = [sample.slice(0, count), sample[count], sample.slice(count + 1)];
    if (!hasWidth(header, width) || header.fault) continue;
    if (!couldBeNames(header) && !hasTypedNames(header, below)) continue;
    const typedBelow = typedPositions(below);
    const standsApart = header.line > sample[count - 1].lastLine + 1;
    const areSentences = titles.every((title) => filledCells(title).length === 1 && /[\s#:]/.test(title.fields[0]));
    const hasNameAboveTyped = header.fields.some((cell, at) => typedBelow[at] && cell !== '' && !looksMissing(cell));
    if ((hasNameAboveTyped || standsApart || areSentences) && !couldStartTable(titles, header, below)) return count;
  }
  return 0;
}
