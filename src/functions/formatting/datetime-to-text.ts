/** `to_char` for timestamps and intervals. Names are English, whatever the locale. */
import {
  civilFromDays,
  DAY_NAMES,
  dayOfWeek,
  dayOfYear,
  isoDayOfWeek,
  isoWeek,
  JULIAN_DAY_OF_EPOCH,
  MONTH_NAMES,
} from '../../types/calendar.js';
import { sqlError } from '../../types/error.js';
import { isInfinite } from '../../types/instant.js';
import { divideIntegers, remainderOf } from '../../types/integer.js';
import { DAYS_PER_MONTH, Interval } from '../../types/interval.js';
import { sessionZone } from '../../types/session-zone.js';
import { checkTextSize } from '../../types/text.js';
import { formatOffset, type TimeZone, toLocal, wholeSecondsOf } from '../../types/time-zone.js';
import { dateOf, FRACTION_DIGITS, MICROSECONDS_PER_SECOND, timeOf } from '../../types/timestamp.js';
import type { Integer } from '../../types/value.js';
import { periodOf, signedYear } from '../datetime/datetime-fields.js';
import {
  ordinalSuffix,
  parseDatetimeTemplate,
  ROMAN_MONTHS,
  type TemplateField,
} from '../../types/datetime-template.js';

/** A timestamp or an interval, taken apart. */
interface Moment {
  /** The days since 1970. An interval has none. */
  readonly days: number | undefined;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** The seconds since midnight, or in the whole of an interval's time. */
  readonly seconds: number;
  readonly fraction: number;
  /** For an instant: its zone, and its seconds since 1970. */
  readonly place?: { readonly zone: TimeZone; readonly at: number };
}

function momentOf(value: Integer | Interval): Moment {
  const time = value instanceof Interval ? value.microseconds : timeOf(value);
  const seconds = Number(divideIntegers(time, MICROSECONDS_PER_SECOND));
  const fraction = Number(remainderOf(time, MICROSECONDS_PER_SECOND));
  const days = value instanceof Interval ? undefined : dateOf(value);
  const { year, month, day } =
    value instanceof Interval
      ? { year: Math.trunc(value.months / 12), month: value.months % 12, day: value.days }
      : civilFromDays(days!);
  return { days, year, month, day, seconds, fraction };
}

function daysOf({ days }: Moment): number {
  if (days !== undefined) return days;
  throw sqlError('invalidDatetimeFormat', 'invalid format specification for an interval value', {
    hint: 'intervals are not tied to specific calendar dates',
  });
}

/** An interval's negative months count back from December. Whole years end in December, or going back in January. */
function romanMonth({ year, month }: Moment): string {
  if (month !== 0) return ROMAN_MONTHS.at(month > 0 ? month - 1 : month)!;
  return year === 0 ? '' : ROMAN_MONTHS.at(year > 0 ? -1 : 0)!;
}

/** A zone's offset to the minute. */
const offsetText = ({ place }: Moment) => formatOffset(place?.zone.offsetAt(place.at) ?? 0).split(':', 2);
const hourOf = ({ seconds }: Moment) => Math.trunc(seconds / 3600);
const yearOf = ({ year, days }: Moment) => (days === undefined ? year : Math.abs(signedYear(year)));
const isoYearOf = (moment: Moment) => Math.abs(signedYear(isoWeek(daysOf(moment)).year));
const ordinalDayOf = ({ days, year, month, day }: Moment) =>
  days === undefined ? (year * 12 + month) * DAYS_PER_MONTH + day : dayOfYear(days);

/** The fields that are numbers: the digits that each is padded to, and how to work it out. */
const NUMBERS: Record<string, readonly [number, (moment: Moment) => number]> = {
  HH24: [2, hourOf],
  HH12: [2, (moment) => hourOf(moment) % 12 || 12],
  HH: [2, (moment) => hourOf(moment) % 12 || 12],
  MI: [2, ({ seconds }) => Math.trunc(seconds / 60) % 60],
  SS: [2, ({ seconds }) => seconds % 60],
  SSSS: [1, ({ seconds }) => seconds],
  SSSSS: [1, ({ seconds }) => seconds],
  YYYY: [4, yearOf],
  YYY: [3, (moment) => yearOf(moment) % 1000],
  YY: [2, (moment) => yearOf(moment) % 100],
  Y: [1, (moment) => yearOf(moment) % 10],
  IYYY: [4, isoYearOf],
  IYY: [3, (moment) => isoYearOf(moment) % 1000],
  IY: [2, (moment) => isoYearOf(moment) % 100],
  I: [1, (moment) => isoYearOf(moment) % 10],
  CC: [2, ({ year, days }) => (days === undefined ? Math.trunc(year / 100) : periodOf(year, 100))],
  Q: [1, ({ month }) => Math.ceil(month / 3)],
  MM: [2, ({ month }) => month],
  WW: [2, (moment) => Math.ceil(ordinalDayOf(moment) / 7)],
  IW: [2, (moment) => isoWeek(daysOf(moment)).week],
  W: [1, ({ day }) => Math.ceil(day / 7)],
  DDD: [3, ordinalDayOf],
  IDDD: [3, (moment) => (isoWeek(daysOf(moment)).week - 1) * 7 + isoDayOfWeek(daysOf(moment))],
  DD: [2, ({ day }) => day],
  D: [1, (moment) => dayOfWeek(daysOf(moment)) + 1],
  ID: [1, (moment) => isoDayOfWeek(daysOf(moment))],
  J: [1, (moment) => daysOf(moment) + JULIAN_DAY_OF_EPOCH],
};

