/**
 * INTERVAL: months, days and microseconds, kept apart because months differ in length.
 * Where they have to be compared, or a fraction has to be passed down, a month is 30 days and a day is 24 hours.
 */
import { roundHalfEven } from './float.js';
import {
  absoluteInteger,
  addIntegers,
  divideIntegers,
  divisionByZero,
  fitsInteger,
  integerFromWhole,
  multiplyIntegers,
  negateInteger,
  remainderOf,
} from './integer.js';
import {
  datetimeOutOfRange,
  formatWithinHour,
  MICROSECONDS_PER_DAY,
  MICROSECONDS_PER_HOUR,
  MICROSECONDS_PER_SECOND,
} from './timestamp.js';
import type { Integer } from './value.js';

export const DAYS_PER_MONTH = 30;
export const SECONDS_PER_DAY = 86400;

export class Interval {
  constructor(
    readonly months: number,
    readonly days: number,
    readonly microseconds: Integer,
  ) {}

  /** As the constructor, for parts that may be too large: months and days have 32 bits, microseconds 64. */
  static checked(months: number, days: number, microseconds: Integer): Interval {
    if (!fitsInteger(months, 'int') || !fitsInteger(days, 'int') || !fitsInteger(microseconds, 'bigint')) {
      throw datetimeOutOfRange('interval');
    }
    return new Interval(months + 0, days + 0, microseconds);
  }

  add(other: Interval): Interval {
    const microseconds = addIntegers(this.microseconds, other.microseconds);
    return Interval.checked(this.months + other.months, this.days + other.days, microseconds);
  }

  negate(): Interval {
    return Interval.checked(-this.months, -this.days, negateInteger(this.microseconds));
  }

  multiply(factor: number): Interval {
    return this.scaleBy((part) => part * factor);
  }

  divide(divisor: number): Interval {
    if (divisor === 0) throw divisionByZero();
    return this.scaleBy((part) => part / divisor);
  }

  /** Fractions pass downward only: half a month is 15 days, but 48 hours stay hours. */
  private scaleBy(scale: (part: number) => number): Interval {
    const toMicrosecond = (value: number) => roundHalfEven(value * MICROSECONDS_PER_SECOND) / MICROSECONDS_PER_SECOND;
    const months = scale(this.months);
    const days = scale(this.days);
    const spilledDays = toMicrosecond((months % 1) * DAYS_PER_MONTH);
    const spilledSeconds = toMicrosecond(((days % 1) + spilledDays - Math.trunc(spilledDays)) * SECONDS_PER_DAY);
    const wholeDays = Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(spilledSeconds / SECONDS_PER_DAY);
    const microseconds =
      scale(Number(this.microseconds)) + (spilledSeconds % SECONDS_PER_DAY) * MICROSECONDS_PER_SECOND;
    if (!Number.isFinite(microseconds)) throw datetimeOutOfRange('interval');
    return Interval.checked(Math.trunc(months), wholeDays, integerFromWhole(roundHalfEven(microseconds)));
  }

  /** The length in microseconds, by which intervals compare. */
  span(): Integer {
    const days = this.months * DAYS_PER_MONTH + this.days;
    return addIntegers(multiplyIntegers(days, MICROSECONDS_PER_DAY), this.microseconds);
  }

  /** PostgreSQL's style: `1 year 2 mons -3 days +04:05:06`. */
  toString(): string {
    const parts: string[] = [];
    let afterNegative = false;
    const counts = { year: Math.trunc(this.months / 12), mon: this.months % 12, day: this.days };
    for (const [unit, count] of Object.entries(counts)) {
      if (count === 0) continue;
      parts.push(`${afterNegative && count > 0 ? '+' : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
      afterNegative = count < 0;
    }
    if (this.microseconds !== 0 || parts.length === 0) {
      const sign = this.microseconds < 0 ? '-' : afterNegative ? '+' : '';
      const length = absoluteInteger(this.microseconds);
      const hours = String(divideIntegers(length, MICROSECONDS_PER_HOUR)).padStart(2, '0');
      parts.push(sign + hours + formatWithinHour(remainderOf(length, MICROSECONDS_PER_HOUR) as number));
    }
    return parts.join(' ');
  }
}
