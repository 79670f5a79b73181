/**
 * The file of a table or index as a transaction sees it: numbered pages behind the buffer pool, a header, and a free
 * list. The list is first in, first out, so pages that were emptied in order are filled again in order. Allocating and
 * freeing touch at most three pages.
 *
 * The frames that it returns are good until the next page is asked for.
 */
import { readInt64, writeInt64 } from '../../types/binary.js';
import { sqlError, type RookError } from '../../types/error.js';
import { MAX_PAGES } from '../../types/limits.js';
import type { Frame, PooledFile } from '../buffer/frame.js';
import { damaged } from '../file/disk.js';
import { nextInChain, setNextInChain } from '../page/chained-page.js';
import { HEADER, HEADER_WIDE, headerProblem, initHeaderPage, type FileShape } from '../page/header-page.js';
import { initTaggedPage, pageKind, type Page } from '../page/page.js';
import type { ChecksummedFile } from './checksummed-file.js';
import type { PageStore } from './page-store.js';

const PAGES_BETWEEN_REPORTS = 64;

/** Where new pages go. Every page that is allocated must be written. */
export interface PageSink {
  readonly pageSize: number;
  allocate(): number;
  write(pageNumber: number, page: Page): void;
}

export class PageFile implements PooledFile, PageSink {
  readonly fileId: number;
  readonly pageSize: number;
  readonly frames = new Map<number, Frame>();
  changeCount = 0;
  /** How often the file has been scanned from its start. */
  scanCount = 0;
  private headerFrame: Frame | undefined;

  constructor(
    readonly store: PageStore,
    readonly shape: FileShape,
  ) {
    this.fileId = shape.fileId;
    this.pageSize = shape.pageSize;
  }

  /** Gives a new file its header page. */
  create(): void {
    initHeaderPage(this.overwrite(0), this.shape);
  }

  get pageCount(): number {
    return this.field(HEADER.pageCount);
  }

  page(pageNumber: number): Frame {
    return this.store.pool.fetch(this, pageNumber);
  }

  /** As `page`, for a walk over the whole file: a page that the pool did not hold will be the first to go. */
  bulkRead(pageNumber: number): Frame {
    const { pool } = this.store;
    const wasCached = this.frames.has(pageNumber);
    const frame = pool.pin(this.page(pageNumber));
    pool.unpin(frame, wasCached ? 'keep' : 'demote');
    if (pageNumber % PAGES_BETWEEN_REPORTS === 0) this.store.monitor.onWork?.();
    return frame;
  }

  /** Call before changing a page, and change the frame that it returns. */
  modify(frame: Frame): Frame {
    this.requireWriter();
    return this.store.pool.modify(frame);
  }

  /** A frame of zeros in place of whatever the page held. */
  overwrite(pageNumber: number): Frame {
    this.requireWriter();
    return this.store.pool.overwrite(this, pageNumber);
  }

  write(pageNumber: number, page: Page): void {
    this.overwrite(pageNumber).bytes.set(page.bytes);
  }

  header(): Frame {
    const frame = this.headerFrame;
    if (frame?.file !== this || frame.pageNumber !== 0) return (this.headerFrame = this.page(0));
    this.store.pool.touch(frame);
    return frame;
  }

  /** Reads a 32-bit field of the header page, by its offset in `HEADER`. */
  field(offset: number): number {
    return this.header().view.getUint32(offset, true);
  }

  setField(offset: number, value: number): void {
    if (this.field(offset) !== value) this.modify(this.header()).view.setUint32(offset, value, true);
  }

  /** Reads a 64-bit field of the header page, by its offset in `HEADER_WIDE`. */
  wideField(offset: number): number {
    return Number(readInt64(this.header().view, offset));
  }

  /** Adds to the header's totals. */
  countTuples(rows: number, bytes: number): void {
    const { view } = this.modify(this.header());
    writeInt64(view, HEADER_WIDE.rowCount, (readInt64(view, HEADER_WIDE.rowCount) as number) + rows);
    writeInt64(view, HEADER_WIDE.tupleBytes, (readInt64(view, HEADER_WIDE.tupleBytes) as number) + bytes);
  }

