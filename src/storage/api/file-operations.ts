/**
 * The table-file and buffer operations of `rookdb/storage`. A page that is written has to be a sound data page of its
 * table, so that SQL can read whatever is stored from here.
 */
import { sqlError } from '../../types/error.js';
import { tupleList } from '../heap/heap.js';
import { requirePage, summarizeFile } from '../inspect/table-pages.js';
import { pageIdOf, setPageId } from '../page/fixed-page.js';
import { blankPage, copyOfPage, pageKind, pageOver, type Page } from '../page/page.js';
import type { HeapTable } from '../table/heap-table.js';
import { isNullAt, isWellFormed } from '../tuple/tuple-codec.js';
import { OVERFLOW_FLAG } from '../tuple/tuple-layout.js';
import { requireBytes } from './arguments.js';
import { CatalogHandle, TableHandle } from './handles.js';
import { handOut } from './page-copies.js';
import type { BufferStats, Catalog, PinnedPage, Table, TableStats } from './types.js';

const pinnedTables = new WeakMap<PinnedPage, TableHandle>();

/** The rows and bytes of a data page whose tuples can be replaced wholesale. */
function measure({ heap, layout, definition }: HeapTable, page: Page, pageNumber: number) {
  const refuse = (reason: string, hint?: string) =>
    sqlError('invalidParameterValue', `cannot replace page ${pageNumber} of "${definition.name}": ${reason}`, { hint });
  const kind = pageNumber === 0 ? 'header' : pageKind(page);
  if (kind !== definition.options.layout) throw refuse(`expected a ${definition.options.layout} page, not ${kind}`);
  const problem = heap.problem(page, pageNumber);
  if (problem) throw refuse(problem);

  const list = tupleList(heap);
  heap.listTuples(page, list);
  let bytes = 0;
  for (let i = 0; i < list.count; i++) {
    const start = list.offsets[i];
    const length = heap.storedLength(page, list.slots[i]);
    const isRow =
      (page.bytes[start] & OVERFLOW_FLAG) === 0 &&
      isWellFormed(layout, page.bytes, start, length) &&
      !definition.columns.some(({ notNull }, column) => notNull && isNullAt(layout.columns[column], page.bytes, start));
    if (!isRow)
      throw refuse(`item ${list.slots[i]} is not a whole row of the table`, 'table.encode(row) makes a tuple');
    bytes += length;
  }
  return { rows: list.count, bytes };
}

function replacePage(table: HeapTable, pageNumber: number, page: Page): void {
  const { heap, indexes, definition } = table;
  requirePage(table, pageNumber);
  if (page.bytes.length !== heap.file.pageSize) {
    throw sqlError('invalidParameterValue', `a page of table "${definition.name}" has ${heap.file.pageSize} bytes`);
  }
  // A fixed page holds its own number, which one from `initPage` does not have yet.
  if (pageKind(page) === 'fixed' && pageIdOf(page) === 0) setPageId((page = copyOfPage(page)), pageNumber);
  const before = measure(table, heap.file.page(pageNumber), pageNumber);
  const after = measure(table, page, pageNumber);
  if (indexes.length > 0 && before.rows + after.rows > 0) {
    throw sqlError('featureNotSupported', `table "${definition.name}" has an index, which whole pages would bypass`, {
      hint: 'use addTuple and deleteTuple on the table',
    });
  }
  heap.file.write(pageNumber, page);
  heap.file.countTuples(after.rows - before.rows, after.bytes - before.bytes);
  heap.recordRoom(pageNumber);
}

function startEmptyPage({ heap }: HeapTable, pageNumber: number): number {
  heap.initPage(heap.file.overwrite(pageNumber), pageNumber);
  heap.recordRoom(pageNumber);
  return pageNumber;
}

/**
 * Starts the table's file afresh: a header, one empty page, and no rows. `createTable` does this for a new table.
 *
 * @example
 * initTable(students);
 * pageCount(students); // 2
 */
export function initTable(table: Table): void {
  const handle = TableHandle.of(table);
  handle.write((_, database) => handle.catalog.storage.truncateTable(database, table.name));
}

/**
 * The number of pages, the header included.
 *
 * @example
 * const lastPage = pageCount(students) - 1;
 */
export function pageCount(table: Table): number {
  return TableHandle.of(table).read((stored) => stored.pageCount);
}

/**
 * Adds an empty page at the end of the file, and returns its number.
 *
 * @example
 * createPage(students); // 2
 */
export function createPage(table: Table): number {
  return TableHandle.of(table).write((stored) => startEmptyPage(stored, stored.heap.file.append()));
}

