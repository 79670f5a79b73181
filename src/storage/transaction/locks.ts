/**
 * The two locks of a directory, both held by the operating system.
 *
 *   write.lock   exclusive, for the one writer or a checkpoint
 *   read.lock    shared by readers; a checkpoint needs it exclusively, because it changes the files they read
 *
 * A read-only connection makes no files. Where the lock files are absent, as in a copy, it shares a lock on `catalog.json`
 * instead, which a checkpoint respects too.
 *
 * Waiting is polling, so that it can time out and be cancelled.
 */
import { RookError, SQLSTATE, sqlError } from '../../types/error.js';
import { monotonicNow, sleep } from '../clock.js';
import type { Disk, DiskFile } from '../file/disk.js';
import type { Paths } from '../file/paths.js';
import type { Monitor } from '../monitor.js';
import { randomUint32 } from '../random.js';

/** Polling could starve other writers, so one that has held the lock almost without a break for this long pauses. */
const MAX_STREAK_MS = 500;
const POLL_MS = 1;
/** A checkpoint always ends, so readers wait for it whatever their timeout. */
const CHECKPOINT_WAIT_MS = 10 * 60_000;

export class Locks {
  /** Unset in a directory that no writer has opened and that this process may not write. */
  writeFile: DiskFile | undefined;
  readFile: DiskFile | undefined;
  /** Whether `write.lock` has been seen to hold a control block, after which it is never empty again. */
  hasSeenControlBlock = false;
  /** The catalog, while it is locked in place of a missing `read.lock`. */
  private catalogLock: DiskFile | undefined;
  private holdsRead = false;
  private holdsWrite = false;
  /** Since when this connection has taken the writer's lock again and again, without a gap that another could use. */
  private streakStart = 0;
  private lastRelease = 0;

  constructor(
    private readonly disk: Disk,
    private readonly paths: Paths,
    private readonly mode: 'read' | 'write',
    private readonly monitor: Monitor,
  ) {}

  /** Whether the readers' lock is held on the catalog, which the first release's checkpoints do not respect. */
  get usesCatalogLock(): boolean {
    return this.catalogLock !== undefined;
  }

  openFiles(): void {
    const open = (path: string) => (this.mode === 'write' ? this.disk.create(path) : this.disk.open(path, 'read'));
    this.readFile ??= open(this.paths.readLock);
    this.writeFile ??= open(this.paths.writeLock);
  }

  /** Says whether `condition` came true in time. */
  waitFor(condition: () => boolean, timeoutMs: number): boolean {
    if (condition()) return true;
    const start = monotonicNow();
    // The sleeps are added up too, so that the wait ends even if the clock stands still.
    for (let slept = 0; Math.max(slept, monotonicNow() - start) < timeoutMs;) {
      this.monitor.onWork?.();
      const pause = POLL_MS * (0.25 + randomUint32() / 2 ** 32);
      sleep(pause);
      slept += pause;
      if (condition()) return true;
    }
    return false;
  }

  /** Waits for something that another process finishes without its user's help. */
  waitUntilDone(condition: () => boolean, what: string): void {
    if (this.waitFor(condition, CHECKPOINT_WAIT_MS)) return;
    throw sqlError('lockNotAvailable', `another process has not finished its ${what} in "${this.paths.root}"`);
  }

  lockForReading(): void {
    this.openFiles();
    if (!this.readFile) this.lockCatalog();
    const file = this.readFile;
    if (!file) return;
    this.unlockCatalog();
    this.waitUntilDone(() => file.tryLock('shared'), 'checkpoint');
    this.holdsRead = true;
  }

  tryExcludeReaders(): boolean {
    return (this.holdsRead = this.isCatalogUnlocked() && (this.readFile?.tryLock('exclusive') ?? false));
  }

  unlockReading(): void {
    if (this.holdsRead) this.readFile?.unlock();
    this.holdsRead = false;
    this.unlockCatalog();
  }

  /** `whileWaiting` is called after each try that fails. It may throw to give up. */
  lockForWriting(timeoutMs: number, whileWaiting?: () => void): boolean {
    const now = monotonicNow();
    if (now - this.lastRelease > 2 * POLL_MS) {
      this.streakStart = now;
    } else if (now - this.streakStart > MAX_STREAK_MS) {
      sleep(2 * POLL_MS);
      this.streakStart = now;
    }
    const tryOnce = () => {
      if (this.writeFile?.tryLock('exclusive')) return true;
      whileWaiting?.();
      return false;
    };
    return (this.holdsWrite = this.waitFor(tryOnce, timeoutMs));
  }

  unlockWriting(): void {
    if (!this.holdsWrite) return;
    this.holdsWrite = false;
    this.lastRelease = monotonicNow();
    this.writeFile?.unlock();
  }

  /** Runs `action` if there is no writer, and keeps writers out meanwhile. */
  ifNoWriter(action: () => void): boolean {
    if (this.writeFile && !this.writeFile.tryLock('shared')) return false;
    try {
      action();
    } finally {
      this.writeFile?.unlock();
    }
    return true;
  }

  close(): void {
    this.readFile?.close();
    this.writeFile?.close();
    this.readFile = this.writeFile = undefined;
    this.holdsRead = this.holdsWrite = false;
    this.unlockCatalog();
  }

  /** Looks for the lock files again afterwards: a writer that has just made them may not have seen this lock. */
  private lockCatalog(): void {
    const file = (this.catalogLock ??= this.disk.open(this.paths.catalog, 'read'));
    if (file) this.waitUntilDone(() => file.tryLock('shared'), 'checkpoint');
    this.openFiles();
  }

  private unlockCatalog(): void {
    this.catalogLock?.close();
    this.catalogLock = undefined;
  }

  /** The lock need not be kept, since any reader that comes later finds `read.lock`. */
  private isCatalogUnlocked(): boolean {
    try {
      return this.disk.open(this.paths.catalog, 'write')?.closeAfter((file) => file.tryLock('exclusive')) ?? true;
    } catch (error) {
      // A catalog that this user may replace but not write cannot be locked.
      if (error instanceof RookError && error.code === SQLSTATE.insufficientPrivilege) return true;
      throw error;
    }
  }
}
