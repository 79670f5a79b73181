/** What takes a real process: pipes and signals. */
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { CLI, runBinary, startBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('binary');
const BARE = ['--format', 'csv', '--no-header'];
const ENDLESS_ROWS = 'SELECT * FROM generate_series(1, 100000000000)';
const OPEN_WORK = "CREATE TABLE t (a INT); INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2); SELECT 'ready';";

test("--version is the package's", () => {
  assert.is(runBinary(['--version']).stdout, `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
});

test('a piped statement is answered as soon as its semicolon arrives', async () => {
  const { child, readUntil, ended } = startBinary([]);
  for (const [sql, answer] of [
    ['BEGIN;', 'BEGIN\n'],
    ['CREATE TABLE t (a INT); SELECT', 'CREATE TABLE\n'],
    [' 6 * 7;', '42'],
  ]) {
    child.stdin.write(sql);
    await readUntil(answer);
  }
  child.stdin.end('COMMIT');
  await readUntil('COMMIT');
  child.stdout.resume();
  assert.is(await ended, 0);
});

test('with -c, COPY reads what is piped', () => {
  const sql = 'CREATE TABLE t (a INT, b TEXT); COPY t FROM STDIN; SELECT sum(a) FROM t';
  assert.is(runBinary([...BARE, '-c', sql], { input: 'a,b\n1,x\n2,y\n' }).stdout, '3\n');
});

test('a reader that goes away ends the batch quietly', async () => {
  for (const args of [
    ['-c', ENDLESS_ROWS],
    [...BARE, '-c', `COPY (${ENDLESS_ROWS}) TO STDOUT`],
  ]) {
    const { child, readUntil, ended, seen } = startBinary(args);
    await readUntil('100');
    child.stdout.destroy();
    assert.equal([await ended, seen.stderr], [0, '']);
  }
});

test('a slow reader gets everything', async () => {
  const { child, readUntil, seen, ended } = startBinary([...BARE, '-c', 'SELECT * FROM generate_series(1, 200000)']);
  await readUntil('\n');
  await sleep(200);
  await readUntil('\n200000\n');
  child.stdout.resume();
  assert.is(await ended, 0);
  assert.ok(seen.stdout === Array.from({ length: 200_000 }, (_, n) => `${n + 1}\n`).join(''));
});

const SIGNAL_CASES = [
  ['SIGINT', 'in a long statement', `SELECT count(*) FROM (${ENDLESS_ROWS}) g;`, 130],
  ['SIGINT', 'waiting for input', '', 130],
  ['SIGINT', 'waiting for a reader', `${ENDLESS_ROWS};`, 130],
  ['SIGTERM', 'in a long statement', `SELECT count(*) FROM (${ENDLESS_ROWS}) g;`, 'SIGTERM'],
];

for (const [signal, when, sql, expected] of SIGNAL_CASES) {
  test(`${signal} ends a batch ${when}, and its open work is not kept`, async () => {
    const directory = scratchDirectory();
    const { child, readUntil } = startBinary(BARE, directory);
    const exited = new Promise((resolve) => child.on('exit', (status, cause) => resolve(status ?? cause)));
    child.stdin.write(OPEN_WORK + sql);
    await readUntil('ready');
    await sleep(200);
    child.kill(signal);
    assert.is(await exited, expected);
    child.stdout.destroy();
    assert.is(runBinary([...BARE, '-c', 'SELECT a FROM t'], { directory }).stdout, '1\n');
  });
}

test('a batch needs neither the bundle with ink nor a usable code cache', () => {
  const root = scratchDirectory();
  const dist = join(root, 'dist');
  cpSync(dirname(CLI), dist, { recursive: true, filter: (path) => !path.includes('interactive.') });
  cpSync('package.json', join(root, 'package.json'));
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'));
  writeFileSync(
    join(
      dist,
      readdirSync(dist).find((name) => /^engine.*cache$/.test(name)),
    ),
    'not a cache',
  );
  const { stdout } = spawnSync(process.execPath, [join(dist, 'cli.js'), ...BARE, '-c', 'SELECT 1'], {
    cwd: root,
    env: { NODE_V8_COVERAGE: '' },
  });
  assert.is(String(stdout), '1\n');
});

test.run();