  allocate(): number {
    return this.takeFreePage() || this.append();
  }

  /** Adds a page at the end, whatever is free. */
  append(): number {
    const pageNumber = this.pageCount;
    this.checkGrowth(pageNumber);
    this.setField(HEADER.pageCount, pageNumber + 1);
    this.traceGrowth(pageNumber);
    this.store.disk.counters.allocations++;
    return pageNumber;
  }

  /** Call it for each page that is added at the end. */
  traceGrowth(pageNumber: number): void {
    const { trace } = this.store;
    if (!trace || pageNumber % this.shape.extentPages !== 0) return;
    trace('extend', `a new extent, from page ${pageNumber}`, this.fileId);
  }

  checkGrowth(pageCount: number): void {
    if (pageCount < MAX_PAGES) return;
    throw sqlError('programLimitExceeded', `file "${this.path}" has reached the limit of ${MAX_PAGES} pages`);
  }

  /** Takes the first page off the free list, and returns its number, or 0 if the list is empty. */
  takeFreePage(): number {
    const pageNumber = this.field(HEADER.freeHead);
    if (pageNumber === 0) return 0;
    const page = this.page(pageNumber);
    if (pageKind(page) !== 'free') throw this.damage(pageNumber, 'it is on the free list but is not free');
    const next = nextInChain(page);
    this.setField(HEADER.freeHead, next);
    if (next === 0) this.setField(HEADER.freeTail, 0);
    this.setField(HEADER.freeCount, this.field(HEADER.freeCount) - 1);
    this.store.disk.counters.allocations++;
    return pageNumber;
  }

  free(pageNumber: number): void {
    if (pageNumber === 0) throw sqlError('invalidParameterValue', 'page 0 is the header, and cannot be freed');
    if (pageKind(this.page(pageNumber)) === 'free') {
      throw sqlError('invalidParameterValue', `page ${pageNumber} is already free`);
    }
    initTaggedPage(this.overwrite(pageNumber), 'free');
    const tail = this.field(HEADER.freeTail);
    if (tail === 0) this.setField(HEADER.freeHead, pageNumber);
    else setNextInChain(this.modify(this.page(tail)), pageNumber);
    this.setField(HEADER.freeTail, pageNumber);
    this.setField(HEADER.freeCount, this.field(HEADER.freeCount) + 1);
    this.store.disk.counters.frees++;
  }

  /** The file's path, for error messages. */
  get path(): string {
    return this.store.openFiles.pathOf(this.fileId);
  }

  damage(pageNumber: number, reason: string): RookError {
    return damaged(`page ${pageNumber} of file "${this.path}" is damaged: ${reason}`);
  }

  /** The file itself, without the pool and the log. It may be closed as soon as another file is used. */
  onDisk(create = false): ChecksummedFile {
    return this.store.openFiles.get(this.fileId, this.pageSize, create);
  }

  readFromDisk(firstPage: number, frames: readonly Frame[]): number {
    const file = this.onDisk();
    const buffers = frames.map((frame) => frame.bytes);
    let count: number;
    try {
      count = file.read(firstPage, buffers);
    } finally {
      this.store.log.afterPageRead?.();
    }
    if (firstPage !== 0) return count;

    const problem = headerProblem(frames[0], this.shape);
    if (problem) throw this.damage(0, problem);
    const pageCount = frames[0].view.getUint32(HEADER.pageCount, true);
    const present = Math.floor(file.size() / this.pageSize);
    if (present >= pageCount) return count;
    throw damaged(`file "${file.path}" is too short: it ends at page ${present} of ${pageCount}`);
  }

  requireWriter(): void {
    if (!this.store.isWriting) throw sqlError('internalError', "a page was changed without the writer's lock");
  }
}
