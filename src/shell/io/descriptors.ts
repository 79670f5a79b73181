/**
 * Blocking reads and writes on file descriptors, which a parent process may have left in non-blocking mode.
 * All waiting is of a kind that SIGINT can end.
 */
import { fstatSync, readSync, statSync, writeSync } from 'node:fs';
import type { ByteSource } from '../../session/index.js';
import { fileError, systemCode } from '../text/messages.js';
import { Output, type TerminalSize } from './output.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

type StandardOutput = typeof STDOUT | typeof STDERR;

const SHORTEST_PAUSE_MS = 0.05;
const LONGEST_PAUSE_MS = 10;

/** Long enough for Node's watchdog thread to stop the script after the signal that interrupted a read. */
const SIGNAL_PAUSE_MS = 100;

/** Any pipe holds this much, so writing less cannot block. */
const SMALLEST_PIPE_BYTES = 8192;

/** Thrown when the reader of the output has gone, as `head` does. */
export class OutputClosed extends Error {}

function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function whenReady(transfer: () => number): number {
  for (let delay = SHORTEST_PAUSE_MS; ; delay = Math.min(delay * 2, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      const code = systemCode(error);
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      pause(code === 'EINTR' ? SIGNAL_PAUSE_MS : delay);
    }
  }
}

export function readerOf(descriptor: number, name: string): ByteSource {
  return {
    read(into, offset, length) {
      try {
        return whenReady(() => readSync(descriptor, into, offset, length, null));
      } catch (error) {
        // This is how Windows ends a pipe.
        if (systemCode(error) === 'EOF') return 0;
        throw fileError(`read ${name}`, error);
      }
    },
  };
}

export function writerOf(descriptor: number, name: string): (bytes: Uint8Array) => void {
  return (bytes) => {
    try {
      for (let done = 0; done < bytes.length;) done += whenReady(() => writeSync(descriptor, bytes, done));
    } catch (error) {
      const code = systemCode(error);
      throw code === 'EPIPE' || code === 'ECONNRESET' ? new OutputClosed() : fileError(`write to ${name}`, error);
    }
  };
}

function mayBeTerminal(descriptor: number): boolean {
  // On Windows `fstat` fails for some kinds of handle.
  if (process.platform === 'win32') return true;
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
}

/** Asks the file system first, because loading `node:tty` is a measurable part of the start. */
export function isTerminal(descriptor: number): boolean {
  return mayBeTerminal(descriptor) && process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** A terminal that does not know its size counts as 80 by 24. */
export function sizeOf(stream: Partial<TerminalSize>): TerminalSize {
  return { columns: stream.columns || 80, rows: stream.rows || 24 };
}

function streamOf(descriptor: StandardOutput): NodeJS.WriteStream {
  return descriptor === STDOUT ? process.stdout : process.stderr;
}

/**
 * A Windows console takes plain bytes to be in its own code page, and may print escape codes as they are. Node's stream
 * translates both for it, and is synchronous there.
 */
export function standardWriter(descriptor: StandardOutput): (bytes: Uint8Array) => void {
  if (process.platform === 'win32' && isTerminal(descriptor)) return (bytes) => void streamOf(descriptor).write(bytes);
  return writerOf(descriptor, descriptor === STDOUT ? 'standard output' : 'standard error');
}

/** `beforeShowing` runs before each write to a terminal. */
export function standardOutput(descriptor: StandardOutput, beforeShowing: (bytes: Uint8Array) => void): Output {
  const terminal = isTerminal(descriptor) ? sizeOf(streamOf(descriptor)) : undefined;
  const write = standardWriter(descriptor);
  let written = 0;
  return new Output((bytes) => {
    if (terminal) beforeShowing(bytes);
    // Node resumes a blocked write after a signal. Creating the stream makes a pipe non-blocking, so that we wait instead.
    if ((written += bytes.length) > SMALLEST_PIPE_BYTES) streamOf(descriptor);
    write(bytes);
  }, terminal);
}
