/**
 * Date and time functions. There are no zones: the clock reads UTC, and it stands still for the length of a
 * transaction.
 */
import { civilFromDays, daysFromCivil, daysInMonth, isCalendarDay } from '../../types/calendar.js';
import { type RookError, sqlError } from '../../types/error.js';
import { roundHalfEven } from '../../types/float.js';
import { shown } from '../../types/input-text.js';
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
import { DATE } from '../../types/sql-type.js';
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
import type { FunctionContext } from '../context.js';
import { define, overload, prepared, type ScalarOverload } from '../definition.js';
import { inWholeDays } from './datetime-arithmetic.js';
import { type DatetimeTypeName, extractorFor, intervalTruncator, timestampTruncator } from './datetime-fields.js';

const DATETIME_TYPES: readonly DatetimeTypeName[] = ['date', 'time', 'timestamp', 'interval'];
const READS_CLOCK = { usesContext: true, volatility: 'stable' } as const;

function fromClock(result: string, read: (now: number) => Value): ScalarOverload {
  return overload(` -> ${result}`, (context: FunctionContext) => read(context.now()), READS_CLOCK);
}

/** A function of a field's name and a value. */
function byField<Input>(signature: string, prepare: (field: string) => (value: Input) => Value): ScalarOverload {
  return prepared(signature, 0, (field) => {
    const compute = prepare(field);
    return (_field: string, value: Input) => compute(value);
  });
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

function inZone(zone: string, timestamp: Integer): Integer {
  if (/^((etc\/)?(utc|gmt)|z|zulu)$/i.test(zone)) return timestamp;
  throw sqlError('featureNotSupported', `time zone ${shown(zone)} is not supported`, {
    hint: "times are in UTC: add an interval for a fixed offset, such as interval '2 hours'",
  });
}

const INTERVAL_PARTS = ['int', 'int', 'int', 'int', 'int', 'int', 'float'];

export const datetimeFunctions = () => [
  define(
    'now current_timestamp localtimestamp transaction_timestamp',
    'When the transaction began, in UTC.',
    "now() > timestamp '2020-01-01'",
    fromClock('timestamp', (now) => now),
  ),
  define('current_date', 'The date of `now()`.', 'current_date = now()::date', fromClock('date', dateOf)),
  define('current_time localtime', 'The time of `now()`.', 'localtime = now()::time', fromClock('time', timeOf)),
  define(
    'clock_timestamp',
    'The present moment in UTC. It moves on during a statement.',
    "clock_timestamp() > timestamp '2020-01-01'",
    overload(' -> timestamp', clockTimestamp, { volatility: 'volatile' }),
  ),
  define(
    'statement_timestamp',
    'When the statement first asked, in UTC.',
    'statement_timestamp() >= now()',
    overload(' -> timestamp', statementTimestamp, READS_CLOCK),
  ),
  define(
    'timezone',
    '`AT TIME ZONE`. Every timestamp is taken to be in UTC, so that is the one zone accepted.',
    "timezone('UTC', timestamp '2024-02-29 20:38:40')",
    overload('text, timestamp -> timestamp', inZone),
  ),
  define(
    'extract',
    'One field: `microseconds`, `milliseconds`, `second`, `minute`, `hour`, `day`, `week`, `month`, `quarter`, `year`, ' +
      '`decade`, `century`, `millennium`, `dow`, `isodow`, `doy`, `isoyear`, `julian` or `epoch`.',
    "extract(dow FROM date '2024-02-29')",
    ...DATETIME_TYPES.map((type) => byField(`text, ${type} -> numeric`, (field) => extractorFor(field, type))),
  ),
  define(
    'date_part',
    'As `extract`, but as a FLOAT.',
    "date_part('hour', timestamp '2024-02-29 20:38:40')",
    ...DATETIME_TYPES.slice(1).map((type) =>
      byField(`text, ${type} -> float`, (field) => {
        const extract = extractorFor(field, type);
        return (value: never) => extract(value).toNumber();
      }),
    ),
  ),
  define(
    'date_trunc',
    'Clears the fields smaller than a unit. A week starts on Monday.',
    "date_trunc('month', timestamp '2024-02-29 20:38:40')",
    byField('text, timestamp -> timestamp', timestampTruncator),
    byField('text, interval -> interval', intervalTruncator),
  ),
  define(
    'date_bin',
    'Rounds a timestamp down to a whole number of strides from an origin.',
    "date_bin('15 minutes', timestamp '2024-02-29 20:38:40', timestamp '2000-01-01')",
    overload('interval, timestamp, timestamp -> timestamp', dateBin),
  ),
  define(
    'age',
    'The difference in years, months and days. With one argument, from then to `current_date`.',
    "age(timestamp '2001-04-10', timestamp '1957-06-13')",
    overload('timestamp, timestamp -> interval', age),
    overload(
      'timestamp -> interval',
      (context: FunctionContext, since: Integer) => age(timestampOf(dateOf(context.now()), 0), since),
      READS_CLOCK,
    ),
  ),
  define(
    'date',
    'The same as a cast to DATE.',
    "date(timestamp '2024-02-29 20:38:40')",
    overload('timestamp -> date', dateOf),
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
    'make_interval',
    'An interval from years, months, weeks, days, hours, minutes and seconds. Those left out are 0.',
    'make_interval(0, 1, 0, 10)',
    overload(' -> interval', makeInterval),
    ...INTERVAL_PARTS.map((_, i) => overload(`${INTERVAL_PARTS.slice(0, i + 1).join(', ')} -> interval`, makeInterval)),
  ),
  define(
    'to_timestamp',
    'The timestamp in UTC that lies so many seconds after 1970 began.',
    'to_timestamp(1284352323)',
    overload('float -> timestamp', (seconds: number) => checkTimestamp(microsecondsFromSeconds(seconds, 'timestamp'))),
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
