/**
 * The heap of slotted pages. Deleted slots are used again, a page is compacted when a tuple needs its holes, and a
 * page that loses its last tuple goes to the free list.
 *
 * A tuple too long for a page goes to an overflow chain, and leaves a stub: the overflow flag (u8), then the chain's
 * reference.
 */
import { UNKNOWN_SPACE, type Frame } from '../buffer/frame.js';
import type { Page } from '../page/page.js';
import {
  ITEM_ID_SIZE,
  ITEM_LENGTH,
  SLOTTED_HEADER_SIZE,
  compactItems,
  deleteItem,
  firstUnusedSlot,
  freeSpace,
  initSlottedPage,
  itemCount,
  itemLength,
  itemOffset,
  lowerOf,
  maxTupleLength,
  overwriteItem,
  putItem,
  reclaimableSpace,
  slottedPageProblem,
} from '../page/slotted-page.js';
import {
  CHAIN_REFERENCE_SIZE,
  chainAt,
  freeChain,
  putChainReference,
  writeChain,
  type Chain,
} from '../pager/overflow.js';
import type { PageSink } from '../pager/page-file.js';
import { OVERFLOW_FLAG } from '../tuple/tuple-layout.js';
import { MAX_ROOM } from './free-space-map.js';
import {
  FIRST_DATA_PAGE,
  Heap,
  NO_TUPLE,
  OVERFLOWED,
  pageOfTid,
  slotOfTid,
  type StoredTuple,
  type TupleList,
} from './heap.js';

const STUB_REFERENCE = 1;
export const STUB_SIZE = STUB_REFERENCE + CHAIN_REFERENCE_SIZE;

export class SlottedHeap extends Heap {
  readonly maxSlots = Math.floor(this.file.pageSize / (ITEM_ID_SIZE + 1));
  private readonly roomUnit = this.file.pageSize / (MAX_ROOM + 1);

  initPage(page: Page): void {
    initSlottedPage(page);
  }

  locate(page: Page, slot: number): number {
    if (slot >= itemCount(page) || itemLength(page, slot) === 0) return NO_TUPLE;
    const offset = itemOffset(page, slot);
    return page.bytes[offset] & OVERFLOW_FLAG ? OVERFLOWED : offset;
  }

  chainOf(page: Page, slot: number): Chain {
    return chainAt(page, itemOffset(page, slot) + STUB_REFERENCE);
  }

  listTuples(page: Page, into: TupleList): void {
    const { bytes, view } = page;
    const { offsets, slots } = into;
    const lower = Math.min(lowerOf(page), bytes.length) | 0;
    let count = 0;
    let flags = 0;
    for (let slot = 0, at = SLOTTED_HEADER_SIZE; at < lower; slot++, at += ITEM_ID_SIZE) {
      const length = view.getInt32(at + ITEM_LENGTH, true);
      if (length === 0) continue;
      const offset = view.getInt32(at, true);
      if (length === STUB_SIZE) flags |= bytes[offset];
      offsets[count] = offset;
      slots[count++] = slot;
    }
    into.count = count;
    into.hasOverflow = (flags & OVERFLOW_FLAG) !== 0;
  }

  storedLength(page: Page, slot: number): number {
    return itemLength(page, slot);
  }

  problem(page: Page): string | undefined {
    return slottedPageProblem(page);
  }

  toStored(sink: PageSink, bytes: Uint8Array, start: number, length: number): StoredTuple {
    if (length <= maxTupleLength(sink.pageSize)) return { bytes, start, length };
    const stub = Buffer.alloc(STUB_SIZE, OVERFLOW_FLAG);
    putChainReference(stub, STUB_REFERENCE, writeChain(sink, bytes, start, length));
    return { bytes: stub, start: 0, length: STUB_SIZE };
  }

  appendTo(page: Page, { bytes, start, length }: StoredTuple): number {
    if (freeSpace(page) < length + ITEM_ID_SIZE) return -1;
    const slot = itemCount(page);
    putItem(page, slot, bytes, start, length);
    return slot;
  }

