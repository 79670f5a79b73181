/** What all the tables and indexes of a directory share: the log, the undo log, the buffer pool and the open files. */
import { BufferPool } from '../buffer/buffer-pool.js';
import { attempt, type Disk } from '../file/disk.js';
import type { Paths } from '../file/paths.js';
import { TemporaryFile } from '../file/temporary-file.js';
import { UndoLog } from '../log/undo-log.js';
import { WriteAheadLog } from '../log/write-ahead-log.js';
import type { Monitor, Tracer } from '../monitor.js';
import type { FileShape } from '../page/header-page.js';
import { OpenFiles } from './open-files.js';
import { PageFile } from './page-file.js';

const DEFAULT_WORK_MEMORY = 64 * 1024 * 1024;

type Lifetime = 'transaction' | 'storage';

export class PageStore {
  readonly log: WriteAheadLog;
  readonly undo = new UndoLog();
  readonly pool: BufferPool;
  readonly openFiles: OpenFiles;
  /** Bytes that an index build may hold before it spills. */
  workMemory = DEFAULT_WORK_MEMORY;
  /** Whether the transaction holds the writer's lock. */
  isWriting = false;
  /** Set while rolling back a commit that may yet turn out to have happened: its pages must stay on disk. */
  isCommitInDoubt = false;
  /** The files that the transaction has written to directly, bypassing the log. */
  readonly unsynced = new Set<PageFile>();
  trace: Tracer | undefined;

  private readonly pageFiles = new Map<number, PageFile>();
  /** Temporary files that are still open when their transaction or the storage ends are closed then. */
  private readonly temporaryFiles = { transaction: new Set<TemporaryFile>(), storage: new Set<TemporaryFile>() };

  constructor(
    readonly disk: Disk,
    readonly paths: Paths,
    readonly mode: 'read' | 'write',
    readonly monitor: Monitor,
  ) {
    this.log = new WriteAheadLog(disk, paths, mode);
    this.pool = new BufferPool(this.log, this.undo, disk.counters);
    this.openFiles = new OpenFiles(disk, paths, mode);
  }

  setTracer(trace: Tracer | undefined): void {
    this.trace = this.pool.trace = this.disk.trace = trace;
  }

  file(shape: FileShape): PageFile {
    let file = this.pageFiles.get(shape.fileId);
    if (!file) this.pageFiles.set(shape.fileId, (file = new PageFile(this, shape)));
    return file;
  }

  /** Undefined if this process has not used the file. */
  usedFile(fileId: number): PageFile | undefined {
    return this.pageFiles.get(fileId);
  }

  forget(fileId: number): void {
    const file = this.pageFiles.get(fileId);
    if (file) this.pool.discardFrom(file, 0);
    this.pageFiles.delete(fileId);
    this.openFiles.close(fileId);
  }

  forgetAll(): void {
    for (const fileId of this.pageFiles.keys()) this.forget(fileId);
    this.openFiles.closeAll();
  }

  /** Makes the pages that bypassed the log durable, as they must be before the commit that counts them. */
  syncBulkPages(isLive: (fileId: number) => boolean): void {
    if (this.unsynced.size === 0) return;
    const files = [...this.unsynced].filter((file) => isLive(file.fileId));
    for (const file of files) file.onDisk().sync('bulkPages');
    if (files.some((file) => !this.openFiles.checkpointed.has(file.fileId))) {
      this.disk.syncDirectory(this.paths.global, 'newFileName');
    }
  }

  /** Removes the files that the transaction made and that are in no catalog now that it has ended. */
  removeOrphanedFiles(isOrphaned: (fileId: number) => boolean): void {
    if (this.unsynced.size === 0) return;
    for (const { fileId } of this.unsynced) {
      if (!this.isCommitInDoubt && isOrphaned(fileId)) attempt(() => this.openFiles.removePending(fileId));
    }
    this.unsynced.clear();
  }

  /** The file lies in the data directory, where there is likely to be room, unless that may not be written. */
  createTemporaryFile(lifetime: Lifetime): TemporaryFile {
    const { env } = process;
    const directory = this.mode === 'write' ? this.paths.global : (env.TMPDIR ?? env.TEMP ?? '/tmp');
    return new TemporaryFile(this.disk, directory, this.temporaryFiles[lifetime]);
  }

  closeTemporaryFiles(lifetime: Lifetime): void {
    const files = this.temporaryFiles[lifetime];
    if (files.size > 0) for (const file of files) file.close();
  }
}
