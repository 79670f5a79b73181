/** The sample directory that the Rust RookDB wrote, through the built binary. */
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { runBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite("the Rust RookDB's sample");

test('it is refused, upgraded, checked and queried', () => {
  const directory = scratchDirectory();
  cpSync('../shared/data/legacy/database', directory, { recursive: true });
  execFileSync('chmod', ['-R', 'u+w', directory]);
  const run = (...args) => runBinary(args, { directory });
  assert.match(run('-c', 'SELECT 1').stderr, 'rookdb upgrade');
  assert.equal([run('upgrade').status, run('check').status], [0, 0]);
  const { stdout } = run('-d', 'school', '--format', 'csv', '-c', 'SHOW DATABASES; SELECT * FROM courses');
  assert.match(stdout, 'archive\nschool\n');
  assert.match(stdout, 'CS101,Databases,4\nMA2,Algebra,3\nFR1,Français,2\n');
});

test.run();
