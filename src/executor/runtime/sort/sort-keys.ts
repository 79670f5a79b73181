/**
 * A stable sort of rows that rarely compares two. It turns the first key of each row into 64 bits that sort the same
 * way or tie, sorts those a byte at a time, and goes on to the next part of the key or the next key among the ties.
 */
import type { Comparator } from '../../../types/compare.js';
import { Decimal } from '../../../types/decimal.js';
import type { Value } from '../../../types/value.js';
import { keyComparator, type OrderKey } from './row-order.js';

/** Comparing wins below this many rows. */
const FEW_ROWS = 24;
/** UTF-16 units in 64 bits. */
const UNITS_PER_PREFIX = 4;
const LONGEST_PREFIX = 128;
const SIGN_BIT = 0x80000000 | 0;
/** Types whose values cannot be cut down to a prefix here. */
const COMPARED_TYPES = ['char', 'interval', 'bytea'];

const counts = new Int32Array(256);
const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

/** Moves surrogates above all other units, where their code points belong. */
function unitAt(text: string, at: number): number {
  if (at >= text.length) return 0;
  const unit = text.charCodeAt(at);
  return unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

class RadixSort {
  /** Three words for each row, which move together: the high and the low half of its prefix, and its number. */
  private readonly entries: Int32Array;
  private readonly spare: Int32Array;
  private readonly comparators: Comparator[];
  private readonly keyColumns: (readonly Value[])[];

  constructor(
    columns: readonly (readonly Value[])[],
    private readonly count: number,
    private readonly keys: readonly OrderKey[],
    private readonly tick: () => void,
  ) {
    this.comparators = keys.map(keyComparator);
    this.keyColumns = keys.map(({ column }) => columns[column]);
    this.entries = new Int32Array(3 * count);
    this.spare = new Int32Array(3 * count);
    for (let i = 0; i < count; i++) this.entries[3 * i + 2] = i;
  }

  order(): Int32Array {
    this.sortRange(0, this.count, 0, 0);
    for (let i = 0; i < this.count; i++) this.spare[i] = this.entries[3 * i + 2];
    return this.spare.slice(0, this.count);
  }

  private keyAt(position: number, keyIndex: number): Value {
    return this.keyColumns[keyIndex][this.entries[3 * position + 2]];
  }

  /** Compares two rows, by their numbers, from the key at `keyIndex` on. */
  private compare(left: number, right: number, keyIndex: number): number {
    let order = 0;
    for (let i = keyIndex; order === 0 && i < this.keys.length; i++) {
      order = this.comparators[i](this.keyColumns[i][left], this.keyColumns[i][right]);
    }
    return order;
  }

  /** The rows from `from` up to `to` agree on the keys before `keyIndex`, and on that one's first `offset` units. */
  private sortRange(from: number, to: number, keyIndex: number, offset: number): void {
    if (to - from < 2 || keyIndex === this.keys.length) return;
    const key = this.keys[keyIndex];
    if (to - from < FEW_ROWS || COMPARED_TYPES.includes(key.type.name)) return this.compareRange(from, to, keyIndex);
    this.tick();
    const { entries } = this;
    for (let i = from; i < to; i++) this.writePrefix(3 * i, this.keyAt(i, keyIndex), key, offset);
    this.sortWord(from, to, 1);
    this.sortWord(from, to, 0);
    for (let start = from, end; start < to; start = end) {
      end = start + 1;
      while (end < to && entries[3 * end] === entries[3 * start] && entries[3 * end + 1] === entries[3 * start + 1])
        end++;
      if (end - start > 1) this.sortTies(start, end, keyIndex, offset);
    }
  }

  private sortTies(from: number, to: number, keyIndex: number, offset: number): void {
    const compare = this.comparators[keyIndex];
    const first = this.keyAt(from, keyIndex);
    let equalUpTo = from + 1;
    while (equalUpTo < to && compare(first, this.keyAt(equalUpTo, keyIndex)) === 0) equalUpTo++;
    if (equalUpTo === to) this.sortRange(from, to, keyIndex + 1, 0);
    else if (typeof first === 'string' && offset < LONGEST_PREFIX)
      this.sortRange(from, to, keyIndex, offset + UNITS_PER_PREFIX);
    else this.compareRange(from, to, keyIndex);
  }

  private compareRange(from: number, to: number, keyIndex: number): void {
    const { entries } = this;
    if (to - from >= FEW_ROWS) {
      const numbers = Array.from({ length: to - from }, (_, i) => entries[3 * (from + i) + 2]);
      numbers.sort((left, right) => this.compare(left, right, keyIndex));
      return numbers.forEach((number, i) => (entries[3 * (from + i) + 2] = number));
    }
    for (let i = from + 1; i < to; i++) {
      const number = entries[3 * i + 2];
      let at = i;
      for (; at > from && this.compare(entries[3 * at - 1], number, keyIndex) > 0; at--)
        entries[3 * at + 2] = entries[3 * at - 1];
      entries[3 * at + 2] = number;
    }
  }

  private writePrefix(at: number, value: Value, { descending, nullsFirst }: OrderKey, offset: number): void {
    let high: number;
    let low: number;
    if (value === null) high = low = nullsFirst === descending ? -1 : 0;
    else if (typeof value === 'string') {
      high = (unitAt(value, offset) << 16) | unitAt(value, offset + 1);
      low = (unitAt(value, offset + 2) << 16) | unitAt(value, offset + 3);
    } else {
      // Adding zero turns -0 into 0. A double's bits sort as it does once its sign is flipped, or all if it is negative.
      const number = (value instanceof Decimal ? value.toNumber() : Number(value)) + 0;
      float[0] = number !== number ? Infinity : number;
      const negative = floatWords[1] >> 31;
      high = floatWords[1] ^ (negative | SIGN_BIT);
      low = floatWords[0] ^ negative;
    }
    this.entries[at] = descending ? ~high : high;
    this.entries[at + 1] = descending ? ~low : low;
  }

  /** Sorts by one half of the prefix, low byte first, passing over the bytes that all rows share. */
  private sortWord(from: number, to: number, word: number): void {
    let source = this.entries;
    let target = this.spare;
    const [start, end] = [3 * from, 3 * to];
    let differing = 0;
    for (let at = start + word; at < end; at += 3) differing |= source[at] ^ source[start + word];
    for (let shift = 0; shift < 32; shift += 8) {
      if (((differing >>> shift) & 255) === 0) continue;
      counts.fill(0);
      for (let at = start + word; at < end; at += 3) counts[(source[at] >>> shift) & 255] += 3;
      for (let byte = 0, position = start; byte < 256; byte++) {
        const size = counts[byte];
        counts[byte] = position;
        position += size;
      }
      for (let at = start; at < end; at += 3) {
        const to = (counts[(source[at + word] >>> shift) & 255] += 3) - 3;
        target[to] = source[at];
        target[to + 1] = source[at + 1];
        target[to + 2] = source[at + 2];
      }
      [source, target] = [target, source];
    }
    if (source !== this.entries) this.entries.set(source.subarray(start, end), start);
  }
}

/** The numbers of `count` rows, held by column, in the order that a stable sort by `rowComparator(keys)` gives. */
export function sortedOrder(
  columns: readonly (readonly Value[])[],
  count: number,
  keys: readonly OrderKey[],
  tick: () => void,
): Int32Array {
  return new RadixSort(columns, count, keys, tick).order();
}
