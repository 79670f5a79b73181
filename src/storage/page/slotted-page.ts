/**
 * The slotted page. ItemIds grow up from the header and tuples grow down from the end.
 *
 *   0       lower (u32): the end of the ItemIds
 *   4       upper (u32): the start of the tuples
 *   8       ItemIds: offset (u32), length (u32)
 *   upper   tuples
 *
 * A deleted item has length 0, and keeps its offset until compaction closes its hole. A tuple keeps its slot number
 * for life, wherever in the page it is moved. The gap between `lower` and `upper` is all zeros.
 */
import { copyBytes, type Page } from './page.js';

const LOWER = 0;
const UPPER = 4;
export const SLOTTED_HEADER_SIZE = 8;
export const ITEM_ID_SIZE = 8;
export const ITEM_LENGTH = 4;

export function initSlottedPage(page: Page): void {
  page.bytes.fill(0);
  setBounds(page, SLOTTED_HEADER_SIZE, page.bytes.length);
}

export function lowerOf({ view }: Page): number {
  return view.getUint32(LOWER, true);
}

export function upperOf({ view }: Page): number {
  return view.getUint32(UPPER, true);
}

export function setBounds({ view }: Page, lower: number, upper: number): void {
  view.setUint32(LOWER, lower, true);
  view.setUint32(UPPER, upper, true);
}

/** The number of ItemIds, live and deleted. It is negative for a page of another kind. */
export function itemCount(page: Page): number {
  return (lowerOf(page) - SLOTTED_HEADER_SIZE) / ITEM_ID_SIZE;
}

export function itemOffset({ view }: Page, slot: number): number {
  return view.getUint32(SLOTTED_HEADER_SIZE + slot * ITEM_ID_SIZE, true);
}

export function itemLength({ view }: Page, slot: number): number {
  return view.getUint32(SLOTTED_HEADER_SIZE + slot * ITEM_ID_SIZE + ITEM_LENGTH, true);
}

function setItem({ view }: Page, slot: number, offset: number, length: number): void {
  view.setUint32(SLOTTED_HEADER_SIZE + slot * ITEM_ID_SIZE, offset, true);
  view.setUint32(SLOTTED_HEADER_SIZE + slot * ITEM_ID_SIZE + ITEM_LENGTH, length, true);
}

/** The longest tuple that an empty page takes. */
export function maxTupleLength(pageSize: number): number {
  return pageSize - SLOTTED_HEADER_SIZE - ITEM_ID_SIZE;
}

/** The gap between the ItemIds and the tuples. */
export function freeSpace(page: Page): number {
  return upperOf(page) - lowerOf(page);
}

/** The gap, and the holes that deleted and shrunken tuples have left. */
export function reclaimableSpace(page: Page): number {
  let space = page.bytes.length - lowerOf(page);
  for (let slot = itemCount(page) - 1; slot >= 0; slot--) space -= itemLength(page, slot);
  return space;
}

/** The first slot from `from` on that holds no tuple: a deleted item's, or else a new one. */
export function firstUnusedSlot(page: Page, from: number): number {
  const count = itemCount(page);
  let slot = Math.min(from, count);
  while (slot < count && itemLength(page, slot) !== 0) slot++;
  return slot;
}

/** Puts a tuple in an unused slot. The gap must hold it, and its ItemId if that is new. */
export function putItem(page: Page, slot: number, tuple: Uint8Array, start: number, length: number): void {
  const offset = upperOf(page) - length;
  copyBytes(tuple, start, length, page.bytes, offset);
  setItem(page, slot, offset, length);
  setBounds(page, Math.max(lowerOf(page), SLOTTED_HEADER_SIZE + (slot + 1) * ITEM_ID_SIZE), offset);
}

/** Replaces a tuple with one that is no longer. */
export function overwriteItem(page: Page, slot: number, tuple: Uint8Array, start: number, length: number): void {
  const offset = itemOffset(page, slot);
  copyBytes(tuple, start, length, page.bytes, offset);
  setItem(page, slot, offset, length);
}

export function deleteItem(page: Page, slot: number): void {
  setItem(page, slot, itemOffset(page, slot), 0);
}

let compactionSource = Buffer.alloc(0);

/** Closes the holes between tuples, and drops the deleted ItemIds at the end of the array, down to `keptSlots`. */
export function compactItems(page: Page, keptSlots = 0): void {
  const { bytes } = page;
  if (compactionSource.length < bytes.length) compactionSource = Buffer.alloc(bytes.length);
  compactionSource.set(bytes);

  let count = itemCount(page);
  while (count > keptSlots && itemLength(page, count - 1) === 0) count--;
  let upper = bytes.length;
  for (let slot = 0; slot < count; slot++) {
    const length = itemLength(page, slot);
    upper -= length;
    copyBytes(compactionSource, itemOffset(page, slot), length, bytes, upper);
    setItem(page, slot, length === 0 ? 0 : upper, length);
  }
  const lower = SLOTTED_HEADER_SIZE + count * ITEM_ID_SIZE;
  bytes.fill(0, lower, upper);
  setBounds(page, lower, upper);
}

/** What is wrong with `lower` and `upper`, if anything. */
export function boundsProblem(page: Page): string | undefined {
  const lower = lowerOf(page);
  const upper = upperOf(page);
  const areSound =
    lower >= SLOTTED_HEADER_SIZE && lower % ITEM_ID_SIZE === 0 && lower <= upper && upper <= page.bytes.length;
  return areSound ? undefined : `lower ${lower} and upper ${upper} are impossible`;
}

/** What is wrong with the page's structure, if anything. */
export function slottedPageProblem(page: Page): string | undefined {
  const problem = boundsProblem(page);
  if (problem) return problem;
  const upper = upperOf(page);
  const live = Array.from({ length: itemCount(page) }, (_, slot) => slot).filter((slot) => itemLength(page, slot) > 0);
  let limit = page.bytes.length;
  for (const slot of live.sort((a, b) => itemOffset(page, b) - itemOffset(page, a))) {
    const offset = itemOffset(page, slot);
    if (offset < upper || offset + itemLength(page, slot) > limit) return `item ${slot} overlaps its neighbours`;
    limit = offset;
  }
  return undefined;
}
