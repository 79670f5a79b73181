/**
 * What Windows needs on top of the plain file system. It differs in two ways while another process has a file open:
 *
 * - A file that is removed may keep its name until the last process closes it, and that name can be neither opened nor
 *   used again. An idle connection would so block every checkpoint. A file is therefore renamed to a tombstone, a name
 *   that nothing uses, and removed under that name.
 * - A rename over the file fails. Those who hold such a file, a reader of the catalog or a virus scanner, soon let go,
 *   so the rename is tried again.
 */
import { dirname, join } from 'node:path';
import { sleep } from '../clock.js';
import type { FileSystem } from './file-system.js';

const TOMBSTONE_PREFIX = '.rookdb-removed-';
const RETRY_MS = 10;
const RETRIES = 200;
/** Windows answers "access denied" both for a lack of permission and for a file that is in use. */
const DENIED_OR_IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const IN_USE = ['EBUSY'];

const isTombstone = (name: string) => name.startsWith(TOMBSTONE_PREFIX);

function retrying<T>(codes: readonly string[], call: () => T): T {
  for (let attempt = 0; ; attempt++) {
    try {
      return call();
    } catch (error) {
      if (attempt === RETRIES || !codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      sleep(RETRY_MS);
    }
  }
}

export function forWindows(plain: FileSystem): FileSystem {
  const sweptDirectories = new Set<string>();
  const rename = (from: string, to: string) => retrying(DENIED_OR_IN_USE, () => plain.rename(from, to));

  function removeTombstone(path: string): void {
    try {
      plain.remove(path);
    } catch {
      // It is already on its way out, or else a later sweep takes it.
    }
  }

  /** Removes the tombstones of processes that died between the rename and the removal. */
  function sweep(directory: string): void {
    for (const name of plain.list(directory).filter(isTombstone)) removeTombstone(join(directory, name));
    sweptDirectories.add(directory);
  }

  return {
    ...plain,
    rename,
    // A denied open for writing is how a read-only directory is recognized, which should not take seconds.
    open: (path, mode) => retrying(mode === 'read' ? DENIED_OR_IN_USE : IN_USE, () => plain.open(path, mode)),
    status: (path) => retrying(DENIED_OR_IN_USE, () => plain.status?.(path)),
    list: (directory) => plain.list(directory).filter((name) => !isTombstone(name)),
    remove(path) {
      const directory = dirname(path);
      if (!sweptDirectories.has(directory)) sweep(directory);
      const tombstone = join(directory, TOMBSTONE_PREFIX + process.getBuiltinModule('node:crypto').randomUUID());
      rename(path, tombstone);
      removeTombstone(tombstone);
    },
    makeDirectory(path) {
      try {
        plain.makeDirectory(path);
      } catch (error) {
        // ENOENT asks the caller to make the parent first, and the root of a drive is its own parent.
        if (dirname(path) !== path || (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
        throw Object.assign(new Error('no such drive'), { code: 'ENODEV' });
      }
    },
    removeDirectory(path) {
      sweep(path);
      plain.removeDirectory(path);
    },
  };
}
