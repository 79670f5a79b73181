/**
 * The heap of fixed pages. An insert takes the first free slot of the earliest page with room: no page before the
 * header's insert page has any, and the free-space map knows of all that have some after it.
 */
import { sqlError } from '../../types/error.js';
import type { Frame } from '../buffer/frame.js';
import { FixedPageFormat, freeSlots, isOccupied, maxSlotsPerPage } from '../page/fixed-page.js';
import { HEADER } from '../page/header-page.js';
import { pageKind, type Page } from '../page/page.js';
import type { Chain } from '../pager/overflow.js';
import type { PageFile, PageSink } from '../pager/page-file.js';
import type { TupleLayout } from '../tuple/tuple-layout.js';
import { Heap, NO_TUPLE, pageOfTid, slotOfTid, type StoredTuple, type TupleList } from './heap.js';

const HAS_ROOM = 1;

export class FixedHeap extends Heap {
  readonly format: FixedPageFormat;
  readonly maxSlots: number;

  constructor(file: PageFile, layout: TupleLayout, slotsPerPage: number | undefined) {
    super(file, layout);
    const tupleSize = layout.paddedSize as number;
    this.maxSlots = slotsPerPage ?? maxSlotsPerPage(file.pageSize, tupleSize);
    this.format = new FixedPageFormat(tupleSize, this.maxSlots);
  }

  initPage(page: Page, pageNumber: number): void {
    this.format.init(page, pageNumber);
  }

  locate(page: Page, slot: number): number {
    const isLive = pageKind(page) === 'fixed' && slot < this.maxSlots && isOccupied(page, slot);
    return isLive ? this.format.tupleOffset(slot) : NO_TUPLE;
  }

  chainOf(): Chain {
    throw sqlError('internalError', 'a fixed record cannot overflow');
  }

  listTuples(page: Page, into: TupleList): void {
    const slots = pageKind(page) === 'fixed' ? this.maxSlots : 0;
    let count = 0;
    for (let slot = 0; slot < slots; slot++) {
      if (!isOccupied(page, slot)) continue;
      into.offsets[count] = this.format.tupleOffset(slot);
      into.slots[count++] = slot;
    }
    into.count = count;
  }

  storedLength(): number {
    return this.format.tupleSize;
  }

  problem(page: Page, pageNumber: number): string | undefined {
    return this.format.problem(page, pageNumber);
  }

  toStored(_sink: PageSink, bytes: Uint8Array, start: number, length: number): StoredTuple {
    return { bytes, start, length };
  }

  appendTo(page: Page, tuple: StoredTuple): number {
    return freeSlots(page) > 0 ? this.format.add(page, tuple.bytes, tuple.start) : -1;
  }

  update(tid: number, bytes: Uint8Array): number {
    this.format.overwrite(this.modifyPageOf(tid), slotOfTid(tid), bytes, 0);
    this.file.countTuples(0, 0);
    return tid;
  }

  delete(tid: number): void {
    this.format.delete(this.modifyPageOf(tid), slotOfTid(tid));
    this.file.countTuples(-1, -this.format.tupleSize);
    this.recordRoom(pageOfTid(tid));
  }

  override recordRoom(pageNumber: number): void {
    super.recordRoom(pageNumber);
    const insertPage = this.file.field(HEADER.insertPage);
    if (pageNumber >= insertPage) return;
    super.recordRoom(insertPage);
    this.file.setField(HEADER.insertPage, pageNumber);
  }

  protected fits(frame: Frame): boolean {
    return pageKind(frame) === 'fixed' && freeSlots(frame) > 0;
  }

  protected addTo(frame: Frame, tuple: StoredTuple): number {
    return this.appendTo(frame, tuple);
  }

  protected roomIn(frame: Frame): number {
    return this.fits(frame) ? HAS_ROOM : 0;
  }

  protected roomFor(): number {
    return HAS_ROOM;
  }
}
