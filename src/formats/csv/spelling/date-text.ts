/**
 * Rewrites dates as people write them in files to year-month-day, for the date type to read and check. Left to itself
 * the type would take `01/02/2024` month first, as PostgreSQL does, where a file may mean either order.
 */
import { completeYear, MONTH_NUMBERS } from '../../../types/calendar.js';
import type { Convention, Readings } from './evidence.js';

/** A DATEFORMAT option, compiled by date-format.ts. */
export interface DateFormat {
  readonly text: string;
  /** Set for three numbers with separators, which the byte path can read. It has no order if the year is first. */
  readonly numeric?: { readonly order?: Convention };
  /** Undefined if the text does not match the format. */
  read(text: string): DateText | undefined;
}

export interface DateText {
  /** The date as year-month-day if the day is first, and if the month is first. Each is followed by `rest`. */
  readonly readings: Readings;
  /** What follows the date: a time, and perhaps a zone. */
  readonly rest: string;
  readonly lacksCentury: boolean;
}

const MAX_LENGTH = 80;
const MONTHS = 12;
const MAX_DAY = 31;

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

function standardDate(year: string, month: string, day: string, rest: string): string {
  const fullYear = year.length > 2 ? year : completeYear(Number(year));
  const monthDigits = String(MONTH_NUMBERS.get(month.toLowerCase()) ?? month);
  return `${fullYear}-${monthDigits.padStart(2, '0')}-${day.padStart(2, '0')}${rest}`;
}

/** A date whose day and month cannot be mistaken for each other. */
export function unambiguousDate(
  year: string,
  month: string,
  day: string,
  rest: string,
  lacksCentury = false,
): DateText {
  const standard = standardDate(year, month, day, rest);
  return { readings: [standard, standard], rest, lacksCentury };
}

function yearLast([, first, separator, second, year, rest]: RegExpExecArray): DateText | undefined {
  // With dashes, two digits at the start are as likely to be the year.
  if (year.length === 2 && separator === '-') return undefined;
  const reading = (day: string, month: string) =>
    Number(month) <= MONTHS && Number(day) <= MAX_DAY ? standardDate(year, month, day, rest) : undefined;
  const readings = [reading(first, second), reading(second, first)] as const;
  // A date that is impossible in both orders says nothing of the order. Reading it gives the error.
  if ((readings[0] ?? readings[1]) === undefined) return unambiguousDate(year, second, first, rest);
  return { readings, rest, lacksCentury: year.length === 2 };
}

/** A stated format replaces every spelling but the one with the year first, which other columns may have. */
export function dateText(text: string, format?: DateFormat): DateText | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const stated = format?.read(text);
  if (stated) return stated;
  const iso = YEAR_FIRST.exec(text);
  if (iso) return unambiguousDate(iso[1], iso[2], iso[3], iso[4]);
  if (format) return undefined;
  const numeric = YEAR_LAST.exec(text);
  if (numeric) return yearLast(numeric);
  for (const pattern of WITH_MONTH_NAME) {
    const { year, month, day, rest } = pattern.exec(text)?.groups ?? {};
    if (year) return unambiguousDate(year, month, day, rest, year.length === 2);
  }
  return undefined;
}

/** Whether the text after a date names a time zone other than UTC. */
export function hasOtherZone(rest: string): boolean {
  const zone = rest.replace(/^[ T,]*(?:at )?[\d:.]* ?(?:[ap]m)? ?/i, '');
  return !/^(?:z|utc|gmt|bc|ad)?(?:[+-]00(?::?00)?)?$/i.test(zone);
}
