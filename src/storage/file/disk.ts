/**
 * The file system as the rest of the storage manager uses it. Reads and writes are whole, syncs are counted, absence is
 * an answer and not an error, and every failure is a RookError that names the file.
 */
import { basename, dirname } from 'node:path';
import { RookError, sqlError, type Condition } from '../../types/error.js';
import { Counters } from '../counters.js';
import type { Tracer } from '../monitor.js';
import type { FileHandle, FileStatus, FileSystem, LockMode, OpenMode, SyncPurpose } from './file-system.js';

const MAKE_ROOM = 'free some space and try again';
const NEEDS_WRITE = 'check its permissions; a directory that cannot be written can still be opened read-only';
const FAILURES = new Map<string | undefined, [Condition, string, string?]>([
  ['ENOSPC', ['diskFull', 'no space left on device', MAKE_ROOM]],
  ['EDQUOT', ['diskFull', 'disk quota exceeded', MAKE_ROOM]],
  ['EFBIG', ['diskFull', 'file too large', 'raise the limit on file sizes']],
  ['EACCES', ['insufficientPrivilege', 'permission denied', NEEDS_WRITE]],
  ['EPERM', ['insufficientPrivilege', 'operation not permitted', NEEDS_WRITE]],
  ['EROFS', ['insufficientPrivilege', 'read-only file system', NEEDS_WRITE]],
  ['EMFILE', ['insufficientResources', 'too many open files']],
  ['ENOENT', ['undefinedFile', 'no such file or directory']],
  ['ENOTDIR', ['ioError', 'not a directory']],
  ['EISDIR', ['ioError', 'is a directory']],
  ['EIO', ['ioError', 'input/output error']],
]);

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function failure(error: unknown, action: string, path: string): RookError {
  const [condition, reason, hint] = FAILURES.get(codeOf(error)) ?? ['ioError', (error as Error).message];
  return sqlError(condition, `could not ${action} "${path}": ${reason}`, { hint });
}

export function damaged(message: string): RookError {
  return sqlError('dataCorrupted', message, {
    hint: 'run "rookdb check" to see all damage, and restore from a backup',
  });
}

/** Runs tidying that nothing depends on, and says whether the disk let it through. */
export function attempt(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof RookError) return false;
    throw error;
  }
}

export interface DiskWatcher {
  /** Called before anything at that path is made, written, renamed or removed. It may throw to forbid that. */
  beforeChange(path: string): void;
}

export class DiskFile {
  private inodeNumber: bigint | undefined;

  constructor(
    readonly path: string,
    private readonly handle: FileHandle,
    private readonly disk: Disk,
  ) {}

  /** Reads less than `length` only at the end of the file. */
  read(into: Uint8Array, offset: number, length: number, position: number): number {
    try {
      let done = 0;
      while (done < length) {
        const count = this.handle.read(into, offset + done, length - done, position + done);
        if (count === 0) break;
        done += count;
      }
      return done;
    } catch (error) {
      throw failure(error, 'read', this.path);
    }
  }

  /** Fills buffers of one size, and returns how many of them the file had bytes for. */
  readScattered(buffers: readonly Uint8Array[], position: number): number {
    const size = buffers[0].length;
    let filled = Math.floor(this.call('read', () => this.handle.readScattered(buffers, position)) / size);
    while (filled < buffers.length && this.read(buffers[filled], 0, size, position + filled * size) === size) filled++;
    return filled;
  }

  write(from: Uint8Array, offset: number, length: number, position: number): void {
    this.disk.watcher?.beforeChange(this.path);
    try {
      for (let done = 0; done < length;) done += this.handle.write(from, offset + done, length - done, position + done);
    } catch (error) {
      throw failure(error, 'write', this.path);
    }
  }

  size(): number {
    return this.call('read the size of', () => this.handle.size());
  }

  inode(): bigint | undefined {
    return (this.inodeNumber ??= this.call('examine', () => this.handle.inode?.()));
  }

  resize(size: number): void {
    this.disk.watcher?.beforeChange(this.path);
    this.call('resize', () => this.handle.resize(size));
  }

  sync(purpose: SyncPurpose): void {
    this.disk.counters.syncs++;
    this.disk.trace?.('sync', `${basename(this.path)} (${purpose})`);
    this.call('sync', () => this.handle.sync(purpose));
  }

  startWriteBack(): void {
    attempt(() => this.call('sync', () => this.handle.startWriteBack?.()));
  }

