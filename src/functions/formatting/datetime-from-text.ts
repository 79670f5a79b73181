/**
 * `to_date` and `to_timestamp`: read text by a template. As in PostgreSQL, spaces are skipped freely, any separator in
 * the template stands for any in the text, and a number has a fixed width only when another number follows it directly.
 */
import { DAY_NAMES, daysFromCivil, isoDayOfWeek, JULIAN_DAY_OF_EPOCH, MONTH_NAMES } from '../../types/calendar.js';
import { type RookError, sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { checkDate, FRACTION_DIGITS, MICROSECONDS_PER_SECOND } from '../../types/timestamp.js';
import { signedYear } from '../datetime/datetime-fields.js';
import { makeDate } from '../datetime/datetime.js';
import { parseDatetimeTemplate, ROMAN_MONTHS, type TemplateField } from './datetime-template.js';
import { fractionDigitsOf } from './datetime-to-text.js';

type Slot =
  | 'year'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'week'
  | 'weekday'
  | 'isoYear'
  | 'isoWeek'
  | 'julian'
  | 'era'
  | 'hour'
  | 'hour12'
  | 'meridiem'
  | 'minute'
  | 'second'
  | 'secondOfDay'
  | 'fraction'
  | 'zoneHour'
  | 'zoneMinute'
  | 'ignored';
type Slots = Partial<Record<Slot, number>>;

/** Each with its width. */
const NUMBERS: Record<string, readonly [Slot, number]> = {
  YYYY: ['year', 4],
  YYY: ['year', 3],
  YY: ['year', 2],
  Y: ['year', 1],
  IYYY: ['isoYear', 4],
  IYY: ['isoYear', 3],
  IY: ['isoYear', 2],
  I: ['isoYear', 1],
  MM: ['month', 2],
  DD: ['day', 2],
  DDD: ['dayOfYear', 3],
  IDDD: ['dayOfYear', 3],
  WW: ['week', 2],
  IW: ['isoWeek', 2],
  ID: ['weekday', 1],
  D: ['ignored', 1],
  Q: ['ignored', 1],
  J: ['julian', 7],
  HH24: ['hour', 2],
  HH12: ['hour12', 2],
  HH: ['hour12', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 5],
  SSSSS: ['secondOfDay', 5],
  TZM: ['zoneMinute', 2],
};

const MONDAY_FIRST = [...DAY_NAMES.slice(1), DAY_NAMES[0]];
const abbreviated = (names: readonly string[]) => names.map((name) => name.slice(0, 3));

/** Each with the words that stand for 1, 2 and so on. */
const WORDS: Record<string, readonly [Slot, readonly string[]]> = {
  MONTH: ['month', MONTH_NAMES],
  MON: ['month', abbreviated(MONTH_NAMES)],
  RM: ['month', ROMAN_MONTHS],
  DAY: ['weekday', MONDAY_FIRST],
  DY: ['weekday', abbreviated(MONDAY_FIRST)],
  AM: ['meridiem', ['AM', 'PM']],
  PM: ['meridiem', ['AM', 'PM']],
  'A.M.': ['meridiem', ['A.M.', 'P.M.']],
  'P.M.': ['meridiem', ['A.M.', 'P.M.']],
  AD: ['era', ['AD', 'BC']],
  BC: ['era', ['AD', 'BC']],
  'A.D.': ['era', ['A.D.', 'B.C.']],
  'B.C.': ['era', ['A.D.', 'B.C.']],
};
const [PM, BC] = [2, 2];

const isZone = (name: string) => name === 'TZH' || name === 'OF';
const isFraction = (name: string) => /^(MS|US|FF\d)$/.test(name);

/** A year of fewer than four digits is the nearest to 2020 that ends in them. */
function completeYear(year: number): number {
  return year + (year < 70 ? 2000 : year < 100 ? 1900 : year < 520 ? 2000 : year < 1000 ? 1000 : 0);
}

class TemplateReader {
  readonly slots: Slots = {};
  private rest: string;

  constructor(text: string, parts: readonly (TemplateField | string)[]) {
    this.rest = text;
    for (const [i, part] of parts.entries()) {
      if (this.rest === '') break;
      const next = parts[i + 1];
      if (typeof part === 'string') this.skip(part, typeof next === 'object' && isZone(next.name));
      else {
        const digitFollows =
          typeof next === 'object' ? next.name in NUMBERS || isFraction(next.name) : /^\d/.test(next ?? '');
        this.readField(part, digitFollows && !part.compact && !part.ordinal);
      }
    }
  }

  /** Before a zone's offset, a sign in the text is no separator. */
  private skip(literal: string, beforeZone: boolean): void {
    if (beforeZone && /^\s*[+-]/.test(this.rest)) return;
    if (/^[^\p{L}\d]$/u.test(literal)) this.take(/^\s*[^\p{L}\d]?/u);
    else this.rest = this.rest.slice(literal.length);
  }

  private readField({ name, spelling, ordinal }: TemplateField, fixedWidth: boolean): void {
    this.take(/^\s*/);
    if (name in WORDS) {
      const [slot, words] = WORDS[name];
      const matching = words.filter((word) => this.rest.slice(0, word.length).toLowerCase() === word.toLowerCase());
      const [longest] = matching.sort((left, right) => right.length - left.length);
      if (!longest) throw this.invalid(spelling);
      this.rest = this.rest.slice(longest.length);
      this.set(slot, words.indexOf(longest) + 1, spelling);
    } else if (name in NUMBERS) {
      const [slot, width] = NUMBERS[name];
      const digits = this.digits(spelling, fixedWidth ? width : undefined);
      const isShortYear = (slot === 'year' || slot === 'isoYear') && width < 4 && digits.length < 4;
      if (slot !== 'ignored') this.set(slot, isShortYear ? completeYear(Number(digits)) : Number(digits), spelling);
    } else if (isFraction(name)) {
      const digits = this.digits(spelling, fixedWidth ? fractionDigitsOf(name) : undefined);
      const tooLong = digits.length > (name === 'MS' ? fractionDigitsOf(name) : FRACTION_DIGITS);
      const kept = Math.round(Number(`0.${digits}`) * 10 ** fractionDigitsOf(name));
      this.set('fraction', tooLong ? Infinity : kept * 10 ** (FRACTION_DIGITS - fractionDigitsOf(name)), spelling);
    } else if (isZone(name)) {
      const sign = this.take(/^[+-]?/) === '-' ? -1 : 1;
      this.set('zoneHour', sign * Number(this.digits(spelling, 2)), spelling);
      if (name === 'OF' && this.take(/^:/)) this.set('zoneMinute', Number(this.digits(spelling, 2)), spelling);
    } else throw sqlError('featureNotSupported', `formatting field "${spelling}" is only supported in to_char`);
    if (ordinal) this.take(/^[a-z]{0,2}/i);
  }

  private digits(spelling: string, width: number | undefined): string {
    const digits = /^\d*/.exec(this.rest.slice(0, width))![0];
    if (digits.length < (width ?? 1)) throw this.invalid(spelling);
    this.rest = this.rest.slice(digits.length);
    return digits;
  }

  private set(slot: Slot, value: number, spelling: string): void {
    if ((this.slots[slot] ??= value) === value) return;
    throw sqlError('invalidDatetimeFormat', `conflicting values for "${spelling}" field in formatting string`);
  }

  private take(pattern: RegExp): string {
    const taken = pattern.exec(this.rest)?.[0] ?? '';
    this.rest = this.rest.slice(taken.length);
    return taken;
  }

  private invalid(spelling: string): RookError {
    return sqlError('invalidDatetimeFormat', `invalid value ${shown(this.rest)} for "${spelling}"`);
  }
}

function dateFrom(slots: Slots): number {
  const { isoYear, isoWeek, weekday = 1, week, month, day } = slots;
  if (slots.julian !== undefined) return checkDate(slots.julian - JULIAN_DAY_OF_EPOCH);
  const written = isoYear ?? slots.year ?? 0;
  const year = slots.era === BC && written > 0 ? 1 - written : written;
  if (isoWeek !== undefined || (isoYear !== undefined && slots.dayOfYear !== undefined)) {
    const fourth = daysFromCivil(year, 1, 4);
    return checkDate(fourth - isoDayOfWeek(fourth) + (slots.dayOfYear ?? (isoWeek! - 1) * 7 + weekday));
  }
  const dayOfYear = slots.dayOfYear ?? (week === undefined ? undefined : (week - 1) * 7 + 1);
  if (dayOfYear === undefined || (month && day)) return makeDate(signedYear(year), month || 1, day || 1);
  const days = daysFromCivil(year, 1, dayOfYear);
  return checkDate(days < daysFromCivil(year + 1, 1, 1) ? days : NaN);
}

/** Microseconds from midnight in UTC. A zone may put that outside the day. */
function timeFrom(slots: Slots, text: string): number {
  const {
    hour12,
    meridiem,
    minute = 0,
    second = 0,
    secondOfDay = 0,
    fraction = 0,
    zoneHour = 0,
    zoneMinute = 0,
  } = slots;
  let hour = hour12 ?? slots.hour ?? 0;
  if (hour12 !== undefined || meridiem !== undefined) {
    if (hour < 1 || hour > 12) {
      throw sqlError('invalidDatetimeFormat', `hour "${hour}" is invalid for the 12-hour clock`, { hint: 'use HH24' });
    }
    hour = (hour % 12) + (meridiem === PM ? 12 : 0);
  }
  const seconds = (hour * 60 + minute) * 60 + second + secondOfDay;
  if (
    minute > 59 ||
    second > 59 ||
    seconds >= 24 * 3600 ||
    fraction > MICROSECONDS_PER_SECOND ||
    zoneHour ** 2 > 15 ** 2 ||
    zoneMinute > 59
  ) {
    throw sqlError('datetimeFieldOverflow', `date/time field value out of range: ${shown(text)}`);
  }
  const zoneSign = zoneHour < 0 || Object.is(zoneHour, -0) ? -1 : 1;
  return (seconds - (zoneHour * 60 + zoneSign * zoneMinute) * 60) * MICROSECONDS_PER_SECOND + fraction;
}

export function compileDatetimeReader(template: string): (text: string) => { days: number; time: number } {
  const parts = parseDatetimeTemplate(template);
  return (text) => {
    const { slots } = new TemplateReader(text, parts);
    return { time: timeFrom(slots, text), days: dateFrom(slots) };
  };
}
