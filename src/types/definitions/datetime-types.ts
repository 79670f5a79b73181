/**
 * DATE, TIME and TIMESTAMP. A value is an integer: the days since 1970-01-01, the microseconds since midnight, or the
 * microseconds since 1970-01-01.
 */
import { AS_INT32, AS_INT64 } from './integer-types.js';
import { parseDate, parseTime, parseTimestamp } from '../parse-datetime.js';
import { parseIsoDate, parseIsoTimestamp } from '../parse-iso.js';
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

/** The modifier is how many digits of the second's fraction are kept. */
function precisionModifier<V>(name: 'time' | 'timestamp', round: (value: V, precision: number) => V): Modifiers<V> {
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

export const timestampType = defineType<Integer>({
  ...datetime,
  ...AS_INT64,
  spellings: ['timestamp without time zone', 'timestamp'],
  names: named('timestamp without time zone', 'timestamp'),
  modifiers: precisionModifier('timestamp', roundTimestamp),
  isPreferred: true,
  parse: (text, { precision }) => roundTimestamp(parseIsoTimestamp(text) ?? parseTimestamp(text), precision),
  formatter: () => formatTimestamp,
  toJavaScript: () => formatTimestamp,
});
