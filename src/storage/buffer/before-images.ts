/**
 * Before-images: what a dirty page held when a savepoint was set.
 *
 * An image starts as a whole copy, and most are dropped when their statement ends. Those that last form a chain for
 * each page, in which only the newest is whole. Each older one is a reverse delta: the bytes in which it differs from
 * the next. So a savepoint costs about what was changed under it, however many are open.
 *
 * A delta is a series of runs, all in 32-bit words: the run's offset, its length, and its words. Later runs win.
 */
import type { PooledFile } from './frame.js';

/** Whole copies that are kept for the next statement. */
const MAX_SPARE_COPIES = 16;
const RUN_HEADER_WORDS = 2;

export interface BeforeImage {
  readonly file: PooledFile;
  readonly pageNumber: number;
  /** The whole page, or if `newer` is set, the delta from that image to this. */
  words: Int32Array;
  newer: BeforeImage | undefined;
  older: BeforeImage | undefined;
  isChained: boolean;
}

function deltaBetween(from: Int32Array, to: Int32Array): Int32Array {
  const runs: number[] = [];
  for (let start = 0; start < to.length; start++) {
    if (from[start] === to[start]) continue;
    let end = start + 1;
    // A gap that is no longer than a run's header is cheaper to copy than to skip.
    for (let i = end; i < to.length && i <= end + RUN_HEADER_WORDS; i++) if (from[i] !== to[i]) end = i + 1;
    runs.push(start, end - start);
    for (; start < end; start++) runs.push(to[start]);
  }
  return Int32Array.from(runs);
}

function applyDelta(delta: Int32Array, page: Int32Array): void {
  for (let i = 0; i < delta.length;) {
    const start = delta[i++];
    const end = start + delta[i++];
    for (let word = start; word < end; word++) page[word] = delta[i++];
  }
}

function wordsOf(bytes: Buffer): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / Int32Array.BYTES_PER_ELEMENT);
}

export class BeforeImages {
  private readonly spareCopies: Int32Array[] = [];
  /** The whole image at the head of each page's chain. */
  private readonly newest = new WeakMap<PooledFile, Map<number, BeforeImage>>();

  take(file: PooledFile, pageNumber: number, bytes: Buffer): BeforeImage {
    const page = wordsOf(bytes);
    const spare = this.spareCopies.pop();
    const words = spare?.length === page.length ? spare : new Int32Array(page.length);
    words.set(page);
    return { file, pageNumber, words, newer: undefined, older: undefined, isChained: false };
  }

  /** Puts an image that is going to last at the head of its page's chain. Call this in the order they were taken. */
  chain(image: BeforeImage): void {
    if (image.isChained) return;
    image.isChained = true;
    let heads = this.newest.get(image.file);
    if (!heads) this.newest.set(image.file, (heads = new Map()));
    const older = heads.get(image.pageNumber);
    heads.set(image.pageNumber, image);
    if (!older) return;
    const whole = older.words;
    older.words = deltaBetween(image.words, whole);
    older.newer = image;
    image.older = older;
    this.recycle(whole);
  }

  /** Copies the image into `bytes` and drops it. It is whole, because changes are undone from the newest back. */
  restore(image: BeforeImage, bytes: Buffer): void {
    wordsOf(bytes).set(image.words);
    this.drop(image);
  }

  drop(image: BeforeImage): void {
    const { older, newer, words } = image;
    if (older) older.newer = newer;
    if (newer) {
      newer.older = older;
      if (older) older.words = Int32Array.from([...words, ...older.words]);
    } else if (older) {
      applyDelta(older.words, words);
      older.words = words;
      this.newest.get(image.file)?.set(image.pageNumber, older);
    } else {
      if (image.isChained) this.newest.get(image.file)?.delete(image.pageNumber);
      this.recycle(words);
    }
  }

  private recycle(words: Int32Array): void {
    if (this.spareCopies.length < MAX_SPARE_COPIES) this.spareCopies.push(words);
  }
}
