/** VACUUM's work on pages: finding whether a rewrite would make a table shorter, and compacting it if not. */
import { FIRST_DATA_PAGE } from '../heap/heap.js';
import { STUB_SIZE, SlottedHeap } from '../heap/slotted-heap.js';
import { ITEM_ID_SIZE, SLOTTED_HEADER_SIZE, maxTupleLength } from '../page/slotted-page.js';
import { chainPageCount } from '../pager/overflow.js';
import { tupleLength } from '../tuple/tuple-codec.js';
import type { HeapTable } from './heap-table.js';

/** The pages that a slotted table's rows would take if they were loaded afresh. */
function packedSlottedPages(table: HeapTable): number {
  const { pageSize } = table.heap.file;
  let pages = 1;
  let room = pageSize - SLOTTED_HEADER_SIZE;
  for (const cursor = table.unguardedScan({ once: true, task: `VACUUM ${table.definition.name}` }); cursor.next();) {
    for (let i = 0; i < cursor.count; i++) {
      const length = tupleLength(table.layout, cursor.bytes, cursor.offsets[i]);
      const overflows = length > maxTupleLength(pageSize);
      if (overflows) pages += chainPageCount(length, pageSize);
      const needed = ITEM_ID_SIZE + (overflows ? STUB_SIZE : length);
      if (needed > room) {
        pages++;
        room = pageSize - SLOTTED_HEADER_SIZE;
      }
      room -= needed;
    }
  }
  return pages;
}

export function rewriteSavesPages(table: HeapTable): boolean {
  const { heap, rowCount } = table;
  const packed = heap instanceof SlottedHeap ? packedSlottedPages(table) : Math.ceil(rowCount / heap.maxSlots) || 1;
  return FIRST_DATA_PAGE + packed < table.pageCount;
}

/** Closes the holes in every page. Rows keep their tids. */
export function compactInPlace({ heap }: HeapTable): void {
  if (!(heap instanceof SlottedHeap)) return;
  for (let pageNumber = FIRST_DATA_PAGE; pageNumber < heap.file.pageCount; pageNumber++) heap.compact(pageNumber);
}
