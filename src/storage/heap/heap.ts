/**
 * A table's tuples, in no order. This is what the two layouts have in common: an insert tries the page that took the
 * last one, then a page from the free-space map, then the free list, and only then a new page.
 */
import { sqlError, type RookError } from '../../types/error.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import type { Frame } from '../buffer/frame.js';
import { HEADER } from '../page/header-page.js';
import type { Page } from '../page/page.js';
import type { Chain } from '../pager/overflow.js';
import type { PageFile, PageSink } from '../pager/page-file.js';
import type { TupleLayout } from '../tuple/tuple-layout.js';
import { FreeSpaceMap } from './free-space-map.js';

export const FIRST_DATA_PAGE = 1;
/** What `locate` returns in place of an offset. */
export const NO_TUPLE = -1;
export const OVERFLOWED = -2;

export function tidOf(pageNumber: number, slot: number): number {
  return pageNumber * SLOTS_PER_TID_PAGE + slot;
}

export function pageOfTid(tid: number): number {
  return Math.floor(tid / SLOTS_PER_TID_PAGE);
}

export function slotOfTid(tid: number): number {
  return tid & (SLOTS_PER_TID_PAGE - 1);
}

/** The live tuples of a page. */
export interface TupleList {
  count: number;
  readonly offsets: Int32Array;
  readonly slots: Uint16Array;
  hasOverflow: boolean;
}

export function tupleList({ maxSlots }: Heap): TupleList {
  return { count: 0, offsets: new Int32Array(maxSlots), slots: new Uint16Array(maxSlots), hasOverflow: false };
}

/** A tuple as its page holds it. */
export interface StoredTuple {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly length: number;
}

export abstract class Heap {
  readonly map: FreeSpaceMap;

  constructor(
    readonly file: PageFile,
    readonly layout: TupleLayout,
  ) {
    this.map = new FreeSpaceMap(file);
  }

  /** The most tuples that a page can hold. */
  abstract readonly maxSlots: number;
  abstract initPage(page: Page, pageNumber: number): void;

  /** Where a slot's tuple starts, or `NO_TUPLE`, or `OVERFLOWED`. The page may be of any kind. */
  abstract locate(page: Page, slot: number): number;
  /** The chain of a slot that is `OVERFLOWED`. */
  abstract chainOf(page: Page, slot: number): Chain;
  /** Lists a page's live tuples. The page may be of any kind. */
  abstract listTuples(page: Page, into: TupleList): void;
  /** The bytes that a live slot's tuple, or its stub, takes. */
  abstract storedLength(page: Page, slot: number): number;
  /** What is wrong with a data page's structure, if anything. */
  abstract problem(page: Page, pageNumber: number): string | undefined;

  /** What goes in the page for a tuple: itself, or a stub once the tuple has been written to a chain. */
  abstract toStored(sink: PageSink, bytes: Uint8Array, start: number, length: number): StoredTuple;
  /** Adds to a page that has had no deletes, and returns the slot, or -1 if the page is full. */
  abstract appendTo(page: Page, tuple: StoredTuple): number;

  /** Replaces a tuple, and returns its tid, which is another if it had to move. The bytes must not lie in a frame. */
  abstract update(tid: number, bytes: Uint8Array, length: number): number;
  abstract delete(tid: number): void;

  protected abstract fits(frame: Frame, length: number): boolean;
  /** Adds to a page that fits the tuple and is being modified, and returns the slot. */
  protected abstract addTo(frame: Frame, tuple: StoredTuple): number;
  /** A page's room, in the units of the free-space map. A page that does not fit a tuple has less than it needs. */
  protected abstract roomIn(frame: Frame): number;
  /** The room that a tuple needs, in the same units. */
  protected abstract roomFor(length: number): number;

  /** Gives a new table its header and its first data page. */
  create(): void {
    this.file.create();
    this.startPage(this.file.append());
  }

  /** Adds a tuple, and returns its tid. The bytes must not lie in a frame. */
  insert(bytes: Uint8Array, start: number, length: number): number {
    const tid = this.place(this.toStored(this.file, bytes, start, length));
    this.file.countTuples(1, length);
    return tid;
  }

  /** Puts a tuple in a page that already has room for it, and returns its tid, or 0 if there is no such page. */
  placeInRoom(tuple: StoredTuple): number {
    const { file } = this;
    for (let pageNumber = file.field(HEADER.insertPage); ;) {
      if (pageNumber !== 0) {
        const frame = file.page(pageNumber);
        if (this.fits(frame, tuple.length)) return tidOf(pageNumber, this.addTo(file.modify(frame), tuple));
        this.map.lower(pageNumber, this.roomIn(frame));
      }
      pageNumber = this.map.find(this.roomFor(tuple.length));
      file.setField(HEADER.insertPage, pageNumber);
      if (pageNumber === 0) return 0;
    }
  }

  /** Makes an allocated page an empty data page, and the one that the next insert tries. */
  startPage(pageNumber: number): void {
    this.initPage(this.file.overwrite(pageNumber), pageNumber);
    this.file.setField(HEADER.insertPage, pageNumber);
  }

  /** Tells the map how much room a page has now. */
  recordRoom(pageNumber: number): void {
    this.map.raise(pageNumber, this.roomIn(this.file.page(pageNumber)));
  }

  /** Puts a data page on the free list. */
  release(pageNumber: number): void {
    this.file.free(pageNumber);
    this.map.lower(pageNumber, 0);
    if (this.file.field(HEADER.insertPage) === pageNumber) this.file.setField(HEADER.insertPage, 0);
  }

  /** The frame of a tid's page, unless the tid lies outside the table. */
  frameOf(tid: number): Frame | undefined {
    const pageNumber = pageOfTid(tid);
    return pageNumber >= FIRST_DATA_PAGE && pageNumber < this.file.pageCount ? this.file.page(pageNumber) : undefined;
  }

  protected place(tuple: StoredTuple): number {
    const tid = this.placeInRoom(tuple);
    if (tid !== 0) return tid;
    this.startPage(this.file.allocate());
    return this.placeInRoom(tuple);
  }

  /** The frame of a live tuple, ready to be changed. */
  protected modifyPageOf(tid: number): Frame {
    const frame = this.frameOf(tid);
    if (!frame || this.locate(frame, slotOfTid(tid)) === NO_TUPLE) throw noSuchTuple(tid);
    return this.file.modify(frame);
  }
}

export function noSuchTuple(tid: number): RookError {
  return sqlError('undefinedObject', `there is no tuple at (${pageOfTid(tid)},${slotOfTid(tid)})`);
}
