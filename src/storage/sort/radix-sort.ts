/**
 * Sorts records where they lie, by their offsets. A word of four bytes is read from each into a typed array, and the
 * words get a least-significant-digit radix sort. Records that tie go round again with their next word.
 *
 * The records must be distinct, and none a prefix of another. Two of them then differ before either ends, so their
 * lengths do not matter, and neither do the bytes that a read past the end picks up.
 */
import { WORD_SIZE, isBelow } from './key-words.js';

const DIGIT_BITS = 8;
const DIGIT_VALUES = 1 << DIGIT_BITS;
const DIGIT_MASK = DIGIT_VALUES - 1;
/** Up to this many records, insertion sort is faster. */
const SMALL_RANGE = 24;

/** The count of each digit, and then the next place for it. No sort is interrupted, so all can share this. */
const buckets = new Int32Array(DIGIT_VALUES);

/** Bytes that must be readable after the last record. */
export const SORT_PADDING = WORD_SIZE;

/** Whether the record at `left` sorts before the one at `right`, given that they agree up to `depth`. */
export function precedes(leftView: DataView, left: number, rightView: DataView, right: number, depth: number): boolean {
  for (; ; depth += WORD_SIZE) {
    const leftWord = leftView.getInt32(left + depth);
    const rightWord = rightView.getInt32(right + depth);
    if (leftWord !== rightWord) return isBelow(leftWord, rightWord);
  }
}

function insertionSort(view: DataView, offsets: Int32Array, start: number, end: number, depth: number): void {
  for (let next = start + 1; next < end; next++) {
    const offset = offsets[next];
    let at = next;
    for (; at > start && precedes(view, offset, view, offsets[at - 1], depth); at--) offsets[at] = offsets[at - 1];
    offsets[at] = offset;
  }
}

export class RadixSort {
  private offsets: Int32Array = new Int32Array(0);
  private words = new Int32Array(0);
  private spareWords = new Int32Array(0);
  private spareOffsets = new Int32Array(0);
  /** The start, end and depth of each range that is still to be sorted. */
  private readonly pending: number[] = [];

  constructor(private readonly view: DataView) {}

  /** @param firstDepth how many bytes all the records are known to start with alike */
  sort(offsets: Int32Array, firstDepth: number): void {
    if (offsets.length <= SMALL_RANGE) return insertionSort(this.view, offsets, 0, offsets.length, firstDepth);
    if (offsets.length > this.words.length) {
      const capacity = Math.max(offsets.length, 2 * this.words.length);
      [this.words, this.spareWords, this.spareOffsets] = [0, 1, 2].map(() => new Int32Array(capacity));
    }
    this.offsets = offsets;
    const { pending } = this;
    pending.push(0, offsets.length, firstDepth);
    while (pending.length > 0) {
      const depth = pending.pop() as number;
      const end = pending.pop() as number;
      const start = pending.pop() as number;
      const differing = this.readWords(start, end, depth);
      if (differing !== 0 && !this.areWordsSorted(start, end)) this.sortWords(start, end, differing);
      this.sortTies(start, end, depth + WORD_SIZE);
    }
  }

  /** Returns the bits in which the words differ. */
  private readWords(start: number, end: number, depth: number): number {
    const { view, offsets, words } = this;
    const first = view.getInt32(offsets[start] + depth);
    let differing = 0;
    for (let i = start; i < end; i++) differing |= first ^ (words[i] = view.getInt32(offsets[i] + depth));
    return differing;
  }

  private areWordsSorted(start: number, end: number): boolean {
    const { words } = this;
    for (let i = start + 1; i < end; i++) if (isBelow(words[i], words[i - 1])) return false;
    return true;
  }

  /** One counting sort for each byte of the words, from the lowest. A byte that all the words share is skipped. */
  private sortWords(start: number, end: number, differing: number): void {
    const { words, offsets, spareWords, spareOffsets } = this;
    let isInSpare = false;
    for (let shift = 0; shift < 8 * WORD_SIZE; shift += DIGIT_BITS) {
      if (((differing >> shift) & DIGIT_MASK) === 0) continue;
      this.countDigits(isInSpare ? spareWords : words, start, end, shift);
      this.placeBuckets(start);
      if (isInSpare) this.distribute(spareWords, spareOffsets, words, offsets, start, end, shift);
      else this.distribute(words, offsets, spareWords, spareOffsets, start, end, shift);
      isInSpare = !isInSpare;
    }
    if (!isInSpare) return;
    words.set(spareWords.subarray(start, end), start);
    offsets.set(spareOffsets.subarray(start, end), start);
  }

  private countDigits(words: Int32Array, start: number, end: number, shift: number): void {
    buckets.fill(0);
    for (let i = start; i < end; i++) buckets[(words[i] >> shift) & DIGIT_MASK]++;
  }

  /** Turns each bucket's count into where its words start. */
  private placeBuckets(start: number): void {
    for (let digit = 0, next = start; digit < DIGIT_VALUES; digit++) {
      const count = buckets[digit];
      buckets[digit] = next;
      next += count;
    }
  }

  private distribute(
    words: Int32Array,
    offsets: Int32Array,
    toWords: Int32Array,
    toOffsets: Int32Array,
    start: number,
    end: number,
    shift: number,
  ): void {
    for (let i = start; i < end; i++) {
      const at = buckets[(words[i] >> shift) & DIGIT_MASK]++;
      toWords[at] = words[i];
      toOffsets[at] = offsets[i];
    }
  }

  /** Sorts each range of equal words by the bytes from `depth` on: at once if it is small, and otherwise later. */
  private sortTies(start: number, end: number, depth: number): void {
    const { words } = this;
    for (let first = start; first < end;) {
      let past = first + 1;
      while (past < end && words[past] === words[first]) past++;
      if (past - first > SMALL_RANGE) this.pending.push(first, past, depth);
      else if (past - first > 1) insertionSort(this.view, this.offsets, first, past, depth);
      first = past;
    }
  }
}
