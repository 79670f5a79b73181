/**
 * Transactions, among any number of processes. There is one writer at a time. A reader sees the commits up to the
 * moment it began, and waits for nobody but a checkpoint. A reader may become the writer only if nothing has been
 * committed since then, so the order of commits is a serial order.
 */
import { RookError, sqlError } from '../../types/error.js';
import type { CatalogJournal } from '../catalog/catalog-journal.js';
import type { Catalog } from '../catalog/catalog.js';
import { attempt } from '../file/disk.js';
import type { PageStore } from '../table/page-store.js';
import { Checkpointer } from './checkpoint.js';
import type { Locks } from './locks.js';
import { Snapshot } from './snapshot.js';
import type { Savepoint } from './undo-log.js';

const DEFAULT_LOCK_TIMEOUT_MS = 5000;
const DEFAULT_CHECKPOINT_SIZE = 4 * 1024 * 1024;
/** For how long at a time a checkpoint holds new readers back, so that those who are reading can finish. */
const READER_DRAIN_MS = 100;
/** How long a closing process waits to tidy up: enough for another that is closing too. */
const CLOSING_WAIT_MS = 20;

/** Thrown through an optimistic reader whose snapshot a checkpoint has overtaken. */
class Overtaken extends Error {}

function staleSnapshot(): RookError {
  const message = 'could not serialize access: another process has committed since this transaction began';
  return sqlError('serializationFailure', message, { hint: 'roll back, and run the transaction again' });
}

