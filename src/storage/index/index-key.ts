/**
 * The entries of an index. An entry is the sort key of a row's indexed columns (see `types/sort-key.ts`), and then the
 * row's tid (six bytes, big-endian), which makes every entry distinct.
 */
import { lengthSize, readLength } from '../../types/binary.js';
import { sortableWriterFor } from '../../types/compare.js';
import { definitionOf } from '../../types/registry.js';
import { NOT_NULL, type SortableWriter, SortKeyBuffer, type SortOrder } from '../../types/sort-key.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import type { Page } from '../page/page.js';
import { readField } from '../tuple/tuple-codec.js';
import type { ColumnLayout } from '../tuple/tuple-layout.js';
import { copyKey } from '../sort/key-words.js';

export const TID_SIZE = 6;
export const TID_SLOT = 4;
const SPACE = 0x20;

/** How a column of a tuple becomes a column of a key. */
export interface KeyField {
  readonly field: ColumnLayout;
  readonly order: SortOrder;
  readonly write: SortableWriter;
  /** The fast path, if any, that makes the bytes of `write` from those of the tuple without making a value. */
  readonly shortcut: 'i32' | 'i64' | 'text' | 'paddedText' | undefined;
}

function shortcutFor({ type, storage, scale }: ColumnLayout): KeyField['shortcut'] {
  const { comparesAs } = definitionOf(type);
  if (storage === 'text') return comparesAs === 'text' || comparesAs === 'paddedText' ? comparesAs : undefined;
  if (storage === 'i64') return comparesAs === 'integer' || scale !== undefined ? storage : undefined;
  return storage === 'i32' && comparesAs === 'int32' ? storage : undefined;
}

export function keyField(field: ColumnLayout, order: SortOrder): KeyField {
  return { field, order, write: sortableWriterFor(field.type), shortcut: shortcutFor(field) };
}

/** The tid of the entry that ends at `end`. */
export function tidBefore(view: DataView, end: number): number {
  return view.getUint32(end - TID_SIZE) * SLOTS_PER_TID_PAGE + view.getUint16(end - TID_SIZE + TID_SLOT);
}

/** Entries under construction, one after another. */
export class KeyBuffer extends SortKeyBuffer {
  /** Appends the field of a tuple that starts at `at` and is not NULL. */
  appendField({ field, order, write, shortcut }: KeyField, { bytes, view }: Page, at: number): void {
    if (shortcut === undefined) return this.appendColumn(write, order, readField(field, bytes, view, at));
    this.appendByte(NOT_NULL);
    const keyStart = this.length;
    if (shortcut === 'i32') this.appendInt32(view.getInt32(at, true));
    else if (shortcut === 'i64') this.appendWords(view.getInt32(at + 4, true), view.getInt32(at, true));
    else {
      const size = readLength(bytes, at);
      const start = at + lengthSize(size);
      let end = start + size;
      if (shortcut === 'paddedText') while (end > start && bytes[end - 1] === SPACE) end--;
      this.appendBytes(bytes, start, end);
    }
    if (order.descending) this.flipFrom(keyStart);
  }

  appendTid(tid: number): void {
    const at = this.extend(TID_SIZE);
    this.view.setUint32(at, Math.floor(tid / SLOTS_PER_TID_PAGE));
    this.view.setUint16(at + TID_SLOT, tid & (SLOTS_PER_TID_PAGE - 1));
  }

  /** Replaces what the buffer holds. */
  set(source: Page, start: number, length: number): void {
    this.length = 0;
    this.reserve(length);
    copyKey(source, start, length, this, 0);
    this.length = length;
  }
}
