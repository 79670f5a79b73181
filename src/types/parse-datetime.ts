/**
 * Reads dates and times as PostgreSQL does with its default DateStyle, `ISO, MDY`: `2024-02-01`, `1962/2/18`,
 * `2/1/2024`, `Feb 1 2024`, `1-Feb-24`, `20240201`, each with an optional time. A zone in the text places a
 * TIMESTAMPTZ. For the other types it has no effect, as in PostgreSQL.
 *
 * This is the one reader of dates that come without a template, and the reference for two fast paths: parse-iso.ts
 * for strings, and the CSV field scanner for bytes. The other spellings of CSV files are rewritten for it.
 */
import {
  civilFromDays,
  completeYear,
  DAY_NUMBERS,
  daysFromCivil,
  isCalendarDay,
  JULIAN_DAY_OF_EPOCH,
  MONTH_NUMBERS,
} from './calendar.js';
import { inputInstant } from './clock.js';
import { type RookError, sqlError } from './error.js';
import { roundHalfEven } from './float.js';
import { invalidInput, shown } from './input-text.js';
import { INFINITY, infinityRefused, instantOf, MINUS_INFINITY } from './instant.js';
import { addIntegers, multiplyIntegers } from './integer.js';
import { sessionZone } from './session-zone.js';
import { TextCursor } from './text-cursor.js';
import { fixedZone, offsetOf, type TimeZone, toLocal, UTC } from './time-zone.js';
import { checkDate, dateOf, MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND, timeOf, timestampOf } from './timestamp.js';
import type { Integer } from './value.js';
import { findZone, isoOffset, requireZone } from './zone-names.js';

const MAX_LENGTH = 128;

const CLOCK = /t?(\d+):(\d+)(?::(\d+))?(\.\d*)?/y;
const COMPACT_CLOCK = /t?(\d\d)(\d\d)(\d\d)?(\.\d+)?(?![\d:/])/y;
const OFFSET = /[+-]\s*\d+(?::\d+){0,2}/y;
/** An abbreviation, a name such as `america/port-au-prince`, or the notation of POSIX. */
const ZONE = /([a-z]+)(?:[/_][a-z][\w/+-]*|[+-]?\d[a-z\d:+-]*)?/y;
/** Where a zone has no effect, these are passed over without being looked up. */
const IGNORED_OFFSET = /[+-]\s*(?:0?\d|1[0-5])(?::?[0-5]\d){0,2}(?![\d:])/y;
const IGNORED_NAME =
  /(?:z|zulu|utc?|gmt|[ecmp][sd]t|[cew]es?t|[bijk]st|ae[sd]t|(?:africa|america|asia|atlantic|australia|europe|indian|pacific|etc)\/[a-z_/]+)(?![a-z])/y;
const DAY_OF_YEAR = /(\d{4})[-.](\d{3})(?![\w./-])/y;
const JULIAN_DAY = /j(\d+)(?![\d.])/y;
const INFINITE = /^\s*([+-]?)infinity\s*$/i;
const NUMBER = /(\d+)[-/.]?/y;
const WORD = /([a-z]+)[-/.]?/y;
const FILLER = /[ \t-\r,]*/y;

const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);

const OTHER_WORDS = ['am', 'pm', 'ad', 'bc', 'at', 'on', 'epoch', 'allballs', 'now'];
const INSTANT = 'timestamp with time zone';

function isDateWord(word: string): boolean {
  return MONTH_NUMBERS.has(word) || DAY_NUMBERS.has(word) || DAYS_FROM_TODAY.has(word) || OTHER_WORDS.includes(word);
}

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
  /** The zone that the text names or implies. */
  zone: TimeZone | undefined;
  private yearComesFirst = false;

  constructor(
    private readonly text: string,
    private readonly label: 'date' | 'time' | 'timestamp' | typeof INSTANT,
  ) {
    super(text.toLowerCase());
    if (text.length > MAX_LENGTH) throw this.malformed();
    this.take(FILLER);
    this.readCountedDay();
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
    if (this.label !== INSTANT) {
      const name = this.take(IGNORED_NAME);
      this.hasZone = Boolean(this.take(IGNORED_OFFSET) ?? name);
      if (this.hasZone) return true;
    }
    const zone = (this.label === INSTANT ? this.readOffset() : undefined) ?? this.readZoneName();
    if (zone) [this.zone, this.hasZone] = [zone, true];
    return this.hasZone;
  }

  private readOffset(): TimeZone | undefined {
    const match = this.take(OFFSET);
    if (!match) return undefined;
    const offset = isoOffset(match[0]);
    if (offset !== undefined) return fixedZone(match[0], offset);
    throw sqlError('invalidTimeZoneDisplacementValue', `time zone displacement out of range: ${shown(this.text)}`);
  }

  private readZoneName(): TimeZone | undefined {
    const start = this.offset;
    const [name, firstWord] = this.take(ZONE) ?? [];
    const zone = name && !isDateWord(firstWord) && (name.includes('/') ? requireZone(name) : findZone(name));
    if (zone) return zone;
    this.offset = start;
    return undefined;
  }

  /** `1999.008` is the eighth day of 1999, and `J2451187` a Julian day. */
  private readCountedDay(): void {
    const julian = this.take(JULIAN_DAY);
    if (julian) this.namedDay = checkDate(Number(julian[1]) - JULIAN_DAY_OF_EPOCH);
    const [, year, day] = this.take(DAY_OF_YEAR)?.map(Number) ?? [];
    if (year === undefined) return;
    if (julian || year < 1 || day < 1 || day > 366) throw this.malformed();
    const date = civilFromDays(daysFromCivil(year, 1, day));
    this.numbers.push(String(date.year).padStart(4, '0'), String(date.month), String(date.day));
    this.yearComesFirst = true;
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
    if (this.take(/[+-]?infinity\s*$/y)) throw this.label === INSTANT ? this.malformed() : infinityRefused();
    const word = this.take(WORD)?.[1] ?? '';
    if (MONTH_NUMBERS.has(word) && this.namedMonth === undefined) this.namedMonth = MONTH_NUMBERS.get(word);
    else if ((word === 'am' || word === 'pm') && !this.meridiem) this.meridiem = word;
    else if ((word === 'ad' || word === 'bc') && !this.era) this.era = word;
    else if (word === 'epoch') [this.namedDay, this.zone] = [0, UTC];
    else if (word === 'allballs') this.namedTime = 0;
    else if (DAYS_FROM_TODAY.has(word))
      this.namedDay = dateOf(toLocal(inputInstant(), sessionZone())) + DAYS_FROM_TODAY.get(word)!;
    else if (word === 'now') {
      const instant = inputInstant();
      this.zone = fixedZone('now', offsetOf(instant, sessionZone()));
      const now = toLocal(instant, this.zone);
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
    const days = daysFromCivil(year, month, day);
    // West of Greenwich, the first instant falls on the day before the first date.
    checkDate(this.label === INSTANT ? days + 1 : days);
    return days;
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

/** Text that names no zone is in the session's. */
export function parseInstant(text: string): Integer {
  const infinite = INFINITE.exec(text);
  if (infinite) return infinite[1] === '-' ? MINUS_INFINITY : INFINITY;
  const reader = new DatetimeReader(text, INSTANT);
  const time = reader.time();
  const local = addIntegers(multiplyIntegers(reader.date(), MICROSECONDS_PER_DAY), time);
  return instantOf(local, reader.zone ?? sessionZone());
}