export class Transactions {
  lockTimeout = DEFAULT_LOCK_TIMEOUT_MS;
  synchronousCommit = true;
  /** The log, together with the files that wait to be removed, is checkpointed when it passes this many bytes. */
  checkpointSize = DEFAULT_CHECKPOINT_SIZE;
  private readonly snapshot: Snapshot;
  private readonly checkpointer: Checkpointer;
  /** The savepoint at the start of the open transaction. */
  private start: Savepoint | undefined;
  private firstNewFileId = 0;
  /** What the next checkpoint would free apart from the log. */
  private garbageBytes = 0;
  /** How long the log was when a checkpoint last had to be put off. */
  private postponedAt = 0;
  private isCheckpointWanted = false;
  private hasCommitted = false;
  private isOvertaken = false;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly journal: CatalogJournal,
    private readonly locks: Locks,
  ) {
    this.snapshot = new Snapshot(store, catalog, locks);
    this.checkpointer = new Checkpointer(store, catalog, this.snapshot);
  }

  begin(): void {
    if (this.start) throw sqlError('activeTransaction', 'there is already a transaction in progress');
    const { locks, snapshot } = this;
    try {
      locks.lockForReading();
      let bulletin = snapshot.readBulletin();
      if (bulletin.yieldUntil > 0 && bulletin.yieldUntil > Date.now()) {
        locks.unlockReading();
        locks.waitFor(() => snapshot.readBulletin().yieldUntil <= Date.now(), READER_DRAIN_MS);
        locks.lockForReading();
        bulletin = snapshot.readBulletin();
      }
      snapshot.refreshForReading(bulletin);
    } catch (error) {
      locks.unlockReading();
      throw error;
    }
    this.open();
  }

  /** Cached pages need no lock, so it is taken at the first miss, if the snapshot is still on disk by then. */
  readOptimistically<T>(action: () => T): T {
    if (!this.start && this.snapshot.isCurrent()) {
      this.open();
      this.isOvertaken = false;
      this.store.pool.beforeMiss = this.lockLate;
      try {
        const result = action();
        if (!this.isOvertaken) return result;
      } catch (error) {
        if (!this.isOvertaken) throw error;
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
    if (!locks.lockForWriting(this.lockTimeout)) throw this.writerIsBusy();
    try {
      if (this.start && snapshot.isBehindLog()) {
        // The newer commit may be one that was never announced, which only a fresh start takes in.
        if (snapshot.isCurrent()) snapshot.invalidate();
        throw staleSnapshot();
      }
      this.refreshAsWriter();
    } catch (error) {
      locks.unlockWriting();
      throw error;
    }
    locks.unlockReading();
    store.isWriting = true;
    this.firstNewFileId = this.catalog.nextFileId;
    if (!this.start) this.open();
  }

  savepoint(): Savepoint {
    if (!this.start) throw sqlError('noActiveTransaction', 'there is no transaction in progress');
    return this.store.undo.open(this.store.log.recordCount);
  }

  rollbackTo(savepoint: Savepoint): void {
    this.requireOpen(savepoint);
    this.store.log.rewind(savepoint.recordCount);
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

    const previousEnd = log.committed.offset;
    try {
      store.syncBulkPages((fileId) => this.catalog.files.has(fileId));
      pool.sealHeaders();
      log.commit(pool.dirtyFrames, catalogChanges, this.synchronousCommit);
    } catch (error) {
      throw this.failCommit(error);
    }
    pool.markAllClean();
    this.hasCommitted = true;
    this.snapshot.hasCatalogChanges ||= catalogChanges !== '';
    // The commit stands, whatever happens from here on.
    const news = { salt: log.salt, end: log.committed.offset, previousEnd, isSynced: this.synchronousCommit };
    const isAnnounced = attempt(() => this.snapshot.announce(news));
    attempt(() => this.countGarbage());
    this.finish();
    try {
      if (!isAnnounced) attempt(() => this.refreshAsWriter());
      else this.checkpointIfDue();
    } finally {
      this.locks.unlockWriting();
    }
  }

  rollback(): void {
    if (!this.start) return;
    if (this.store.isWriting) {
      this.rollbackTo(this.start);
      if (!this.store.isCommitInDoubt) this.store.log.abandon();
    }
    this.finish();
    this.locks.unlockReading();
    this.locks.unlockWriting();
    if (this.isCheckpointWanted) this.checkpointIfFree(READER_DRAIN_MS);
  }

  /** Checkpoints when the open transaction ends, unless another process is in the way. */
  checkpointAfterTransaction(): void {
    this.isCheckpointWanted = true;
  }

  /** Waits for the writer and for readers. A transaction that has changed nothing is ended first. */
  checkpoint(): void {
    if (this.hasChanges()) {
      throw sqlError('activeTransaction', 'CHECKPOINT cannot run in a transaction that has uncommitted changes');
    }
    this.rollback();
    const deadline = Date.now() + this.lockTimeout;
    // The writer's lock is let go between attempts, because a reader may be waiting for it.
    const tryOnce = () => {
      if (!this.locks.lockForWriting(deadline - Date.now())) throw this.writerIsBusy();
      return this.checkpointAndUnlock(READER_DRAIN_MS);
    };
    if (this.locks.waitFor(tryOnce, this.lockTimeout)) return;
    throw sqlError('lockNotAvailable', 'could not checkpoint: another process is in the middle of reading', {
      hint: 'nothing is lost: the commits stay in the log until a later checkpoint',
    });
  }

  hasChanges(): boolean {
    const { pool, log } = this.store;
    return pool.dirtyFrames.size > 0 || log.recordCount > 0 || this.journal.encode() !== '';
  }

  /** Leaves the log empty, unless another process is at work, which will do so in its turn. */
  close(): void {
    this.rollback();
    if (this.store.mode === 'write') this.checkpointIfFree(this.hasCommitted ? CLOSING_WAIT_MS : 0);
  }

  private readonly lockLate = (): void => {
    if (!this.isOvertaken) {
      this.locks.lockForReading();
      this.isOvertaken = !this.snapshot.isOnDisk();
    }
    if (this.isOvertaken) throw new Overtaken();
    this.store.pool.beforeMiss = undefined;
  };

  private open(): void {
    this.start = this.store.undo.open(0);
  }

  private finish(): void {
    const { store } = this;
    this.start = undefined;
    store.undo.clear();
    store.pool.releaseAllPins();
    store.closeTemporaryFiles('transaction');
    if (!store.isWriting) return;
    this.journal.clear();
    store.removeStillbornFiles((fileId) => fileId >= this.firstNewFileId && !this.catalog.files.has(fileId));
    this.snapshot.forgetDepartedFiles();
    if (store.isCommitInDoubt) this.snapshot.invalidate();
    store.isWriting = store.isCommitInDoubt = false;
  }

  private failCommit(error: unknown): unknown {
    const isInDoubt = !this.store.log.retract();
    this.store.isCommitInDoubt = isInDoubt;
    this.rollback();
    if (isInDoubt && error instanceof RookError) error.hint = 'the commit may or may not have taken effect';
    return error;
  }

  private refreshAsWriter(): void {
    this.snapshot.refreshForWriting();
    if (this.store.log.state === 'obsolete') this.checkpointer.finish(false);
  }

  private requireOpen(savepoint: Savepoint): void {
    if (!this.store.undo.isOpen(savepoint)) throw sqlError('invalidSavepoint', 'the savepoint no longer exists');
  }

  private countGarbage(): void {
    const { departedFiles, files } = this.catalog;
    if (departedFiles.size === 0) return;
    for (const fileId of departedFiles) {
      if (!files.has(fileId)) this.garbageBytes += this.store.openFiles.sizeOf(fileId);
    }
  }

  /** One that cannot run now is tried again when the log has doubled, so a long reader slows few commits. */
  private checkpointIfDue(): void {
    const { checkpointSize } = this;
    const logBytes = this.store.log.committed.offset;
    if (logBytes < this.postponedAt) this.postponedAt = 0;
    const isDue = logBytes + this.garbageBytes >= Math.max(checkpointSize, 2 * this.postponedAt);
    if (!isDue && !this.isCheckpointWanted) return;
    this.isCheckpointWanted = false;
    this.garbageBytes = 0;
    this.postponedAt = logBytes;
    const keepRoom = logBytes >= checkpointSize && logBytes < 2 * checkpointSize;
    this.warnOnFailure(() => this.tryCheckpoint(READER_DRAIN_MS, keepRoom));
  }

  private checkpointIfFree(waitMs: number): void {
    this.isCheckpointWanted = false;
    this.warnOnFailure(() => {
      if (this.store.log.size() > 0 && this.locks.lockForWriting(waitMs)) this.checkpointAndUnlock(waitMs);
    });
  }

  private checkpointAndUnlock(waitMs: number): boolean {
    try {
      this.refreshAsWriter();
      return this.tryCheckpoint(waitMs, false);
    } finally {
      this.locks.unlockWriting();
    }
  }

  private tryCheckpoint(waitMs: number, keepRoom: boolean): boolean {
    const { locks, snapshot } = this;
    if (!locks.tryExcludeReaders()) {
      if (waitMs === 0) return false;
      snapshot.announce({ yieldUntil: Date.now() + waitMs });
      if (!locks.waitFor(() => locks.tryExcludeReaders(), waitMs)) return false;
    }
    try {
      this.checkpointer.run(keepRoom);
    } finally {
      locks.unlockReading();
    }
    this.garbageBytes = this.postponedAt = 0;
    return true;
  }

  private warnOnFailure(checkpoint: () => void): void {
    try {
      checkpoint();
    } catch (error) {
      if (!(error instanceof RookError)) throw error;
      this.store.monitor.onWarning?.(
        `the checkpoint was put off, and all commits are safe in the log: ${error.message}`,
      );
    }
  }

  private writerIsBusy(): RookError {
    const { writer } = this.snapshot.readBulletin();
    const holder = writer === process.pid ? `another connection of this process (${writer})` : `process ${writer}`;
    const message = `could not get the write lock within ${this.lockTimeout} ms: ${holder} holds it`;
    return sqlError('lockNotAvailable', message, { hint: 'wait for its transaction to end, or raise lock_timeout' });
  }
}
