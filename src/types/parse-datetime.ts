/**
 * Reads DATE, TIME and TIMESTAMP as PostgreSQL does with its default DateStyle, `ISO, MDY`: `2024-02-01`, `1962/2/18`,
 * `2/1/2024`, `Feb 1 2024`, `1-Feb-24`, `20240201`, each with an optional time. As for PostgreSQL's types without a
 * zone, a zone in the text is checked and has no effect.
 *
 * This is the one reader of dates that come without a template, and the reference for two fast paths: parse-iso.ts
 * for strings, and the CSV field scanner for bytes. The other spellings of CSV files are rewritten for it.
 */
import { completeYear, DAY_NUMBERS, daysFromCivil, isCalendarDay, MONTH_NUMBERS } from './calendar.js';
import { inputTimestamp } from './clock.js';
import { type RookError, sqlError } from './error.js';
import { roundHalfEven } from './float.js';
import { invalidInput, shown } from './input-text.js';
import { TextCursor } from './text-cursor.js';
import { checkDate, dateOf, MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND, timeOf, timestampOf } from './timestamp.js';
import type { Integer } from './value.js';

const MAX_LENGTH = 128;

const CLOCK = /t?(\d+):(\d+)(?::(\d+))?(\.\d*)?/y;
const COMPACT_CLOCK = /t?(\d\d)(\d\d)(\d\d)?(\.\d+)?(?![\d:/])/y;
const ZONE_OFFSET = /[+-]\s*(?:0?\d|1[0-5])(?::?[0-5]\d){0,2}(?![\d:])/y;
const ZONE_NAME =
  /(?:z|zulu|utc?|gmt|[ecmp][sd]t|[cew]es?t|[bijk]st|ae[sd]t|(?:africa|america|asia|atlantic|australia|europe|indian|pacific|etc)\/[a-z_/]+)(?![a-z])/y;
const NUMBER = /(\d+)[-/.]?/y;
const WORD = /([a-z]+)[-/.]?/y;
const FILLER = /[ \t-\r,]*/y;

const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

/** Collects the fields in whatever order they come, then decides what the numbers of the date mean. */
class DatetimeReader extends TextCursor {
  private readonly numbers: string[] = [];
  private namedMonth: number | undefined;
  /** The day and the time that a word such as `today`, `epoch` or `now` stands for. */
  private namedDay: number | undefined;
  private namedTime: number | undefined;
  private clock: { hour: number; minute: number; second: number; fraction: number } | undefined;
  /** `am` or `pm`. */
  private meridiem: string | undefined;
  private era: string | undefined;
  private hasZone = false;
  private yearComesFirst = false;

  constructor(
    private readonly text: string,
    private readonly label: 'date' | 'time' | 'timestamp',
  ) {
    super(text.toLowerCase());
    if (text.length > MAX_LENGTH) throw this.malformed();
    for (this.take(FILLER); !this.isAtEnd; this.take(FILLER)) {
      if (!this.readClock() && !this.readZone() && !this.readNumber()) this.readWord();
    }
  }

  get hasDate(): boolean {
    return this.numbers.length > 0 || this.namedMonth !== undefined;
  }

  private get dateIsComplete(): boolean {
    const fields = this.numbers.length + (this.namedMonth === undefined ? 0 : 1);
    return fields >= 3;
  }

  private readClock(): boolean {
    const mayBeCompact = !this.clock && (this.dateIsComplete || (this.label === 'time' && !this.source.includes(':')));
    const separated = this.take(CLOCK);
    const match = separated ?? (mayBeCompact ? this.take(COMPACT_CLOCK) : null);
    if (!match) return false;
    if (this.clock) throw this.malformed();
    const [first, second, third] = [Number(match[1]), Number(match[2]), Number(match[3] ?? 0)];
    const fraction = roundHalfEven(Number(`0${match[4] ?? ''}`) * MICROSECONDS_PER_SECOND);
    // Two fields with a fraction are minutes and seconds.
    this.clock =
      separated && !match[3] && match[4]
        ? { hour: 0, minute: first, second, fraction }
        : { hour: first, minute: second, second: third, fraction };
    return true;
  }

  private readZone(): boolean {
    if (this.hasZone || !(this.clock || this.dateIsComplete || this.namedDay !== undefined)) return false;
    const name = this.take(ZONE_NAME);
    this.hasZone = Boolean(this.take(ZONE_OFFSET) ?? name);
    return this.hasZone;
  }

