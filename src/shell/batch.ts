/** Runs the commands and scripts of the command line, or else standard input. */
import { accessSync, constants } from 'node:fs';
import { Session } from '../session/index.js';
import type { Invocation, Source } from './arguments.js';
import { EXIT } from './exit-codes.js';
import type { Frontend } from './frontend.js';
import { OutputClosed, STDIN } from './io/descriptors.js';
import { Runner } from './runner.js';
import { textSource } from './script/script-text.js';
import { END_OF_DATA, Script } from './script/script.js';
import { describeNotice, tryingTo } from './text/messages.js';

export function openRunner(invocation: Invocation, frontend: Frontend): Runner {
  const { directory, database, readOnly } = invocation;
  const { stderr } = frontend;
  const notice = (message: string) => {
    stderr.write(describeNotice(message, stderr.palette));
    stderr.flush();
  };
  return new Runner(Session.open(directory, { database, readOnly, host: { notice } }), directory, frontend, invocation);
}

/** A misspelt name is found before anything has run, and before the data directory is created. */
function checkReadable(source: Source): void {
  if (!('path' in source) || source.path === '-') return;
  tryingTo(`open script "${source.path}"`, () => accessSync(source.path, constants.R_OK));
}

export function runBatch(invocation: Invocation, frontend: Frontend): number {
  const sources = invocation.sources.length > 0 ? invocation.sources : [{ path: '-' }];
  if (!invocation.keepGoing) sources.forEach(checkReadable);
  const commands = sources.filter((source) => 'sql' in source);
  const runner = openRunner(invocation, frontend);

  function runSource(source: Source): boolean {
    if ('sql' in source) {
      const name = commands.length > 1 ? `<command ${commands.indexOf(source) + 1}>` : '<command>';
      return runner.run(new Script(name, textSource(source.sql), END_OF_DATA.test(source.sql)));
    }
    try {
      return source.path === '-' ? runner.runDescriptor('<stdin>', STDIN) : runner.runFile(source.path);
    } catch (error) {
      runner.fail(error);
      return invocation.keepGoing;
    }
  }

  try {
    sources.every(runSource);
    frontend.stdout.flush();
  } catch (error) {
    if (!(error instanceof OutputClosed)) throw error;
  } finally {
    runner.close();
  }
  return runner.hasFailed ? EXIT.failure : EXIT.success;
}
