/** `+`, `-`, `*` and `/` for dates, times, timestamps and intervals. */
import { civilFromDays, daysFromCivil, daysInMonth } from '../../types/calendar.js';
import { instantOf, isInfinite } from '../../types/instant.js';
import { addIntegers, divideIntegers, remainderOf, subtractIntegers } from '../../types/integer.js';
import { Interval } from '../../types/interval.js';
import { sessionZone } from '../../types/session-zone.js';
import { toLocal } from '../../types/time-zone.js';
import { checkDate, checkTimestamp, dateOf, MICROSECONDS_PER_DAY, timeOf, timestampOf } from '../../types/timestamp.js';
import type { Integer, Value } from '../../types/value.js';
import { overload, type ScalarOverload } from '../definition.js';
import { requireFinite } from './instants.js';

/** The same day of a later month, or that month's last day if it is shorter. */
function addMonths(days: number, months: number): number {
  if (months === 0) return days;
  const start = civilFromDays(days);
  const total = start.year * 12 + start.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(start.day, daysInMonth(year, month)));
}

/** Months first, then days, then the time. */
export function addInterval(timestamp: Integer, interval: Interval): Integer {
  const days = addMonths(dateOf(timestamp), interval.months) + interval.days;
  return timestampOf(days, addIntegers(timeOf(timestamp), interval.microseconds));
}

/** Months and days move the session's calendar, so a day may have 23 or 25 hours. The time is time that passes. */
export function addToInstant(start: Integer, { months, days, microseconds }: Interval): Integer {
  if (isInfinite(start)) return start;
  const zone = sessionZone();
  const moved = (instant: Integer, step: Interval) => instantOf(addInterval(toLocal(instant, zone), step), zone);
  const afterMonths = months === 0 ? start : moved(start, new Interval(months, 0, 0));
  const afterDays = days === 0 ? afterMonths : moved(afterMonths, new Interval(0, days, 0));
  return checkTimestamp(addIntegers(afterDays, microseconds));
}

function addToDate(days: number, interval: Interval): Integer {
  return addInterval(timestampOf(days, 0), interval);
}

/** A time wraps round midnight, so whole days change nothing. */
function addToTime(time: number, interval: Interval): number {
  return timeOf(addIntegers(time, interval.microseconds));
}

/** An interval in which each 24 hours of `microseconds` have become a day. */
export function inWholeDays(microseconds: Integer, months = 0): Interval {
  const days = Number(divideIntegers(microseconds, MICROSECONDS_PER_DAY));
  return Interval.checked(months, days, remainderOf(microseconds, MICROSECONDS_PER_DAY));
}

const subtractTimestamps = (left: Integer, right: Integer) => inWholeDays(subtractIntegers(left, right));

/** The result depends on the session's zone, so no index or generated column may store it. */
export const READS_ZONE = { volatility: 'stable' } as const;

/** The overload for both orders of its operands. */
function commuting<Left, Right>(
  left: string,
  right: string,
  result: string,
  run: (left: Left, right: Right) => Value,
  options?: typeof READS_ZONE,
): ScalarOverload[] {
  return [
    overload(`${left}, ${right} -> ${result}`, run, options),
    overload(`${right}, ${left} -> ${result}`, (second: Right, first: Left) => run(first, second), options),
  ];
}

export const DATETIME_OPERATORS = {
  add: [
    ...commuting('date', 'int', 'date', (days: number, count: number) => checkDate(days + count)),
    ...commuting('date', 'time', 'timestamp', timestampOf),
    ...commuting('date', 'interval', 'timestamp', addToDate),
    ...commuting('time', 'interval', 'time', addToTime),
    ...commuting('timestamp', 'interval', 'timestamp', addInterval),
    ...commuting('timestamptz', 'interval', 'timestamptz', addToInstant, READS_ZONE),
    overload('interval, interval -> interval', (left: Interval, right: Interval) => left.add(right)),
  ],
  subtract: [
    overload('date, int -> date', (days: number, count: number) => checkDate(days - count)),
    overload('date, date -> int', (left: number, right: number) => left - right),
    overload('date, interval -> timestamp', (days: number, span: Interval) => addToDate(days, span.negate())),
    overload('time, time -> interval', (left: number, right: number) => new Interval(0, 0, left - right)),
    overload('time, interval -> time', (time: number, span: Interval) => addToTime(time, span.negate())),
    overload('timestamp, timestamp -> interval', subtractTimestamps),
    overload('timestamp, interval -> timestamp', (start: Integer, span: Interval) => addInterval(start, span.negate())),
    overload('timestamptz, timestamptz -> interval', (left: Integer, right: Integer) =>
      subtractTimestamps(requireFinite(left), requireFinite(right)),
    ),
    overload(
      'timestamptz, interval -> timestamptz',
      (start: Integer, span: Interval) => addToInstant(start, span.negate()),
      READS_ZONE,
    ),
    overload('interval, interval -> interval', (left: Interval, right: Interval) => left.add(right.negate())),
    overload('interval -> interval', (span: Interval) => span.negate()),
  ],
  multiply: commuting('interval', 'float', 'interval', (span: Interval, factor: number) => span.multiply(factor)),
  divide: [overload('interval, float -> interval', (span: Interval, divisor: number) => span.divide(divisor))],
};
