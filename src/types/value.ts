import type { SqlArray } from './array.js';
import type { Decimal } from './decimal.js';
import type { Interval } from './interval.js';

/** An exact integer: a `number` (never -0) whenever it is a safe integer, else a `bigint`. So `===` is equality. */
export type Integer = number | bigint;

/**
 * A value inside the engine. It does not know its type, which always travels beside it. Each type's definition says
 * which of these holds its values.
 */
export type Value = null | boolean | number | bigint | string | Decimal | Interval | Uint8Array | SqlArray;

export type Row = Value[];

export const SLOTS_PER_TID_PAGE = 65536;

export function toInteger(value: bigint): Integer {
  return value >= -Number.MAX_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}
