/**
 * The two kinds of page that form linked lists: free pages and overflow pages.
 *
 *   0   zero (u32)     4   kind (u8)     8   next page (u32), 0 in the last
 *   12  bytes of data (u32), and from 16 the data; overflow pages only
 */
import { copyBytes, initTaggedPage, type Page } from './page.js';

const NEXT = 8;
const DATA_LENGTH = 12;
export const OVERFLOW_DATA = 16;

export function nextInChain({ view }: Page): number {
  return view.getUint32(NEXT, true);
}

export function setNextInChain({ view }: Page, next: number): void {
  view.setUint32(NEXT, next, true);
}

export function overflowDataLength({ view }: Page): number {
  return view.getUint32(DATA_LENGTH, true);
}

export function initOverflowPage(page: Page, data: Uint8Array, start: number, length: number, next: number): void {
  initTaggedPage(page, 'overflow');
  setNextInChain(page, next);
  page.view.setUint32(DATA_LENGTH, length, true);
  copyBytes(data, start, length, page.bytes, OVERFLOW_DATA);
}