  private readNumber(): boolean {
    const match = this.take(NUMBER);
    if (!match) return false;
    if (this.dateIsComplete) throw this.malformed();
    const [, digits] = match;
    const isWholeDate = digits.length >= 'YYMMDD'.length && !this.hasDate && !/^\w+[-/.]/.test(this.rest);
    if (isWholeDate) this.numbers.push(digits.slice(0, -4), digits.slice(-4, -2), digits.slice(-2));
    else this.numbers.push(digits);
    this.yearComesFirst = isWholeDate || this.numbers[0].length > 2;
    // A dash after the last field is the sign of a zone.
    if (this.dateIsComplete && match[0].endsWith('-')) this.offset--;
    return true;
  }

  private readWord(): void {
    if (this.take(/[+-]?infinity\s*$/y)) {
      throw sqlError('featureNotSupported', 'infinite dates and timestamps are not supported', {
        hint: 'use NULL, or a far date such as 9999-12-31',
      });
    }
    const word = this.take(WORD)?.[1] ?? '';
    if (MONTH_NUMBERS.has(word) && this.namedMonth === undefined) this.namedMonth = MONTH_NUMBERS.get(word);
    else if ((word === 'am' || word === 'pm') && !this.meridiem) this.meridiem = word;
    else if ((word === 'ad' || word === 'bc') && !this.era) this.era = word;
    else if (word === 'epoch') this.namedDay = 0;
    else if (word === 'allballs') this.namedTime = 0;
    else if (DAYS_FROM_TODAY.has(word)) this.namedDay = dateOf(inputTimestamp()) + DAYS_FROM_TODAY.get(word)!;
    else if (word === 'now') {
      const now = inputTimestamp();
      [this.namedDay, this.namedTime] = [dateOf(now), timeOf(now)];
    } else if (word !== 'at' && word !== 'on' && !DAY_NUMBERS.has(word)) throw this.malformed();
  }

  /** The digits of the year, month and day. */
  private dateFields(): [string, string | number, string] {
    if (!this.dateIsComplete) throw this.malformed();
    const [first, second, third] = this.numbers;

    if (this.namedMonth === undefined) return this.yearComesFirst ? [first, second, third] : [third, first, second];
    if (third !== undefined) throw this.malformed();
    return this.yearComesFirst ? [first, this.namedMonth, second] : [second, this.namedMonth, first];
  }

  date(): number {
    if (this.namedDay !== undefined) {
      if (this.hasDate) throw this.malformed();
      return this.namedDay;
    }
    const fields = this.dateFields();
    const [written, month, day] = fields.map(Number);
    const lacksCentury = fields[0].length <= 2 && this.era !== 'bc';
    if (written === 0 && !lacksCentury) throw this.overflow();
    const year = lacksCentury ? completeYear(written) : this.era === 'bc' ? 1 - written : written;
    if (!isCalendarDay(year, month, day)) {
      throw this.overflow(month > 12 && day <= 12 ? 'write the date as year-month-day' : undefined);
    }
    return checkDate(daysFromCivil(year, month, day));
  }

  time(): number {
    if (!this.clock) {
      if (this.namedTime === undefined && this.label === 'time') throw this.malformed();
      return this.namedTime ?? 0;
    }
    const { hour, minute, second, fraction } = this.clock;
    if (minute > 59 || second > 60 || (this.meridiem && hour > 12)) throw this.overflow();
    const hourOfDay = this.meridiem ? (hour % 12) + (this.meridiem === 'pm' ? 12 : 0) : hour;
    const time = ((hourOfDay * 60 + minute) * 60 + second) * MICROSECONDS_PER_SECOND + fraction;
    if (time > MICROSECONDS_PER_DAY) throw this.overflow();
    return time;
  }

  private malformed(): RookError {
    return invalidInput(this.label, this.text, 'invalidDatetimeFormat');
  }

  private overflow(hint?: string): RookError {
    return sqlError('datetimeFieldOverflow', `date/time field value out of range: ${shown(this.text)}`, { hint });
  }
}

export function parseDate(text: string): number {
  const reader = new DatetimeReader(text, 'date');
  reader.time();
  return reader.date();
}

export function parseTime(text: string): number {
  const reader = new DatetimeReader(text, 'time');
  const time = reader.time();
  if (reader.hasDate) reader.date();
  return time;
}

export function parseTimestamp(text: string): Integer {
  const reader = new DatetimeReader(text, 'timestamp');
  const time = reader.time();
  return timestampOf(reader.date(), time);
}
