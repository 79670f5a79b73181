/**
 * The fast path of an index build: the entries of a whole page in one loop, for the commonest keys. It writes the bytes
 * that `IndexLoader.add` writes, and leaves to that every value that is NULL, long, or in need of escaping.
 */
import { CONTINUATION_BIT } from '../../types/binary.js';
import { NOT_NULL } from '../../types/sort-key.js';
import type { Page } from '../page/page.js';
import { skipField } from '../tuple/tuple-codec.js';
import { TID_SIZE, TID_SLOT, type KeyBuffer } from './index-key.js';
import { SIGN_BIT, WORD_SIZE } from '../sort/key-words.js';
import { SORT_PADDING } from '../sort/radix-sort.js';
import { LENGTH_SIZE } from '../sort/record-sort.js';
import type { KeyColumn } from './table-index.js';

/** The longest text whose length takes one byte in a tuple. */
const MAX_TEXT = CONTINUATION_BIT - 1;
const MAX_RECORD = LENGTH_SIZE + 1 + MAX_TEXT + 1 + TID_SIZE + 1;
const TWO_IN_EACH_BYTE = 0x02020202;
const TOP_OF_EACH_BYTE = 0x80808080 | 0;

/** Some tuples of one page: where each starts in `source`, and its slot. */
export interface PageTuples {
  readonly source: Page;
  readonly starts: Int32Array;
  readonly slots: Uint16Array;
  readonly count: number;
  readonly pageNumber: number;
}

export function isPlainKey(columns: readonly KeyColumn[]): boolean {
  const [{ shortcut, order }] = columns;
  return columns.length === 1 && !order.descending && shortcut !== undefined && shortcut !== 'paddedText';
}

/** Copies text, and says whether none of its bytes needs escaping. */
function copyPlainText(from: DataView, start: number, size: number, to: DataView, at: number): boolean {
  let lowBytes = 0;
  let done = 0;
  for (; done + WORD_SIZE <= size; done += WORD_SIZE) {
    const word = from.getInt32(start + done, true);
    // Taking two from each byte borrows into a top bit that was clear only if some byte is 0 or 1.
    lowBytes |= (word - TWO_IN_EACH_BYTE) & ~word & TOP_OF_EACH_BYTE;
    to.setInt32(at + done, word, true);
  }
  for (; done < size; done++) {
    const byte = from.getUint8(start + done);
    if (byte < 2) return false;
    to.setUint8(at + done, byte);
  }
  return lowBytes === 0;
}

/** Appends the sorter's records for the tuples from `first` on, and returns the first that it could not take. */
export function appendPlainEntries(
  into: KeyBuffer,
  column: KeyColumn,
  isUnique: boolean,
  tuples: PageTuples,
  first: number,
): number {
  const { starts, slots, count, pageNumber } = tuples;
  const { bytes, view: from } = tuples.source;
  const { offset, fieldsToSkip } = column;
  const { nullByte, nullMask, width = 0 } = column.field;
  into.reserve((count - first) * MAX_RECORD + SORT_PADDING);
  const to = into.view;
  let record = into.length;
  let next = first;
  for (; next < count && (bytes[starts[next] + nullByte] & nullMask) === 0; next++) {
    let field = starts[next] + offset;
    let at = record + LENGTH_SIZE;
    to.setUint8(at++, NOT_NULL);
    if (width > 0) {
      to.setInt32(at, from.getInt32(field + width - WORD_SIZE, true) ^ SIGN_BIT);
      if (width > WORD_SIZE) to.setInt32(at + WORD_SIZE, from.getInt32(field, true));
      at += width;
    } else {
      for (let skipped = 0; skipped < fieldsToSkip; skipped++) field = skipField(bytes, field);
      const size = bytes[field];
      if (size > MAX_TEXT || !copyPlainText(from, field + 1, size, to, at)) break;
      at += size;
      to.setUint8(at++, 0);
    }
    to.setUint32(at, pageNumber);
    to.setUint16(at + TID_SLOT, slots[next]);
    at += TID_SIZE;
    to.setUint8(at++, isUnique ? 1 : 0);
    to.setInt32(record, at - record - LENGTH_SIZE, true);
    record = at;
  }
  into.length = record;
  return next;
}
