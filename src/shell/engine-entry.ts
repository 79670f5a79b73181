/** The two entry points of the engine's bundle: a batch or subcommand on the main thread, and the shell's worker. */
import { runInNewContext } from 'node:vm';
import type { Invocation } from './arguments.js';
import { batchFrontend } from './batch-frontend.js';
import { runBatch } from './batch.js';
import { EXIT } from './exit-codes.js';
import { OutputClosed } from './io/descriptors.js';
import { runSubcommand } from './subcommands.js';
import { asRookError, describeError, systemCode } from './text/messages.js';

export { serveEngine } from './engine-thread/server.js';

/**
 * A listener for SIGINT could not run until synchronous work had ended, so `vm` stops the work where it stands.
 * No `finally` runs and the session is never closed: to the storage this is a crash, which loses only open work.
 * SIGTERM needs no handling, as its default is to end the process in the same way.
 */
function untilInterrupted(work: () => number): number {
  try {
    return runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false }) as number;
  } catch (error) {
    if (systemCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    return EXIT.interrupted;
  }
}

/** Turns every way of ending into an exit code. */
export function runToEnd(invocation: Invocation, frontend = batchFrontend()): number {
  const { stdout, stderr } = frontend;
  const { subcommand } = invocation;
  let exitCode: number = EXIT.success;
  try {
    exitCode = untilInterrupted(() =>
      subcommand ? runSubcommand(subcommand, invocation, frontend) : runBatch(invocation, frontend),
    );
    if (exitCode === EXIT.interrupted) stderr.write('Interrupted. Uncommitted work was not kept.\n');
    else stdout.flush();
  } catch (error) {
    if (!(error instanceof OutputClosed)) {
      stderr.write(describeError(asRookError(error), undefined, stderr.palette));
      exitCode = EXIT.failure;
    }
  }
  try {
    stderr.flush();
  } catch {
    // There is nowhere left to report it.
  }
  return exitCode;
}
