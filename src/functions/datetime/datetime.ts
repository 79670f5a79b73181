/**
 * Date and time functions. The clock stands still for the length of a transaction. Their signatures are PostgreSQL's,
 * and unzoned-results.ts says when a TIMESTAMPTZ result shows as a TIMESTAMP.
 */
import { civilFromDays, daysFromCivil, daysInMonth, isCalendarDay } from '../../types/calendar.js';
import { type RookError, sqlError } from '../../types/error.js';
import { roundHalfEven } from '../../types/float.js';
import { INFINITY, instantOf, isInfinite, localTimestamp, MINUS_INFINITY } from '../../types/instant.js';
import {
  addIntegers,
  divideIntegers,
  integerFromWhole,
  multiplyIntegers,
  remainderOf,
  subtractIntegers,
} from '../../types/integer.js';
import { DAYS_PER_MONTH, Interval } from '../../types/interval.js';
import { parseValue } from '../../types/parse-value.js';
import { hasZonedResults, sessionZone } from '../../types/session-zone.js';
import { DATE } from '../../types/sql-type.js';
import type { TimeZone } from '../../types/time-zone.js';
import {
  checkDate,
  checkTimestamp,
  clockTimestamp,
  dateOf,
  datetimeOutOfRange,
  MICROSECONDS_PER_DAY,
  MICROSECONDS_PER_MINUTE,
  MICROSECONDS_PER_SECOND,
  timeOf,
  timestampOf,
} from '../../types/timestamp.js';
import type { Integer, Value } from '../../types/value.js';
import { requireZone } from '../../types/zone-names.js';
import type { FunctionContext } from '../context.js';
import { define, overload, prepared, type ScalarBehaviour, type ScalarOverload } from '../definition.js';
import { inWholeDays, READS_ZONE } from './datetime-arithmetic.js';
import { type DatetimeTypeName, extractorFor, intervalTruncator, timestampTruncator } from './datetime-fields.js';
import { instantExtractor, instantTruncator, requireFinite, zoneOfInterval, zoneOrOffset } from './instants.js';

const DATETIME_TYPES: readonly DatetimeTypeName[] = ['date', 'time', 'timestamp', 'interval'];
const READS_CLOCK = { usesContext: true, volatility: 'stable' } as const;

const local = (instant: Integer) => localTimestamp(instant, sessionZone());

/** A function of what the session's clocks showed when the transaction began. */
function fromClock(result: string, read: (now: Integer) => Value): ScalarOverload {
  return overload(` -> ${result}`, (context: FunctionContext) => read(local(context.now())), READS_CLOCK);
}

/** A function of a field's name and a value. */
function byField<Input>(
  signature: string,
  prepare: (field: string) => (value: Input) => Value,
  options?: Omit<ScalarBehaviour, 'run'>,
): ScalarOverload {
  return prepared(
    signature,
    0,
    (field) => {
      const compute = prepare(field);
      return (_field: string, value: Input) => compute(value);
    },
    options,
  );
}

/** Subtracts field by field. A borrowed month is as long as the earlier timestamp's. */
function age(later: Integer, earlier: Integer): Interval {
  if (later < earlier) return age(earlier, later).negate();
  const [to, from] = [civilFromDays(dateOf(later)), civilFromDays(dateOf(earlier))];
  const time = timeOf(later) - timeOf(earlier);
  const days = to.day - from.day - (time < 0 ? 1 : 0);
  return new Interval(
    (to.year - from.year) * 12 + to.month - from.month - (days < 0 ? 1 : 0),
    days < 0 ? days + daysInMonth(from.year, from.month) : days,
    time < 0 ? time + MICROSECONDS_PER_DAY : time,
  );
}

function fieldOutOfRange(kind: string, text: string): RookError {
  return sqlError('datetimeFieldOverflow', `${kind} field value out of range: ${text}`);
}

/** A negative year is BC. */
export function makeDate(year: number, month: number, day: number): number {
  const astronomical = year < 0 ? year + 1 : year;
  if (year === 0 || !isCalendarDay(astronomical, month, day)) throw fieldOutOfRange('date', `${year}-${month}-${day}`);
  return checkDate(daysFromCivil(astronomical, month, day));
}