  update(tid: number, bytes: Uint8Array, length: number): number {
    const slot = slotOfTid(tid);
    const oldLength = this.dropChain(tid);
    const tuple = this.toStored(this.file, bytes, 0, length);
    this.file.countTuples(0, length - oldLength);

    const frame = this.file.modify(this.file.page(pageOfTid(tid)));
    const growth = tuple.length - itemLength(frame, slot);
    if (growth > 0 && growth > this.reclaimable(frame)) {
      // Placed first, so that the row cannot come back to this very tid by way of the free list.
      const moved = this.place(tuple);
      this.removeItem(tid);
      return moved;
    }
    if (growth !== 0) frame.reclaimableSpace = this.reclaimable(frame) - growth;
    if (growth <= 0) {
      overwriteItem(frame, slot, tuple.bytes, tuple.start, tuple.length);
      if (-growth >= this.roomUnit) this.recordRoom(frame.pageNumber);
      return tid;
    }
    deleteItem(frame, slot);
    if (freeSpace(frame) < tuple.length) this.closeHoles(frame, itemCount(frame));
    putItem(frame, slot, tuple.bytes, tuple.start, tuple.length);
    return tid;
  }

  delete(tid: number): void {
    this.file.countTuples(-1, -this.dropChain(tid));
    this.removeItem(tid);
  }

  /** Closes a page's holes. Its tuples keep their tids. */
  compact(pageNumber: number): void {
    const page = this.file.bulkRead(pageNumber);
    const count = itemCount(page);
    if (count <= 0 || (this.reclaimable(page) === freeSpace(page) && itemLength(page, count - 1) !== 0)) return;
    const frame = this.file.modify(page);
    this.closeHoles(frame, 0);
    frame.clearSpaceCache();
    this.recordRoom(pageNumber);
  }

  protected fits(frame: Frame, length: number): boolean {
    if (freeSpace(frame) >= length + ITEM_ID_SIZE) return true;
    if (lowerOf(frame) === 0) return false;
    frame.usedSlots = firstUnusedSlot(frame, frame.usedSlots);
    return this.reclaimable(frame) >= length + (frame.usedSlots < itemCount(frame) ? 0 : ITEM_ID_SIZE);
  }

  protected addTo(frame: Frame, { bytes, start, length }: StoredTuple): number {
    const slot = firstUnusedSlot(frame, frame.usedSlots);
    const needed = length + (slot < itemCount(frame) ? 0 : ITEM_ID_SIZE);
    if (freeSpace(frame) < needed) this.closeHoles(frame, itemCount(frame));
    putItem(frame, slot, bytes, start, length);
    frame.usedSlots = slot + 1;
    if (frame.reclaimableSpace !== UNKNOWN_SPACE) frame.reclaimableSpace -= needed;
    return slot;
  }

  protected roomIn(frame: Frame): number {
    return lowerOf(frame) === 0 ? 0 : Math.floor(this.reclaimable(frame) / this.roomUnit);
  }

  protected roomFor(length: number): number {
    return Math.ceil((length + ITEM_ID_SIZE) / this.roomUnit);
  }

  private closeHoles(frame: Frame, keptSlots: number): void {
    this.file.store.trace?.('compact', `page ${frame.pageNumber}`, this.file.fileId);
    compactItems(frame, keptSlots);
  }

  private reclaimable(frame: Frame): number {
    if (frame.reclaimableSpace === UNKNOWN_SPACE) frame.reclaimableSpace = reclaimableSpace(frame);
    return frame.reclaimableSpace;
  }

  /** Frees a live tuple's chain if it has one, and returns the tuple's whole length. */
  private dropChain(tid: number): number {
    const frame = this.modifyPageOf(tid);
    const slot = slotOfTid(tid);
    if (this.locate(frame, slot) !== OVERFLOWED) return itemLength(frame, slot);
    const chain = this.chainOf(frame, slot);
    freeChain(this.file, chain);
    return chain.length;
  }

  private removeItem(tid: number): void {
    const pageNumber = pageOfTid(tid);
    const slot = slotOfTid(tid);
    const frame = this.file.modify(this.file.page(pageNumber));
    frame.reclaimableSpace = this.reclaimable(frame) + itemLength(frame, slot);
    frame.usedSlots = Math.min(frame.usedSlots, slot);
    deleteItem(frame, slot);
    const isEmpty = frame.reclaimableSpace === frame.bytes.length - lowerOf(frame);
    // The first data page always stays one, as in a new table.
    if (isEmpty && pageNumber !== FIRST_DATA_PAGE) this.release(pageNumber);
    else this.recordRoom(pageNumber);
  }
}