  tryLock(mode: LockMode): boolean {
    return this.call('lock', () => this.handle.tryLock(mode));
  }

  unlock(): void {
    this.call('unlock', () => this.handle.unlock());
  }

  /** Whatever had to be durable has been synced, so a failure here tells nothing. */
  close(): void {
    attempt(() => this.call('close', () => this.handle.close()));
  }

  /** Runs `action` on the file, and closes the file whatever happens. */
  closeAfter<T>(action: (file: DiskFile) => T): T {
    try {
      return action(this);
    } finally {
      this.close();
    }
  }

  private call<T>(action: string, call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw failure(error, action, this.path);
    }
  }
}

export class Disk {
  readonly counters = new Counters();
  watcher: DiskWatcher | undefined;
  trace: Tracer | undefined;

  constructor(readonly fileSystem: FileSystem) {}

  get tracksIdentity(): boolean {
    return this.fileSystem.status !== undefined;
  }

  /** Undefined if there is no such file or directory. */
  status(path: string): FileStatus | undefined {
    return this.unless(['ENOENT', 'ENOTDIR'], 'examine', path, () => this.fileSystem.status?.(path));
  }

  /** Undefined if there is no such file. */
  open(path: string, mode: Exclude<OpenMode, 'create'>): DiskFile | undefined {
    const handle = this.unless(['ENOENT'], 'open', path, () => this.fileSystem.open(path, mode));
    return handle && new DiskFile(path, handle, this);
  }

  /** Opens a file for writing, and makes it first if need be. */
  create(path: string): DiskFile {
    this.watcher?.beforeChange(path);
    try {
      return new DiskFile(path, this.fileSystem.open(path, 'create'), this);
    } catch (error) {
      throw failure(error, 'create', path);
    }
  }

  /** Undefined if there is no such file. */
  sizeOf(path: string): number | undefined {
    return this.open(path, 'read')?.closeAfter((file) => file.size());
  }

  /** Undefined if there is no such file. */
  readWhole(path: string): Buffer | undefined {
    return this.open(path, 'read')?.closeAfter((file) => {
      const bytes = Buffer.allocUnsafe(file.size());
      return bytes.subarray(0, file.read(bytes, 0, bytes.length, 0));
    });
  }

  /** Nothing, if there is no such directory. */
  list(directory: string): string[] {
    return this.unless(['ENOENT'], 'list', directory, () => this.fileSystem.list(directory)) ?? [];
  }

  /** Makes a directory and its missing parents, durably. */
  makeDirectories(path: string): void {
    this.watcher?.beforeChange(path);
    const make = (tolerated: string[]) =>
      this.unless(tolerated, 'create directory', path, () => {
        this.makeUnlessPresent(path);
        return true;
      });
    if (!make(['ENOENT'])) {
      this.makeDirectories(dirname(path));
      make([]);
    }
    // A parent that may be entered but not read cannot be synced, and was not made by RookDB.
    this.counters.syncs++;
    this.unless(['EACCES'], 'sync', dirname(path), () => this.fileSystem.syncDirectory(dirname(path), 'newDirectory'));
  }

  /** Makes a directory whose parent exists. The caller syncs the parent. */
  makeDirectory(path: string): void {
    this.watcher?.beforeChange(path);
    this.unless([], 'create directory', path, () => this.makeUnlessPresent(path));
  }

  removeDirectoryIfEmpty(path: string): void {
    this.watcher?.beforeChange(path);
    const tolerated = ['ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'];
    this.unless(tolerated, 'remove directory', path, () => this.fileSystem.removeDirectory(path));
  }

  removeIfPresent(path: string): void {
    this.watcher?.beforeChange(path);
    this.unless(['ENOENT'], 'remove', path, () => this.fileSystem.remove(path));
  }

  rename(from: string, to: string): void {
    this.watcher?.beforeChange(from);
    this.unless([], 'rename', from, () => this.fileSystem.rename(from, to));
  }

  syncDirectory(path: string, purpose: SyncPurpose): void {
    this.counters.syncs++;
    this.trace?.('sync', `${basename(path)}/ (${purpose})`);
    this.unless(['ENOENT'], 'sync', path, () => this.fileSystem.syncDirectory(path, purpose));
  }

  private makeUnlessPresent(path: string): void {
    try {
      this.fileSystem.makeDirectory(path);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }

  private unless<T>(tolerated: string[], action: string, path: string, call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      if (tolerated.includes(codeOf(error) ?? '')) return undefined;
      throw failure(error, action, path);
    }
  }
}
