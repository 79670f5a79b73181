/**
 * The two locks of a directory, both held by the operating system.
 *
 *   write.lock   exclusive, for the one writer or a checkpoint
 *   read.lock    shared by readers; a checkpoint needs it exclusively, because it changes the files they read
 *
 * Waiting is polling, so that it can time out and be cancelled.
 */
import { sqlError } from '../../types/error.js';
import type { Disk, DiskFile } from '../file/disk.js';
import type { Paths } from '../file/paths.js';
import type { Monitor } from '../monitor.js';

/** Polling is not fair, so a writer that has taken turn after turn for this long stands back for two polls. */
const MAX_STREAK_MS = 500;
const POLL_MS = 1;
/** A checkpoint always ends, so readers outwait it whatever their timeout. */
const CHECKPOINT_WAIT_MS = 10 * 60_000;

let sleepCell: Int32Array | undefined;

function sleep(milliseconds: number): void {
  Atomics.wait((sleepCell ??= new Int32Array(new SharedArrayBuffer(4))), 0, 0, milliseconds);
}

export class Locks {
  /** Unset in a directory that no writer has opened and that this process may not write. */
  writeFile: DiskFile | undefined;
  private readFile: DiskFile | undefined;
  private holdsRead = false;
  private holdsWrite = false;
  private streakStart = 0;
  private lastRelease = 0;

  constructor(
    private readonly disk: Disk,
    private readonly paths: Paths,
    private readonly mode: 'read' | 'write',
    private readonly monitor: Monitor,
  ) {}

  openFiles(): void {
    const open = (path: string) => (this.mode === 'write' ? this.disk.create(path) : this.disk.open(path, 'read'));
    this.readFile ??= open(this.paths.readLock);
    this.writeFile ??= open(this.paths.writeLock);
  }

  /** Says whether `condition` came true in time. */
  waitFor(condition: () => boolean, timeoutMs: number): boolean {
    if (condition()) return true;
    for (const deadline = Date.now() + timeoutMs; Date.now() < deadline;) {
      this.monitor.onWork?.();
      sleep(POLL_MS * (0.25 + Math.random()));
      if (condition()) return true;
    }
    return false;
  }

  /** Waits for something that another process finishes without its user's help. */
  outwait(condition: () => boolean, what: string): void {
    if (this.waitFor(condition, CHECKPOINT_WAIT_MS)) return;
    throw sqlError('lockNotAvailable', `another process has not finished its ${what} in "${this.paths.root}"`);
  }

  lockForReading(): void {
    this.openFiles();
    const file = this.readFile;
    if (!file) return;
    this.outwait(() => file.tryLock('shared'), 'checkpoint');
    this.holdsRead = true;
  }

  tryExcludeReaders(): boolean {
    return (this.holdsRead = this.readFile?.tryLock('exclusive') ?? false);
  }

  unlockReading(): void {
    if (this.holdsRead) this.readFile?.unlock();
    this.holdsRead = false;
  }

  lockForWriting(timeoutMs: number): boolean {
    const now = Date.now();
    if (now - this.lastRelease > 2 * POLL_MS) {
      this.streakStart = now;
    } else if (now - this.streakStart > MAX_STREAK_MS) {
      sleep(2 * POLL_MS);
      this.streakStart = now;
    }
    return (this.holdsWrite = this.waitFor(() => this.writeFile?.tryLock('exclusive') ?? false, timeoutMs));
  }

  unlockWriting(): void {
    if (!this.holdsWrite) return;
    this.holdsWrite = false;
    this.lastRelease = Date.now();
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
  }
}
