/** Reads the command line, and loads what it calls for: the engine for a batch, or ink for the interactive shell. */
import { type Invocation, parseArguments } from './arguments.js';
import type * as EngineEntry from './engine-entry.js';
import { startEngine } from './engine-thread/client.js';
import type * as Interactive from './interactive/start.js';
import { isTerminal, sizeOf, STDERR, STDIN, STDOUT } from './io/descriptors.js';
import { loadBundle } from './load-bundle.js';
import { isDumbTerminal } from './text/palette.js';

function isInteractive({ subcommand, sources }: Invocation): boolean {
  return !subcommand && sources.length === 0 && isTerminal(STDIN) && isTerminal(STDOUT);
}

/** Resolves to the exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  const invocation = parseArguments(argv);
  if ('exitCode' in invocation) {
    const { exitCode, text } = invocation;
    const stream = exitCode === 0 ? process.stdout : process.stderr;
    await new Promise((resolve) => stream.on('error', resolve).write(text, resolve));
    return exitCode;
  }
  if (!isInteractive(invocation)) return (await loadBundle<typeof EngineEntry>('engine')).runToEnd(invocation);
  // The engine's thread starts first, and opens the directory while this one loads ink.
  const abilities = { canDraw: !isDumbTerminal(), showsErrors: isTerminal(STDERR) };
  const engine = startEngine(invocation, abilities, () => sizeOf(process.stdout));
  return (await loadBundle<typeof Interactive>('interactive')).runShell(engine, invocation.directory);
}
