/**
 * Keys as the pages of a B+tree hold them. One of up to an eighth of a page is held as it is. A longer one goes whole to
 * an overflow chain, and its cell has that many of its first bytes, the chain's reference, and its last six bytes. So
 * keys of any length keep their exact order, and a chain is read only to break a tie.
 */
import { cellOffset, storedKeyLength } from '../page/index-page.js';
import { copyBytes, type Page } from '../page/page.js';
import {
  CHAIN_REFERENCE_SIZE,
  chainAt,
  putChainReference,
  readChain,
  writeChain,
  type Chain,
} from '../table/overflow.js';
import type { PageFile, PageSink } from '../table/page-file.js';
import { TID_SIZE, sharedPrefix } from './index-key.js';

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

/** If the probe is longer than `maxInlineKey`, this may evict the page. */
export function compareCell(file: PageFile, page: Page, position: number, probe: Uint8Array, length: number): number {
  const { bytes } = page;
  const start = cellOffset(page, position);
  const stored = storedKeyLength(page, position);
  const inline = maxInlineKey(bytes.length);
  const limit = Math.min(stored, length, inline);
  for (let i = 0; i < limit; i++) {
    const difference = bytes[start + i] - probe[i];
    if (difference !== 0) return difference < 0 ? BEFORE : AFTER;
  }
  if (stored > inline && length > inline) {
    const whole = wholeKey(file, page, position);
    const shared = Math.min(whole.length, length);
    const order = whole.compare(probe, 0, shared, 0, shared);
    return order === 0 ? compareLengths(whole.length, length) : order < 0 ? BEFORE : AFTER;
  }
  return compareLengths(stored, length);
}

function compareLengths(stored: number, probe: number): number {
  return stored < probe ? BEFORE : stored === probe ? EQUAL : EXTENDS;
}

/**
 * The shortest prefix of an entry that sorts after the entry before it. Between two keys that differ it ends within
 * the key, so in a unique index every entry that could clash with a new one is in the leaf that the new one goes to.
 */
export function separatorBetween(left: Uint8Array, right: Buffer): Buffer {
  return right.subarray(0, sharedPrefix(left, 0, right, 0, Math.min(left.length, right.length)) + 1);
}
