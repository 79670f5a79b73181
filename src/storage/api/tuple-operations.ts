/** The page and table operations of `rookdb/storage`. The three on tuples take a slotted page's bytes, or a table. */
import { isUint8Array } from 'node:util/types';
import { asBuffer } from '../../types/bytea.js';
import { sqlError } from '../../types/error.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import { DEFAULT_STORAGE_OPTIONS } from '../catalog/definitions.js';
import { pageOfTid, slotOfTid, tidOf } from '../heap/heap.js';
import { PAGE_SIZES, pageOver, type Page } from '../page/page.js';
import {
  ITEM_ID_SIZE,
  boundsProblem,
  compactItems,
  deleteItem,
  firstUnusedSlot,
  freeSpace,
  initSlottedPage,
  itemCount,
  itemLength,
  itemOffset,
  putItem,
} from '../page/slotted-page.js';
import { decodeTuple } from '../tuple/tuple-codec.js';
import { TableHandle, rowConverter, toRow } from './handles.js';
import type { FoundTuple, Table, TupleId, Value } from './types.js';

function slottedPage(bytes: Uint8Array): Page {
  const page = isUint8Array(bytes) && PAGE_SIZES.includes(bytes.length) ? pageOver(asBuffer(bytes)) : undefined;
  if (page && !boundsProblem(page)) return page;
  throw sqlError('invalidParameterValue', 'expected a slotted page, as initPage makes and readPage reads');
}

function isLive(page: Page, slot: number): boolean {
  return Number.isInteger(slot) && slot >= 0 && slot < itemCount(page) && itemLength(page, slot) > 0;
}

function tidFrom({ page, slot }: TupleId): number {
  if (Number.isInteger(page) && Number.isInteger(slot) && slot >= 0 && slot < SLOTS_PER_TID_PAGE)
    return tidOf(page, slot);
  throw sqlError('invalidParameterValue', 'expected a tuple id: { page, slot }');
}

function tupleIdOf(tid: number): TupleId {
  return { page: pageOfTid(tid), slot: slotOfTid(tid) };
}

/**
 * A new empty slotted page, in memory.
 *
 * @example
 * const page = initPage(); // 8192 bytes
 */
export function initPage(pageSize = DEFAULT_STORAGE_OPTIONS.pageSize): Uint8Array {
  if (!PAGE_SIZES.includes(pageSize)) {
    throw sqlError('invalidParameterValue', `a page size must be one of ${PAGE_SIZES.join(', ')}`);
  }
  const bytes = new Uint8Array(pageSize);
  initSlottedPage(pageOver(asBuffer(bytes)));
  return bytes;
}

/**
 * `upper - lower`. A tuple fits if this is at least its length plus 8.
 *
 * @example
 * pageFreeSpace(initPage()); // 8184
 */
export function pageFreeSpace(page: Uint8Array): number {
  return freeSpace(slottedPage(page));
}

/**
 * Closes the holes that deleted tuples have left. The other tuples keep their slots.
 *
 * @example
 * deleteTuple(page, 0);
 * compactPage(page);
 */
export function compactPage(page: Uint8Array): void {
  compactItems(slottedPage(page));
}

/**
 * Puts bytes in a page, and returns their slot, or undefined if they do not fit. A deleted tuple's slot is used again.
 *
 * @example
 * addTuple(initPage(), new TextEncoder().encode('hello')); // 0
 */
export function addTuple(page: Uint8Array, tuple: Uint8Array): number | undefined;
/**
 * Puts a row in a page with room for it, or else in a new page, and in the table's indexes.
 *
 * @example
 * addTuple(students, [1, 'Ada']); // { page: 1, slot: 0 }
 */
export function addTuple(table: Table, row: readonly Value[]): TupleId;
export function addTuple(
  target: Uint8Array | Table,
  tuple: Uint8Array | readonly Value[],
): number | undefined | TupleId {
  if (target instanceof TableHandle) {
    return tupleIdOf(target.write((table) => table.insert(toRow(table.definition, tuple as readonly Value[]))));
  }
  const page = slottedPage(target as Uint8Array);
  if (!isUint8Array(tuple) || tuple.length === 0) {
    throw sqlError('invalidParameterValue', 'a tuple is a Uint8Array of one byte or more');
  }
  if (freeSpace(page) < tuple.length + ITEM_ID_SIZE) return undefined;
  const slot = firstUnusedSlot(page, 0);
  putItem(page, slot, tuple, 0, tuple.length);
  return slot;
}

/**
 * A copy of the bytes in a slot, unless it holds none.
 *
 * @example
 * students.decode(getTuple(readPage(students, 1), 0)); // [1, 'Ada']
 */
export function getTuple(page: Uint8Array, slot: number): Uint8Array | undefined;
/**
 * The row with that id, unless there is none.
 *
 * @example
 * getTuple(students, { page: 1, slot: 0 }); // [1, 'Ada']
 */
export function getTuple(table: Table, id: TupleId): Value[] | undefined;
export function getTuple(target: Uint8Array | Table, place: number | TupleId): Uint8Array | Value[] | undefined {
  if (target instanceof TableHandle) {
    return target.read((table) => {
      const row = table.get(tidFrom(place as TupleId));
      return row && rowConverter(table.definition)(row);
    });
  }
  const page = slottedPage(target as Uint8Array);
  const slot = place as number;
  if (!isLive(page, slot)) return undefined;
  return new Uint8Array(page.bytes.subarray(itemOffset(page, slot), itemOffset(page, slot) + itemLength(page, slot)));
}

/**
 * Marks a slot as deleted, and says whether it held a tuple. Its bytes stay as a hole until `compactPage`.
 *
 * @example
 * deleteTuple(page, 0); // true
 */
export function deleteTuple(page: Uint8Array, slot: number): boolean;
/**
 * Deletes a row from a table and its indexes, and says whether it was there.
 *
 * @example
 * deleteTuple(students, { page: 1, slot: 0 }); // true
 */
export function deleteTuple(table: Table, id: TupleId): boolean;
export function deleteTuple(target: Uint8Array | Table, place: number | TupleId): boolean {
  if (target instanceof TableHandle) {
    const tid = tidFrom(place as TupleId);
    return target.write((table) => {
      const wasLive = table.find(tid) !== undefined;
      if (wasLive) table.delete(tid);
      return wasLive;
    });
  }
  const page = slottedPage(target as Uint8Array);
  const wasLive = isLive(page, place as number);
  if (wasLive) deleteItem(page, place as number);
  return wasLive;
}

/**
 * Scans a table, and returns the rows that `matches` accepts, with their ids, in physical order.
 *
 * @example
 * searchTuples(students, ([, name]) => name === 'Ada'); // [{ page: 1, slot: 0, row: [1, 'Ada'] }]
 */
export function searchTuples(table: Table, matches: (row: Value[]) => boolean = () => true): FoundTuple[] {
  return TableHandle.of(table).read((stored) => {
    const convert = rowConverter(stored.definition);
    const found: FoundTuple[] = [];
    const cursor = stored.scan();
    try {
      while (cursor.next()) {
        for (let i = 0; i < cursor.count; i++) {
          const row = convert(decodeTuple(stored.layout, cursor.bytes, cursor.offsets[i], cursor.view));
          if (matches(row)) found.push({ ...tupleIdOf(cursor.tid(i)), row });
        }
      }
    } finally {
      cursor.close();
    }
    return found;
  });
}
