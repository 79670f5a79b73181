/**
 * Tells with one system call that no file in a directory has been removed, renamed or replaced, since each of those
 * gives the directory a new change time. Examining the files themselves costs far more than the calls: once Linux has
 * been asked for a file's times, it records new ones at the next write, and the next sync has more to do.
 *
 * Two changes within one tick of the file system's clock get the same time. So, like Git with a "racily clean" file, it
 * relies on a time only after the files have been examined when that tick was over.
 */
import { monotonicNow } from '../clock.js';
import type { Disk } from './disk.js';
import type { FileStatus } from './file-system.js';

/** Longer than the tick of any file system that keeps fractions of a second. */
const TICK_MS = 20;
const NANOSECONDS_PER_SECOND = 1_000_000_000n;

export class DirectoryStamp {
  private status: FileStatus | undefined;
  private firstSeenAt = -Infinity;
  private isReliable = false;

  constructor(
    private readonly disk: Disk,
    private readonly path: string,
  ) {}

  /** Calls `examineFiles`, which throws if one is wrong, unless the directory is sure to be as it was at its last call. */
  unlessUnchanged(examineFiles: () => void): void {
    if (monotonicNow() - this.firstSeenAt < TICK_MS) return examineFiles();
    const status = this.disk.status(this.path);
    const isSame =
      status !== undefined && status.inode === this.status?.inode && status.changed === this.status.changed;
    if (isSame && this.isReliable) return;
    if (!isSame) this.firstSeenAt = monotonicNow();
    this.status = status;
    this.isReliable = false;
    examineFiles();
    this.isReliable = isSame && status.changed % NANOSECONDS_PER_SECOND !== 0n;
  }
}
