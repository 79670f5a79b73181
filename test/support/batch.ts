/** Runs a batch inside the test's own process, where coverage sees it. */
import { parseArguments } from '../../src/shell/arguments.js';
import { runToEnd } from '../../src/shell/engine-entry.js';
import { capturedOutput } from './shell.js';
import { scratchDirectory } from './suite.js';

export function rookdb(args, directory = scratchDirectory()) {
  const [stdout, stderr] = [capturedOutput(), capturedOutput()];
  const code = runToEnd(parseArguments(['-D', directory, ...args]), { stdout: stdout.output, stderr: stderr.output });
  return { code, stdout: stdout.text(), stderr: stderr.text() };
}
