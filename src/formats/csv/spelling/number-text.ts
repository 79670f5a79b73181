/** Numbers as spreadsheets write them: with a decimal point or comma, and with marks between the thousands. */
import { RELIABLE_DIGITS } from '../../../types/float.js';
import type { Readings } from './evidence.js';

const DIGITS_ONLY = /^[+-]?\d+$/;
const MAY_BE_NUMBER = /^[-+\u2212\uff0b\uff0d]?[.,]?[\d\uff10-\uff19]/;
const FULL_WIDTH = /[\uff0b-\uff19]/g;
const FULL_WIDTH_OFFSET = 0xfee0;
/** The most digits that it takes to tell one double from all others. */
const DOUBLE_DIGITS = 17;
/** No number with thousands marks is longer. */
const MAX_GROUPED_LENGTH = 200;

/** Returns what rewrites a number with these marks in SQL's spelling, or gives undefined if it does not have them. */
function notation(mark: string, thousands: string): (text: string) => string | undefined {
  const plain = new RegExp(`^[+-]?(?:\\d+(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eE][+-]?\\d+)?$`);
  // Indian numbers have groups of two before the last three digits.
  const groups = `[1-9]\\d{0,2}([${thousands}'\u2019 \u00a0\u2009\u202f])\\d{3}(?:\\1\\d{3})*${thousands === ',' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : ''}`;
  const grouped = new RegExp(`^[+-]?(?:${groups})(?:[${mark}]\\d+)?$`);
  const separators = new RegExp(`[^-+\\d${mark}]`, 'g');
  return (text) => {
    if (plain.test(text)) return text.replace(mark, '.');
    if (text.length > MAX_GROUPED_LENGTH || !grouped.test(text)) return undefined;
    return text.replace(separators, '').replace(mark, '.');
  };
}

const withPoint = notation('.', ',');
const withComma = notation(',', '.');

export function numberReadings(text: string): Readings | undefined {
  if (DIGITS_ONLY.test(text)) return [text, text];
  if (!MAY_BE_NUMBER.test(text)) return undefined;
  const ascii = text
    .replace('\u2212', '-')
    .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET));
  const readings = [withPoint(ascii), withComma(ascii)] as const;
  return (readings[0] ?? readings[1]) === undefined ? undefined : readings;
}

export function isIntegerText(standard: string): boolean {
  return DIGITS_ONLY.test(standard);
}

/** Whether a FLOAT holds every digit of a number in standard spelling. Long integers are never left to one. */
export function fitsFloat(standard: string): boolean {
  const digitsOf = (text: string) => text.replace(/[eE].*|\D/g, '').replace(/^0+/, '');
  const digits = digitsOf(standard);
  if (isIntegerText(standard)) return digits.length <= RELIABLE_DIGITS.float;
  const value = Math.abs(Number(standard));
  if (digits === '') return true;
  if (value === Infinity || value === 0) return false;
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  if (length <= RELIABLE_DIGITS.float) return true;
  // A program that printed a double wrote either its shortest digits or a fixed number of them.
  const significant = digits.slice(0, length);
  if (length <= DOUBLE_DIGITS && digitsOf(value.toExponential()) === significant) return true;
  return length <= 100 && digitsOf(value.toExponential(length - 1)) === significant;
}
