/**
 * Before-images: what a dirty page held when a savepoint was set.
 *
 * An image starts as a whole copy, and most are dropped when their statement ends. Those that last form a version
 * chain for each page, in which only the newest is whole. Each older one is a reverse delta: the bytes in which it
 * differs from the next. So a savepoint costs about what was changed under it, however many are open.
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
  bytes: Uint8Array;
  newer: BeforeImage | undefined;
  older: BeforeImage | undefined;
  isChained: boolean;
}

function deltaBetween(from: Int32Array, to: Int32Array): Uint8Array {
  const runs: number[] = [];
  for (let start = 0; start < to.length; start++) {
    if (from[start] === to[start]) continue;
    let end = start + 1;
    // A gap that is no longer than a run's header is cheaper to copy than to skip.
    for (let i = end; i < to.length && i <= end + RUN_HEADER_WORDS; i++) if (from[i] !== to[i]) end = i + 1;
    runs.push(start, end - start);
    for (; start < end; start++) runs.push(to[start]);
  }
  return new Uint8Array(Int32Array.from(runs).buffer);
}

function applyDelta(delta: Int32Array, page: Int32Array): void {
  for (let i = 0; i < delta.length;) {
    const start = delta[i++];
    const end = start + delta[i++];
    for (let word = start; word < end; word++) page[word] = delta[i++];
  }
}

function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / Int32Array.BYTES_PER_ELEMENT);
}

export class BeforeImages {
  private readonly spareCopies: Uint8Array[] = [];
  /** The whole image at the head of each page's chain. */
  private readonly newest = new WeakMap<PooledFile, Map<number, BeforeImage>>();

  take(file: PooledFile, pageNumber: number, page: Uint8Array): BeforeImage {
    const spare = this.spareCopies.pop();
    const bytes = spare?.length === page.length ? spare : new Uint8Array(page.length);
    bytes.set(page);
    return { file, pageNumber, bytes, newer: undefined, older: undefined, isChained: false };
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
    const whole = older.bytes;
    older.bytes = deltaBetween(wordsOf(image.bytes), wordsOf(whole));
    older.newer = image;
    image.older = older;
    this.recycle(whole);
  }

  /** Copies the image into `page` and drops it. It is whole, because changes are undone from the newest back. */
  restore(image: BeforeImage, page: Uint8Array): void {
    page.set(image.bytes);
    this.drop(image);
  }

  drop(image: BeforeImage): void {
    const { older, newer, bytes } = image;
    if (older) older.newer = newer;
    if (newer) {
      newer.older = older;
      if (older) older.bytes = Uint8Array.from([...bytes, ...older.bytes]);
    } else if (older) {
      applyDelta(wordsOf(older.bytes), wordsOf(bytes));
      older.bytes = bytes;
      this.newest.get(image.file)?.set(image.pageNumber, older);
    } else {
      if (image.isChained) this.newest.get(image.file)?.delete(image.pageNumber);
      this.recycle(bytes);
    }
  }

  private recycle(copy: Uint8Array): void {
    if (this.spareCopies.length < MAX_SPARE_COPIES) this.spareCopies.push(copy);
  }
}
