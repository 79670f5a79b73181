/**
 * Reads a heap from its first page to its last, in runs that grow as the scan goes on.
 *
 * A large table must not flush the pool's hot pages, which is called sequential flooding. So each page that the scan
 * itself brought in is made the next victim once it is passed, and when the pool is full the scan reuses its own frames.
 * A table that fits the pool and is scanned again is kept. One that cannot fit, or will not be read again, passes
 * through the same few frames, like PostgreSQL's ring buffer, and never fills the pool at all.
 */
import type { ReplacementHint } from '../buffer/buffer-pool.js';
import type { Frame } from '../buffer/frame.js';
import { HeapCursor } from './heap-cursor.js';
import { FIRST_DATA_PAGE, NO_TUPLE, type Heap } from './heap.js';

const MAX_RUN_BYTES = 256 * 1024;
/** A run takes at most this part of the pool. */
const MAX_RUN_SHARE = 1 / 8;
/** A table within this part of the pool is kept from its first scan on. */
const SMALL_TABLE_SHARE = 1 / 4;
const PAGES_BETWEEN_REPORTS = 64;

export class ScanCursor extends HeapCursor {
  private nextPage = FIRST_DATA_PAGE;
  private endPage: number;
  /** What to do with the pages that the scan itself has read from disk, once it has passed them. */
  private readonly hint: ReplacementHint;
  /** The pinned frames of the pages from `nextPage` on, last page first. */
  private readAhead: Frame[] = [];
  private readAheadEpoch = 0;
  private runLength = 2;
  private isBatchFromDisk = false;
  /** The slots still to be returned one at a time, of a page that has an overflow stub; last slot first. */
  private singleSlots: number[] = [];
  private rows = 0;

  constructor(
    heap: Heap,
    private readonly task: string,
    once: boolean,
  ) {
    super(heap, heap.maxSlots);
    const { file } = heap;
    this.endPage = file.pageCount;
    const share = (this.endPage * file.pageSize) / this.pool.capacity;
    if (once || share > 1) this.hint = 'evict';
    else this.hint = file.scanCount++ > 0 || share <= SMALL_TABLE_SHARE ? 'keep' : 'demote';
  }

  next(): boolean {
    for (;;) {
      this.endBatch(this.isBatchFromDisk ? this.hint : 'keep');
      if (this.singleSlots.length > 0) {
        if (this.startBatchOfOne(this.nextPage - 1, this.singleSlots.pop() as number) !== NO_TUPLE) return true;
        continue;
      }
      if (this.nextPage >= this.endPage) return false;
      if (this.nextPage % PAGES_BETWEEN_REPORTS === 0) this.report();

      this.heap.listTuples(this.startPageBatch(this.nextPage++), this);
      this.rows += this.count;
      if (this.hasOverflow) this.singleSlots = Array.from(this.slots.subarray(0, this.count)).reverse();
      else if (this.count > 0) return true;
    }
  }

  close(): void {
    this.endBatch();
    this.dropReadAhead();
    this.singleSlots = [];
    this.endPage = 0;
  }

  private startPageBatch(pageNumber: number): Frame {
    const { pool } = this;
    const { file } = this.heap;
    if (this.readAheadEpoch !== pool.pinEpoch) this.dropReadAhead();
    if (this.readAhead.length === 0 && !file.frames.has(pageNumber)) this.readRun(pageNumber);
    const prefetched = this.readAhead.pop();
    this.isBatchFromDisk = prefetched !== undefined;
    // A page that has changed since it was read ahead has moved to another frame.
    const isCurrent = prefetched?.file === file;
    if (prefetched) pool.unpin(prefetched);
    const frame = isCurrent ? prefetched : file.page(pageNumber);
    this.startBatch(frame);
    return frame;
  }

  private readRun(firstPage: number): void {
    const { pool } = this;
    const { file } = this.heap;
    const bytes = pool.isCaching ? Math.min(MAX_RUN_BYTES, pool.capacity * MAX_RUN_SHARE) : 0;
    this.runLength = Math.max(1, Math.min(2 * this.runLength, Math.floor(bytes / file.pageSize)));
    const frames = pool.load(file, firstPage, Math.min(this.runLength, this.endPage - firstPage));
    this.readAhead = frames.map((frame) => pool.pin(frame)).reverse();
    this.readAheadEpoch = pool.pinEpoch;
  }

  private dropReadAhead(): void {
    if (this.readAheadEpoch === this.pool.pinEpoch) for (const frame of this.readAhead) this.pool.unpin(frame);
    this.readAhead = [];
    this.readAheadEpoch = this.pool.pinEpoch;
  }

  private report(): void {
    const progress = { task: this.task, rows: this.rows, fraction: this.nextPage / this.endPage };
    this.heap.file.store.monitor.onWork?.(progress);
  }
}
