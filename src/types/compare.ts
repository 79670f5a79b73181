/**
 * Order and equality within each type, for values that are not NULL. Sorts, indexes and hash tables all agree by it.
 */
import { asBuffer } from './bytea.js';
import type { Decimal } from './decimal.js';
import type { Interval } from './interval.js';
import type { SqlType, TypeName } from './sql-type.js';
import { trimPadding } from './text.js';
import type { Integer, Value } from './value.js';

export type Comparator = (left: Value, right: Value) => number;
export type HashKey = string | number | bigint | boolean;

const FIRST_SURROGATE = 0xd800;
const PAST_SURROGATES = 0xe000;
/** Decimals of up to 15 digits all have different doubles. */
const DISTINCT_AS_DOUBLE = 1e15;
const MAX_DOUBLE_KEY_SCALE = 15;

/** By code point, which is also the order of the UTF-8 bytes. */
export function compareText(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let i = 0; i < shared; i++) {
    const leftUnit = left.charCodeAt(i);
    const rightUnit = right.charCodeAt(i);
    if (leftUnit === rightUnit) continue;
    if (leftUnit < FIRST_SURROGATE || rightUnit < FIRST_SURROGATE) return leftUnit - rightUnit;
    // Surrogates stand for code points above all others, although their units are not the highest.
    const leftIsSurrogate = leftUnit < PAST_SURROGATES;
    if (leftIsSurrogate === rightUnit < PAST_SURROGATES) return leftUnit - rightUnit;
    return leftIsSurrogate ? 1 : -1;
  }
  return left.length - right.length;
}

function compareOrdered(left: Integer | boolean, right: Integer | boolean): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

/** NaN equals itself and follows every number. */
function compareFloats(left: number, right: number): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left === right ? 0 : Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

const COMPARATORS: Partial<Record<TypeName, (left: never, right: never) => number>> = {
  real: compareFloats,
  float: compareFloats,
  numeric: (left: Decimal, right: Decimal) => left.compare(right),
  text: compareText,
  varchar: compareText,
  unknown: compareText,
  char: (left: string, right: string) => compareText(trimPadding(left), trimPadding(right)),
  interval: (left: Interval, right: Interval) => compareOrdered(left.span(), right.span()),
  bytea: Buffer.compare,
};

/** The result is negative, zero or positive. */
export function comparatorFor(type: SqlType): Comparator {
  return (COMPARATORS[type.name] ?? compareOrdered) as Comparator;
}

function decimalKey(value: Decimal): HashKey {
  const normal = value.normalize();
  const { unscaled, scale } = normal;
  if (scale === 0) return unscaled;
  const isShort = scale <= MAX_DOUBLE_KEY_SCALE && unscaled < DISTINCT_AS_DOUBLE && unscaled > -DISTINCT_AS_DOUBLE;
  return isShort ? normal.toNumber() : normal.toString();
}

const HASH_KEYS: Partial<Record<TypeName, (value: never) => HashKey>> = {
  numeric: decimalKey,
  char: trimPadding,
  interval: (value: Interval) => value.span(),
  bytea: (value: Uint8Array) => asBuffer(value).toString('latin1'),
};

/** Makes keys that a Map finds equal exactly when the values are. Undefined when the value is its own key. */
export function hashKeyFor(type: SqlType): ((value: Value) => HashKey) | undefined {
  return HASH_KEYS[type.name] as ((value: Value) => HashKey) | undefined;
}
