/** What rows cost while in memory, and how much of that one operator may hold before it spills. */
import { SqlArray } from '../../types/array.js';
import { Decimal } from '../../types/decimal.js';
import { heapLimit, isHeapCrowded, noteAllocation } from '../../types/heap-guard.js';
import type { Interval } from '../../types/interval.js';
import type { Value } from '../../types/value.js';

/** A batch of rows that passes between operators ends once it holds this much. */
export const BATCH_BYTES = 256 * 1024;

const BYTES_BETWEEN_CHECKS = 256 * 1024;
/** Whatever `work_mem` says, one operator gets no more of the heap than this. */
const LARGEST_HEAP_SHARE = 1 / 5;
/** What one operator still gets of a heap that others have crowded. */
const CROWDED_HEAP_SHARE = 1 / 64;
const LARGE_INTEGER = 1n << 256n;

function digitBytes(integer: bigint): number {
  return integer < LARGE_INTEGER && integer > -LARGE_INTEGER ? 32 : integer.toString(16).length / 2;
}

/**
 * Roughly what V8 spends on a value, with the slot that points to it. Text outside Latin-1 takes twice this, which
 * only a pass over it could tell, so that is left to the look at the heap's real use.
 */
export function valueBytes(value: Value): number {
  if (typeof value === 'number') return (value | 0) === value ? 8 : 24;
  if (typeof value === 'string') return 32 + value.length;
  if (value === null || typeof value === 'boolean') return 8;
  if (value instanceof Decimal) return typeof value.unscaled === 'bigint' ? 64 + digitBytes(value.unscaled) : 64;
  if (value instanceof Uint8Array) return 192 + value.length;
  if (value instanceof SqlArray) return 128 + rowBytes(value.elements);
  // The compiler stops here at a new kind of value, which needs a line above.
  value satisfies bigint | Interval;
  return 64;
}

export function rowBytes(row: readonly Value[]): number {
  let bytes = 64;
  for (let i = 0; i < row.length; i++) bytes += valueBytes(row[i]);
  return bytes;
}

/** Counts the bytes that one operator holds. */
export class MemoryBudget {
  bytes = 0;
  private checkedBytes = 0;
  private nextCheck: number;

  /** With a `limit` of Infinity, only the size of the heap bounds it. */
  constructor(private limit: number) {
    this.nextCheck = Math.min(limit, BYTES_BETWEEN_CHECKS);
  }

  /** Counts more bytes, and returns whether it is time to spill. */
  take(bytes: number): boolean {
    return (this.bytes += bytes) > this.nextCheck && this.isExceeded();
  }

  /** Call when the operator has let go of all that it held. */
  reset(limit = this.limit): void {
    this.limit = limit;
    this.bytes = this.checkedBytes = 0;
    this.nextCheck = Math.min(limit, BYTES_BETWEEN_CHECKS);
  }

  private isExceeded(): boolean {
    const { bytes, limit } = this;
    noteAllocation(bytes - this.checkedBytes);
    this.checkedBytes = bytes;
    this.nextCheck = Math.min(limit, bytes + BYTES_BETWEEN_CHECKS);
    if (bytes > limit) return true;
    if (bytes < 4 * BYTES_BETWEEN_CHECKS) return false;
    return bytes > heapLimit() * (isHeapCrowded() ? CROWDED_HEAP_SHARE : LARGEST_HEAP_SHARE);
  }
}
