/**
 * When checkpoints run, and how they get past readers.
 *
 * A checkpoint needs a moment without readers, which never comes while their transactions overlap. So it drains them: it
 * asks new readers to wait, and waits for the others to finish. While the log is short it gives up soon, and disturbs
 * nobody much. Once the log is long it waits long enough for any ordinary reader. One that outlasts even that is left to
 * finish, and the next try comes when the log has doubled or some seconds have passed, so it slows few commits.
 */
import { RookError, sqlError } from '../../types/error.js';
import type { Catalog } from '../catalog/catalog.js';
import { monotonicNow } from '../clock.js';
import { attempt } from '../file/disk.js';
import type { PageStore } from '../pager/page-store.js';
import { DRAINING, NO_WRITER, type ControlBlock } from './control-block.js';
import { Checkpointer } from './checkpoint.js';
import type { DirectoryGuard } from './directory-guard.js';
import type { Locks } from './locks.js';
import type { Snapshot } from './snapshot.js';

const DEFAULT_CHECKPOINT_SIZE = 4 * 1024 * 1024;
const LONG_LOG_BYTES = 16 * 1024 * 1024;
const SHORT_DRAIN_MS = 100;
export const LONG_DRAIN_MS = 2000;
const RETRY_MS = 10 * LONG_DRAIN_MS;
/** How long a closing process waits to tidy up: enough for another that is closing too. */
const CLOSING_WAIT_MS = 20;

