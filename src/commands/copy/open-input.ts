/** Opens what COPY FROM or read_csv names: a file, a pipe, or the standard input that the host provides. */
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { fileInput, type Input, StreamInput } from '../../formats/input.js';
import type { ByteSource, Context } from '../../planner/context.js';
import { sqlError } from '../../types/error.js';
import { expandHome, withFileErrors } from './file-errors.js';
import { whenReady } from './pipes.js';

const STDIN_PATHS = new Set(['/dev/stdin', '/dev/fd/0']);
const STDIN_DESCRIPTOR = 0;

function streamInput(context: Context, name: string, source: ByteSource, encoding?: string, firstLine = 1): Input {
  return new StreamInput(name, firstLine, source, encoding, () => context.storage.createTemporaryFile());
}

/** A blocking read could not be cancelled. Opening without blocking would not wait for the writer, so that comes second. */
function withoutBlocking(path: string, descriptor: number): number {
  try {
    return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } finally {
    closeSync(descriptor);
  }
}

export function openPath(context: Context, name: string, encoding: string | undefined): Input {
  const path = expandHome(name);
  const reading = <T>(action: () => T) => withFileErrors('read', path, action);
  const isStdin = STDIN_PATHS.has(path);
  if (isStdin && process.getBuiltinModule('node:tty').isatty(STDIN_DESCRIPTOR)) {
    throw sqlError('featureNotSupported', `${path} is the terminal`, { hint: 'pipe the data in, or name a file' });
  }
  let descriptor = isStdin ? STDIN_DESCRIPTOR : reading(() => openSync(path, 'r'));
  const status = reading(() => fstatSync(descriptor));
  if (status.isFIFO() && !isStdin) descriptor = reading(() => withoutBlocking(path, descriptor));
  const close = () => (isStdin ? undefined : closeSync(descriptor));
  const read = (into: Uint8Array, offset: number, length: number, position: number | null = null) =>
    reading(() => whenReady(context, () => readSync(descriptor, into, offset, length, position)));
  if (status.isFile() || status.isDirectory()) return fileInput(name, { size: status.size, read, close }, encoding);
  const source = { read, close };
  return streamInput(context, name, source, encoding);
}

export function openStdin(context: Context, encoding: string | undefined): { input: Input; inline: boolean } {
  const stdin = context.host.openStdin?.();
  if (!stdin) {
    throw sqlError('featureNotSupported', 'there is no standard input to copy from', { hint: 'name a file instead' });
  }
  return { input: streamInput(context, 'STDIN', stdin.source, encoding, stdin.firstLine), inline: stdin.inline };
}
