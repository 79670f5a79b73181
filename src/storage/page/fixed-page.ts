/**
 * The fixed page: equal slots, and a bitmap of those in use.
 *
 *   0   zero (u32)     4   kind (u8)            6   slots (u16)
 *   8   page id (u32)  12  record count (u16)   14  free slots (u16)
 *   16  the bitmap: slot n is bit n % 8 of byte n / 8
 *   then the slots; a record is a validity byte (1 while it is live), then its padded tuple
 */
import { copyBytes, initTaggedPage, type Page } from './page.js';

const SLOT_COUNT = 6;
const PAGE_ID = 8;
const RECORD_COUNT = 12;
const FREE_SLOTS = 14;
const BITMAP = 16;
export const VALIDITY_SIZE = 1;

/** How many tuples of a size a page can hold. */
export function maxSlotsPerPage(pageSize: number, tupleSize: number): number {
  return Math.floor(((pageSize - BITMAP) * 8) / ((VALIDITY_SIZE + tupleSize) * 8 + 1));
}

export function pageIdOf({ view }: Page): number {
  return view.getUint32(PAGE_ID, true);
}

export function setPageId({ view }: Page, pageNumber: number): void {
  view.setUint32(PAGE_ID, pageNumber, true);
}

export function recordCount({ view }: Page): number {
  return view.getUint16(RECORD_COUNT, true);
}

export function freeSlots({ view }: Page): number {
  return view.getUint16(FREE_SLOTS, true);
}

export function isOccupied({ bytes }: Page, slot: number): boolean {
  return (bytes[BITMAP + (slot >> 3)] & (1 << (slot & 7))) !== 0;
}

/** The fixed pages of one table. */
export class FixedPageFormat {
  readonly recordSize: number;
  private readonly firstRecord: number;

  constructor(
    readonly tupleSize: number,
    readonly slots: number,
  ) {
    this.recordSize = VALIDITY_SIZE + tupleSize;
    this.firstRecord = BITMAP + Math.ceil(slots / 8);
  }

  init(page: Page, pageNumber: number): void {
    initTaggedPage(page, 'fixed');
    page.view.setUint16(SLOT_COUNT, this.slots, true);
    setPageId(page, pageNumber);
    this.setRecordCount(page, 0);
  }

  /** Where a slot's tuple starts, after its validity byte. */
  tupleOffset(slot: number): number {
    return this.firstRecord + slot * this.recordSize + VALIDITY_SIZE;
  }

  /** Puts a tuple in the first free slot, of which there must be one, and returns the slot. */
  add(page: Page, tuple: Uint8Array, start: number): number {
    const { bytes } = page;
    let at = BITMAP;
    while (bytes[at] === 0xff) at++;
    const lowestClearBit = ~bytes[at] & (bytes[at] + 1);
    const slot = (at - BITMAP) * 8 + 31 - Math.clz32(lowestClearBit);
    bytes[at] |= lowestClearBit;
    bytes[this.tupleOffset(slot) - VALIDITY_SIZE] = 1;
    this.overwrite(page, slot, tuple, start);
    this.setRecordCount(page, recordCount(page) + 1);
    return slot;
  }

  overwrite(page: Page, slot: number, tuple: Uint8Array, start: number): void {
    copyBytes(tuple, start, this.tupleSize, page.bytes, this.tupleOffset(slot));
  }

  delete(page: Page, slot: number): void {
    page.bytes[BITMAP + (slot >> 3)] &= ~(1 << (slot & 7));
    page.bytes[this.tupleOffset(slot) - VALIDITY_SIZE] = 0;
    this.setRecordCount(page, recordCount(page) - 1);
  }

  /** What is wrong with the page's structure, if anything. */
  problem(page: Page, pageNumber: number): string | undefined {
    if (pageIdOf(page) !== pageNumber) return 'it has the id of another page';
    if (page.view.getUint16(SLOT_COUNT, true) !== this.slots) return 'its number of slots disagrees with the catalog';
    let occupied = 0;
    for (let slot = 0; slot < this.slots; slot++) {
      const bit = isOccupied(page, slot) ? 1 : 0;
      if (page.bytes[this.tupleOffset(slot) - VALIDITY_SIZE] !== bit) return `slot ${slot} disagrees with the bitmap`;
      occupied += bit;
    }
    const agrees = occupied === recordCount(page) && this.slots - occupied === freeSlots(page);
    return agrees ? undefined : 'its counts disagree with the bitmap';
  }

  private setRecordCount({ view }: Page, count: number): void {
    view.setUint16(RECORD_COUNT, count, true);
    view.setUint16(FREE_SLOTS, this.slots - count, true);
  }
}
