import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { runTestFiles } from '../../scripts/run-test-files.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('the test runner');
const SUITE = JSON.stringify(new URL('../support/suite.ts', import.meta.url).href);

async function countsOf(body) {
  const path = join(scratchDirectory(), 'case.mjs');
  writeFileSync(path, `import { suite } from ${SUITE};\nconst test = suite('case');\n${body}`);
  return runTestFiles([path], { processes: 1, environment: { NODE_V8_COVERAGE: '' }, report() {} });
}

const CASES = [
  ['passing tests pass', `test('a', () => {}); test('b', () => {}); test.run();`, { passed: 2, failed: 0 }],
  [
    'a thrown string fails',
    `test('a', () => {}); test('b', () => { throw 'no'; }); test.run();`,
    { passed: 1, failed: 1 },
  ],
  [
    'a hook that throws fails',
    `test.before(() => { throw new Error(); }); test('a', () => {}); test.run();`,
    { passed: 0, failed: 2 },
  ],
  ['a suite that never ran fails', `test('a', () => {});`, { passed: 0, failed: 1 }],
  ['a file without tests fails', '', { passed: 0, failed: 1 }],
  ['a crash fails', `process.kill(process.pid, 'SIGKILL');`, { passed: 0, failed: 1 }],
];

for (const [title, body, expected] of CASES) test(title, async () => assert.equal(await countsOf(body), expected));

test.run();
