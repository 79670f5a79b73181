import type { Decimal } from './decimal.js';
import type { Interval } from './interval.js';

/** An exact integer: a `number` (never -0) whenever it is a safe integer, else a `bigint`. So `===` is equality. */
export type Integer = number | bigint;

/**
 * A value inside the engine. It does not know its type, which always travels beside it.
 *
 * | Type                       | Held as                                     |
 * |----------------------------|---------------------------------------------|
 * | SMALLINT, INT, REAL, FLOAT | number                                      |
 * | BIGINT                     | Integer                                     |
 * | NUMERIC                    | Decimal                                     |
 * | TEXT, VARCHAR, CHAR        | string; CHAR(n) is padded with spaces to n  |
 * | DATE                       | number of days since 1970-01-01             |
 * | TIME                       | number of microseconds since midnight       |
 * | TIMESTAMP                  | Integer of microseconds since 1970-01-01    |
 * | INTERVAL                   | Interval                                    |
 * | BYTEA                      | Uint8Array                                  |
 * | ctid                       | number: page * SLOTS_PER_TID_PAGE + slot    |
 */
export type Value = null | boolean | number | bigint | string | Decimal | Interval | Uint8Array;

export type Row = Value[];

export const SLOTS_PER_TID_PAGE = 65536;

export function toInteger(value: bigint): Integer {
  return value >= -Number.MAX_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}
