/**
 * The aggregates that need `WITHIN GROUP (ORDER BY ...)`. They are fed in that order, and keep only the few values that
 * their result needs. In their signatures the sorted value comes first, and the argument in the call's own
 * parentheses after it.
 */
import { SqlArray } from '../../types/array.js';
import { type Comparator, comparatorFor } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { formatFloat } from '../../types/float.js';
import type { Interval } from '../../types/interval.js';
import type { Value } from '../../types/value.js';
import type { Accumulator } from '../accumulator.js';
import { define } from '../definition.js';
import { aggregate } from './aggregates.js';

/** Only window frames merge accumulators, and these aggregates cannot have a window. */
abstract class OrderedSetAccumulator {
  merge(): void {
    throw sqlError('internalError', 'an ordered-set aggregate cannot be merged');
  }
}

/** Keeps the values at either side of one position in the order, which counts from 0. */
class Percentile<T extends Value> extends OrderedSetAccumulator implements Accumulator {
  private count = 0;
  private seen = 0;
  private fraction: number | null = null;
  private position = 0;
  private low: T | null = null;
  private high: T | null = null;

  constructor(
    private readonly positionOf: (fraction: number, count: number) => number,
    private readonly interpolate?: (low: T, high: T, share: number) => T,
  ) {
    super();
  }

  expect(count: number): void {
    this.count = count;
  }

  add(value: T, fraction: number | null): void {
    if (this.seen === 0) {
      this.fraction = fraction;
      this.position = this.positionOf(fraction ?? 0, this.count);
    }
    if (this.seen === Math.floor(this.position)) this.low = value;
    if (this.seen++ === Math.ceil(this.position)) this.high = value;
  }

  result(): Value {
    const { fraction, position, low, high } = this;
    if (fraction === null) return null;
    if (!(fraction >= 0 && fraction <= 1))
      throw sqlError('numericValueOutOfRange', `percentile value ${formatFloat(fraction)} is not between 0 and 1`);
    const share = position - Math.floor(position);
    return share > 0 && this.interpolate ? this.interpolate(low as T, high as T, share) : low;
  }
}

function continuous<T extends Value>(interpolate: (low: T, high: T, share: number) => T): Accumulator {
  return new Percentile((fraction, count) => fraction * (count - 1), interpolate);
}

/** For an array of fractions: a percentile for each, and the results in an array of the same shape. */
class Percentiles extends OrderedSetAccumulator implements Accumulator {
  private count = 0;
  private fractions: SqlArray | null = null;
  private each: Accumulator[] | undefined;

  constructor(private readonly create: () => Accumulator) {
    super();
  }

  expect(count: number): void {
    this.count = count;
  }

  add(value: Value, fractions: SqlArray | null): void {
    if (!this.each) {
      this.fractions = fractions;
      this.each = fractions?.elements.map(this.create) ?? [];
      for (const percentile of this.each) percentile.expect?.(this.count);
    }
    this.each.forEach((percentile, i) => percentile.add(value, this.fractions?.elements[i]));
  }

  result(): Value {
    const { fractions, each = [] } = this;
    const results = each.map((percentile) => percentile.result());
    return fractions && SqlArray.shaped(results, fractions.lengths, fractions.lowerBounds);
  }
}

/** The overloads for one fraction and for an array of them. */
function percentiles(type: string, create: () => Accumulator) {
  const [element, array] = type === 'any' ? ['anyelement', 'anyarray'] : [type, `${type}[]`];
  return [
    aggregate(`${type}, float -> ${type}`, create),
    aggregate(`${element}, float[] -> ${array}`, () => new Percentiles(create)),
  ];
}

/** Finds the longest run of equal values. */
class Mode extends OrderedSetAccumulator implements Accumulator {
  private current: Value = null;
  private currentCount = 0;
  private best: Value = null;
  private bestCount = 0;

  constructor(private readonly compare: Comparator) {
    super();
  }

  add(value: Value): void {
    if (this.currentCount === 0 || this.compare(this.current, value) !== 0) {
      this.current = value;
      this.currentCount = 0;
    }
    if (++this.currentCount <= this.bestCount) return;
    this.best = this.current;
    this.bestCount = this.currentCount;
  }

  result(): Value {
    return this.best;
  }
}

export const orderedSetAggregates = () => [
  define(
    'percentile_cont',
    'The value at a fraction of the way through the order, interpolated between its neighbours. An array of fractions gives an array.',
    'percentile_cont(0.5) WITHIN GROUP (ORDER BY y)',
    ...percentiles('float', () => continuous<number>((low, high, share) => low + share * (high - low))),
    ...percentiles('interval', () =>
      continuous<Interval>((low, high, share) => high.add(low.negate()).multiply(share).add(low)),
    ),
  ),
  define(
    'percentile_disc',
    'The first value whose position is at or past a fraction of the way through the order.',
    'percentile_disc(0.5) WITHIN GROUP (ORDER BY y)',
    ...percentiles('any', () => new Percentile((fraction, count) => Math.max(Math.ceil(fraction * count) - 1, 0))),
  ),
  define(
    'mode',
    'The most frequent value, or the first in the order if several tie.',
    'mode() WITHIN GROUP (ORDER BY x)',
    aggregate('any -> any', ([type]) => new Mode(comparatorFor(type))),
  ),
];
