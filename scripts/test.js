/**
 * Installs and builds if needed, runs the tests, and closes on the line `N passed, N failed`.
 *
 *   node scripts/test.js [--no-coverage] [--ci] [--update] [--poison-all] [FILTER...]
 *
 * A filter is a part of a test file's path. --ci runs test/ci, which needs tmux, PostgreSQL, Wine and ../shared.
 * --update makes the tests that compare with a file write that file anew.
 * The tests of storage and SQL run with frames poisoned once their time is up; --poison-all does that to every file.
 */
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { filesUnder } from './project.js';
import { runTestFiles } from './run-test-files.js';

const RAW_COVERAGE = 'coverage/tmp';
const POISON = './test/storage/support/poisoned-frames.ts';
const POISONED_TESTS = /^test\/(storage|sql|commands|executor|session|library)\//;

const { values, positionals: filters } = parseArgs({
  options: {
    'poison-all': { type: 'boolean' },
    'no-coverage': { type: 'boolean' },
    update: { type: 'boolean' },
    ci: { type: 'boolean', default: false },
  },
  allowPositionals: true,
});
const withCoverage = !values['no-coverage'] && !values.ci;
const succeeds = (...command) => spawnSync(process.execPath, command, { stdio: 'inherit' }).status === 0;

function finish({ passed, failed }) {
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

function reportCoverage() {
  const options = ['--include=src/**', '--merge-async', '--reporter=text-summary', '--reporter=html'];
  const reported = succeeds('node_modules/c8/bin/c8.js', 'report', `--temp-directory=${RAW_COVERAGE}`, ...options);
  rmSync(RAW_COVERAGE, { recursive: true, force: true });
  return reported;
}

const paths = filesUnder('test', /\.test\.tsx?$/)
  .filter((path) => path.startsWith('test/ci/') === values.ci)
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)));

if (paths.length === 0) {
  console.log('No test file matches.');
  finish({ passed: 0, failed: 1 });
} else if (!succeeds('scripts/build.js', '--no-types')) {
  finish({ passed: 0, failed: 1 });
} else {
  if (withCoverage) rmSync('coverage', { recursive: true, force: true });
  const environment = {
    ...(withCoverage && { NODE_V8_COVERAGE: resolve(RAW_COVERAGE) }),
    ...(values.update && { UPDATE: '1' }),
  };
  const preload = (path) => (values['poison-all'] || POISONED_TESTS.test(path) ? [POISON] : []);
  // Two test files may rewrite the same page.
  const processes = values.update ? 1 : 2;
  const total = await runTestFiles(paths, { processes, environment, preload });
  if (withCoverage && !reportCoverage()) total.failed++;
  finish(total);
}
