/**
 * Transactions, among any number of processes. There is one writer at a time. A reader sees the commits up to the
 * moment it began, and waits for nobody but a checkpoint. A reader may become the writer only if nothing has been
 * committed since then, so the order of commits is a serial order.
 */
import { RookError, sqlError } from '../../types/error.js';
import type { CatalogJournal } from '../catalog/catalog-journal.js';
import type { Catalog } from '../catalog/catalog.js';
import { monotonicNow } from '../clock.js';
import { attempt } from '../file/disk.js';
import type { Savepoint } from '../log/undo-log.js';
import type { PageStore } from '../pager/page-store.js';
import { DRAINING } from './control-block.js';
import { CheckpointScheduler, LONG_DRAIN_MS } from './checkpoint-scheduler.js';
import type { DirectoryGuard } from './directory-guard.js';
import type { Locks } from './locks.js';
import { Snapshot } from './snapshot.js';

const DEFAULT_LOCK_TIMEOUT_MS = 5000;
/** The most by which checkpoints may lengthen a wait for the writer's lock. A stopped process could else do so for ever. */
const MAX_DRAIN_EXTENSION_MS = 10 * LONG_DRAIN_MS;
const COMMIT_IN_DOUBT = 'the commit may or may not have taken effect';

/** Thrown through an optimistic reader when a checkpoint has overwritten the pages of its snapshot. */
class SnapshotTooOld extends Error {}

function staleSnapshot(problem = 'could not serialize access: another process has committed'): RookError {
  const message = `${problem} since this transaction began`;
  return sqlError('serializationFailure', message, { hint: 'roll back, and run the transaction again' });
}

