/** The real file system. Locks are the operating system's, so a process that dies leaves none behind. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { FileHandle, FileStatus, FileSystem, LockMode, OpenMode } from './file-system.js';
import { forWindows } from './windows-file-system.js';
import { WriteBack, freeRemovedFiles } from './write-back.js';

interface LockAddon {
  tryLock(descriptor: number, offset: number, length: number, exclusive: boolean): void;
  unlock(descriptor: number, offset: number, length: number): void;
}

const IS_WINDOWS = process.platform === 'win32';
/** Windows refuses reads of a locked range, so there the lock lies past the content. macOS locks only whole files. */
const LOCK_OFFSET = IS_WINDOWS ? 4096 : 0;
const LOCK_LENGTH = IS_WINDOWS ? 1 : 0;

const OPEN_FLAGS: Record<OpenMode, number> = {
  read: fs.constants.O_RDONLY,
  write: fs.constants.O_RDWR,
  create: fs.constants.O_RDWR | fs.constants.O_CREAT,
};

let lockAddon: LockAddon | undefined;

/** Loads the pinned package's binary by its path: the package's own search for it would slow every start. */
function loadLockAddon(): LockAddon {
  const load = createRequire(import.meta.url);
  const root = dirname(load.resolve('fs-native-extensions'));
  return load(join(root, 'prebuilds', `${process.platform}-${process.arch}`, 'fs-native-extensions.node')) as LockAddon;
}

class NodeFile implements FileHandle {
  private writeBack: WriteBack | undefined;

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {}

  read(into: Uint8Array, offset: number, length: number, position: number): number {
    return fs.readSync(this.descriptor, into, offset, length, position);
  }

  readScattered(buffers: readonly Uint8Array[], position: number): number {
    return fs.readvSync(this.descriptor, buffers, position);
  }

  write(from: Uint8Array, offset: number, length: number, position: number): number {
    return fs.writeSync(this.descriptor, from, offset, length, position);
  }

  size(): number {
    return fs.fstatSync(this.descriptor).size;
  }

  inode(): bigint {
    return fs.fstatSync(this.descriptor, { bigint: true }).ino;
  }

  resize(size: number): void {
    fs.ftruncateSync(this.descriptor, size);
  }

  sync(): void {
    fs.fdatasyncSync(this.descriptor);
  }

  startWriteBack(): void {
    (this.writeBack ??= new WriteBack(this.path)).start();
  }

  tryLock(mode: LockMode): boolean {
    lockAddon ??= loadLockAddon();
    try {
      lockAddon.tryLock(this.descriptor, LOCK_OFFSET, LOCK_LENGTH, mode === 'exclusive');
      return true;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN' || code === 'EBUSY') return false;
      throw error;
    }
  }

  unlock(): void {
    lockAddon?.unlock(this.descriptor, LOCK_OFFSET, LOCK_LENGTH);
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}

function statusOf(path: string): FileStatus | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && { inode: stats.ino, size: Number(stats.size), modified: stats.mtimeNs, changed: stats.ctimeNs };
}

const plainFileSystem: FileSystem = {
  open: (path, mode) => new NodeFile(path, fs.openSync(path, OPEN_FLAGS[mode])),
  status: statusOf,
  list: (directory) => fs.readdirSync(directory),
  makeDirectory: (path) => void fs.mkdirSync(path),
  removeDirectory: (path) => fs.rmdirSync(path),
  remove(path) {
    fs.unlinkSync(path);
    freeRemovedFiles();
  },
  rename: (from, to) => fs.renameSync(from, to),
  syncDirectory(path) {
    // Windows cannot sync a directory, and journals its changes in order.
    if (IS_WINDOWS) return;
    const descriptor = fs.openSync(path, 'r');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
};

export const nodeFileSystem = IS_WINDOWS ? forWindows(plainFileSystem) : plainFileSystem;
