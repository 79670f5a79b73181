/**
 * Stops a connection whose files have been changed behind its back: removed, renamed, replaced or copied over.
 *
 * A connection holds its locks and its log by descriptor, and a checkpoint works by path. Once the two lead to different
 * files, its locks exclude nobody, its commits go nowhere, and its checkpoint would damage whatever now lies at the path.
 * So the guard compares them before every change to the directory. After a mismatch the connection changes nothing more,
 * and every call fails with the reason.
 *
 * A comparison costs as much as many lookups, so what safety does not need is paid from a budget of time. That is all of
 * it for a read, and for a commit all but the writer's lock and the log. An occasional call is always checked in full, and
 * a tight loop of them some tens of times a second.
 */
import { sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { sqlError } from '../../types/error.js';
import { monotonicNow } from '../clock.js';
import { DirectoryStamp } from '../file/directory-stamp.js';
import { attempt, type DiskFile, type DiskWatcher } from '../file/disk.js';
import type { FileStatus } from '../file/file-system.js';
import { FileStamps } from '../pager/file-stamps.js';
import type { PageStore } from '../pager/page-store.js';
import { TimeBudget } from '../time-budget.js';
import { BLANK_CONTROL_BLOCK, ControlFile, type ControlBlock } from './control-block.js';
import type { Locks } from './locks.js';

/** The shares of the time that may go to comparisons that safety does not need. */
const READ_BUDGET_SHARE = 0.002;
const COMMIT_BUDGET_SHARE = 0.004;
const MAX_CHARGE_PER_FILE_MS = 0.1;
/** How long a comparison holds good within one long statement. */
const RECHECK_MS = 10;

/** As with a table's file, a new time is only the reason to compare the content: `touch` changes the one and not the other. */
interface CatalogStamp {
  readonly generation: number;
  readonly digest: number | undefined;
  status: FileStatus;
}

export class DirectoryGuard implements DiskWatcher {
  /** Whether the connection holds a lock that keeps checkpoints away, so that no other process can explain a change. */
  isLocked = false;
  private readonly stamps: FileStamps;
  private readonly globalStamp: DirectoryStamp;
  private readonly controlFile = new ControlFile();
  /** The directory `base/`, held open so that no other can get its inode number. */
  private base: DiskFile | undefined;
  private catalog: CatalogStamp | undefined;
  /** The control block as of the checkpoint that the stamps belong to. Unset while there is none. */
  private baseline: ControlBlock | undefined;
  /** Why the connection has stopped, once it has. */
  private reason: string | undefined;

  private verifiedAt = -Infinity;
  private readonly verifiedFiles = new Set<number>();
  private readonly readBudget = new TimeBudget(READ_BUDGET_SHARE);
  private readonly commitBudget = new TimeBudget(COMMIT_BUDGET_SHARE);

  constructor(
    private readonly store: PageStore,
    private readonly locks: Locks,
  ) {
    this.stamps = new FileStamps(store.disk);
    this.globalStamp = new DirectoryStamp(store.disk, store.paths.global);
    store.disk.watcher = this;
    store.openFiles.onUse = (fileId, isNewlyOpened) => this.useFile(fileId, isNewlyOpened);
  }

  get hasStopped(): boolean {
    return this.reason !== undefined;
  }

  requireRunning(hint = 'this connection will change nothing more: close it, and open the directory again'): void {
    if (this.reason === undefined) return;
    throw sqlError('objectNotInPrerequisiteState', `${this.reason} while the database was open`, { hint });
  }

  /** Call it whenever the program calls in: anything may have happened to the files since it last did. */
  enter(): void {
    this.requireRunning();
    this.expire();
    this.verifyWithinBudget();
  }

  /** Has the next change to the directory compare the files first. */
  expire(): void {
    this.verifiedAt = -Infinity;
  }

  verifyWithinBudget(): void {
    if (!this.readBudget.allows()) return;
    // A file that cannot be examined is no reason to fail a read.
    attempt(() => this.verify());
    this.charge(this.readBudget);
    this.requireRunning();
  }

  /** Compares what a commit relies on. `fileIds` are the tables and indexes that the transaction has changed. */
  verifyForCommit(fileIds: ReadonlySet<number>): void {
    const { log, openFiles, unsynced } = this.store;
    // Pages that bypassed the log are safe only in the right file.
    if (this.commitBudget.allows() || unsynced.size > 0) {
      this.verify(fileIds);
      this.charge(this.commitBudget);
    } else {
      this.globalStamp.unlessUnchanged(() => this.stopFor(this.changeOfHeldFiles([this.locks.writeFile, log.file])));
      // A copy over the directory shows in the log, or if that has no commits to lose, in the control block.
      const change = this.changeOfLog();
      if (this.baseline && (change !== undefined || !log.hasCommits)) this.stopUnlessCheckpointed(change);
      this.verifiedAt = monotonicNow();
    }
    for (const fileId of fileIds) if (openFiles.checkpointed.has(fileId)) this.watchFile(fileId);
  }

  /** Compares the locks, the log, the catalog, and the given tables and indexes: by default, all that have been used. */
  verify(fileIds: Iterable<number> = this.stamps.fileIds()): void {
    this.requireRunning();
    this.stopFor(this.changeOfHeldFiles([this.locks.writeFile, this.locks.readFile, this.store.log.file, this.base]));
    this.verifiedFiles.clear();
    if (this.baseline) {
      const change = this.changeOfCatalog() ?? this.changeOfLog();
      if (change !== undefined || this.isLocked) this.stopUnlessCheckpointed(change);
      for (const fileId of fileIds) this.verifyFile(fileId);
    }
    this.verifiedAt = monotonicNow();
  }

  beforeChange(path: string): void {
    const { global, base } = this.store.paths;
    if (!this.hasStopped && monotonicNow() - this.verifiedAt < RECHECK_MS) return;
    if ([global, base].some((own) => (path + sep).startsWith(own + sep))) this.verify([]);
  }

  /** Forgets what the files looked like, because a checkpoint is about to change them or another process's has. */
  dropBaseline(): void {
    this.baseline = undefined;
    this.stamps.clear();
  }

  /** Call it before the catalog is read again, with a lock held. */
  verifyBeforeReload(): void {
    const { disk, paths } = this.store;
    this.dropBaseline();
    this.verify();
    if (this.catalog && !disk.status(paths.catalog)) this.stopFor(`"${paths.catalog}" was removed or renamed`);
  }

  /** Takes the files as they are now for the right ones, unless the catalog has changed as no checkpoint changes it. */
  setBaseline(control: ControlBlock, generation: number): void {
    const { disk, paths } = this.store;
    if (this.catalog && generation <= this.catalog.generation) {
      const isOlder = generation < this.catalog.generation;
      this.stopFor(isOlder ? `"${paths.catalog}" was replaced by an older one` : this.changeOfCatalog());
    }
    const status = disk.status(paths.catalog);
    if (!status) return;
    attempt(() => (this.base ??= disk.open(paths.base, 'read')));
    this.catalog = { generation, digest: this.digestOfCatalog(), status };
    this.baseline = control;
  }

  /** Notes what a file looks like. From here on the connection relies on it, if only through cached pages. */
  watchFile(fileId: number): void {
    const { openFiles, log } = this.store;
    // An obsolete log is what remains of a checkpoint that has yet to move files to their names.
    if (!this.baseline || this.stamps.has(fileId) || log.state === 'obsolete') return;
    this.stamps.take(fileId, openFiles.pathsOf(fileId), !openFiles.checkpointed.has(fileId));
  }

  /** Stops watching a file that left the catalog before any checkpoint named it. Its id may be used again. */
  forgetFile(fileId: number): void {
    this.stamps.forget(fileId);
  }

  close(): void {
    this.base?.close();
    this.base = undefined;
  }

  private charge(budget: TimeBudget): void {
    budget.charge(MAX_CHARGE_PER_FILE_MS * (1 + this.verifiedFiles.size));
  }

  /** A writer may be about to change the file, and a file that is opened again has to be the one that was closed. */
  private useFile(fileId: number, isNewlyOpened: boolean): void {
    if (!this.baseline) return;
    if (!this.stamps.has(fileId)) {
      if (isNewlyOpened) this.watchFile(fileId);
    } else if (isNewlyOpened) {
      this.verifyFile(fileId, false);
    } else if (this.store.isWriting) {
      if (monotonicNow() - this.verifiedAt >= RECHECK_MS) this.verify([fileId]);
      else if (!this.verifiedFiles.has(fileId)) this.verifyFile(fileId);
    }
  }

  private verifyFile(fileId: number, isOpen = this.store.openFiles.isOpen(fileId)): void {
    const change = this.stamps.changeOf(fileId, isOpen);
    if (change !== undefined) this.stopUnlessCheckpointed(change);
    this.verifiedFiles.add(fileId);
  }

  /** Says which of these open files is not at its path any more, if any. RookDB itself never removes one. */
  private changeOfHeldFiles(files: readonly (DiskFile | undefined)[]): string | undefined {
    const { disk, paths } = this.store;
    if (!disk.tracksIdentity) return undefined;
    for (const file of files) {
      if (!file) continue;
      const status = disk.status(file.path);
      if (!status) {
        const outermost = [paths.root, paths.global].find((directory) => !disk.status(directory));
        return `"${outermost ?? file.path}" was removed or renamed`;
      }
      if (status.inode !== file.inode()) return `"${file.path}" was replaced`;
      const wasWritten = file === this.locks.writeFile && this.locks.hasSeenControlBlock;
      if (wasWritten && status.size === 0) return `"${file.path}" was emptied`;
    }
    return undefined;
  }

  private changeOfCatalog(): string | undefined {
    const { disk, paths } = this.store;
    const status = disk.status(paths.catalog);
    if (!status) return `"${paths.catalog}" was removed or renamed`;
    const stamp = this.catalog;
    if (!stamp || !this.isSameCatalog(stamp, status)) return `"${paths.catalog}" was replaced or overwritten`;
    stamp.status = status;
    return undefined;
  }

  private isSameCatalog({ status: old, digest }: CatalogStamp, status: FileStatus): boolean {
    // A copy from the same checkpoint has the same catalog, but lacks the pages that a bulk load has written since.
    if (status.modified !== old.modified && this.store.unsynced.size > 0) return false;
    return status.size === old.size && (status.changed === old.changed || digest === this.digestOfCatalog());
  }

  private digestOfCatalog(): number | undefined {
    const bytes = this.store.disk.readWhole(this.store.paths.catalog);
    return bytes && crc32(bytes);
  }

  private changeOfLog(): string | undefined {
    const { log, paths } = this.store;
    return log.hasLastKnownRecord() ? undefined : `"${paths.log}" was emptied or overwritten`;
  }

  /** A checkpoint announces its id before it changes a file, so the control block is read after the change was seen. */
  private stopUnlessCheckpointed(change: string | undefined): void {
    const control = this.controlFile.read(this.locks.writeFile);
    if (control.checkpointId === this.baseline?.checkpointId) return this.stopFor(change);
    // A reader may catch the control block half written, and then finds it blank.
    const isCertain = this.isLocked && (this.store.isWriting || control !== BLANK_CONTROL_BLOCK);
    if (isCertain) this.stopFor(change ?? `"${this.store.paths.writeLock}" was overwritten`);
  }

  private stopFor(change: string | undefined): void {
    this.reason ??= change;
    this.requireRunning();
  }
}
