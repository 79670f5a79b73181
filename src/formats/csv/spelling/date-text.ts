/**
 * Dates as people write them, brought to a spelling that `parseValue` cannot misread. Left to itself it would take
 * `01/02/2024` month first, as PostgreSQL does.
 */
import { MONTH_NAMES } from '../../../types/calendar.js';
import type { DateFormat } from './date-format.js';
import type { Readings } from './evidence.js';

export interface DateText {
  /** By day first and by month first, each with the time if there is one. */
  readonly readings: Readings;
  /** What follows the date: a time, and perhaps a zone. */
  readonly rest: string;
  readonly lacksCentury: boolean;
}

const MAX_LENGTH = 80;
const MONTHS = 12;
const MAX_DAY = 31;
/** As in PostgreSQL, 69 is 2069 and 70 is 1970. */
const CENTURY_PIVOT = 70;

const REST = '((?:[ Tt,].*)?)$';
const YEAR_FIRST = new RegExp(`^(\\d{4,7})[-/.\u5e74](\\d\\d?)[-/.\u6708](\\d\\d?)\u65e5?${REST}`);
const YEAR_LAST = new RegExp(`^(\\d\\d?)([-/]|\\. ?)(\\d\\d?)\\2(\\d{4}|\\d\\d)${REST}`);
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?';
const MONTH = '(?<month>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\\.?';
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?';
const YEAR = '(?<year>\\d{4}|\\d\\d)';
const GAP = ',?[-/ ]?';
const ANY_REST = '(?<rest>(?:[ T,].*)?)';
const WITH_MONTH_NAME = [
  `${WEEKDAY}${DAY}${GAP}${MONTH}${GAP}${YEAR}${ANY_REST}`,
  `${WEEKDAY}${MONTH}${GAP}${DAY}(?:, ?|[-/ ])${YEAR}${ANY_REST}`,
  `(?<year>\\d{4})${GAP}${MONTH}${GAP}${DAY}${ANY_REST}`,
  // As the `date` command prints it.
  `${WEEKDAY}${MONTH} +${DAY}(?<rest> \\d\\d:.*) (?<year>\\d{4})`,
].map((pattern) => new RegExp(`^${pattern}$`, 'i'));

const MONTH_NUMBERS = new Map(
  MONTH_NAMES.flatMap((name, at) =>
    [name, name.slice(0, 3)].map((spelling) => [spelling.toLowerCase(), `${at + 1}`] as const),
  ),
);

function fullYear(year: string): string {
  return year.length > 2 ? year : (Number(year) < CENTURY_PIVOT ? '20' : '19') + year;
}

export function standardDate(year: string, month: string, day: string, rest: string): string {
  const number = MONTH_NUMBERS.get(month.toLowerCase()) ?? month;
  return `${fullYear(year)}-${number.padStart(2, '0')}-${day.padStart(2, '0')}${rest}`;
}

function oneReading(standard: string, rest: string, lacksCentury = false): DateText {
  return { readings: [standard, standard], rest, lacksCentury };
}

function yearLast([, first, separator, second, year, rest]: RegExpExecArray): DateText | undefined {
  // With dashes, two digits at the start are as likely to be the year.
  if (year.length === 2 && separator === '-') return undefined;
  const reading = (day: string, month: string) =>
    Number(month) <= MONTHS && Number(day) <= MAX_DAY ? standardDate(year, month, day, rest) : undefined;
  const readings = [reading(first, second), reading(second, first)] as const;
  // A date that is impossible either way says nothing of the order. Reading it gives the error.
  if ((readings[0] ?? readings[1]) === undefined) return oneReading(standardDate(year, second, first, rest), rest);
  return { readings, rest, lacksCentury: year.length === 2 };
}

/** A stated format replaces every spelling but the one with the year first, which other columns may have. */
export function dateText(text: string, format?: DateFormat): DateText | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const stated = format?.read(text);
  if (stated) return oneReading(stated.standard, stated.rest);
  const iso = YEAR_FIRST.exec(text);
  if (iso) return oneReading(standardDate(iso[1], iso[2], iso[3], iso[4]), iso[4]);
  if (format) return undefined;
  const numeric = YEAR_LAST.exec(text);
  if (numeric) return yearLast(numeric);
  for (const pattern of WITH_MONTH_NAME) {
    const { year, month, day, rest } = pattern.exec(text)?.groups ?? {};
    if (year) return oneReading(standardDate(year, month, day, rest), rest, year.length === 2);
  }
  return undefined;
}

/** Whether the text after a date names a time zone other than UTC. */
export function hasOtherZone(rest: string): boolean {
  const zone = rest.replace(/^[ T,]*(?:at )?[\d:.]* ?(?:[ap]m)? ?/i, '');
  return !/^(?:z|utc|gmt|bc|ad)?(?:[+-]00(?::?00)?)?$/i.test(zone);
}
