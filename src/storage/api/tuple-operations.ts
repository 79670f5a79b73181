/** The page and table operations of `rookdb/storage`. The three on tuples take a page's bytes, or a table. */
import { isUint8Array } from 'node:util/types';
import { asBuffer } from '../../types/bytea.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import { DEFAULT_STORAGE_OPTIONS } from '../catalog/definitions.js';
import { pageOfTid, slotOfTid, tidOf } from '../heap/heap.js';
import { PAGE_SIZES, blankPage, pageOver } from '../page/page.js';
import { initSlottedPage } from '../page/slotted-page.js';
import { decodeTuple } from '../tuple/tuple-codec.js';
import { badArgument, requireObject } from './arguments.js';
import { TableHandle, rowConverter, toRow } from './handles.js';
import { handOut, pageCopyOf } from './page-copies.js';
import type { FoundTuple, Table, TupleId, Value } from './types.js';

function tidFrom(id: TupleId): number {
  const { page, slot } = requireObject('a tuple id', id);
  if (Number.isInteger(page) && Number.isInteger(slot) && slot >= 0 && slot < SLOTS_PER_TID_PAGE)
    return tidOf(page, slot);
  throw badArgument('expected a tuple id: { page, slot }');
}

function tupleIdOf(tid: number): TupleId {
  return { page: pageOfTid(tid), slot: slotOfTid(tid) };
}

/**
 * A new empty page, in memory: a slotted one of that size, or one of that table's size and layout.
 *
 * @example
 * const page = initPage(); // 8192 bytes
 */
export function initPage(sizeOrTable: number | Table = DEFAULT_STORAGE_OPTIONS.pageSize): Uint8Array {
  if (sizeOrTable instanceof TableHandle) {
    return sizeOrTable.read((table) => {
      const page = blankPage(table.heap.file.pageSize);
      table.heap.initPage(page, 0);
      return handOut(table, page);
    });
  }
  const pageSize = sizeOrTable as number;
  if (!PAGE_SIZES.includes(pageSize)) {
    throw badArgument(`a page size must be one of ${PAGE_SIZES.join(', ')}`);
  }
  const bytes = new Uint8Array(pageSize);
  initSlottedPage(pageOver(asBuffer(bytes)));
  return bytes;
}

/**
 * `upper - lower`. A tuple fits if this is at least its length plus 8. Of a fixed page, the bytes of its free slots.
 *
 * @example
 * pageFreeSpace(initPage()); // 8184
 */
export function pageFreeSpace(page: Uint8Array): number {
  return pageCopyOf(page).freeSpace();
}

/**
 * Closes the holes that deleted tuples have left. The other tuples keep their slots.
 *
 * @example
 * deleteTuple(page, 0);
 * compactPage(page);
 */
export function compactPage(page: Uint8Array): void {
  pageCopyOf(page).compact();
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
  const page = pageCopyOf(target);
  if (!isUint8Array(tuple) || tuple.length === 0) {
    throw badArgument('a tuple is a Uint8Array of one byte or more');
  }
  return page.add(asBuffer(tuple));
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
  const page = pageCopyOf(target);
  return page.isLive(place as number) ? page.get(place as number) : undefined;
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
  const page = pageCopyOf(target);
  const wasLive = page.isLive(place as number);
  if (wasLive) page.delete(place as number);
  return wasLive;
}

/**
 * Scans a table, and returns the rows that `matches` accepts, with their ids, in physical order.
 *
 * @example
 * searchTuples(students, ([, name]) => name === 'Ada'); // [{ page: 1, slot: 0, row: [1, 'Ada'] }]
 */
export function searchTuples(table: Table, matches: (row: Value[]) => boolean = () => true): FoundTuple[] {
  if (typeof matches !== 'function') throw badArgument('a search takes a function of a row');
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
