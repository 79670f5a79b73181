/** Rows that describe the data and are not part of it: units, totals, and the header of a second file. */
import type { ReadOptions } from '../read-options.js';
import type { CsvRecord, RecordReader } from '../records/record-reader.js';
import { numberReadings } from '../spelling/number-text.js';
import { filledCells, hasValue, looksTyped, standsForNoValue } from './cell-kinds.js';

export type SummaryKind = 'units' | 'totals' | 'column names';

const TOTALS_LABEL =
  /^(?:(?:grand|sub|overall)[ -]?)?(?:totals?|sum|summe|gesamt(?:summe)?|insgesamt|totale|totaal|somme|suma|soma|razem|итого|всего|合计|总计|合計|総計|합계)([ :].*)?$/i;
const MAX_LABEL_LENGTH = 40;
const UNIT =
  /^(?:[([].*[)\]]|.{0,6}[%°µ\p{Sc}].{0,6}|[a-z]{1,4}[23²³]?\/[a-z]{1,4}[23²³]?|[kcm]?m[23²³]?|[km]?g|[km]?wh?|m?[sl]|h?pa|eur|usd|gbp|chf|jpy|pcs|units?|years?|days?|hours?|min|sec|deg\w*|lbs?|ft|mph|pp[mb]|rpm|[km]?hz|m?bar|psi|k?cal|m?mol|knots?|y{2,4}\W.*|dd\W.*)$/iu;
/** What a row of units may have in a column of text. */
const UNITS_LABEL = /^(?:units?|einheit(?:en)?|unités?|unidad(?:es)?|text|string|name|label|id|code):?$/i;
/** These would be units in a row of units, but are as likely to be a size, a grade or a remark. */
const DOUBTFUL_UNIT = /^(?:[a-z]|[([].*[)\]])$/i;
const VALUE_WORD = /^(?:[tfyn]|yes|no|on|off|nan|inf|infinity)$/i;
/** Totals are often rounded. */
const TOLERANCE = 0.005;

/**
 * Words where numbers belong are units only if they look it. A row with a key of its own, such as a sample that has no
 * measurements, is data unless the user expects units.
 * `typed` tells, for each field, whether the rows below hold numbers or dates there.
 */
export function isUnitsRow(
  record: Pick<CsvRecord, 'fields' | 'fault'>,
  typed: readonly boolean[],
  options: Partial<ReadOptions>,
): boolean {
  if (record.fault || filledCells(record).some(looksTyped)) return false;
  const cells = record.fields.filter((_, field) => typed[field]);
  const others = record.fields.filter((_, field) => !typed[field]);
  const isValue = (cell: string) =>
    standsForNoValue(cell) || VALUE_WORD.test(cell) || options.nullTexts?.includes(cell) || /\d\d|^\W*\d/.test(cell);
  const words = cells.filter((cell) => cell !== '' && !isValue(cell));
  const units = words.filter((word) => UNIT.test(word));
  const isKey = (cell: string) => hasValue(cell) && !UNITS_LABEL.test(cell) && !/^[([].*[)\]]$/.test(cell);
  const isExpected = options.summaryRows === 'skip';
  if (others.some(isKey)) {
    return isExpected && units.some((unit) => !DOUBTFUL_UNIT.test(unit)) && units.length >= words.length / 2;
  }
  if (units.length > 0) return true;
  const areAllWords = cells.length > 1 && cells.every((cell) => words.includes(cell) || /^[a-z]$/i.test(cell));
  return areAllWords && words.length > 0 && (isExpected || others.some((cell) => /^units?:?$/i.test(cell)));
}

/** Whether the record is the header again. If all columns are text, or the names could be values, it may be data. */
export function repeatsHeader(
  { fields }: Pick<CsvRecord, 'fields'>,
  header: readonly string[],
  typed: readonly boolean[],
  nullTexts: readonly string[] = [],
): boolean {
  const mayBeValue = (name: string) =>
    name === '' || VALUE_WORD.test(name) || looksTyped(name) || nullTexts.includes(name);
  return (
    header.every((name, field) => fields[field] === name) &&
    header.some((name, field) => typed[field] && !mayBeValue(name))
  );
}

/** Whether every value is in quotes. Under an unquoted header, that is how an export shows that a row is data. */
export function isAllQuoted({ fields, quoted }: CsvRecord): boolean {
  return fields.every((cell, field) => cell === '' || quoted[field]);
}

/** The field that says `Total`, if it is the first with a value. Otherwise -1. */
export function totalsLabelField({ fields }: CsvRecord): number {
  const field = fields.findIndex((cell) => cell !== '');
  return field >= 0 && fields[field].length <= MAX_LABEL_LENGTH && TOTALS_LABEL.test(fields[field]) ? field : -1;
}

/** Whether the label is the word alone: `Total` or `Total:`, and not `Total Recall`. */
export function isBareTotalsLabel(label: string): boolean {
  return !TOTALS_LABEL.exec(label)?.[1]?.replace(/[ :]/g, '');
}

/** Whether some number in the record is the sum of those above it, by either decimal mark. */
export function holdsSums(record: CsvRecord, typed: readonly boolean[], rowsAbove: RecordReader): boolean {
  const numbersIn = (cell = '') => numberReadings(cell)?.map(Number);
  const columns = record.fields.flatMap((cell, field) => {
    const totals = typed[field] && numbersIn(cell);
    return totals ? [{ field, totals, sums: [0, 0], count: 0 }] : [];
  });
  for (let row; columns.length > 0 && (row = rowsAbove.next()) && row.line < record.line;) {
    for (const column of columns) {
      const numbers = numbersIn(row.fields[column.field]);
      if (!numbers) continue;
      column.sums = column.sums.map((sum, convention) => sum + numbers[convention]);
      column.count++;
    }
  }
  return columns.some(
    ({ totals, sums, count }) =>
      count > 1 && sums.some((sum, convention) => Math.abs(sum - totals[convention]) < Math.abs(sum) * TOLERANCE),
  );
}
