import type { Context } from '../../planner/context.js';
import { sleep } from '../../storage/clock.js';
import { errorCode } from './file-errors.js';

const FIRST_PAUSE_MILLISECONDS = 0.05;
const LONGEST_PAUSE_MILLISECONDS = 20;

/** Repeats a read or write until a pipe is ready for it. The statement can be cancelled meanwhile. */
export function whenReady<T>(context: Context, transfer: () => T): T {
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
    }
    context.tick();
    sleep(pause);
  }
}
