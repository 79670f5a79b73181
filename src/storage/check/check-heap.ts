/** Verifies a table's own file: every page's structure, every tuple's fields, and the header's totals. */
import { FIRST_DATA_PAGE, OVERFLOWED, tidOf, tupleList } from '../heap/heap.js';
import { KeyBuffer } from '../index/index-key.js';
import { HEADER, HEADER_WIDE } from '../page/header-page.js';
import { pageKind, pageOver, type Page } from '../page/page.js';
import type { HeapTable } from '../table/heap-table.js';
import { isNullAt, isWellFormed } from '../tuple/tuple-codec.js';
import { EntryDigest } from './entry-digest.js';
import { PageLedger } from './page-ledger.js';

/** Returns, for each of the table's indexes, the digest of the entries that it should have. */
export function checkHeap({ heap, layout, indexes, definition }: HeapTable): EntryDigest[] {
  const { file } = heap;
  const { pool } = file.store;
  const ledger = new PageLedger(file);
  const digests = indexes.map(() => new EntryDigest());
  const entry = new KeyBuffer();
  const list = tupleList(heap);
  const required = layout.columns.filter((_, column) => definition.columns[column].notNull);
  let rows = 0;
  let tupleBytes = 0;

  const checkTuple = (page: Page, pageNumber: number, slot: number) => {
    const offset = heap.locate(page, slot);
    const overflow = offset === OVERFLOWED ? ledger.claimChain(heap.chainOf(page, slot), pageNumber) : undefined;
    const source = overflow ? pageOver(overflow) : page;
    const start = overflow ? 0 : offset;
    const length = overflow?.length ?? heap.storedLength(page, slot);
    if (!isWellFormed(layout, source.bytes, start, length)) {
      throw file.damage(pageNumber, `item ${slot} is not a row of this table`);
    }
    for (const column of required) {
      if (isNullAt(column, source.bytes, start))
        throw file.damage(pageNumber, `item ${slot} has a NULL in a NOT NULL column`);
    }
    rows++;
    tupleBytes += length;
    for (let i = 0; i < indexes.length; i++) {
      if (!indexes[i].covers(source, start)) continue;
      entry.length = 0;
      indexes[i].appendEntry(entry, source, start, tidOf(pageNumber, slot));
      digests[i].add(entry.bytes, 0, entry.length);
    }
  };

  for (let pageNumber = FIRST_DATA_PAGE; pageNumber < file.pageCount; pageNumber++) {
    const page = file.bulkRead(pageNumber);
    if (pageKind(page) !== definition.options.layout) continue;
    const problem = heap.problem(page, pageNumber);
    if (problem) throw file.damage(pageNumber, problem);
    ledger.claim(pageNumber, pageNumber);
    heap.listTuples(page, list);
    pool.pin(page);
    for (let i = 0; i < list.count; i++) checkTuple(page, pageNumber, list.slots[i]);
    pool.unpin(page);
  }

  for (const pageNumber of heap.map.pages()) {
    ledger.claim(pageNumber, 0);
    if (pageKind(file.bulkRead(pageNumber)) !== 'map') throw file.damage(pageNumber, 'it is not a free-space map page');
  }
  ledger.close();
  const insertPage = file.field(HEADER.insertPage);
  if (insertPage >= file.pageCount) throw file.damage(0, 'its insert page lies past the end');
  if (rows !== file.wideField(HEADER_WIDE.rowCount) || tupleBytes !== file.wideField(HEADER_WIDE.tupleBytes)) {
    throw file.damage(0, `its totals disagree with the pages, which hold ${rows} rows in ${tupleBytes} bytes`);
  }
  return digests;
}
