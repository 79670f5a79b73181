/**
 * New pages for a bulk load, written once. Free pages are used first. After them come pages past the end of the file,
 * which no reader and no earlier state can refer to: those bypass the pool and the log, and go straight to the file in
 * long runs. The commit syncs them before it raises the page count.
 *
 * The file's page count stays as it was until `finish`, and nothing else may grow the file meanwhile.
 */
import { sqlError } from '../../types/error.js';
import { attempt } from '../file/disk.js';
import { HEADER, lengthInPages } from '../page/header-page.js';
import { pageOver, type Page } from '../page/page.js';
import type { PageFile, PageSink } from './page-file.js';

const RUN_BYTES = 1024 * 1024;
/** For fewer pages than this, the two extra syncs cost more than writing twice. */
const MIN_DIRECT_PAGES = 16;

export class PageAppender implements PageSink {
  readonly pageSize: number;
  /** The page count before the first page was appended; 0 until then. */
  private firstPage = 0;
  private nextPage = 0;
  /** The pages from `runStart` to `nextPage`. */
  private run = Buffer.alloc(0);
  private runStart = 0;

  constructor(private readonly file: PageFile) {
    this.pageSize = file.pageSize;
  }

  allocate(): number {
    const free = this.file.takeFreePage();
    if (free !== 0) return free;
    if (this.firstPage === 0) {
      this.firstPage = this.nextPage = this.runStart = this.file.pageCount;
      const extentBytes = this.file.shape.extentPages * this.pageSize;
      this.run = Buffer.allocUnsafeSlow(Math.ceil(RUN_BYTES / extentBytes) * extentBytes);
    }
    this.file.checkGrowth(this.nextPage);
    if ((this.nextPage - this.runStart) * this.pageSize === this.run.length) this.writeRun();
    this.file.store.disk.counters.allocations++;
    this.file.traceGrowth(this.nextPage);
    return this.nextPage++;
  }

  write(pageNumber: number, page: Page): void {
    if (this.firstPage === 0 || pageNumber < this.firstPage) this.file.write(pageNumber, page);
    else if (pageNumber < this.runStart) this.file.onDisk().write(pageNumber, page.bytes);
    else this.run.set(page.bytes, (pageNumber - this.runStart) * this.pageSize);
  }

  finish(): void {
    const { file, firstPage, nextPage, pageSize } = this;
    if (firstPage === 0) return;
    if (file.pageCount !== firstPage) throw sqlError('internalError', `file "${file.path}" grew during a bulk load`);
    if (nextPage - firstPage >= MIN_DIRECT_PAGES) {
      this.writeRun();
      file.onDisk().setLength(nextPage, lengthInPages(nextPage, file.shape.extentPages));
    } else {
      for (let i = 0; i < nextPage - firstPage; i++) {
        file.write(firstPage + i, pageOver(this.run.subarray(i * pageSize, (i + 1) * pageSize)));
      }
    }
    file.setField(HEADER.pageCount, nextPage);
    this.firstPage = 0;
  }

  private writeRun(): void {
    if (this.runStart === this.firstPage) this.beginDirectWrites();
    this.file.onDisk().append(this.runStart, this.run.subarray(0, (this.nextPage - this.runStart) * this.pageSize));
    this.file.store.trace?.(
      'write',
      `pages ${this.runStart} to ${this.nextPage - 1}, bypassing the log`,
      this.file.fileId,
    );
    this.runStart = this.nextPage;
  }

  private beginDirectWrites(): void {
    const { file, firstPage } = this;
    const { store } = file;
    file.requireWriter();
    // If this process dies, a log that is not empty tells the next one that there is something to tidy.
    store.log.prepare();
    store.unsynced.add(file);
    const oldLength = Math.ceil(file.onDisk(true).size() / this.pageSize);
    const undo = () => {
      store.pool.discardFrom(file, firstPage);
      if (store.isCommitInDoubt) return;
      attempt(() => {
        file.onDisk().setLength(firstPage, Math.min(firstPage, oldLength));
        file.onDisk().setLength(firstPage, Math.min(oldLength, lengthInPages(firstPage, file.shape.extentPages)));
      });
    };
    store.undo.add({ previousSerial: 0, undo });
  }
}
