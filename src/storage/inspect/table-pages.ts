/** A table's file, pages and items, described for people who want to watch them. Nothing here changes anything. */
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';
import { FixedHeap } from '../heap/fixed-heap.js';
import { NO_TUPLE, OVERFLOWED, tidOf } from '../heap/heap.js';
import { OVERFLOW_DATA, nextInChain, overflowDataLength } from '../page/chained-page.js';
import { VALIDITY_SIZE, freeSlots, recordCount } from '../page/fixed-page.js';
import { HEADER, HEADER_SIZE, HEADER_WIDE, lengthInPages } from '../page/header-page.js';
import { cellCount, indexFreeSpace } from '../page/index-page.js';
import { copyOfPage, pageKind, type Page, type PageKind } from '../page/page.js';
import {
  freeSpace,
  itemCount,
  itemLength,
  itemOffset,
  lowerOf,
  reclaimableSpace,
  upperOf,
} from '../page/slotted-page.js';
import type { PageFile } from '../pager/page-file.js';
import type { HeapTable } from '../table/heap-table.js';
import { isVariable, skipField } from '../tuple/tuple-codec.js';
import { flagsSize } from '../tuple/tuple-layout.js';

interface FileSummary {
  readonly pageSize: number;
  readonly extentPages: number;
  /** The number of pages, the header page included. */
  readonly pages: number;
  readonly freePages: number;
  readonly extents: number;
  /** The file's size in bytes, once a checkpoint has brought it up to date. */
  readonly fileSize: number;
  readonly rows: number;
  /** The bytes of all live tuples. */
  readonly liveBytes: number;
}

export interface PageSummary {
  readonly kind: PageKind | 'header';
  readonly lower?: number;
  readonly upper?: number;
  readonly freeBytes: number;
  readonly liveItems: number;
  readonly deadItems: number;
  /** The part of the page that live data and its bookkeeping take. */
  readonly fill: number;
  readonly nextPage?: number;
}

interface FieldSummary {
  readonly name: string;
  /** Where the field starts within its item. */
  readonly offset: number;
  readonly length: number;
  /** Set for a column, whose value is then `row[column]`. */
  readonly column?: number;
}

export interface ItemSummary {
  readonly slot: number;
  readonly state: 'live' | 'dead' | 'overflow' | 'free';
  readonly offset: number;
  readonly length: number;
  readonly overflowPage?: number;
  /** These three are unset where there is no tuple. */
  readonly bytes?: Uint8Array;
  readonly row?: readonly Value[];
  readonly fields?: readonly FieldSummary[];
}

export function summarizeFile(file: PageFile): FileSummary {
  const { pageSize, extentPages } = file.shape;
  const pages = file.pageCount;
  return {
    pageSize,
    extentPages,
    pages,
    freePages: file.field(HEADER.freeCount),
    extents: Math.ceil(pages / extentPages),
    fileSize: lengthInPages(pages, extentPages) * pageSize,
    rows: file.wideField(HEADER_WIDE.rowCount),
    liveBytes: file.wideField(HEADER_WIDE.tupleBytes),
  };
}

/** `owner` names the file for the error, as in `table "birds"`. */
export function requirePageOf(owner: string, { pageCount }: PageFile, pageNumber: number): void {
  if (Number.isInteger(pageNumber) && pageNumber >= 0 && pageNumber < pageCount) return;
  const message = typeof pageNumber === 'number' ? `${owner} has no page ${pageNumber}` : 'expected a page number';
  throw sqlError('invalidParameterValue', message, { hint: `its pages are 0 to ${pageCount - 1}` });
}

export function requirePage({ heap, definition }: HeapTable, pageNumber: number): void {
  requirePageOf(`table "${definition.name}"`, heap.file, pageNumber);
}

