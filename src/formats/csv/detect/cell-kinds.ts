/** What a cell looks like, before any column has a type. Detection of separators, headers and totals goes by this. */
import { RookError } from '../../../types/error.js';
import { parseValue } from '../../../types/parse-value.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { CsvRecord } from '../records/record-reader.js';
import { dateText } from '../spelling/date-text.js';
import { numberReadings } from '../spelling/number-text.js';

/** How many records from the start of a file detection judges it by. */
export const SAMPLED_ROWS = 40;

export const BOOLEAN_WORD = /^(?:true|false)$/i;
export const TIME_OF_DAY = /^(?:[01]?\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?$/;
const MISSING_VALUE = /^(?:#?n\/?a|n\.a\.|null|nil|none|nan|missing|unknown|\\N|-+|\?|\.+|#[a-z/\d]+[!?])$/i;
const NOT_MEASURED =
  /^[([]?(?:n[./]?[adrmt]\.?|b\.?d\.?l?\.?|<? ?(?:lo[dq]|m?dl)|tb[acd]|dn[fs]|trace|absent|pending|none|no data|not [a-z ]+)[)\]]?$/i;

/** The kind of value that a cell spells, or undefined for text. */
export function kindOf(cell: string): 'number' | 'date' | 'boolean' | 'time' | undefined {
  const text = cell.trim();
  if (numberReadings(text)) return 'number';
  if (dateText(text)) return 'date';
  return BOOLEAN_WORD.test(text) ? 'boolean' : TIME_OF_DAY.test(text) ? 'time' : undefined;
}

/** Whether the cell is a number, date, time or boolean. */
export function looksTyped(cell: string): boolean {
  return kindOf(cell) !== undefined;
}

/** Whether the type's own input function accepts the text. */
export function parsesAs(text: string, type: SqlType): boolean {
  try {
    parseValue(text, type);
    return true;
  } catch (error) {
    if (error instanceof RookError) return false;
    throw error;
  }
}

/** Whether the cell is neither empty nor a mark for a missing value. */
export function hasValue(cell: string): boolean {
  return cell !== '' && !looksMissing(cell);
}

/** Whether the cell has a value, and that value is text. */
export function isWord(cell: string): boolean {
  return hasValue(cell) && !looksTyped(cell);
}

/** Whether the cell looks missing, or is one of the words that stand for a measurement that could not be made. */
export function standsForNoValue(cell: string): boolean {
  return looksMissing(cell) || NOT_MEASURED.test(cell);
}

/** Whether the cell is a usual mark for a missing value, such as `N/A` or `-`. */
export function looksMissing(cell: string): boolean {
  return MISSING_VALUE.test(cell);
}

export function filledCells({ fields }: Pick<CsvRecord, 'fields'>): string[] {
  return fields.filter((field) => field !== '');
}

/** For each position, whether most of the records' values there look typed, as `looksTyped` means it. */
export function typedPositions(records: readonly Pick<CsvRecord, 'fields'>[]): boolean[] {
  const votes: number[] = [];
  for (const { fields } of records) {
    fields.forEach((cell, position) => {
      const vote = !hasValue(cell) ? 0 : looksTyped(cell) ? 1 : -1;
      votes[position] = (votes[position] ?? 0) + vote;
    });
  }
  return votes.map((vote) => vote > 0);
}

/** The commonest number, and of two as common the one that comes last. */
export function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  let best = 0;
  for (const number of numbers) {
    counts.set(number, (counts.get(number) ?? 0) + 1);
    if (counts.get(number)! >= (counts.get(best) ?? 0)) best = number;
  }
  return best;
}
