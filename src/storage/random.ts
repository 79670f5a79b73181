/**
 * The random numbers that tell one log, transaction or checkpoint from another. If two came out equal, a process would
 * take another's work for its own, so they cannot come from the program's `Math.random`, which tests replace with a
 * constant. A new V8 context has a generator that nobody else can reach, and costs a fifth of loading `node:crypto`.
 */
import { runInNewContext } from 'node:vm';
import { crc32 } from 'node:zlib';
import { monotonicNow } from './clock.js';

let generator: (() => number) | undefined;
/** Keeps apart the processes that were started with the same `--random-seed`. */
const mask = crc32(`${process.pid} ${monotonicNow()}`);

export function randomUint32(): number {
  generator ??= runInNewContext('Math.random') as () => number;
  return ((generator() * 2 ** 32) ^ mask) >>> 0;
}