/** `file` is the table's own, or that of one of its indexes. */
export function summarizePage({ heap }: HeapTable, pageNumber: number, file = heap.file): PageSummary {
  const page = file.bulkRead(pageNumber);
  const size = page.bytes.length;
  const kind = pageNumber === 0 ? 'header' : pageKind(page);
  const plain = (used: number) =>
    ({ kind, freeBytes: size - used, liveItems: 0, deadItems: 0, fill: used / size }) as const;
  if (kind === 'slotted') {
    let liveItems = 0;
    for (let slot = 0; slot < itemCount(page); slot++) if (itemLength(page, slot) > 0) liveItems++;
    const space = { lower: lowerOf(page), upper: upperOf(page), freeBytes: freeSpace(page) };
    return {
      kind,
      ...space,
      liveItems,
      deadItems: itemCount(page) - liveItems,
      fill: 1 - reclaimableSpace(page) / size,
    };
  }
  if (kind === 'fixed' && heap instanceof FixedHeap) {
    const liveItems = recordCount(page);
    const freeBytes = freeSlots(page) * heap.format.recordSize;
    return { kind, freeBytes, liveItems, deadItems: 0, fill: liveItems / heap.maxSlots };
  }
  if (kind === 'leaf' || kind === 'interior') {
    return { ...plain(size - indexFreeSpace(page)), liveItems: cellCount(page) + (kind === 'leaf' ? 0 : 1) };
  }
  const nextPage = nextInChain(page) || undefined;
  if (kind === 'overflow') return { ...plain(OVERFLOW_DATA + overflowDataLength(page)), nextPage };
  return kind === 'free' ? { ...plain(0), nextPage } : plain(kind === 'header' ? HEADER_SIZE : size);
}

/**
 * A tuple's fields, in the order in which they lie. `start` is where the tuple starts, and `shift` how far into its
 * item that is.
 */
function fieldsOf({ layout, definition }: HeapTable, page: Page, start: number, shift: number): FieldSummary[] {
  let next = 0;
  const columns = layout.columns.map((field, column) => {
    const offset = field.offset ?? next;
    const length = field.width ?? skipField(page.bytes, start + offset) - start - offset;
    if (isVariable(field)) next = offset + length;
    return { name: definition.columns[column].name, offset: shift + offset, length, column };
  });
  const flags = { name: 'flags', offset: shift, length: flagsSize(columns.length) };
  const validity = shift > 0 ? [{ name: 'validity', offset: 0, length: shift }] : [];
  return [...validity, flags, ...columns.sort((left, right) => left.offset - right.offset)];
}

/** A fixed page has an item for each of its slots. Pages that hold no tuples have none. */
export function* summarizeItems(table: HeapTable, pageNumber: number): Iterable<ItemSummary> {
  const { heap, definition } = table;
  const page = copyOfPage(heap.file.bulkRead(pageNumber));
  if (pageNumber === 0 || pageKind(page) !== definition.options.layout) return;
  const format = heap instanceof FixedHeap ? heap.format : undefined;
  for (let slot = 0; slot < (format?.slots ?? itemCount(page)); slot++) {
    const offset = format ? format.tupleOffset(slot) - VALIDITY_SIZE : itemOffset(page, slot);
    const length = format?.recordSize ?? itemLength(page, slot);
    const start = heap.locate(page, slot);
    if (start === NO_TUPLE) {
      yield { slot, state: format ? 'free' : 'dead', offset, length };
      continue;
    }
    const item = { slot, offset, length, bytes: page.bytes.subarray(offset, offset + length) };
    const row = table.get(tidOf(pageNumber, slot));
    if (start !== OVERFLOWED) {
      yield { ...item, state: 'live', row, fields: fieldsOf(table, page, start, start - offset) };
      continue;
    }
    const fields = [
      { name: 'flags', offset: 0, length: 1 },
      { name: 'overflow chain', offset: 1, length: length - 1 },
    ];
    yield { ...item, state: 'overflow', overflowPage: heap.chainOf(page, slot).firstPage, row, fields };
  }
}
