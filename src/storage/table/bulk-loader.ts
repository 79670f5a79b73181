/**
 * Loads many rows at once. It fills the room that the table already has, then builds whole pages outside the buffer
 * pool and hands them to a PageAppender. Index entries are only collected on the way, and sorted at the end.
 */
import { asBuffer } from '../../types/bytea.js';
import type { Row } from '../../types/value.js';
import { appendRun } from '../heap/append-run.js';
import { tidOf, type Heap } from '../heap/heap.js';
import type { IndexLoader } from '../index/index-loader.js';
import { HEADER } from '../page/header-page.js';
import { blankPage, copyBytes, pageOver, type Page } from '../page/page.js';
import { itemCount } from '../page/slotted-page.js';
import { PageAppender } from '../pager/page-appender.js';
import type { TupleBatch } from '../tuple/tuple-batch.js';
import { TupleEncoder, isVariable, skipField } from '../tuple/tuple-codec.js';
import type { BulkLoader } from './table.js';

export class HeapLoader implements BulkLoader {
  private readonly appender: PageAppender;
  private readonly encoder = new TupleEncoder();
  /** The page being built, which has the number `pageNumber` unless that is 0. */
  private page: Page | undefined;
  private pageNumber = 0;
  private padded: Page | undefined;
  /** The slot numbers 0, 1, 2 and so on: the tuples of a page that is built here have them in order. */
  private allSlots: Uint16Array | undefined;
  private rows = 0;
  private tupleBytes = 0;

  constructor(
    private readonly heap: Heap,
    private readonly indexes: readonly IndexLoader[],
  ) {
    this.appender = new PageAppender(heap.file);
  }

  add(row: Row): void {
    const length = this.encoder.encode(this.heap.layout, row);
    this.addTuple(this.encoder, 0, length);
  }

  addTuples(batch: TupleBatch): void {
    const { starts, count } = batch;
    const source = pageOver(asBuffer(batch.bytes));
    const { paddedSize } = this.heap.layout;
    for (let next = 0; next < count;) {
      const start = starts[next];
      if (paddedSize === undefined) this.addTuple(source, start, (next > 0 ? starts[next - 1] : batch.end) - start);
      else this.addTuple(this.pad(source, start, paddedSize), 0, paddedSize);
      next++;
      if (paddedSize === undefined && this.pageNumber !== 0) next += this.addRun(source, batch, next);
    }
  }

  /** Adds a tuple in the table's own layout. It must not lie in an unpinned frame. */
  addTuple(source: Page, start: number, length: number): void {
    const tid = this.place(source.bytes, start, length);
    for (let i = 0; i < this.indexes.length; i++) this.indexes[i].add(source, start, tid);
  }

  finish(): void {
    const { file } = this.heap;
    const lastPage = this.pageNumber;
    this.closePage();
    this.appender.finish();
    if (lastPage !== 0) file.setField(HEADER.insertPage, lastPage);
    if (this.rows > 0) file.countTuples(this.rows, this.tupleBytes);
    this.rows = this.tupleBytes = 0;
    for (const index of this.indexes) index.finish();
  }

  private place(bytes: Buffer, start: number, length: number): number {
    const { heap } = this;
    const { pool } = heap.file.store;
    if (!pool.isCaching) {
      const tid = heap.insert(bytes, start, length);
      pool.writeThrough();
      return tid;
    }
    this.rows++;
    this.tupleBytes += length;
    const tuple = heap.toStored(this.appender, bytes, start, length);
    const slot = this.pageNumber === 0 ? -1 : heap.appendTo(this.page as Page, tuple);
    if (slot >= 0) return tidOf(this.pageNumber, slot);

    this.closePage();
    const tid = heap.placeInRoom(tuple);
    if (tid !== 0) return tid;
    this.page ??= blankPage(heap.file.pageSize);
    this.pageNumber = this.appender.allocate();
    heap.initPage(this.page, this.pageNumber);
    return tidOf(this.pageNumber, heap.appendTo(this.page, tuple));
  }

  /** Adds as many of a batch's tuples from `first` on as the page being built takes, and returns how many. */
  private addRun(source: Page, batch: TupleBatch, first: number): number {
    const page = this.page as Page;
    const firstSlot = itemCount(page);
    const count = appendRun(page, batch, first);
    this.rows += count;
    this.tupleBytes += batch.starts[first - 1] - batch.starts[first - 1 + count];
    if (this.indexes.length === 0) return count;
    this.allSlots ??= Uint16Array.from({ length: this.heap.maxSlots }, (_, slot) => slot);
    const [starts, slots] = [batch.starts.subarray(first), this.allSlots.subarray(firstSlot)];
    for (const index of this.indexes) index.addPage({ source, starts, slots, count, pageNumber: this.pageNumber });
    return count;
  }

  private closePage(): void {
    if (this.pageNumber !== 0) this.appender.write(this.pageNumber, this.page as Page);
    this.pageNumber = 0;
  }

  /** A tuple of the slotted layout, in the fixed layout. */
  private pad({ bytes }: Page, start: number, paddedSize: number): Page {
    const { fixedSize, columns } = this.heap.layout;
    const padded = (this.padded ??= blankPage(paddedSize));
    padded.bytes.fill(0);
    copyBytes(bytes, start, fixedSize, padded.bytes, 0);
    let at = start + fixedSize;
    for (const column of columns) {
      if (!isVariable(column)) continue;
      const end = skipField(bytes, at);
      copyBytes(bytes, at, end - at, padded.bytes, column.offset as number);
      at = end;
    }
    return padded;
  }
}
