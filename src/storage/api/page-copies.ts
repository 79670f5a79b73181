/**
 * Pages in the caller's memory, of either layout. A slotted page describes itself. A fixed page does not say how long its
 * records are, so each one that is handed out is remembered together with its table.
 */
import { isUint8Array } from 'node:util/types';
import { asBuffer } from '../../types/bytea.js';
import { FixedHeap } from '../heap/fixed-heap.js';
import { freeSlots, isOccupied, pageIdOf, type FixedPageFormat } from '../page/fixed-page.js';
import { PAGE_SIZES, pageKind, pageOver, type Page } from '../page/page.js';
import {
  ITEM_ID_SIZE,
  boundsProblem,
  compactItems,
  deleteItem,
  firstUnusedSlot,
  freeSpace,
  itemCount,
  itemLength,
  itemOffset,
  putItem,
  slottedPageProblem,
} from '../page/slotted-page.js';
import type { HeapTable } from '../table/heap-table.js';
import { isVariable, isWellFormed, skipField } from '../tuple/tuple-codec.js';
import { layoutOf, type TupleLayout } from '../tuple/tuple-layout.js';
import { badArgument } from './arguments.js';

interface PageCopy {
  freeSpace(): number;
  compact(): void;
  /** The tuple's slot, or undefined if there is no room. */
  add(tuple: Buffer): number | undefined;
  isLive(slot: number): boolean;
  /** These two need a live slot. */
  get(slot: number): Uint8Array;
  delete(slot: number): void;
}

interface FixedTable {
  readonly name: string;
  readonly format: FixedPageFormat;
  readonly padded: TupleLayout;
  readonly unpadded: TupleLayout;
}

const fixedTables = new WeakMap<Uint8Array, FixedTable>();

function isSlot(slot: number, count: number): boolean {
  return Number.isInteger(slot) && slot >= 0 && slot < count;
}

function refuseDamage(problem: string | undefined): void {
  if (problem) throw badArgument(`the page is damaged: ${problem}`);
}

function slottedCopy(page: Page): PageCopy {
  return {
    freeSpace: () => freeSpace(page),
    compact() {
      refuseDamage(slottedPageProblem(page));
      compactItems(page);
    },
    add(tuple) {
      if (freeSpace(page) < tuple.length + ITEM_ID_SIZE) return undefined;
      const slot = firstUnusedSlot(page, 0);
      putItem(page, slot, tuple, 0, tuple.length);
      return slot;
    },
    isLive: (slot) => isSlot(slot, itemCount(page)) && itemLength(page, slot) > 0,
    get(slot) {
      const start = itemOffset(page, slot);
      return new Uint8Array(page.bytes.subarray(start, start + itemLength(page, slot)));
    },
    delete: (slot) => deleteItem(page, slot),
  };
}

/** Tuples come and go as `table.encode` makes them. They are padded on the way in, and lose that on the way out. */
function fixedCopy(page: Page, { name, format, padded, unpadded }: FixedTable): PageCopy {
  const { fixedSize } = padded;
  const offsets = padded.columns.filter(isVariable).map(({ offset }) => offset as number);
  const notARow = () => badArgument(`a fixed page of "${name}" holds only its rows`, 'table.encode(row) makes a tuple');

  function pad(tuple: Buffer): Buffer {
    if (!isWellFormed(unpadded, tuple, 0, tuple.length)) throw notARow();
    const record = Buffer.alloc(format.tupleSize);
    let start = tuple.copy(record, 0, 0, fixedSize);
    offsets.forEach((offset, field) => {
      const end = skipField(tuple, start);
      if (offset + end - start > (offsets[field + 1] ?? record.length)) throw notARow();
      start += tuple.copy(record, offset, start, end);
    });
    return record;
  }

  return {
    freeSpace: () => freeSlots(page) * format.recordSize,
    // Any record fits any free slot, so there are no holes to close.
    compact() {},
    add(tuple) {
      const record = pad(tuple);
      return freeSlots(page) > 0 ? format.add(page, record, 0) : undefined;
    },
    isLive: (slot) => isSlot(slot, format.slots) && isOccupied(page, slot),
    get(slot) {
      const record = page.bytes.subarray(format.tupleOffset(slot)).subarray(0, format.tupleSize);
      if (!isWellFormed(padded, record, 0, record.length)) throw notARow();
      const fields = offsets.map((offset) => record.subarray(offset, skipField(record, offset)));
      return new Uint8Array(Buffer.concat([record.subarray(0, fixedSize), ...fields]));
    },
    delete: (slot) => format.delete(page, slot),
  };
}

/** Copies a page of the table for the caller. */
export function handOut({ heap, layout, definition }: HeapTable, page: Page): Uint8Array {
  const bytes = new Uint8Array(page.bytes);
  if (heap instanceof FixedHeap) {
    const unpadded = layoutOf(definition.columns, 'slotted');
    fixedTables.set(bytes, { name: definition.name, format: heap.format, padded: layout, unpadded });
  }
  return bytes;
}

export function pageCopyOf(bytes: unknown): PageCopy {
  if (isUint8Array(bytes) && PAGE_SIZES.includes(bytes.length)) {
    const page = pageOver(asBuffer(bytes));
    if (!boundsProblem(page)) return slottedCopy(page);
    if (pageKind(page) === 'fixed') {
      const table = fixedTables.get(bytes);
      if (!table) {
        const hint = 'use the very array that readPage, pin or initPage(table) gave, or set these bytes into one';
        throw badArgument('a fixed page does not say which table it is of', hint);
      }
      refuseDamage(table.format.problem(page, pageIdOf(page)));
      return fixedCopy(page, table);
    }
  }
  throw badArgument('expected a slotted or fixed page, as initPage makes and readPage reads');
}