/**
 * Takes a page from the free list, or adds one if the list is empty. Returns the number of the page, which is empty.
 *
 * @example
 * const pageNumber = allocatePage(students);
 */
export function allocatePage(table: Table): number {
  return TableHandle.of(table).write((stored) => startEmptyPage(stored, stored.heap.file.allocate()));
}

/**
 * Puts a data page on the free list; its tuples are gone. The header and a page that is free already are refused.
 *
 * @example
 * deallocatePage(students, allocatePage(students));
 */
export function deallocatePage(table: Table, pageNumber: number): void {
  TableHandle.of(table).write((stored) => {
    const { heap } = stored;
    requirePage(stored, pageNumber);
    if (pageNumber !== 0 && pageKind(heap.file.page(pageNumber)) !== 'free') {
      const empty = blankPage(heap.file.pageSize);
      heap.initPage(empty, pageNumber);
      replacePage(stored, pageNumber, empty);
    }
    heap.release(pageNumber);
  });
}

/**
 * A copy of a page, read through the buffer pool.
 *
 * @example
 * pageFreeSpace(readPage(students, 1)); // 8184 in a new table
 */
export function readPage(table: Table, pageNumber: number): Uint8Array {
  return TableHandle.of(table).read((stored) => {
    requirePage(stored, pageNumber);
    return handOut(stored, stored.heap.file.page(pageNumber));
  });
}

/**
 * Replaces a data page. Its tuples must be rows of the table, with none in an overflow chain, and the table must have
 * no index.
 *
 * @example
 * const page = readPage(students, 1);
 * addTuple(page, students.encode([1, 'Ada']));
 * writePage(students, 1, page);
 */
export function writePage(table: Table, pageNumber: number, page: Uint8Array): void {
  const given = pageOver(requireBytes('a page', page));
  TableHandle.of(table).write((stored) => replacePage(stored, pageNumber, given));
}

/**
 * Commits: when it returns, all changes made through the table's catalog survive a power cut.
 *
 * @example
 * addTuple(students, [2, 'Grace']);
 * sync(students);
 */
export function sync(table: Table): void {
  TableHandle.of(table).catalog.commit();
}

/**
 * Brings a page into the buffer pool, and keeps it there until `unpin`.
 *
 * @example
 * const pinned = pin(students, 1);
 * deleteTuple(pinned.bytes, 0);
 * unpin(pinned, true);
 */
export function pin(table: Table, pageNumber: number): PinnedPage {
  const handle = TableHandle.of(table);
  return handle.read((stored) => {
    requirePage(stored, pageNumber);
    const { file } = stored.heap;
    const frame = file.store.pool.pin(file.page(pageNumber));
    const pinned = { pageNumber, bytes: handOut(stored, frame) };
    handle.catalog.pins.set(pinned, frame);
    pinnedTables.set(pinned, handle);
    return pinned;
  });
}

/**
 * Lets a page be evicted again. If it is `dirty`, its bytes are written as by `writePage`.
 *
 * @example
 * unpin(pin(students, 1));
 */
export function unpin(page: PinnedPage, dirty = false): void {
  const table = pinnedTables.get(page);
  const frame = table?.catalog.pins.get(page);
  if (!table || !frame) throw sqlError('objectNotInPrerequisiteState', 'the page is not pinned');
  table.catalog.read((storage) => {
    table.catalog.pins.delete(page);
    storage.store.pool.unpin(frame);
    if (dirty) writePage(table, page.pageNumber, page.bytes);
  });
}

/**
 * Writes the pool's dirty pages to the log, which makes them clean. It does not commit them.
 *
 * @example
 * flush(catalog);
 * stats(catalog).dirty; // 0
 */
export function flush(catalog: Catalog): void {
  CatalogHandle.of(catalog).read((storage) => storage.store.pool.flush());
}

/**
 * The size and contents of a table's file.
 *
 * @example
 * stats(students).freePages;
 */
export function stats(table: Table): TableStats;
/**
 * What the buffer pool holds and has done.
 *
 * @example
 * const { hits, misses } = stats(catalog);
 */
export function stats(catalog: Catalog): BufferStats;
export function stats(subject: Table | Catalog): TableStats | BufferStats {
  if (subject instanceof TableHandle) return subject.read(({ heap }) => summarizeFile(heap.file));
  const { counters, store } = CatalogHandle.of(subject as Catalog).storage;
  const { hits, misses, evictions, reads, writes, syncs, allocations, frees } = counters;
  const frames = store.pool.frames();
  const pinned = frames.filter((frame) => frame.pins > 0).length;
  const held = { frames: frames.length, pinned, dirty: store.pool.dirtyFrames.size };
  return { hits, misses, evictions, reads, writes, syncs, allocations, frees, ...held };
}
