/**
 * Reads an INTERVAL in any of PostgreSQL's forms: `1 year 2.5 days ago`, `3 04:05:06`, SQL's `1-2` for years and
 * months, and ISO 8601's `P1Y2M3DT4H`. Each unit may appear once.
 */
import { type RookError, sqlError } from './error.js';
import { roundHalfEven } from './float.js';
import { invalidInput, shown, trimSpace } from './input-text.js';
import { addIntegers, fitsInteger, multiplyIntegers } from './integer.js';
import { DAYS_PER_MONTH, Interval } from './interval.js';
import { TextCursor } from './text-cursor.js';
import { DAYS_IN, MICROSECONDS_IN, MONTHS_IN, type TimeUnit, timeUnitNamed } from './time-units.js';
import { MICROSECONDS_PER_DAY } from './timestamp.js';
import { type Integer, toInteger } from './value.js';

const MAX_LENGTH = 256;

const CLOCK = /([+-]?)\s*(\d+):(\d+)(?::(\d+))?(\.\d*)?/y;
const YEARS_AND_MONTHS = /([+-]?)\s*(\d+)-(\d+)/y;
const QUANTITY = /([+-]?)\s*(\d+\.?\d*|\.\d+)\s*((?!ago)[a-z]+)?/y;
const FILLER = /[\s,@]*/y;

const ISO_NUMBER = String.raw`(-?(?:\d+(?:\.\d*)?|\.\d+))`;
const isoParts = (letters: string) => [...letters].map((letter) => `(?:${ISO_NUMBER}${letter})?`).join('');
const ISO_DESIGNATORS = new RegExp(`^P(?!$)${isoParts('YMWD')}(?:T${isoParts('HMS')})?$`);
const ISO_ALTERNATIVE = /^P(\d+)-(\d+)()-(\d+)(?:T(\d+):(\d+):(\d+(?:\.\d+)?))?$/;
const ISO_UNITS: TimeUnit[] = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];

class IntervalReader extends TextCursor {
  private months = 0;
  private days = 0;
  private microseconds: Integer = 0;
  private readonly seen = new Set<TimeUnit>();

  constructor(private readonly text: string) {
    super(text.toLowerCase());
  }

  read(): Interval {
    if (this.text.length > MAX_LENGTH) throw this.malformed();
    const trimmed = trimSpace(this.text);
    if (/^[+-]?infinity$/i.test(trimmed)) throw sqlError('featureNotSupported', 'infinite intervals are not supported');
    const iso = ISO_DESIGNATORS.exec(trimmed) ?? ISO_ALTERNATIVE.exec(trimmed);
    if (!iso) return this.readFields();
    ISO_UNITS.forEach((unit, i) => iso[i + 1] && this.add(iso[i + 1], unit));
    return this.total();
  }

  private readFields(): Interval {
    for (this.take(FILLER); !this.isAtEnd; this.take(FILLER)) {
      if (this.seen.size > 0 && this.take(/ago\s*$/y)) return this.total().negate();
      if (!this.readClock() && !this.readYearsAndMonths()) this.readQuantity();
    }
    if (this.seen.size === 0) throw this.malformed();
    return this.total();
  }

  private readClock(): boolean {
    const match = this.take(CLOCK);
    if (!match) return false;
    const [, sign, first, second, third, fraction = ''] = match;
    // Two fields with a fraction are minutes and seconds.
    const [hours, minutes, seconds] = !third && fraction ? ['0', first, second] : [first, second, third ?? '0'];
    if (Number(minutes) > 59 || Number(seconds) > 60) throw this.overflow();
    this.add(sign + hours, 'hour');
    this.add(sign + minutes, 'minute');
    this.add(sign + seconds + fraction, 'second');
    return true;
  }

  private readYearsAndMonths(): boolean {
    const match = this.take(YEARS_AND_MONTHS);
    if (!match) return false;
    const [, sign, years, months] = match;
    if (Number(months) > 11) throw this.overflow();
    this.add(sign + years, 'year');
    this.add(sign + months, 'month');
    return true;
  }

  /** A bare number is seconds when it comes last, and days when a time follows it. */
  private readQuantity(): void {
    const match = this.take(QUANTITY);
    if (!match) throw this.malformed();
    const [, sign, amount, word] = match;
    const implied = this.isAtEnd ? 'second' : /^[+-]?[\d.]+(:|\s*h)/.test(this.rest) ? 'day' : undefined;
    const unit = word ? timeUnitNamed(word) : implied;
    if (!unit) throw this.malformed();
    this.add(sign + amount, unit);
  }

  /** A fraction spills into the smaller units: 1.5 months are 1 month and 15 days. */
  private add(amount: string, unit: TimeUnit): void {
    if (this.seen.has(unit)) throw this.malformed();
    this.seen.add(unit);
    const [, sign, digits, decimals] = /^([+-]?)(\d*)(.*)$/.exec(amount)!;
    const whole = toInteger(BigInt(`${sign}0${digits}`));
    const fraction = Number(`${sign}0${decimals}`);
    if (MICROSECONDS_IN[unit]) {
      this.microseconds = addIntegers(this.microseconds, multiplyIntegers(whole, MICROSECONDS_IN[unit]));
      this.addMicroseconds(fraction * MICROSECONDS_IN[unit]);
    } else if (DAYS_IN[unit]) {
      this.days += Number(whole) * DAYS_IN[unit];
      this.addDays(fraction * DAYS_IN[unit]);
    } else if (MONTHS_IN[unit]) {
      this.months += Number(whole) * MONTHS_IN[unit];
      if (unit === 'month') this.addDays(fraction * DAYS_PER_MONTH);
      else this.months += roundHalfEven(fraction * MONTHS_IN[unit]);
    } else throw this.malformed();
  }

  private addDays(days: number): void {
    this.days += Math.trunc(days);
    this.addMicroseconds((days % 1) * MICROSECONDS_PER_DAY);
  }

  private addMicroseconds(microseconds: number): void {
    this.microseconds = addIntegers(this.microseconds, roundHalfEven(microseconds));
  }

  private total(): Interval {
    if (!fitsInteger(this.days, 'int') || !fitsInteger(this.microseconds, 'bigint')) throw this.overflow();
    return Interval.checked(this.months, this.days, this.microseconds);
  }

  private malformed(): RookError {
    return invalidInput('interval', this.text, 'invalidDatetimeFormat');
  }

  private overflow(): RookError {
    return sqlError('intervalFieldOverflow', `interval field value out of range: ${shown(this.text)}`);
  }
}

export function parseInterval(text: string): Interval {
  return new IntervalReader(text).read();
}
