/**
 * Takes dates, times, timestamps and intervals apart: `extract` reads one field, and `date_trunc` clears the smaller
 * ones.
 */
import {
  civilFromDays,
  dayOfWeek,
  dayOfYear,
  daysFromCivil,
  isoDayOfWeek,
  isoWeek,
  JULIAN_DAY_OF_EPOCH,
} from '../../types/calendar.js';
import { Decimal } from '../../types/decimal.js';
import { type RookError, sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { addIntegers, divideIntegers, multiplyIntegers, remainderOf, subtractIntegers } from '../../types/integer.js';
import { DAYS_PER_MONTH, Interval, SECONDS_PER_DAY } from '../../types/interval.js';
import { MICROSECONDS_IN, MONTHS_IN, type TimeUnit, timeUnitNamed } from '../../types/time-units.js';
import {
  dateOf,
  FRACTION_DIGITS,
  MICROSECONDS_PER_DAY,
  MICROSECONDS_PER_HOUR,
  MICROSECONDS_PER_MINUTE,
  timeOf,
  timestampOf,
} from '../../types/timestamp.js';
import { typeLabel } from '../../types/type-names.js';
import type { Integer } from '../../types/value.js';

export type DatetimeTypeName = 'date' | 'time' | 'timestamp' | 'interval';
type Field = TimeUnit | (typeof OTHER_FIELDS)[number];

const OTHER_FIELDS = [
  'dow',
  'isodow',
  'doy',
  'isoyear',
  'julian',
  'epoch',
  'timezone',
  'timezone_hour',
  'timezone_minute',
] as const;
/** A year of an interval counts as 365.25 days. */
const MICROSECONDS_PER_YEAR = 365.25 * MICROSECONDS_PER_DAY;

/** There is no year 0: the year before 1 is -1. */
export const signedYear = (year: number) => (year > 0 ? year : year - 1);
/** Centuries and millennia start with a year that ends in 1. */
export const periodOf = (year: number, length: number) => signedYear(Math.ceil(year / length));
const whole = (value: Integer) => new Decimal(value, 0);

const DATE_FIELDS: Partial<Record<Field, (days: number) => number>> = {
  day: (days) => civilFromDays(days).day,
  month: (days) => civilFromDays(days).month,
  quarter: (days) => Math.ceil(civilFromDays(days).month / 3),
  year: (days) => signedYear(civilFromDays(days).year),
  decade: (days) => Math.floor(civilFromDays(days).year / 10),
  century: (days) => periodOf(civilFromDays(days).year, 100),
  millennium: (days) => periodOf(civilFromDays(days).year, 1000),
  week: (days) => isoWeek(days).week,
  isoyear: (days) => signedYear(isoWeek(days).year),
  dow: dayOfWeek,
  isodow: isoDayOfWeek,
  doy: dayOfYear,
  julian: (days) => days + JULIAN_DAY_OF_EPOCH,
  epoch: (days) => days * SECONDS_PER_DAY,
};

const TIME_FIELDS: Partial<Record<Field, (time: Integer) => Decimal>> = {
  hour: (time) => whole(divideIntegers(time, MICROSECONDS_PER_HOUR)),
  minute: (time) => whole(remainderOf(divideIntegers(time, MICROSECONDS_PER_MINUTE), 60)),
  second: (time) => new Decimal(remainderOf(time, MICROSECONDS_PER_MINUTE), FRACTION_DIGITS),
  millisecond: (time) => new Decimal(remainderOf(time, MICROSECONDS_PER_MINUTE), 3),
  microsecond: (time) => whole(remainderOf(time, MICROSECONDS_PER_MINUTE)),
  epoch: (time) => new Decimal(time, FRACTION_DIGITS),
};

function fieldNamed(text: string, type: DatetimeTypeName, others: readonly Field[] = []): Field {
  const word = text.toLowerCase();
  const field = timeUnitNamed(word) ?? others.find((other) => other === word);
  if (field) return field;
  throw sqlError('invalidParameterValue', `unit ${shown(word)} not recognized for type ${typeLabel({ name: type })}`);
}

function unsupportedField(field: Field, type: DatetimeTypeName): RookError {
  return sqlError('featureNotSupported', `unit "${field}" not supported for type ${typeLabel({ name: type })}`);
}

function timestampExtractor(field: Field): ((timestamp: Integer) => Decimal) | undefined {
  const [ofDate, ofTime] = [DATE_FIELDS[field], TIME_FIELDS[field]];
  if (field === 'epoch') return ofTime;
  if (ofTime) return (timestamp) => ofTime(timeOf(timestamp));
  if (field !== 'julian') return ofDate && ((timestamp) => whole(ofDate(dateOf(timestamp))));
  return (timestamp) =>
    whole(timeOf(timestamp))
      .divide(whole(MICROSECONDS_PER_DAY))
      .add(whole(ofDate!(dateOf(timestamp))));
}

function intervalExtractor(field: Field): ((interval: Interval) => Decimal) | undefined {
  const ofTime = TIME_FIELDS[field];
  switch (field) {
    case 'epoch':
      return ({ months, days, microseconds }) => {
        const rest = new Interval(0, days + (months % 12) * DAYS_PER_MONTH, microseconds).span();
        return ofTime!(addIntegers(multiplyIntegers(divideIntegers(months, 12), MICROSECONDS_PER_YEAR), rest));
      };
    case 'day':
      return ({ days }) => whole(days);
    case 'week':
      return ({ days }) => whole(divideIntegers(days, 7));
    case 'month':
      return ({ months }) => whole(remainderOf(months, 12));
    case 'quarter':
      return ({ months }) => whole(Math.trunc((months % 12) / 3) + (months < 0 ? -1 : 1));
  }
  const length = MONTHS_IN[field as TimeUnit];
  if (length) return ({ months }) => whole(divideIntegers(months, length));
  return ofTime && (({ microseconds }) => ofTime(microseconds));
}

export function extractorFor(name: string, type: DatetimeTypeName): (value: never) => Decimal {
  const field = fieldNamed(name, type, OTHER_FIELDS);
  const ofDate = DATE_FIELDS[field];
  const extractor = {
    date: ofDate && ((days: number) => whole(ofDate(days))),
    time: TIME_FIELDS[field],
    timestamp: timestampExtractor(field),
    interval: intervalExtractor(field),
  }[type];
  if (!extractor) throw unsupportedField(field, type);
  return extractor;
}

const DATE_TRUNCATIONS: Partial<Record<Field, (days: number) => number>> = {
  day: (days) => days,
  week: (days) => days + 1 - isoDayOfWeek(days),
  month: (days) => days + 1 - civilFromDays(days).day,
  quarter: (days) => {
    const { year, month } = civilFromDays(days);
    return daysFromCivil(year, month - ((month - 1) % 3), 1);
  },
  year: (days) => daysFromCivil(civilFromDays(days).year, 1, 1),
  decade: (days) => daysFromCivil(Math.floor(civilFromDays(days).year / 10) * 10, 1, 1),
  century: (days) => daysFromCivil(Math.ceil(civilFromDays(days).year / 100) * 100 - 99, 1, 1),
  millennium: (days) => daysFromCivil(Math.ceil(civilFromDays(days).year / 1000) * 1000 - 999, 1, 1),
};

export function timestampTruncator(name: string): (timestamp: Integer) => Integer {
  const field = fieldNamed(name, 'timestamp');
  const length = MICROSECONDS_IN[field as TimeUnit];
  if (length) return (timestamp) => subtractIntegers(timestamp, timeOf(timestamp) % length);
  const truncate = DATE_TRUNCATIONS[field];
  if (!truncate) throw unsupportedField(field, 'timestamp');
  return (timestamp) => timestampOf(truncate(dateOf(timestamp)), 0);
}

export function intervalTruncator(name: string): (interval: Interval) => Interval {
  const field = fieldNamed(name, 'interval');
  const timeLength = MICROSECONDS_IN[field as TimeUnit];
  const monthLength = field === 'quarter' ? 3 : MONTHS_IN[field as TimeUnit];
  if (monthLength) return ({ months }) => new Interval(months - (months % monthLength), 0, 0);
  if (field === 'day') return ({ months, days }) => new Interval(months, days, 0);
  if (!timeLength) throw unsupportedField(field, 'interval');
  return ({ months, days, microseconds }) =>
    new Interval(months, days, subtractIntegers(microseconds, remainderOf(microseconds, timeLength)));
}
