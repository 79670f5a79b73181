/**
 * Where COPY writes. A file is written under a temporary name, synced, and renamed when it is complete, so its path
 * holds either what it held before or the whole export. A pipe or a device is written directly.
 */
import {
  type Stats,
  accessSync,
  closeSync,
  constants,
  ftruncateSync,
  fsyncSync,
  openSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Context } from '../../planner/context.js';
import { nodeFileSystem } from '../../storage/file/node-file-system.js';
import { identityOf, realTarget, refuseOwnFiles } from '../../storage/file/own-files.js';
import { sqlError } from '../../types/error.js';
import { startWriteBack } from './export-write-back.js';
import { expandHome, withFileErrors } from './file-errors.js';
import { compressingFor, type Content, refuseMisleadingName } from './file-names.js';
import { whenReady } from './pipes.js';

export interface Output {
  /** Writes the bytes, which the caller may reuse as soon as this returns. */
  write(bytes: Uint8Array): void;
  complete(): void;
  /** Removes what is incomplete. It may be called at any time. */
  discard(): void;
}

const STANDARD_DESCRIPTORS = new Map([
  ['/dev/stdout', 1],
  ['/dev/fd/1', 1],
  ['/dev/stderr', 2],
  ['/dev/fd/2', 2],
]);
const BUFFER_BYTES = 1 << 18;
const WRITE_BACK_BYTES = 1 << 22;
const PERMISSION_BITS = 0o777;

let temporaryFiles = 0;

export function isSameFile(left: string, right: string): boolean {
  return identityOf(expandHome(left)) === identityOf(expandHome(right));
}

function descriptorWriter(context: Context, name: string, descriptor: number): Output['write'] {
  return (bytes) =>
    withFileErrors('write', name, () => {
      for (let at = 0; at < bytes.length;) at += whenReady(context, () => writeSync(descriptor, bytes, at));
    });
}

function replacingFile(context: Context, name: string, target: string, existing: Stats | undefined): Output {
  if (existing) accessSync(target, constants.W_OK);
  const temporary = join(dirname(target), `.rookdb-${process.pid}-${Date.now()}-${temporaryFiles++}.tmp`);
  const descriptor = openSync(temporary, 'wx', existing ? existing.mode & PERMISSION_BITS : undefined);
  let isOpen = true;
  const close = () => {
    if (!isOpen) return;
    isOpen = false;
    closeSync(descriptor);
  };
  const writeBytes = descriptorWriter(context, name, descriptor);
  let unsynced = 0;
  const write = (bytes: Uint8Array) => {
    writeBytes(bytes);
    if ((unsynced += bytes.length) < WRITE_BACK_BYTES) return;
    unsynced = 0;
    withFileErrors('write', name, () => startWriteBack(temporary));
  };
  const discard = () => {
    process.off('exit', discard);
    try {
      // The background sync may hold the file open for long, and it must not keep a full disk full.
      if (isOpen) ftruncateSync(descriptor, 0);
    } finally {
      close();
      rmSync(temporary, { force: true });
    }
  };
  // An interrupted batch exits without unwinding.
  process.once('exit', discard);
  return {
    write,
    complete: () =>
      withFileErrors('write', name, () => {
        // Without this, a crash after the rename could leave the path with neither the old content nor the new.
        fsyncSync(descriptor);
        close();
        nodeFileSystem.rename(temporary, target);
      }),
    discard,
  };
}

function directOutput(write: Output['write'], close = () => {}): Output {
  return { write, complete() {}, discard: close };
}

function openUnbuffered(context: Context, name: string | undefined, content: Content): Output {
  const { host, storage } = context;
  const standard = name === undefined ? 1 : STANDARD_DESCRIPTORS.get(name);
  if (standard === 1 && host.writeStdout) return directOutput((bytes) => host.writeStdout!(bytes));
  if (name === undefined) {
    throw sqlError('featureNotSupported', 'there is no standard output to copy to', { hint: 'name a file instead' });
  }
  if (standard !== undefined) return directOutput(descriptorWriter(context, name, standard));
  const path = expandHome(name);
  return withFileErrors('write', path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing ? existing.isFile() : path !== '' && !path.endsWith('/') && !path.endsWith(sep)) {
      refuseOwnFiles(storage.directory, path);
      refuseMisleadingName(name, content);
      // `realTarget` would take `missing/..` for the directory that it starts in, which the system does not.
      accessSync(dirname(path));
      return replacingFile(context, name, realTarget(path), existing);
    }
    const descriptor = openSync(path, constants.O_WRONLY);
    return directOutput(descriptorWriter(context, name, descriptor), () => closeSync(descriptor));
  });
}

/**
 * Runs `produce`, and puts what it wrote in place only if it returns. A name that ends in `.gz` is compressed.
 * @param name unset for standard output
 */
export function writingTo<T>(
  context: Context,
  name: string | undefined,
  produce: (write: Output['write']) => T,
  content: Content = 'csv',
): T {
  const output = openUnbuffered(context, name, content);
  const emit = compressingFor(name ?? '', output.write);
  const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  let used = 0;
  const flush = () => {
    emit(buffer.subarray(0, used));
    used = 0;
  };
  try {
    const result = produce((bytes) => {
      if (used > 0 && used + bytes.length > BUFFER_BYTES) flush();
      if (used === 0 && bytes.length > BUFFER_BYTES / 2) return emit(bytes);
      buffer.set(bytes, used);
      used += bytes.length;
    });
    flush();
    output.complete();
    return result;
  } finally {
    output.discard();
  }
}
