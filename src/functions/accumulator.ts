/**
 * The running state of an aggregate, and the accumulators for counts, sums, averages and extremes.
 * The executor filters, sorts and removes duplicates, and skips rows whose first argument is NULL unless the aggregate
 * `takesNulls`.
 */
import { SqlArray } from '../types/array.js';
import type { Comparator } from '../types/compare.js';
import { Decimal } from '../types/decimal.js';
import { addIntegers } from '../types/integer.js';
import type { Integer, Value } from '../types/value.js';

const SLOT_BYTES = 8;

export interface Accumulator {
  /** An aggregate with ORDER BY is told how many rows will come, before the first. */
  expect?(count: number): void;
  add(...args: (Value | undefined)[]): void;
  /** Takes in the rows of another accumulator, as if they came next. The other stays as it was. */
  merge(later: this): void;
  /** May be called at any time, and more than once. */
  result(): Value;
  /** The length of the text or bytes that it holds, if it may hold any. */
  heldLength?(): number;
}

/** Roughly the bytes of a value that may be long: a text, bytes or an array. */
export function lengthOf(value: Value): number {
  if (value instanceof SqlArray)
    return value.elements.reduce((sum: number, each) => sum + SLOT_BYTES + lengthOf(each), 0);
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
}

export class Count implements Accumulator {
  private count = 0;

  add(): void {
    this.count++;
  }

  merge(later: this): void {
    this.count += later.count;
  }

  result(): Value {
    return this.count;
  }
}

/** Adds integers or decimals exactly, and makes no object for a row. */
abstract class ExactSum implements Accumulator {
  protected unscaled: Integer = 0;
  protected scale = 0;
  protected count = 0;

  constructor(private readonly finish: (sum: Decimal, count: number) => Value) {}

  abstract add(value: Value): void;

  merge(later: this): void {
    this.addAtAnyScale(new Decimal(later.unscaled, later.scale));
    this.count += later.count;
  }

  protected addAtAnyScale(value: Decimal): void {
    ({ unscaled: this.unscaled, scale: this.scale } = new Decimal(this.unscaled, this.scale).add(value));
  }

  result(): Value {
    return this.count === 0 ? null : this.finish(new Decimal(this.unscaled, this.scale), this.count);
  }
}

export class IntegerSum extends ExactSum {
  add(value: Integer): void {
    this.unscaled = addIntegers(this.unscaled, value);
    this.count++;
  }
}

export class DecimalSum extends ExactSum {
  add(value: Decimal): void {
    if (value.scale === this.scale) this.unscaled = addIntegers(this.unscaled, value.unscaled);
    else this.addAtAnyScale(value);
    this.count++;
  }
}

/** Folds the values with an associative operation, starting from the first. */
export class Fold<T extends Value> implements Accumulator {
  private state: T | null = null;
  private count = 0;

  constructor(
    private readonly combine: (state: T, value: T) => T,
    private readonly finish?: (state: T, count: number) => Value,
  ) {}

  add(value: T): void {
    this.state = this.count++ === 0 ? value : this.combine(this.state as T, value);
  }

  merge(later: this): void {
    if (later.count === 0) return;
    this.add(later.state as T);
    this.count += later.count - 1;
  }

  result(): Value {
    return this.count > 0 && this.finish ? this.finish(this.state as T, this.count) : this.state;
  }

  heldLength(): number {
    return lengthOf(this.state);
  }
}

/** The least value for a `direction` of -1, and the greatest for 1. Of equal values, such as 1.0 and 1.00, the last. */
export class Extreme implements Accumulator {
  private best: Value = null;

  constructor(
    private readonly compare: Comparator,
    private readonly direction: 1 | -1,
  ) {}

  add(value: Value): void {
    if (this.best === null || this.compare(value, this.best) * this.direction >= 0) this.best = value;
  }

  merge(later: this): void {
    if (later.best !== null) this.add(later.best);
  }

  result(): Value {
    return this.best;
  }

  heldLength(): number {
    return lengthOf(this.best);
  }
}
