/** Comparing and copying keys a word, which is four bytes, at a time. Keys are short, so calling into Node for it would cost more. */
import { copyBytes, copyWords, type Page } from '../page/page.js';

export const WORD_SIZE = 4;
export const SIGN_BIT = 1 << 31;
const MAX_WORD_COPY = 128;

/** Compares words as unsigned. They are kept signed because V8 has to box an unsigned word that is large. */
export function isBelow(left: number, right: number): boolean {
  return (left ^ SIGN_BIT) < (right ^ SIGN_BIT);
}

/** How many bytes two ranges have in common at their starts, up to `limit`. */
export function sharedPrefix(left: Page, leftStart: number, right: Page, rightStart: number, limit: number): number {
  let shared = 0;
  for (; shared + WORD_SIZE <= limit; shared += WORD_SIZE) {
    const differing = left.view.getInt32(leftStart + shared) ^ right.view.getInt32(rightStart + shared);
    if (differing !== 0) return shared + (Math.clz32(differing) >> 3);
  }
  while (shared < limit && left.bytes[leftStart + shared] === right.bytes[rightStart + shared]) shared++;
  return shared;
}

export function copyKey(from: Page, start: number, length: number, to: Page, at: number): void {
  if (length < WORD_SIZE || length > MAX_WORD_COPY) copyBytes(from.bytes, start, length, to.bytes, at);
  else copyWords(from.view, start, length, to.view, at);
}
