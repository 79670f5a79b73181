/**
 * `to_date` and `to_timestamp`: read text by a template. As in PostgreSQL, spaces are skipped freely, any separator in
 * the template stands for any in the text, and a number has a fixed width only when another number follows it directly.
 */
import { completeYear, daysFromCivil, isoDayOfWeek, JULIAN_DAY_OF_EPOCH } from '../../types/calendar.js';
import {
  type Component,
  parseDatetimeTemplate,
  type TemplateField,
  type TemplatePart,
} from '../../types/datetime-template.js';
import { type RookError, sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { TextCursor } from '../../types/text-cursor.js';
import { checkDate, FRACTION_DIGITS, MICROSECONDS_PER_SECOND } from '../../types/timestamp.js';
import { signedYear } from '../datetime/datetime-fields.js';
import { makeDate } from '../datetime/datetime.js';

/** The value of each component that the text has. */
type Components = Partial<Record<Component, number>>;

/** Words are numbered from 1, so these are the second of AM and PM, and of AD and BC. */
const [PM, BC] = [2, 2];

const isZone = (name: string) => name === 'TZH' || name === 'OF';

class TemplateReader extends TextCursor {
  readonly found: Components = {};

  constructor(text: string, parts: readonly TemplatePart[]) {
    super(text);
    for (const [i, part] of parts.entries()) {
      if (this.isAtEnd) break;
      const next = parts[i + 1];
      if (typeof part === 'string') this.skip(part, typeof next === 'object' && isZone(next.name));
      else {
        const digitFollows = typeof next === 'object' ? next.digits !== undefined : /^\d/.test(next ?? '');
        this.readField(part, digitFollows && !part.compact && !part.ordinal);
      }
    }
  }

  /** Before a zone's offset, a sign in the text is no separator. */
  private skip(literal: string, beforeZone: boolean): void {
    if (beforeZone && /^\s*[+-]/.test(this.rest)) return;
    const skipped = /^[^\p{L}\d]$/u.test(literal) ? /^\s*[^\p{L}\d]?/u.exec(this.rest)![0] : literal;
    this.offset += skipped.length;
  }

  private readField({ name, spelling, ordinal, component, digits, words }: TemplateField, fixedWidth: boolean): void {
    this.take(/\s*/y);
    if (component && words) {
      const { rest } = this;
      const matching = words.filter((word) => rest.slice(0, word.length).toLowerCase() === word.toLowerCase());
      const [longest] = matching.sort((left, right) => right.length - left.length);
      if (!longest) throw this.invalid(spelling);
      this.offset += longest.length;
      this.set(component, words.indexOf(longest) + 1, spelling);
    } else if (component === 'fraction' && digits) {
      const written = this.readDigits(spelling, fixedWidth ? digits : undefined);
      const tooLong = written.length > (name === 'MS' ? digits : FRACTION_DIGITS);
      const kept = Math.round(Number(`0.${written}`) * 10 ** digits);
      this.set(component, tooLong ? Infinity : kept * 10 ** (FRACTION_DIGITS - digits), spelling);
    } else if (component && digits) {
      const written = this.readDigits(spelling, fixedWidth ? digits : undefined);
      const isShortYear = (component === 'year' || component === 'isoYear') && digits < 4 && written.length < 4;
      if (component !== 'ignored') this.set(component, isShortYear ? completeYear(+written) : +written, spelling);
    } else if (isZone(name)) {
      const sign = this.take(/[+-]/y)?.[0] === '-' ? -1 : 1;
      this.set('zoneHour', sign * Number(this.readDigits(spelling, 2)), spelling);
      if (name === 'OF' && this.take(/:/y)) this.set('zoneMinute', Number(this.readDigits(spelling, 2)), spelling);
    } else throw sqlError('featureNotSupported', `formatting field "${spelling}" is only supported in to_char`);
    if (ordinal) this.take(/[a-z]{0,2}/iy);
  }

  /** Exactly `width` digits, or without a width all that there are. */
  private readDigits(spelling: string, width: number | undefined): string {
    const digits = /^\d*/.exec(this.rest.slice(0, width))![0];
    if (digits.length < (width ?? 1)) throw this.invalid(spelling);
    this.offset += digits.length;
    return digits;
  }

  private set(component: Component, value: number, spelling: string): void {
    if ((this.found[component] ??= value) === value) return;
    throw sqlError('invalidDatetimeFormat', `conflicting values for "${spelling}" field in formatting string`);
  }

  private invalid(spelling: string): RookError {
    return sqlError('invalidDatetimeFormat', `invalid value ${shown(this.rest)} for "${spelling}"`);
  }
}

function dateFrom(found: Components): number {
  const { isoYear, isoWeek, weekday = 1, week, month, day } = found;
  if (found.julian !== undefined) return checkDate(found.julian - JULIAN_DAY_OF_EPOCH);
  const written = isoYear ?? found.year ?? 0;
  const year = found.era === BC && written > 0 ? 1 - written : written;
  if (isoWeek !== undefined || (isoYear !== undefined && found.dayOfYear !== undefined)) {
    const fourth = daysFromCivil(year, 1, 4);
    return checkDate(fourth - isoDayOfWeek(fourth) + (found.dayOfYear ?? (isoWeek! - 1) * 7 + weekday));
  }
  const dayOfYear = found.dayOfYear ?? (week === undefined ? undefined : (week - 1) * 7 + 1);
  if (dayOfYear === undefined || (month && day)) return makeDate(signedYear(year), month || 1, day || 1);
  const days = daysFromCivil(year, 1, dayOfYear);
  return checkDate(days < daysFromCivil(year + 1, 1, 1) ? days : NaN);
}

/** Microseconds from midnight in UTC. A zone may put that outside the day. */
function timeFrom(found: Components, text: string): number {
  const { hour12, meridiem, minute = 0, second = 0, secondOfDay = 0, fraction = 0 } = found;
  const { zoneHour = 0, zoneMinute = 0 } = found;
  let hour = hour12 ?? found.hour ?? 0;
  if (hour12 !== undefined || meridiem !== undefined) {
    if (hour < 1 || hour > 12) {
      throw sqlError('invalidDatetimeFormat', `hour "${hour}" is invalid for the 12-hour clock`, { hint: 'use HH24' });
    }
    hour = (hour % 12) + (meridiem === PM ? 12 : 0);
  }
  const seconds = (hour * 60 + minute) * 60 + second + secondOfDay;
  const isTimeOfDay = minute < 60 && second < 60 && seconds < 24 * 3600 && fraction <= MICROSECONDS_PER_SECOND;
  if (!isTimeOfDay || Math.abs(zoneHour) > 15 || zoneMinute > 59) {
    throw sqlError('datetimeFieldOverflow', `date/time field value out of range: ${shown(text)}`);
  }
  const zoneSign = zoneHour < 0 || Object.is(zoneHour, -0) ? -1 : 1;
  return (seconds - (zoneHour * 60 + zoneSign * zoneMinute) * 60) * MICROSECONDS_PER_SECOND + fraction;
}

/** `make` turns the day and the time of day that were read into the result. With an offset, the time is in UTC. */
export function compileDatetimeReader<Result>(
  template: string,
  make: (days: number, time: number, hasOffset: boolean) => Result,
) {
  const parts = parseDatetimeTemplate(template);
  return (text: string): Result => {
    const { found } = new TemplateReader(text, parts);
    const time = timeFrom(found, text);
    return make(dateFrom(found), time, (found.zoneHour ?? found.zoneMinute) !== undefined);
  };
}
