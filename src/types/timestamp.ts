/** DATE, TIME and TIMESTAMP: their ranges, how one is made of the others, and their ISO output. */
import { civilFromDays } from './calendar.js';
import { type RookError, sqlError } from './error.js';
import { addIntegers, divideRounding, multiplyIntegers, powerOfTen, subtractIntegers } from './integer.js';
import type { Integer } from './value.js';

export const MICROSECONDS_PER_SECOND = 1_000_000;
export const MICROSECONDS_PER_MINUTE = 60_000_000;
export const MICROSECONDS_PER_HOUR = 3_600_000_000;
export const MICROSECONDS_PER_DAY = 86_400_000_000;
export const FRACTION_DIGITS = 6;

/** 4714-11-24 BC, the first Julian day. */
const FIRST_DAY = -2440588;
/** 5874897-12-31. */
const LAST_DATE = 2145042905;
/** 294246-12-31, which ends the last year whose microseconds since 1970 fit in 64 bits. */
const LAST_TIMESTAMP_DAY = 106751981;

export function datetimeOutOfRange(label: string): RookError {
  return sqlError('datetimeFieldOverflow', `${label} out of range`);
}

/** Returns the days if they are a DATE. */
export function checkDate(days: number): number {
  if (!(days >= FIRST_DAY && days <= LAST_DATE)) throw datetimeOutOfRange('date');
  return days;
}

/** Returns the microseconds if they are a TIMESTAMP. */
export function checkTimestamp(timestamp: Integer): Integer {
  if (typeof timestamp === 'number') return timestamp;
  const days = dateOf(timestamp);
  if (days < FIRST_DAY || days > LAST_TIMESTAMP_DAY) throw datetimeOutOfRange('timestamp');
  return timestamp;
}

export function timestampOf(days: number, time: Integer): Integer {
  return checkTimestamp(addIntegers(multiplyIntegers(days, MICROSECONDS_PER_DAY), time));
}

export function dateOf(timestamp: Integer): number {
  if (typeof timestamp === 'number') return Math.floor(timestamp / MICROSECONDS_PER_DAY);
  return Number((timestamp - BigInt(timeOf(timestamp))) / BigInt(MICROSECONDS_PER_DAY));
}

export function timeOf(timestamp: Integer): number {
  const rest =
    typeof timestamp === 'number' ? timestamp % MICROSECONDS_PER_DAY : Number(timestamp % BigInt(MICROSECONDS_PER_DAY));
  return rest < 0 ? rest + MICROSECONDS_PER_DAY : rest + 0;
}

/** The present moment in UTC. */
export function clockTimestamp(): number {
  return Date.now() * 1000;
}

/** Keeps `precision` digits of the second's fraction. Halves go away from `origin`. */
function roundFraction(microseconds: Integer, precision: number | undefined, origin: number): Integer {
  if (precision === undefined) return microseconds;
  const unit = powerOfTen(FRACTION_DIGITS - precision);
  return addIntegers(multiplyIntegers(divideRounding(subtractIntegers(microseconds, origin), unit), unit), origin);
}

export function roundTime(time: number, precision: number | undefined): number {
  return roundFraction(time, precision, 0) as number;
}

/** PostgreSQL counts from 2000-01-01, which decides the way that its halves round. */
const POSTGRESQL_EPOCH = 946_684_800 * MICROSECONDS_PER_SECOND;

export function roundTimestamp(timestamp: Integer, precision: number | undefined): Integer {
  return checkTimestamp(roundFraction(timestamp, precision, POSTGRESQL_EPOCH));
}

function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/** The era comes last, so the time of a TIMESTAMP goes in between. */
function formatDay(days: number, time: string): string {
  const { year, month, day } = civilFromDays(days);
  const rest = `-${twoDigits(month)}-${twoDigits(day)}${time}`;
  if (year >= 1000) return year + rest;
  return year > 0 ? String(year).padStart(4, '0') + rest : `${String(1 - year).padStart(4, '0')}${rest} BC`;
}

export function formatDate(days: number): string {
  return formatDay(days, '');
}

/** `:MM:SS` and any fraction, for the microseconds within an hour. */
export function formatWithinHour(microseconds: number): string {
  const seconds = Math.floor(microseconds / MICROSECONDS_PER_SECOND);
  const fraction = microseconds - seconds * MICROSECONDS_PER_SECOND;
  const whole = `:${twoDigits((seconds / 60) | 0)}:${twoDigits(seconds % 60)}`;
  return fraction === 0 ? whole : `${whole}.${String(fraction).padStart(FRACTION_DIGITS, '0').replace(/0+$/, '')}`;
}

export function formatTime(time: number): string {
  const hours = Math.floor(time / MICROSECONDS_PER_HOUR);
  return twoDigits(hours) + formatWithinHour(time - hours * MICROSECONDS_PER_HOUR);
}

export function formatTimestamp(timestamp: Integer, offset = ''): string {
  return formatDay(dateOf(timestamp), ` ${formatTime(timeOf(timestamp))}${offset}`);
}
