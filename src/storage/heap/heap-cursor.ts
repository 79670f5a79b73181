/** What the two cursors share: a batch of tuples from one page, which stays pinned until the batch ends. */
import type { BufferPool, ReplacementHint } from '../buffer/buffer-pool.js';
import type { Frame } from '../buffer/frame.js';
import { readChain } from '../pager/overflow.js';
import { viewOf } from '../tuple/tuple-codec.js';
import { NO_TUPLE, OVERFLOWED, tidOf, type Heap, type TupleList } from './heap.js';
import type { TupleCursor } from './tuple-cursor.js';

const NO_BYTES = Buffer.alloc(0);
const NO_VIEW = viewOf(NO_BYTES);

export abstract class HeapCursor implements TupleCursor, TupleList {
  bytes: Buffer = NO_BYTES;
  view = NO_VIEW;
  count = 0;
  readonly offsets: Int32Array;
  readonly slots: Uint16Array;
  hasOverflow = false;

  protected readonly pool: BufferPool;
  protected pageNumber = 0;
  protected pinEpoch = 0;
  private pinned: Frame | undefined;

  constructor(
    protected readonly heap: Heap,
    capacity: number,
  ) {
    this.pool = heap.file.store.pool;
    this.offsets = new Int32Array(capacity);
    this.slots = new Uint16Array(capacity);
  }

  abstract next(): boolean;
  abstract close(): void;

  tid(position: number): number {
    return tidOf(this.pageNumber, this.slots[position]);
  }

  /** Starts a batch from a frame. */
  protected startBatch(frame: Frame): void {
    this.pinned = this.pool.pin(frame);
    this.pinEpoch = this.pool.pinEpoch;
    this.pageNumber = frame.pageNumber;
    this.bytes = frame.bytes;
    this.view = frame.view;
  }

  /** Makes one tuple the batch, if it is live. Returns what `Heap.locate` said of it. */
  protected startBatchOfOne(pageNumber: number, slot: number): number {
    const frame = this.heap.file.page(pageNumber);
    const offset = this.heap.locate(frame, slot);
    if (offset === NO_TUPLE) return offset;
    if (offset === OVERFLOWED) {
      this.pageNumber = pageNumber;
      this.bytes = readChain(this.heap.file, this.heap.chainOf(frame, slot));
      this.view = viewOf(this.bytes);
    } else {
      this.startBatch(frame);
    }
    this.offsets[0] = offset === OVERFLOWED ? 0 : offset;
    this.slots[0] = slot;
    this.count = 1;
    return offset;
  }

  /** Ends the batch. The end of a transaction may have released its pin already. */
  protected endBatch(hint: ReplacementHint = 'keep'): void {
    if (this.pinned && this.pinEpoch === this.pool.pinEpoch) this.pool.unpin(this.pinned, hint);
    this.pinned = undefined;
    this.count = 0;
  }
}