const monthName = (moment: Moment) => MONTH_NAMES[civilFromDays(daysOf(moment)).month - 1];
const dayName = (moment: Moment) => DAY_NAMES[dayOfWeek(daysOf(moment))];
const meridiem = (moment: Moment) => (hourOf(moment) % 24 >= 12 ? 'PM' : 'AM');
const era = (moment: Moment) => (civilFromDays(daysOf(moment)).year > 0 ? 'AD' : 'BC');
const dotted = (read: (moment: Moment) => string) => (moment: Moment) => read(moment).replace(/./g, '$&.');

/** The fields that are words: the width that each is padded to, and how to work it out. */
const WORDS: Record<string, readonly [number, (moment: Moment) => string]> = {
  MONTH: [9, monthName],
  MON: [0, (moment) => monthName(moment).slice(0, 3)],
  DAY: [9, dayName],
  DY: [0, (moment) => dayName(moment).slice(0, 3)],
  RM: [4, romanMonth],
  AM: [0, meridiem],
  PM: [0, meridiem],
  'A.M.': [0, dotted(meridiem)],
  'P.M.': [0, dotted(meridiem)],
  AD: [0, era],
  BC: [0, era],
  'A.D.': [0, dotted(era)],
  'B.C.': [0, dotted(era)],
  'Y,YYY': [0, (moment) => String(yearOf(moment)).padStart(4, '0').replace(/...$/, ',$&')],
  OF: [0, (moment) => offsetText(moment).join(':')],
  TZH: [0, (moment) => offsetText(moment)[0]],
  TZM: [0, (moment) => offsetText(moment)[1] ?? '00'],
  TZ: [0, ({ place }) => place?.zone.abbreviationAt(place.at) ?? ''],
  FX: [0, () => ''],
};

function padded(value: number, digits: number): string {
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(digits, '0');
}

function compileField({ name, spelling, compact, ordinal, digits = 0 }: TemplateField): (moment: Moment) => string {
  if (name in WORDS) {
    const [width, read] = WORDS[name];
    return (moment) => {
      const text = read(moment);
      const word = text === '' || compact ? text : text.padEnd(width);
      return spelling === name ? word.toUpperCase() : spelling === name.toLowerCase() ? word.toLowerCase() : word;
    };
  }
  if (name in NUMBERS) {
    const [width, read] = NUMBERS[name];
    return (moment) => {
      const value = read(moment);
      // PostgreSQL counts the sign of an interval's days as one of their places.
      const text = padded(value, compact ? 0 : value < 0 && name.startsWith('DD') ? width - 1 : width);
      return ordinal ? text + ordinalSuffix(text, ordinal) : text;
    };
  }
  // The remaining fields are fractions of a second.
  return ({ fraction }) => padded(Math.trunc(fraction / 10 ** (FRACTION_DIGITS - digits)), digits);
}

function compileMomentFormat(template: string): (moment: Moment) => string | null {
  if (template === '') return () => null;
  const parts = parseDatetimeTemplate(template).map((part) => (typeof part === 'string' ? part : compileField(part)));
  return (moment) => {
    let text = '';
    for (const part of parts) text += typeof part === 'string' ? part : part(moment);
    return checkTextSize(text);
  };
}

export function compileDatetimeFormat(template: string): (value: Integer | Interval) => string | null {
  const format = compileMomentFormat(template);
  return (value) => format(momentOf(value));
}

export function compileInstantFormat(template: string): (instant: Integer) => string | null {
  const format = compileMomentFormat(template);
  return (instant) => {
    if (isInfinite(instant)) return null;
    const zone = sessionZone();
    return format({ ...momentOf(toLocal(instant, zone)), place: { zone, at: wholeSecondsOf(instant) } });
  };
}
