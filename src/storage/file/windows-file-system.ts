/** What Windows needs on top of the plain file system, because it refuses some changes to a file that is open. */
import type { FileSystem } from './file-system.js';

const RETRY_MS = 10;
const RETRIES = 200;
const IN_USE = new Set(['EPERM', 'EACCES', 'EBUSY']);

function retryWhileInUse(change: () => void): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return change();
    } catch (error) {
      if (attempt === RETRIES || !IN_USE.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

export function forWindows(plain: FileSystem): FileSystem {
  return { ...plain, rename: (from, to) => retryWhileInUse(() => plain.rename(from, to)) };
}
