/**
 * DATE, TIME, TIMESTAMP and TIMESTAMPTZ. A value is an integer: the days since 1970-01-01, the microseconds since
 * midnight, or the microseconds since 1970-01-01, which for TIMESTAMPTZ is in UTC.
 */
import { AS_INT32, AS_INT64 } from './integer-types.js';
import { formatInstant, infinityRefused, instantOf, isInfinite, isUnzonedInstant, localTimestamp } from '../instant.js';
import { parseDate, parseInstant, parseTime, parseTimestamp } from '../parse-datetime.js';
import { parseIsoDate, parseIsoInstant, parseIsoTimestamp } from '../parse-iso.js';
import { sessionZone } from '../session-zone.js';
import { UTC } from '../time-zone.js';
import {
  dateOf,
  formatDate,
  formatTime,
  formatTimestamp,
  FRACTION_DIGITS,
  roundTime,
  roundTimestamp,
  timeOf,
  timestampOf,
} from '../timestamp.js';
import { castsIn, checkModifier, defineType, type Modifiers, named } from '../type-definition.js';
import type { Integer } from '../value.js';

const MILLISECONDS_PER_DAY = 86_400_000;

/** The modifier is how many digits of the second's fraction are kept. */
function precisionModifier<V>(
  name: 'time' | 'timestamp' | 'timestamptz',
  round: (value: V, precision: number) => V,
): Modifiers<V> {
  return {
    maxCount: 1,
    resolve([digits]) {
      if (digits === undefined) return { name };
      const precision = checkModifier(Math.min(digits, FRACTION_DIGITS), 0, FRACTION_DIGITS, `${name} precision`);
      return { name, precision };
    },
    fit: ({ precision }) => (precision === undefined ? undefined : (value) => round(value, precision)),
  };
}

const datetime = {
  category: 'datetime',
  cast: castsIn({
    'date to timestamp': { context: 'implicit', convert: (days: number) => timestampOf(days, 0) },
    'timestamp to date': { context: 'assignment', convert: dateOf },
    'timestamp to time': { context: 'assignment', convert: timeOf },
  }),
  isBareLiteral: () => false,
  formatVersion: 1,
  hasPlainOutput: true,
} as const;

export const dateType = defineType<number>({
  ...datetime,
  ...AS_INT32,
  spellings: ['date'],
  names: named('date'),
  modifiers: null,
  isPreferred: false,
  parse: (text) => parseIsoDate(text) ?? parseDate(text),
  formatter: () => formatDate,
  toJavaScript: () => formatDate,
});

export const timeType = defineType<number>({
  ...datetime,
  ...AS_INT64,
  spellings: ['time without time zone', 'time'],
  names: named('time without time zone', 'time'),
  modifiers: precisionModifier('time', roundTime),
  isPreferred: false,
  parse: (text, { precision }) => roundTime(parseTime(text), precision),
  formatter: () => formatTime,
  toJavaScript: () => formatTime,
});

function readInstant(text: string): Integer {
  return parseIsoInstant(text) ?? parseInstant(text);
}

function readFiniteInstant(text: string): Integer {
  const instant = readInstant(text);
  if (isInfinite(instant)) throw infinityRefused();
  return instant;
}

export const timestampType = defineType<Integer>({
  ...datetime,
  ...AS_INT64,
  spellings: ['timestamp without time zone', 'timestamp'],
  names: named('timestamp without time zone', 'timestamp'),
  modifiers: precisionModifier('timestamp', roundTimestamp),
  isPreferred: false,
  parse: (text, type) =>
    roundTimestamp(
      isUnzonedInstant(type) ? readFiniteInstant(text) : (parseIsoTimestamp(text) ?? parseTimestamp(text)),
      type.precision,
    ),
  formatter: () => formatTimestamp,
  toJavaScript: () => formatTimestamp,
});

function roundInstant(instant: Integer, precision: number | undefined): Integer {
  return isInfinite(instant) ? instant : roundTimestamp(instant, precision);
}

/** A `Date` has whole milliseconds, and ends in the year 275760. A later instant goes out as its text. */
function instantToJavaScript(instant: Integer): Date | number | string {
  if (isInfinite(instant)) return instant > 0 ? Infinity : -Infinity;
  const date = new Date(dateOf(instant) * MILLISECONDS_PER_DAY + Math.floor(timeOf(instant) / 1000));
  return Number.isNaN(date.getTime()) ? formatInstant(instant, UTC) : date;
}

const onSessionClocks = (instant: Integer) => localTimestamp(instant, sessionZone());

const instantCasts = castsIn({
  'date to timestamptz': {
    context: 'implicit',
    convert: (days: number) => instantOf(timestampOf(days, 0), sessionZone()),
  },
  'timestamp to timestamptz': { context: 'implicit', convert: (local: Integer) => instantOf(local, sessionZone()) },
  'timestamptz to timestamp': { context: 'assignment', convert: onSessionClocks },
  'timestamptz to date': { context: 'assignment', convert: (instant: Integer) => dateOf(onSessionClocks(instant)) },
  'timestamptz to time': { context: 'assignment', convert: (instant: Integer) => timeOf(onSessionClocks(instant)) },
});

export const timestamptzType = defineType<Integer>({
  ...datetime,
  ...AS_INT64,
  spellings: ['timestamp with time zone', 'timestamptz'],
  names: named('timestamp with time zone', 'timestamptz'),
  modifiers: precisionModifier('timestamptz', roundInstant),
  isPreferred: true,
  cast: (from, to) => (isUnzonedInstant(from) ? { context: 'implicit' } : instantCasts(from, to)),
  parse: (text, { precision }) => roundInstant(readInstant(text), precision),
  formatter: () => (instant) => formatInstant(instant, sessionZone()),
  toJavaScript: () => instantToJavaScript,
  formatVersion: 2,
});