export class Transactions {
  lockTimeout = DEFAULT_LOCK_TIMEOUT_MS;
  synchronousCommit = true;
  readonly checkpoints: CheckpointScheduler;
  readonly snapshot: Snapshot;
  /** The savepoint at the start of the open transaction. */
  private start: Savepoint | undefined;
  /** Files with this id or a higher one were made by the open transaction. */
  private firstNewFileId = 0;
  private isSnapshotTooOld = false;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly journal: CatalogJournal,
    private readonly locks: Locks,
    private readonly guard: DirectoryGuard,
  ) {
    this.snapshot = new Snapshot(store, catalog, locks, guard);
    this.checkpoints = new CheckpointScheduler(store, catalog, this.snapshot, locks, guard);
    store.log.afterPageRead = () => this.requireSnapshotOnDisk();
  }

  get isOpen(): boolean {
    return this.start !== undefined;
  }

  begin(): void {
    if (this.start) throw sqlError('activeTransaction', 'there is already a transaction in progress');
    try {
      this.snapshot.refreshForReading(this.checkpoints.admitReader());
    } catch (error) {
      this.locks.unlockReading();
      throw error;
    }
    this.guard.isLocked = !this.locks.usesCatalogLock;
    this.open();
  }

  /**
   * Optimistic concurrency control: cached pages need no lock, so the readers' lock is taken only at the first miss. If
   * the snapshot has left the disk by then, `action` runs again in an ordinary transaction.
   */
  readOptimistically<T>(action: () => T): T {
    if (!this.start && this.snapshot.isCurrent()) {
      this.open();
      this.isSnapshotTooOld = false;
      this.store.pool.beforeMiss = this.lockAtFirstMiss;
      try {
        const result = action();
        if (!this.isSnapshotTooOld) return result;
      } catch (error) {
        if (!this.isSnapshotTooOld) throw error;
      } finally {
        this.store.pool.beforeMiss = undefined;
        this.rollback();
      }
    }
    this.begin();
    try {
      return action();
    } finally {
      this.rollback();
    }
  }

  beginWrite(): void {
    const { store, locks, snapshot } = this;
    if (store.isWriting) return;
    store.pool.beforeMiss?.();
    this.lockForWriting(this.lockTimeout);
    try {
      if (this.start && snapshot.isBehindLog()) {
        // The newer commit may be one that was never announced, which only a reload takes in.
        if (snapshot.isCurrent()) snapshot.invalidate();
        throw staleSnapshot();
      }
      this.checkpoints.refreshAsWriter();
    } catch (error) {
      locks.unlockWriting();
      throw error;
    }
    locks.unlockReading();
    store.isWriting = this.guard.isLocked = true;
    this.firstNewFileId = this.catalog.nextFileId;
    if (!this.start) this.open();
  }

  savepoint(): Savepoint {
    if (!this.start) throw sqlError('noActiveTransaction', 'there is no transaction in progress');
    return this.store.undo.open(this.store.log.recordCount);
  }

  rollbackTo(savepoint: Savepoint): void {
    this.requireOpen(savepoint);
    this.store.log.rewind(savepoint.logRecordCount);
    this.store.undo.rollBackTo(savepoint);
  }

  release(savepoint: Savepoint): void {
    this.requireOpen(savepoint);
    this.store.undo.release(savepoint);
  }

  /** If this throws, the transaction has been rolled back. */
  commit(): void {
    const { store } = this;
    const { log, pool } = store;
    const catalogChanges = store.isWriting ? this.journal.encode() : '';
    if (pool.dirtyFrames.size === 0 && log.recordCount === 0 && catalogChanges === '') return this.rollback();

    try {
      this.verifyChangedFiles();
    } catch (error) {
      this.rollback();
      throw error;
    }
    const previousEnd = log.committed.offset;
    try {
      store.syncBulkPages((fileId) => this.catalog.files.has(fileId));
      pool.sealHeaders();
      log.commit(pool.dirtyFrames, catalogChanges, this.synchronousCommit);
    } catch (error) {
      throw this.failCommit(error);
    }
    pool.markAllClean();
    this.snapshot.hasCatalogChanges ||= catalogChanges !== '';
    // The commit stands, whatever happens from here on.
    const changes = { salt: log.salt, end: log.committed.offset, previousEnd, isSynced: this.synchronousCommit };
    this.snapshot.markLog(this.synchronousCommit);
    const isAnnounced = attempt(() => this.snapshot.announce(changes));
    this.checkpoints.noteCommit();
    // The log alone keeps earlier releases out, but `catalog.json` is where they and people look for the version.
    if (this.journal.raisesFormat) this.checkpoints.isWanted = true;
    this.finish();
    try {
      if (!isAnnounced) attempt(() => this.checkpoints.refreshAsWriter());
      else this.checkpoints.runIfDue();
    } finally {
      this.locks.unlockWriting();
    }
    // A commit to files that were taken away in the middle of it must not be acknowledged.
    this.guard.requireRunning(COMMIT_IN_DOUBT);
  }

  rollback(): void {
    if (!this.start) return;
    if (this.store.isWriting) {
      this.guard.expire();
      this.rollbackTo(this.start);
      if (!this.store.isCommitInDoubt) this.store.log.truncateUncommitted();
    }
    this.finish();
    this.locks.unlockReading();
    this.locks.unlockWriting();
    this.checkpoints.runIfWanted();
  }

  /** Waits for the writer and for readers. A transaction that has changed nothing is ended first. */
  checkpoint(): void {
    if (this.hasChanges()) {
      throw sqlError('activeTransaction', 'CHECKPOINT cannot run in a transaction that has uncommitted changes');
    }
    this.rollback();
    this.checkpoints.runNow(this.lockTimeout, (timeoutMs) => this.lockForWriting(timeoutMs));
  }

  hasChanges(): boolean {
    const { pool, log } = this.store;
    return pool.dirtyFrames.size > 0 || log.recordCount > 0 || this.journal.encode() !== '';
  }

  private readonly lockAtFirstMiss = (): void => {
    if (!this.isSnapshotTooOld) {
      this.locks.lockForReading();
      this.isSnapshotTooOld = !this.snapshot.isOnDisk();
    }
    if (this.isSnapshotTooOld) throw new SnapshotTooOld();
    this.guard.isLocked = !this.locks.usesCatalogLock;
    this.store.pool.beforeMiss = undefined;
  };

  /** Time that the holder spends waiting for readers does not count: it is short, and no transaction is to blame. */
  private lockForWriting(timeoutMs: number): void {
    const { locks, snapshot } = this;
    let drainMs = 0;
    let lastTry: number | undefined;
    const whileWaiting = () => {
      const control = snapshot.readControlBlock();
      const isDraining = control.backlog === DRAINING;
      // Waiting on could not help this reader, and would hold up the checkpoint that waits for it.
      if (isDraining && this.start && snapshot.isBehindAnnounced(control)) throw staleSnapshot();
      const now = monotonicNow();
      if (isDraining) drainMs += now - (lastTry ?? now);
      lastTry = now;
    };
    const start = monotonicNow();
    for (let left = timeoutMs; !locks.lockForWriting(left, whileWaiting); [left, drainMs] = [drainMs, 0]) {
      if (drainMs === 0 || monotonicNow() - start > timeoutMs + MAX_DRAIN_EXTENSION_MS) throw this.writerIsBusy();
    }
  }

  /** Without the lock files, only the control block shows whether a checkpoint has changed the page just read. */
  private requireSnapshotOnDisk(): void {
    const { locks, store } = this;
    if (!locks.usesCatalogLock) return this.guard.verifyWithinBudget();
    if (!locks.writeFile && store.disk.status(store.paths.writeLock)) locks.openFiles();
    if (this.snapshot.isOnDisk()) return;
    throw staleSnapshot('could not go on reading: another process has checkpointed');
  }

  private verifyChangedFiles(): void {
    const { store } = this;
    const fileIds = new Set(this.catalog.droppedFiles);
    for (const { fileId } of store.pool.dirtyFrames) fileIds.add(fileId);
    for (const { fileId } of store.unsynced) fileIds.add(fileId);
    this.guard.verifyForCommit(fileIds);
  }

  private open(): void {
    this.start = this.store.undo.open(0);
  }

  private finish(): void {
    const { store } = this;
    this.start = undefined;
    this.guard.isLocked = false;
    store.undo.clear();
    store.pool.releaseAllPins();
    store.closeTemporaryFiles('transaction');
    if (!store.isWriting) return;
    this.journal.clear();
    store.removeOrphanedFiles((fileId) => fileId >= this.firstNewFileId && !this.catalog.files.has(fileId));
    this.snapshot.forgetDroppedFiles();
    if (store.isCommitInDoubt) this.snapshot.invalidate();
    store.isWriting = store.isCommitInDoubt = false;
  }

  private failCommit(error: unknown): unknown {
    const isInDoubt = !this.store.log.cancelCommit();
    this.store.isCommitInDoubt = isInDoubt;
    this.rollback();
    if (isInDoubt && error instanceof RookError) error.hint = COMMIT_IN_DOUBT;
    return error;
  }

  private requireOpen(savepoint: Savepoint): void {
    if (!this.store.undo.isOpen(savepoint)) throw sqlError('invalidSavepoint', 'the savepoint no longer exists');
  }

  private writerIsBusy(): RookError {
    const { writer } = this.snapshot.readControlBlock();
    const holder = writer === process.pid ? `another connection of this process (${writer})` : `process ${writer}`;
    const message = `could not get the write lock within ${this.lockTimeout} ms: ${holder} holds it`;
    return sqlError('lockNotAvailable', message, { hint: 'wait for its transaction to end, or raise lock_timeout' });
  }
}
