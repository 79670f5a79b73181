/**
 * Sorts rows that are held by column. The keys of each row become one sort key (see `types/sort-key.ts`), so the radix
 * sort that indexes use can order them without knowing a type. The row's number follows its key, which makes every
 * record distinct and the sort stable.
 */
import { SIGN_BIT, WORD_SIZE } from '../../../storage/sort/key-words.js';
import { LENGTH_SIZE, beginRecord, endRecord, recordLength, sortRecords } from '../../../storage/sort/record-sort.js';
import { sortableWriterFor } from '../../../types/compare.js';
import { SortKeyBuffer } from '../../../types/sort-key.js';
import type { Value } from '../../../types/value.js';
import { keyComparator, type OrderKey } from './row-order.js';

type Columns = readonly (readonly Value[])[];

/**
 * Up to this many rows get an insertion sort that compares their values, which needs no buffers. That pays where a
 * subquery sorts a few rows again and again: 10,000 calls of `sortedOrder` on five random integers took 1 ms of CPU
 * time this way, and 19 ms by radix (the best of five runs).
 */
const FEW_ROWS = 24;
/** A marker byte, and a value of 64 bits. */
const USUAL_KEY_BYTES = 9;
const ROWS_PER_TICK = 16 * 1024;

/** Returns a function that appends the sort key of the row with a given number. */
export function keyWriter(columns: Columns, keys: readonly OrderKey[]): (into: SortKeyBuffer, row: number) => void {
  const writers = keys.map(({ type }) => sortableWriterFor(type));
  return (into, row) => {
    for (let i = 0; i < keys.length; i++) into.appendColumn(writers[i], keys[i], columns[keys[i].column][row]);
  };
}

/** Roughly how much text, or bytes, the sort key of a row holds a copy of. */
export function keyTextBytes(columns: Columns, keys: readonly OrderKey[], row: number): number {
  let bytes = 0;
  for (let i = 0; i < keys.length; i++) {
    const value = columns[keys[i].column][row];
    if (typeof value === 'string' || value instanceof Uint8Array) bytes += value.length;
  }
  return bytes;
}

function keyRecords(columns: Columns, count: number, keys: readonly OrderKey[], tick: () => void): DataView {
  const records = new SortKeyBuffer();
  let expectedBytes = count * (LENGTH_SIZE + keys.length * USUAL_KEY_BYTES + WORD_SIZE);
  for (let row = 0; row < count; row++) expectedBytes += keyTextBytes(columns, keys, row);
  records.reserve(expectedBytes);
  const appendKey = keyWriter(columns, keys);
  for (let row = 0; row < count; row++) {
    const start = beginRecord(records);
    appendKey(records, row);
    records.appendInt32(row);
    endRecord(records, start);
    if ((row + 1) % ROWS_PER_TICK === 0) tick();
  }
  return records.view;
}

function comparedOrder(columns: Columns, count: number, keys: readonly OrderKey[]): Int32Array {
  const comparators = keys.map(keyComparator);
  const follows = (left: number, right: number) => {
    let sign = 0;
    for (let i = 0; sign === 0 && i < keys.length; i++)
      sign = comparators[i](columns[keys[i].column][left], columns[keys[i].column][right]);
    return sign > 0;
  };
  const order = new Int32Array(count);
  for (let row = 1; row < count; row++) {
    let at = row;
    for (; at > 0 && follows(order[at - 1], row); at--) order[at] = order[at - 1];
    order[at] = row;
  }
  return order;
}

/** The numbers of `count` rows, in the order that a stable sort by `rowComparator(keys)` gives. */
export function sortedOrder(columns: Columns, count: number, keys: readonly OrderKey[], tick: () => void): Int32Array {
  if (count <= FEW_ROWS) return comparedOrder(columns, count, keys);
  const records = keyRecords(columns, count, keys, tick);
  const order = new Int32Array(count);
  let sorted = 0;
  for (const starts of sortRecords(records, count)) {
    for (let i = 0; i < starts.length; i++) {
      order[sorted++] = records.getInt32(starts[i] + recordLength(records, starts[i]) - WORD_SIZE) ^ SIGN_BIT;
    }
    if (sorted % ROWS_PER_TICK === 0) tick();
  }
  return order;
}
