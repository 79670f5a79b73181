/**
 * Keys as the pages of a B+tree hold them. One of up to an eighth of a page is held as it is. A longer one goes whole to
 * an overflow chain, and its cell has that many of its first bytes, the chain's reference, and its last six bytes. So
 * keys of any length keep their exact order, and a chain is read only to break a tie.
 */
import { cellOffset, storedKeyLength } from '../page/index-page.js';
import { copyBytes, pageOver, type Page } from '../page/page.js';
import {
  CHAIN_REFERENCE_SIZE,
  chainAt,
  putChainReference,
  readChain,
  writeChain,
  type Chain,
} from '../pager/overflow.js';
import type { PageFile, PageSink } from '../pager/page-file.js';
import { TID_SIZE } from './index-key.js';
import { sharedPrefix } from '../sort/key-words.js';

/** How a stored key compares with a probe. */
export const BEFORE = -1;
export const EQUAL = 0;
/** It starts with the probe, and goes on. */
export const EXTENDS = 1;
export const AFTER = 2;

export function maxInlineKey(pageSize: number): number {
  return pageSize >> 3;
}

/** What a cell holds for a key that is too long for it. The key must not lie in a frame. */
export function storeLongKey(sink: PageSink, bytes: Uint8Array, start: number, length: number): Buffer {
  const inline = maxInlineKey(sink.pageSize);
  const stored = Buffer.allocUnsafe(inline + CHAIN_REFERENCE_SIZE + TID_SIZE);
  copyBytes(bytes, start, inline, stored, 0);
  putChainReference(stored, inline, writeChain(sink, bytes, start, length));
  copyBytes(bytes, start + length - TID_SIZE, TID_SIZE, stored, inline + CHAIN_REFERENCE_SIZE);
  return stored;
}

/** What a cell holds for any key. */
export function storeKey(sink: PageSink, key: Buffer): Buffer {
  return key.length <= maxInlineKey(sink.pageSize) ? key : storeLongKey(sink, key, 0, key.length);
}

export function chainOfCell(page: Page, position: number): Chain | undefined {
  const inline = maxInlineKey(page.bytes.length);
  return storedKeyLength(page, position) > inline ? chainAt(page, cellOffset(page, position) + inline) : undefined;
}

/** A cell's whole key, in a buffer of its own. This may evict the page. */
export function wholeKey(file: PageFile, page: Page, position: number): Buffer {
  const chain = chainOfCell(page, position);
  const start = cellOffset(page, position);
  return chain
    ? readChain(file, chain)
    : Buffer.from(page.bytes.subarray(start, start + storedKeyLength(page, position)));
}

/** Compares the `stored` bytes at `start` with a probe. For a cell, the probe must not be longer than `maxInlineKey`. */
export function compareInline(page: Page, start: number, stored: number, probe: Page, length: number): number {
  const limit = stored < length ? stored : length;
  const shared = sharedPrefix(page, start, probe, 0, limit);
  if (shared < limit) return page.bytes[start + shared] < probe.bytes[shared] ? BEFORE : AFTER;
  return stored < length ? BEFORE : stored === length ? EQUAL : EXTENDS;
}

/** For a probe longer than `maxInlineKey`. This may evict the page. */
export function compareLong(file: PageFile, page: Page, position: number, probe: Page, length: number): number {
  const inline = maxInlineKey(file.pageSize);
  const order = compareInline(page, cellOffset(page, position), storedKeyLength(page, position), probe, inline);
  if (order !== EXTENDS) return order === EQUAL ? BEFORE : order;
  const whole = wholeKey(file, page, position);
  return compareInline(pageOver(whole), 0, whole.length, probe, length);
}

/**
 * The shortest prefix of an entry that sorts after the entry before it. Between two keys that differ it ends within
 * the key, so in a unique index every entry that could clash with a new one is in the leaf that the new one goes to.
 */
export function separatorBetween(left: Buffer, right: Buffer): Buffer {
  return right.subarray(
    0,
    sharedPrefix(pageOver(left), 0, pageOver(right), 0, Math.min(left.length, right.length)) + 1,
  );
}
