/**
 * A page of a B+tree. Its cells lie anywhere from `upper` on, and its slots list them in key order.
 *
 *   0   zero (u32)     4   kind (u8)           5   level (u8), 0 in a leaf     6   cells (u16)
 *   8   upper (u32)    12  first child (u32)   16  bytes in holes (u32)
 *   20  slots: offset (u16), length (u16)
 *
 * A leaf's cell is an entry. An interior cell is a separator, then the child (u32) that holds the entries from that
 * separator up to the next. The first child holds those below the first separator.
 */
import { copyBytes, copyOfPage, copyWords, initTaggedPage, type Page } from './page.js';

const LEVEL = 5;
const CELL_COUNT = 6;
const UPPER = 8;
const FIRST_CHILD = 12;
const HOLE_BYTES = 16;
const SLOTS = 20;
const SLOT_LENGTH = 2;
export const CELL_SLOT_SIZE = 4;
export const CHILD_SIZE = 4;

export function initIndexPage(page: Page, level: number, firstChild = 0): void {
  initTaggedPage(page, level === 0 ? 'leaf' : 'interior');
  page.bytes[LEVEL] = level;
  page.view.setUint32(UPPER, page.bytes.length, true);
  setFirstChild(page, firstChild);
}

export function levelOf({ bytes }: Page): number {
  return bytes[LEVEL];
}

export function cellCount({ view }: Page): number {
  return view.getUint16(CELL_COUNT, true);
}

export function cellOffset({ view }: Page, position: number): number {
  return view.getUint16(SLOTS + position * CELL_SLOT_SIZE, true);
}

export function cellLength({ view }: Page, position: number): number {
  return view.getUint16(SLOTS + position * CELL_SLOT_SIZE + SLOT_LENGTH, true);
}

/** The length of a cell's entry or separator. */
export function storedKeyLength(page: Page, position: number): number {
  return cellLength(page, position) - (levelOf(page) === 0 ? 0 : CHILD_SIZE);
}

/** Children count from 0 to the number of cells: child `n + 1` is that of cell `n`. */
export function childAt(page: Page, child: number): number {
  const at = child === 0 ? FIRST_CHILD : cellOffset(page, child - 1) + cellLength(page, child - 1) - CHILD_SIZE;
  return page.view.getUint32(at, true);
}

export function setFirstChild({ view }: Page, pageNumber: number): void {
  view.setUint32(FIRST_CHILD, pageNumber, true);
}

function gap(page: Page): number {
  return page.view.getUint32(UPPER, true) - SLOTS - cellCount(page) * CELL_SLOT_SIZE;
}

/** The free bytes of the page, with the holes between its cells. */
export function indexFreeSpace(page: Page): number {
  return gap(page) + page.view.getUint32(HOLE_BYTES, true);
}

/** What the cells and their slots take. */
export function indexUsedSpace(page: Page): number {
  return page.bytes.length - SLOTS - indexFreeSpace(page);
}

function setSlot(view: DataView, position: number, offset: number, length: number): void {
  view.setUint16(SLOTS + position * CELL_SLOT_SIZE, offset, true);
  view.setUint16(SLOTS + position * CELL_SLOT_SIZE + SLOT_LENGTH, length, true);
}

/** The page must have room for the cell and its slot. */
export function insertCell(page: Page, position: number, cell: Uint8Array, start: number, length: number): void {
  if (gap(page) < length + CELL_SLOT_SIZE) closeHoles(page);
  const { bytes, view } = page;
  const count = cellCount(page);
  const offset = view.getInt32(UPPER, true) - length;
  const slot = SLOTS + position * CELL_SLOT_SIZE;
  if (position < count) bytes.copyWithin(slot + CELL_SLOT_SIZE, slot, SLOTS + count * CELL_SLOT_SIZE);
  copyBytes(cell, start, length, bytes, offset);
  setSlot(view, position, offset, length);
  view.setInt32(UPPER, offset, true);
  view.setUint16(CELL_COUNT, count + 1, true);
}

/** Cells in another buffer, from `first` on. Each length counts `trailer` bytes that are not part of the cell. */
interface CellRun {
  readonly starts: Int32Array;
  readonly lengths: Int32Array;
  readonly trailer: number;
  readonly first: number;
}

/**
 * Adds cells of four bytes or more after the page's last, until one is longer than `maxLength` or would leave less than
 * `slack` free. Returns the first that it did not add.
 */
export function appendShortCells(page: Page, source: DataView, run: CellRun, maxLength: number, slack: number): number {
  const { view } = page;
  const { starts, lengths, trailer } = run;
  let upper = view.getInt32(UPPER, true);
  let count = cellCount(page);
  let next = run.first;
  for (; next < starts.length; next++) {
    const length = lengths[next] - trailer;
    if (length > maxLength || upper - length - slack < SLOTS + (count + 1) * CELL_SLOT_SIZE) break;
    upper -= length;
    copyWords(source, starts[next], length, view, upper);
    setSlot(view, count++, upper, length);
  }
  view.setInt32(UPPER, upper, true);
  view.setUint16(CELL_COUNT, count, true);
  return next;
}

export function removeCell(page: Page, position: number): void {
  const { bytes, view } = page;
  const count = cellCount(page);
  const slot = SLOTS + position * CELL_SLOT_SIZE;
  view.setUint32(HOLE_BYTES, view.getUint32(HOLE_BYTES, true) + cellLength(page, position), true);
  bytes.copyWithin(slot, slot + CELL_SLOT_SIZE, SLOTS + count * CELL_SLOT_SIZE);
  view.setUint32(SLOTS + (count - 1) * CELL_SLOT_SIZE, 0);
  view.setUint16(CELL_COUNT, count - 1, true);
}

/** Adds the cells of `source` from `first` up to `end` after those of `target`. */
export function appendCells(source: Page, first: number, end: number, target: Page): void {
  for (let position = first; position < end; position++) {
    insertCell(target, cellCount(target), source.bytes, cellOffset(source, position), cellLength(source, position));
  }
}

function closeHoles(page: Page): void {
  const source = copyOfPage(page);
  initIndexPage(page, levelOf(source), childAt(source, 0));
  appendCells(source, 0, cellCount(source), page);
}

/** What is wrong with the page's structure, if anything. */
export function indexPageProblem(page: Page): string | undefined {
  const upper = page.view.getUint32(UPPER, true);
  if (gap(page) < 0 || upper > page.bytes.length) return 'its slots and cells overlap';
  let used = 0;
  for (let position = 0; position < cellCount(page); position++) {
    const offset = cellOffset(page, position);
    const length = cellLength(page, position);
    if (offset < upper || offset + length > page.bytes.length) return `cell ${position} lies outside the cells`;
    used += length + CELL_SLOT_SIZE;
  }
  return used === indexUsedSpace(page) ? undefined : 'its cells and holes do not add up';
}