function makeTime(hour: number, minute: number, second: number): number {
  const time = (hour * 60 + minute) * MICROSECONDS_PER_MINUTE + roundHalfEven(second * MICROSECONDS_PER_SECOND);
  if (hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 && time <= MICROSECONDS_PER_DAY)
    return time;
  throw fieldOutOfRange('time', `${hour}:${minute}:${second}`);
}

function makeTimestamp(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): Integer {
  return timestampOf(makeDate(year, month, day), makeTime(hour, minute, second));
}

function microsecondsFromSeconds(seconds: number, label: string): Integer {
  if (!Number.isFinite(seconds * MICROSECONDS_PER_SECOND)) throw datetimeOutOfRange(label);
  const whole = multiplyIntegers(integerFromWhole(Math.trunc(seconds)), MICROSECONDS_PER_SECOND);
  return addIntegers(whole, roundHalfEven((seconds % 1) * MICROSECONDS_PER_SECOND));
}

function makeInterval(years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0): Interval {
  const time = multiplyIntegers(hours * 60 + minutes, MICROSECONDS_PER_MINUTE);
  return Interval.checked(
    years * 12 + months,
    weeks * 7 + days,
    addIntegers(time, microsecondsFromSeconds(seconds, 'interval')),
  );
}

/** Afterward, the days and the time do not differ in sign. */
function justifyHours({ months, days, microseconds }: Interval): Interval {
  return inWholeDays(new Interval(0, days, microseconds).span(), months);
}

function justifyDays({ months, days, microseconds }: Interval): Interval {
  const total = months * DAYS_PER_MONTH + days;
  return Interval.checked(Math.trunc(total / DAYS_PER_MONTH), total % DAYS_PER_MONTH, microseconds);
}

function justifyInterval(interval: Interval): Interval {
  const span = interval.span();
  return justifyDays(
    new Interval(0, Number(divideIntegers(span, MICROSECONDS_PER_DAY)), remainderOf(span, MICROSECONDS_PER_DAY)),
  );
}

function dateBin(stride: Interval, timestamp: Integer, origin: Integer): Integer {
  if (stride.months !== 0) {
    throw sqlError('featureNotSupported', 'timestamps cannot be binned into intervals containing months or years');
  }
  const length = stride.span();
  if (length <= 0) throw sqlError('datetimeFieldOverflow', 'stride must be greater than zero');
  const past = remainderOf(subtractIntegers(timestamp, origin), length);
  return checkTimestamp(subtractIntegers(timestamp, past < 0 ? addIntegers(past, length) : past));
}

const statementStarts = new WeakMap<FunctionContext, number>();

function statementTimestamp(context: FunctionContext): number {
  if (!statementStarts.has(context)) statementStarts.set(context, Math.max(context.now(), clockTimestamp()));
  return statementStarts.get(context)!;
}

function zoneConversions<Zone>(type: string, find: (zone: Zone) => TimeZone): ScalarOverload[] {
  return [
    overload(`${type}, timestamptz -> timestamp`, (zone: Zone, instant: Integer) =>
      localTimestamp(instant, find(zone)),
    ),
    overload(`${type}, timestamp -> timestamptz`, (zone: Zone, timestamp: Integer) => instantOf(timestamp, find(zone))),
  ];
}

function makeInstant(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
  zone?: string,
): Integer {
  const timestamp = makeTimestamp(year, month, day, hour, minute, second);
  return instantOf(timestamp, zone === undefined ? sessionZone() : zoneOrOffset(zone));
}

/** An unzoned result is a TIMESTAMP, which has no infinity. */
function instantFromSeconds(seconds: number): Integer {
  if (Math.abs(seconds) === Infinity && hasZonedResults()) return seconds > 0 ? INFINITY : MINUS_INFINITY;
  return checkTimestamp(microsecondsFromSeconds(seconds, 'timestamp'));
}

function ageToday(context: FunctionContext, since: Integer): Interval {
  return age(timestampOf(dateOf(local(context.now())), 0), since);
}

function floatExtractor(field: string, type: DatetimeTypeName): (value: never) => number {
  const extract = extractorFor(field, type);
  return (value) => extract(value).toNumber();
}

