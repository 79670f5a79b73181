/**
 * Sorts a buffer of records: index entries, each after its length (u32).
 *
 * What a large sort costs is touching memory, so it touches little. Two passes in buffer order deal the entries into
 * buckets by the first two bytes in which they differ. Then each bucket is sorted and handed on while it is still in the
 * processor's cache.
 */
import { WORD_SIZE } from './key-words.js';
import { RadixSort, precedes } from './radix-sort.js';

export const LENGTH_SIZE = 4;
const BUCKETS = 1 << 16;
/** Fewer entries than this are one bucket. */
const MIN_DEALT = 4096;

export function entryLength(view: DataView, start: number): number {
  return view.getInt32(start - LENGTH_SIZE, true);
}

function nextEntry(view: DataView, start: number): number {
  return start + entryLength(view, start) + LENGTH_SIZE;
}

/** Lists the entries in buffer order, and says whether that is their sorted order. */
function listEntries(view: DataView, starts: Int32Array): boolean {
  let isSorted = true;
  starts[0] = LENGTH_SIZE;
  for (let i = 1; i < starts.length; i++) {
    starts[i] = nextEntry(view, starts[i - 1]);
    isSorted &&= precedes(view, starts[i - 1], view, starts[i], 0);
  }
  return isSorted;
}

/** How many bytes all the entries start with alike. */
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

/** Moves each of `places` from the beginning of its bucket to the end. */
function deal(view: DataView, starts: Int32Array, depth: number, places: Int32Array): Int32Array {
  for (let i = 0, start = LENGTH_SIZE; i < starts.length; i++, start = nextEntry(view, start)) {
    starts[places[view.getUint16(start + depth)]++] = start;
  }
  return places;
}

/** Hands on where the entries start, in order, in batches of at most `batchSize`. */
export function sortRecords(
  view: DataView,
  count: number,
  batchSize: number,
  visit: (starts: Int32Array) => void,
): void {
  const starts = new Int32Array(count);
  let shown = 0;
  if (!listEntries(view, starts)) {
    const depth = commonPrefix(view, starts);
    const sort = new RadixSort(view);
    const bucketEnds =
      count < MIN_DEALT ? [count] : deal(view, starts, depth, placeBuckets(countBuckets(view, starts, depth)));
    // The second byte may lie past the end of an entry, but then the entry is alone in having its first.
    const sharedBytes = count < MIN_DEALT ? depth : depth + 2;
    for (let bucket = 0, first = 0; bucket < bucketEnds.length; first = bucketEnds[bucket++]) {
      if (bucketEnds[bucket] - first > 1) sort.sort(starts.subarray(first, bucketEnds[bucket]), sharedBytes);
      for (; shown + batchSize <= bucketEnds[bucket]; shown += batchSize)
        visit(starts.subarray(shown, shown + batchSize));
    }
  }
  for (; shown < count; shown += batchSize) visit(starts.subarray(shown, shown + batchSize));
}
