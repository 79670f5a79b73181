/** Chooses between a subcommand, a batch and the interactive shell, and turns every way of ending into an exit code. */
import { runInNewContext } from 'node:vm';
import { EXIT, type Invocation, parseArguments } from './arguments.js';
import { batchFrontend } from './batch-frontend.js';
import { runBatch } from './batch.js';
import { startEngine } from './engine-thread/client.js';
import { asRookError, describeError, systemCode } from './format/messages.js';
import { isDumbTerminal } from './format/palette.js';
import type { Frontend } from './frontend.js';
import { runPlainShell } from './interactive/plain-shell.js';
import type * as Interactive from './interactive/start.js';
import { isTerminal, OutputClosed, sizeOf, STDIN } from './io/descriptors.js';
import { loadBundle } from './load-bundle.js';

export { serveEngine } from './engine-thread/server.js';

/**
 * A listener for SIGINT could not run until synchronous work had ended, so `vm` stops the work where it stands.
 * No `finally` runs and the session is never closed: to the storage this is a crash, which loses only open work.
 * SIGTERM needs no handling, as its default is to end the process in the same way.
 */
function untilInterrupted(work: () => number, frontend: Frontend): number {
  try {
    return runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false }) as number;
  } catch (error) {
    if (systemCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    frontend.stderr.write('Interrupted. Uncommitted work was not kept.\n');
    return EXIT.interrupted;
  }
}

/** The engine's thread starts first, and opens the directory while this one loads ink. */
async function runInteractive(invocation: Invocation): Promise<number> {
  const engine = startEngine(invocation, !isDumbTerminal(), () => sizeOf(process.stdout));
  if (isDumbTerminal()) return runPlainShell(engine);
  return (await loadBundle<typeof Interactive>('interactive')).runTerminalShell(engine);
}

function run(invocation: Invocation, frontend: Frontend): number | Promise<number> {
  const { subcommand } = invocation;
  if (subcommand) throw new Error(`${subcommand} is not part of this build`);
  if (invocation.sources.length === 0 && frontend.stdout.terminal && isTerminal(STDIN))
    return runInteractive(invocation);
  return untilInterrupted(() => runBatch(invocation, frontend), frontend);
}

export async function main(argv: readonly string[], frontend = batchFrontend()): Promise<number> {
  const { stdout, stderr } = frontend;
  let exitCode: number = EXIT.success;
  try {
    const invocation = parseArguments(argv, stdout, stderr);
    exitCode = typeof invocation === 'number' ? invocation : await run(invocation, frontend);
    if (exitCode !== EXIT.interrupted) stdout.flush();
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