function refuseInfiniteField(): never {
  throw sqlError('featureNotSupported', 'an infinite NUMERIC is not supported', {
    hint: 'use date_part, which gives a FLOAT',
  });
}

/** Most fields of an infinite instant are NULL. */
const OF_INSTANT = { ...READS_ZONE, mayBeNull: true };

const INTERVAL_PARTS = ['int', 'int', 'int', 'int', 'int', 'int', 'float'];

export const datetimeFunctions = () => [
  define(
    'now current_timestamp transaction_timestamp',
    'When the transaction began.',
    "now() > timestamp '2020-01-01'",
    overload(' -> timestamptz', (context: FunctionContext) => context.now(), READS_CLOCK),
  ),
  define(
    'localtimestamp',
    "`now()` on the clocks of the session's zone.",
    'localtimestamp = now()::timestamp',
    fromClock('timestamp', (now) => now),
  ),
  define('current_date', 'The date of `now()`.', 'current_date = now()::date', fromClock('date', dateOf)),
  define('current_time localtime', 'The time of `now()`.', 'localtime = now()::time', fromClock('time', timeOf)),
  define(
    'clock_timestamp',
    'The present moment. It moves on during a statement.',
    "clock_timestamp() > timestamp '2020-01-01'",
    overload(' -> timestamptz', clockTimestamp, { volatility: 'volatile' }),
  ),
  define(
    'statement_timestamp',
    'When the statement first asked.',
    'statement_timestamp() >= now()',
    overload(' -> timestamptz', statementTimestamp, READS_CLOCK),
  ),
  define(
    'timezone',
    "`AT TIME ZONE`: what a zone's clocks show at an instant, or the instant at which they show a TIMESTAMP.",
    "timezone('Asia/Tokyo', timestamptz '2024-02-29 20:38:40+00')",
    ...zoneConversions('text', requireZone),
    ...zoneConversions('interval', zoneOfInterval),
  ),
  define(
    'isfinite',
    'Whether a value is neither `infinity` nor `-infinity`, which only a TIMESTAMPTZ can be.',
    "isfinite(timestamptz 'infinity')",
    overload('timestamptz -> boolean', (instant: Integer) => !isInfinite(instant)),
    ...['date', 'timestamp', 'interval'].map((type) => overload(`${type} -> boolean`, () => true)),
  ),
  define(
    'extract',
    'One field: `microseconds`, `milliseconds`, `second`, `minute`, `hour`, `day`, `week`, `month`, `quarter`, `year`, ' +
      '`decade`, `century`, `millennium`, `dow`, `isodow`, `doy`, `isoyear`, `julian`, `epoch`, `timezone`, `timezone_hour` or `timezone_minute`.',
    "extract(dow FROM date '2024-02-29')",
    ...DATETIME_TYPES.map((type) => byField(`text, ${type} -> numeric`, (field) => extractorFor(field, type))),
    byField(
      'text, timestamptz -> numeric',
      (field) => instantExtractor(field, (value) => value, refuseInfiniteField),
      OF_INSTANT,
    ),
  ),
  define(
    'date_part',
    'As `extract`, but as a FLOAT.',
    "date_part('hour', timestamp '2024-02-29 20:38:40')",
    ...DATETIME_TYPES.slice(1).map((type) => byField(`text, ${type} -> float`, (field) => floatExtractor(field, type))),
    byField('text, date -> float', (field) => {
      const extract = floatExtractor(field, 'timestamp');
      return (days: number) => extract(timestampOf(days, 0) as never);
    }),
    byField(
      'text, timestamptz -> float',
      (field) =>
        instantExtractor(
          field,
          (value) => value.toNumber(),
          (sign) => sign * Infinity,
        ),
      OF_INSTANT,
    ),
  ),
  define(
    'date_trunc',
    'Clears the fields smaller than a unit. A week starts on Monday. A third argument names the zone whose calendar counts.',
    "date_trunc('month', timestamp '2024-02-29 20:38:40')",
    byField('text, timestamp -> timestamp', timestampTruncator),
    byField<Integer>('text, timestamptz -> timestamptz', instantTruncator, READS_ZONE),
    prepared('text, timestamptz, text -> timestamptz', 0, (field) => {
      const truncate = instantTruncator(field);
      return (_field: string, instant: Integer, zone: string) => truncate(instant, requireZone(zone));
    }),
    byField('text, interval -> interval', intervalTruncator),
  ),
  define(
    'date_bin',
    'Rounds a timestamp down to a whole number of strides from an origin.',
    "date_bin('15 minutes', timestamp '2024-02-29 20:38:40', timestamp '2000-01-01')",
    overload('interval, timestamp, timestamp -> timestamp', dateBin),
    overload(
      'interval, timestamptz, timestamptz -> timestamptz',
      (stride: Interval, instant: Integer, origin: Integer) =>
        isInfinite(instant) ? instant : dateBin(stride, instant, requireFinite(origin)),
    ),
  ),
  define(
    'age',
    'The difference in years, months and days. With one argument, from then to `current_date`.',
    "age(timestamp '2001-04-10', timestamp '1957-06-13')",
    overload('timestamp, timestamp -> interval', age),
    overload(
      'timestamptz, timestamptz -> interval',
      (later: Integer, earlier: Integer) => age(local(requireFinite(later)), local(requireFinite(earlier))),
      READS_ZONE,
    ),
    overload('timestamp -> interval', ageToday, READS_CLOCK),
    overload(
      'timestamptz -> interval',
      (context: FunctionContext, since: Integer) => ageToday(context, local(requireFinite(since))),
      READS_CLOCK,
    ),
  ),
  define(
    'date',
    'The same as a cast to DATE.',
    "date(timestamp '2024-02-29 20:38:40')",
    overload('timestamp -> date', dateOf),
    overload('timestamptz -> date', (instant: Integer) => dateOf(local(instant)), READS_ZONE),
    overload('date -> date', (days: number) => days),
    overload('text -> date', (text: string) => parseValue(text, DATE)),
  ),
  define(
    'make_date',
    'A date from year, month and day.',
    'make_date(2013, 7, 15)',
    overload('int, int, int -> date', makeDate),
  ),
  define(
    'make_time',
    'A time from hour, minute and second.',
    'make_time(8, 15, 23.5)',
    overload('int, int, float -> time', makeTime),
  ),
  define(
    'make_timestamp',
    'A timestamp from year, month, day, hour, minute and second.',
    'make_timestamp(2013, 7, 15, 8, 15, 23.5)',
    overload('int, int, int, int, int, float -> timestamp', makeTimestamp),
  ),
  define(
    'make_timestamptz',
    "The instant at which a zone's clocks show a year, month, day, hour, minute and second. The zone is the session's, or a seventh argument.",
    "make_timestamptz(2013, 7, 15, 8, 15, 23.5, 'Europe/Paris')",
    overload('int, int, int, int, int, float -> timestamptz', makeInstant, READS_ZONE),
    overload('int, int, int, int, int, float, text -> timestamptz', makeInstant),
  ),
  define(
    'make_interval',
    'An interval from years, months, weeks, days, hours, minutes and seconds. Those left out are 0.',
    'make_interval(0, 1, 0, 10)',
    overload(' -> interval', makeInterval),
    ...INTERVAL_PARTS.map((_, i) => overload(`${INTERVAL_PARTS.slice(0, i + 1).join(', ')} -> interval`, makeInterval)),
  ),
  define(
    'to_timestamp',
    'The instant that lies so many seconds after 1970 began in UTC.',
    'to_timestamp(1284352323)',
    overload('float -> timestamptz', instantFromSeconds),
  ),
  define(
    'justify_hours',
    'Turns each 24 hours into a day.',
    "justify_hours(interval '27 hours')",
    overload('interval -> interval', justifyHours),
  ),
  define(
    'justify_days',
    'Turns each 30 days into a month.',
    "justify_days(interval '35 days')",
    overload('interval -> interval', justifyDays),
  ),
  define(
    'justify_interval',
    'Does both, and gives all the parts one sign.',
    "justify_interval(interval '1 month -1 hour')",
    overload('interval -> interval', justifyInterval),
  ),
];
