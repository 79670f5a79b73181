/**
 * INTERVAL. A value is an `Interval`. Two are equal when their lengths are, as 1 day and 24 hours are.
 *
 *   in a tuple       months (i32), days (i32), microseconds (i64)
 *   in a sort key    its length in microseconds, as a 12-byte integer
 */
import { readInt64, writeInt64 } from '../binary.js';
import { sqlError } from '../error.js';
import { Interval } from '../interval.js';
import { parseInterval } from '../parse-interval.js';
import { INTERVAL } from '../sql-type.js';
import { timeOf } from '../timestamp.js';
import { castsIn, type Codec, compareNatively, defineType, named } from '../type-definition.js';

const [DAYS, MICROSECONDS] = [4, 8];

const INTERVAL_CODEC: Codec<Interval> = {
  size: 16,
  read: (_bytes, at, _length, view) =>
    new Interval(view.getInt32(at, true), view.getInt32(at + DAYS, true), readInt64(view, at + MICROSECONDS)),
  write(_bytes, at, value, view) {
    view.setInt32(at, value.months, true);
    view.setInt32(at + DAYS, value.days, true);
    writeInt64(view, at + MICROSECONDS, value.microseconds);
  },
};

export const intervalType = defineType<Interval>({
  spellings: ['interval'],
  names: named('interval'),
  modifiers: {
    maxCount: 1,
    resolve(numbers) {
      if (numbers.length === 0) return INTERVAL;
      throw sqlError('featureNotSupported', 'a precision for INTERVAL is not supported');
    },
    fit: () => undefined,
  },
  category: 'interval',
  isPreferred: true,
  cast: castsIn({
    'time to interval': { context: 'implicit', convert: (time: number) => new Interval(0, 0, time) },
    'interval to time': { context: 'assignment', convert: (interval: Interval) => timeOf(interval.microseconds) },
  }),
  parse: parseInterval,
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => String,
  comparator: () => (left, right) => compareNatively(left.span(), right.span()),
  hashKey: () => (value) => value.span(),
  sortableBytes: () => (key, value) => {
    const span = BigInt(value.span());
    key.appendInt32(Number(span >> 64n));
    const at = key.extend(8);
    key.view.setBigUint64(at, span);
  },
  storage: () => ({ as: INTERVAL_CODEC }),
  formatVersion: 1,
  hasPlainOutput: true,
});
