/**
 * Time for waits and timeouts. Test runners freeze `Date`, `performance.now` and `process.hrtime`, before or after this
 * module is loaded, and a wait that went by any of them would never end. They leave `process.uptime` alone.
 */
const { uptime } = process.getBuiltinModule('node:process');

let sleepCell: Int32Array | undefined;

/** Milliseconds since the process started. It never goes back, and means nothing to another process. */
export function monotonicNow(): number {
  return uptime() * 1000;
}

/** Blocks the thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait((sleepCell ??= new Int32Array(new SharedArrayBuffer(4))), 0, 0, milliseconds);
}
