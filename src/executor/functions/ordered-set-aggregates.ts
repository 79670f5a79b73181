/**
 * The aggregates that need `WITHIN GROUP (ORDER BY ...)`. They are fed in that order. In their signatures the sorted
 * value comes first, and the argument in the call's own parentheses after it.
 */
import { type Comparator, comparatorFor } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { formatFloat } from '../../types/float.js';
import type { Interval } from '../../types/interval.js';
import type { Value } from '../../types/value.js';
import type { Accumulator } from './accumulator.js';
import { aggregate } from './aggregates.js';
import { define } from './definition.js';

class SortedValues<T extends Value> implements Accumulator {
  private values: T[] = [];
  private fraction: number | null = null;

  constructor(private readonly pick: (values: T[], fraction: number) => Value) {}

  add(value: T, fraction: number | null = 0): void {
    this.values.push(value);
    this.fraction = fraction;
  }

  merge(later: this): void {
    this.values = this.values.concat(later.values);
    this.fraction ??= later.fraction;
  }

  result(): Value {
    if (this.fraction === null) return null;
    if (this.fraction >= 0 && this.fraction <= 1) return this.pick(this.values, this.fraction);
    throw sqlError('numericValueOutOfRange', `percentile value ${formatFloat(this.fraction)} is not between 0 and 1`);
  }
}

function continuous<T extends Value>(interpolate: (low: T, high: T, share: number) => T): Accumulator {
  return new SortedValues<T>((values, fraction) => {
    const position = fraction * (values.length - 1);
    const below = Math.floor(position);
    return below === position ? values[below] : interpolate(values[below], values[below + 1], position - below);
  });
}

function mostFrequent(values: Value[], compare: Comparator): Value {
  let best = { start: 0, length: 0 };
  for (let start = 0, end = 1; end <= values.length; end++) {
    if (end < values.length && compare(values[start], values[end]) === 0) continue;
    if (end - start > best.length) best = { start, length: end - start };
    start = end;
  }
  return values[best.start];
}

export const orderedSetAggregates = () => [
  define(
    'percentile_cont',
    'The value at a fraction of the way through the order, interpolated between its neighbours.',
    'percentile_cont(0.5) WITHIN GROUP (ORDER BY y)',
    aggregate('float, float -> float', () => continuous<number>((low, high, share) => low + share * (high - low))),
    aggregate('interval, float -> interval', () =>
      continuous<Interval>((low, high, share) => high.add(low.negate()).multiply(share).add(low)),
    ),
  ),
  define(
    'percentile_disc',
    'The first value whose position is at or past a fraction of the way through the order.',
    'percentile_disc(0.5) WITHIN GROUP (ORDER BY y)',
    aggregate(
      'any, float -> any',
      () => new SortedValues((values, fraction) => values[Math.max(Math.ceil(fraction * values.length) - 1, 0)]),
    ),
  ),
  define(
    'mode',
    'The most frequent value, or the first in the order if several tie.',
    'mode() WITHIN GROUP (ORDER BY x)',
    aggregate('any -> any', ([type]) => new SortedValues((values) => mostFrequent(values, comparatorFor(type)))),
  ),
];