export class CheckpointScheduler {
  /** The log, together with the files that wait to be removed, is checkpointed when it passes this many bytes. */
  size = DEFAULT_CHECKPOINT_SIZE;
  /** Asks for a checkpoint when the open transaction ends, unless another process is in the way. */
  isWanted = false;
  /** Set once the process is exiting, when any transaction may be the last. */
  isExiting = false;
  private readonly checkpointer: Checkpointer;
  /** The bytes in dropped files, which the next checkpoint would free. */
  private garbageBytes = 0;
  /** How long the log was when a checkpoint of this connection last did not succeed, and when to try again. */
  private postponedAt = 0;
  private retryAt = Infinity;
  private hasCommitted = false;
  private isClosing = false;
  /** A request to drain that has lasted too long to be meant: its process is dead or stopped. */
  private ignoredRequest: ControlBlock | undefined;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly snapshot: Snapshot,
    private readonly locks: Locks,
    private readonly guard: DirectoryGuard,
  ) {
    this.checkpointer = new Checkpointer(store, catalog, snapshot, guard);
  }

  /** Takes the readers' lock, after any checkpoint that is waiting for it, and then reads the control block. */
  admitReader(): ControlBlock {
    const { locks, snapshot } = this;
    locks.lockForReading();
    const request = snapshot.readControlBlock();
    if (request.backlog !== DRAINING || request === this.ignoredRequest) return request;
    locks.unlockReading();
    locks.waitFor(() => snapshot.readControlBlock().backlog !== DRAINING || locks.ifNoWriter(() => {}), LONG_DRAIN_MS);
    this.ignoredRequest = request;
    locks.lockForReading();
    return snapshot.readControlBlock();
  }

  /** Needs the writer's lock. Brings the snapshot up to date, and finishes a checkpoint that a crash cut short. */
  refreshAsWriter(): void {
    this.snapshot.refreshForWriting();
    if (this.store.log.state === 'obsolete') this.checkpointer.finish(false);
  }

  /** Adds up the size of the files that the commit dropped. Call it before the catalog forgets which they are. */
  noteCommit(): void {
    const { droppedFiles, files } = this.catalog;
    this.hasCommitted = true;
    if (droppedFiles.size === 0) return;
    attempt(() => {
      for (const fileId of droppedFiles) {
        if (!files.has(fileId)) this.garbageBytes += this.store.openFiles.sizeOf(fileId);
      }
    });
  }

  /** Checkpoints if one is due. The caller has just committed, and still holds the writer's lock. */
  runIfDue(): void {
    const { size } = this;
    const logBytes = this.store.log.committed.offset;
    if (!this.isWanted && !this.isExiting && !this.isDue(logBytes)) return;
    const drainMs = logBytes >= LONG_LOG_BYTES && !this.isExiting ? LONG_DRAIN_MS : SHORT_DRAIN_MS;
    const keepLength = logBytes >= size && logBytes < 2 * size && !this.isExiting;
    this.isWanted = false;
    this.garbageBytes = 0;
    this.postponedAt = logBytes;
    this.retryAt = monotonicNow() + RETRY_MS;
    this.warnOnFailure(() => this.tryCheckpoint(drainMs, keepLength));
  }

  /** Runs a checkpoint that was asked for, after a transaction that has ended without a commit. */
  runIfWanted(): void {
    if (this.isWanted || this.isExiting) this.runIfFree(SHORT_DRAIN_MS);
  }

  /** Leaves the log empty, unless another process is at work, which will do so in its turn. */
  runAtClose(): void {
    this.isClosing = true;
    this.runIfFree(this.hasCommitted ? CLOSING_WAIT_MS : 0);
  }

  /** Waits for the writer and for readers. `lockForWriting` throws if it cannot get the lock in time. */
  runNow(timeoutMs: number, lockForWriting: (timeoutMs: number) => void): void {
    const deadline = monotonicNow() + timeoutMs;
    let tries = 0;
    // The writer's lock is let go between tries, and the first is short, because a reader may be waiting for that lock.
    const tryOnce = () => {
      lockForWriting(deadline - monotonicNow());
      const longest = tries++ === 0 ? SHORT_DRAIN_MS : LONG_DRAIN_MS;
      return this.checkpointAndUnlock(Math.max(SHORT_DRAIN_MS, Math.min(longest, deadline - monotonicNow())));
    };
    if (this.locks.waitFor(tryOnce, timeoutMs)) return;
    throw sqlError('lockNotAvailable', 'could not checkpoint: another process is in the middle of reading', {
      hint: 'nothing is lost: the commits stay in the log until a later checkpoint',
    });
  }

  private isDue(logBytes: number): boolean {
    const bytes = logBytes + this.garbageBytes;
    if (logBytes < this.postponedAt) this.postponedAt = 0;
    if (bytes < this.size) return false;
    if (this.postponedAt > 0 && monotonicNow() >= this.retryAt) return true;
    // Another writer's try counts too, or every short-lived process would wait for the same long reader.
    const { backlog } = this.snapshot.readControlBlock();
    const lastTry = Math.max(this.postponedAt, backlog <= logBytes ? backlog : 0);
    return bytes >= (lastTry < LONG_LOG_BYTES ? Math.min(2 * lastTry, LONG_LOG_BYTES) : 2 * lastTry);
  }

  private runIfFree(waitMs: number): void {
    const { store, guard } = this;
    this.isWanted = false;
    if (store.mode === 'read' || guard.hasStopped) return;
    this.warnOnFailure(() => {
      guard.verify([]);
      const hasWork = store.log.size() > 0 || this.snapshot.hasStaleFiles;
      if (hasWork && this.locks.lockForWriting(waitMs)) this.checkpointAndUnlock(waitMs);
    });
  }

  private checkpointAndUnlock(drainMs: number): boolean {
    try {
      this.refreshAsWriter();
      return this.tryCheckpoint(drainMs, false);
    } finally {
      this.locks.unlockWriting();
    }
  }

  private tryCheckpoint(drainMs: number, keepLength: boolean): boolean {
    if (!this.locks.tryExcludeReaders() && !this.drainReaders(drainMs)) {
      if (this.isClosing) this.snapshot.announce({ writer: NO_WRITER });
      return false;
    }
    try {
      this.guard.isLocked = true;
      this.checkpointer.run(keepLength);
    } finally {
      this.guard.isLocked = false;
      this.locks.unlockReading();
    }
    this.garbageBytes = this.postponedAt = 0;
    return true;
  }

  /** Holds new readers back and waits for the others. Says whether it got the readers' lock in time. */
  private drainReaders(drainMs: number): boolean {
    if (drainMs === 0) return false;
    const { locks, snapshot } = this;
    const logBytes = this.store.log.committed.offset;
    // A short try at a long log must not put off the long try that is due.
    const counts = drainMs >= (logBytes < LONG_LOG_BYTES ? SHORT_DRAIN_MS : LONG_DRAIN_MS);
    const backlog = counts ? logBytes : snapshot.readControlBlock().backlog;
    snapshot.announce({ backlog: DRAINING });
    let isDrained = false;
    try {
      return (isDrained = locks.waitFor(() => locks.tryExcludeReaders(), drainMs));
    } finally {
      if (!isDrained) snapshot.announce({ backlog });
    }
  }

  private warnOnFailure(checkpoint: () => void): void {
    try {
      checkpoint();
    } catch (error) {
      if (!(error instanceof RookError)) throw error;
      const outcome = this.guard.hasStopped ? 'was left out' : 'was put off, and all commits are safe in the log';
      this.store.monitor.onWarning?.(`the checkpoint ${outcome}: ${error.message}`);
    }
  }
}
