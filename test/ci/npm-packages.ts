/** Other versions of Node and npm for the tests to run under, from the registry by way of npm's own cache. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchDirectory } from '../support/suite.js';

/** Returns the directory of a package that needs no others. It may be one for another platform. */
export function unpacked(specifier) {
  const cwd = scratchDirectory();
  execFileSync('npm', ['pack', '--prefer-offline', '--loglevel=error', specifier], { cwd, stdio: 'pipe' });
  execFileSync('sh', ['-c', 'tar -xf *.tgz && rm *.tgz'], { cwd });
  return join(cwd, 'package');
}

export function nodeBinary(version) {
  return join(unpacked(`node-${process.platform}-${process.arch}@${version}`), 'bin/node');
}
