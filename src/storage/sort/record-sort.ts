/**
 * Sorts a buffer of records in memory. A record is a string of bytes that stands after its length (u32), and is known
 * by where those bytes start. Records compare as bytes. They must be distinct, and none may be a prefix of another.
 *
 * What a large sort costs is touching memory, so this begins with one step of a most-significant-digit radix sort. Two
 * passes in buffer order deal the records into buckets by the first two bytes in which they differ. Then each bucket
 * is sorted and handed on while it is still in the processor's cache.
 */
import type { SortKeyBuffer } from '../../types/sort-key.js';
import type { Page } from '../page/page.js';
import { WORD_SIZE, copyKey } from './key-words.js';
import { RadixSort, SORT_PADDING, precedes } from './radix-sort.js';

export const LENGTH_SIZE = 4;
/** Sorted records are handed on so many at a time, which is few enough to stay in the processor's cache. */
export const BATCH_RECORDS = 1024;
const BUCKETS = 1 << 16;
/** Fewer records than this are sorted in one piece: they are not dealt, or their buckets are taken together. */
const MIN_DEALT = 4096;

export function recordLength(view: DataView, start: number): number {
  return view.getInt32(start - LENGTH_SIZE, true);
}

/** Leaves room for a record's length, and returns where its bytes will start. */
export function beginRecord(into: SortKeyBuffer): number {
  return into.extend(LENGTH_SIZE) + LENGTH_SIZE;
}

/** Makes a record of all that has been appended since `beginRecord` returned `start`. */
export function endRecord(into: SortKeyBuffer, start: number): void {
  into.reserve(SORT_PADDING);
  into.view.setInt32(start - LENGTH_SIZE, into.length - start, true);
}

/** Copies a record with its length, and returns where the copy starts. */
export function appendRecord(into: SortKeyBuffer, source: Page, start: number): number {
  const size = LENGTH_SIZE + recordLength(source.view, start);
  const at = into.extend(size);
  copyKey(source, start - LENGTH_SIZE, size, into, at);
  return at + LENGTH_SIZE;
}

function nextRecord(view: DataView, start: number): number {
  return start + recordLength(view, start) + LENGTH_SIZE;
}

/** Lists the records in buffer order, and says whether that is their sorted order. */
function listRecords(view: DataView, starts: Int32Array): boolean {
  let isSorted = true;
  starts[0] = LENGTH_SIZE;
  for (let i = 1; i < starts.length; i++) {
    starts[i] = nextRecord(view, starts[i - 1]);
    isSorted &&= precedes(view, starts[i - 1], view, starts[i], 0);
  }
  return isSorted;
}

/** How many bytes all the records start with alike. */
function commonPrefix(view: DataView, starts: Int32Array): number {
  for (let depth = 0; ; depth += WORD_SIZE) {
    const differing = differingBits(view, starts, depth);
    if (differing !== 0) return depth + (Math.clz32(differing) >> 3);
  }
}

function differingBits(view: DataView, starts: Int32Array, depth: number): number {
  const first = view.getInt32(starts[0] + depth);
  let differing = 0;
  for (let i = 1; i < starts.length; i++) differing |= first ^ view.getInt32(starts[i] + depth);
  return differing;
}

function countBuckets(view: DataView, starts: Int32Array, depth: number): Int32Array {
  const counts = new Int32Array(BUCKETS);
  for (let i = 0; i < starts.length; i++) counts[view.getUint16(starts[i] + depth)]++;
  return counts;
}

/** Turns counts into where each bucket begins. */
function placeBuckets(buckets: Int32Array): Int32Array {
  for (let bucket = 0, next = 0; bucket < BUCKETS; bucket++) {
    next += buckets[bucket];
    buckets[bucket] = next - buckets[bucket];
  }
  return buckets;
}

/** Puts each record's start in its bucket. `places` comes with where each bucket begins, and is returned with where it ends. */
function deal(view: DataView, starts: Int32Array, depth: number, places: Int32Array): Int32Array {
  for (let i = 0, start = LENGTH_SIZE; i < starts.length; i++, start = nextRecord(view, start)) {
    starts[places[view.getUint16(start + depth)]++] = start;
  }
  return places;
}

/** Yields where the records start, in order, a batch at a time. */
export function* sortRecords(view: DataView, count: number): Generator<Int32Array> {
  const starts = new Int32Array(count);
  let shown = 0;
  if (!listRecords(view, starts)) {
    const depth = commonPrefix(view, starts);
    const sort = new RadixSort(view);
    const bucketEnds =
      count < MIN_DEALT ? [count] : deal(view, starts, depth, placeBuckets(countBuckets(view, starts, depth)));
    for (let bucket = 0, first = 0; first < count; first = bucketEnds[bucket++]) {
      // Small buckets are sorted together, since each pass of a radix sort has a fixed cost.
      const ownEnd = bucketEnds[bucket];
      while (bucket + 1 < bucketEnds.length && bucketEnds[bucket + 1] - first < MIN_DEALT) bucket++;
      const end = bucketEnds[bucket];
      // The records of one bucket share two more bytes. If a record ends before the second, it is alone in its bucket.
      sort.sort(starts.subarray(first, end), count >= MIN_DEALT && end === ownEnd ? depth + 2 : depth);
      for (; shown + BATCH_RECORDS <= end; shown += BATCH_RECORDS) yield starts.subarray(shown, shown + BATCH_RECORDS);
    }
  }
  for (; shown < count; shown += BATCH_RECORDS) yield starts.subarray(shown, shown + BATCH_RECORDS);
}
