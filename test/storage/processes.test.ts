/** Real processes on the real file system, through the built binary. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { CLI, runBinary, scriptFile, startBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('processes');
const BARE = ['--format', 'csv', '--no-header'];

function sql(directory, command) {
  const { stdout, stderr } = runBinary([...BARE, '-c', command], { directory });
  assert.is(stderr.replace(/^NOTICE: the last writer did not close .*\n/, ''), '');
  return stdout.trim();
}

function underLimit(limit, directory, script) {
  const command = [process.execPath, CLI, '-D', directory, ...BARE, scriptFile(script)];
  const options = { encoding: 'utf8', env: { ...process.env, NODE_V8_COVERAGE: '' } };
  return spawnSync('sh', ['-c', `ulimit ${limit} && exec "$@"`, 'sh', ...command], options);
}

const assertSound = (directory) => assert.equal(checkDirectory(directory).problems, []);

test('kill -9 during commits loses none that was acknowledged', async () => {
  const directory = scratchDirectory();
  sql(directory, 'CREATE TABLE t (id SERIAL PRIMARY KEY, v TEXT); CREATE TABLE c (n INT); INSERT INTO c VALUES (0)');
  const commit =
    "BEGIN; INSERT INTO t (v) VALUES (repeat('x', 30000)); UPDATE c SET n = n + 1; COMMIT; SELECT n FROM c;\n";
  const script = scriptFile(`${commit}${commit}${commit}CHECKPOINT;\n`.repeat(2000));
  for (let round = 0; round < 5; round++) {
    const { child, ended } = startBinary([...BARE, script], directory);
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    await once(child.stdout, 'data');
    await setTimeout(13 * round);
    child.kill('SIGKILL');
    assert.is(await ended, 'SIGKILL');
    assertSound(directory);
    const [count, last, counter] = sql(directory, 'SELECT count(*), max(id), (SELECT n FROM c) FROM t')
      .split(',')
      .map(Number);
    assert.equal([last, counter], [count, count]);
    assert.ok(count >= Number(output.trim().split('\n').at(-1)));
  }
});

test('kill -9 during COPY leaves the table as it was, no lock and no stray file', async () => {
  const directory = scratchDirectory();
  sql(directory, "CREATE TABLE t (id INT, v TEXT); CREATE INDEX ON t (id); INSERT INTO t VALUES (1, 'one')");
  const megabyte = `2,${'x'.repeat(97)}\n`.repeat(10_000);
  for (const [round, before] of ['', 'BEGIN; TRUNCATE t;', '', 'BEGIN; TRUNCATE t;'].entries()) {
    const { child, ended } = startBinary(['-c', `${before} COPY t FROM STDIN`], directory);
    for (let sent = 0; sent < 4 + 2 * round; sent++)
      await new Promise((resolve) => child.stdin.write(megabyte, resolve));
    child.kill('SIGKILL');
    assert.is(await ended, 'SIGKILL');
    assert.is(sql(directory, 'UPDATE t SET id = id + 1 RETURNING id'), String(round + 2));
    assert.equal(fs.readdirSync(join(directory, 'global')), ['catalog.json', 'read.lock', 'wal.log', 'write.lock']);
    assert.is(fs.statSync(join(directory, 'base/main/t.dat')).size, 2 * 8192);
    assertSound(directory);
  }
});

test('four processes that each add 1 to a counter 300 times end at 1,200', async () => {
  const directory = scratchDirectory();
  sql(directory, 'CREATE TABLE c (n INT); INSERT INTO c VALUES (0)');
  const script = scriptFile('UPDATE c SET n = n + 1;\n'.repeat(300));
  const writers = [1, 2, 3, 4].map(() => startBinary(['-q', script], directory));
  assert.equal(await Promise.all(writers.map(({ ended }) => ended)), [0, 0, 0, 0]);
  assert.is(sql(directory, 'SELECT n FROM c'), '1200');
});

test('several first opens of one new directory all succeed', async () => {
  const directory = join(scratchDirectory(), 'not/there/yet');
  const openers = ['a', 'b', 'c'].map((name) => startBinary(['-q', '-c', `CREATE TABLE ${name} (n INT)`], directory));
  assert.equal(await Promise.all(openers.map(({ ended }) => ended)), [0, 0, 0]);
  assert.is(sql(directory, 'SHOW TABLES'), 'a\nb\nc');
});

test('a backup taken while another process writes is consistent', async () => {
  const directory = scratchDirectory();
  sql(directory, 'CREATE TABLE a (n INT); CREATE TABLE b (n INT); INSERT INTO a VALUES (0); INSERT INTO b VALUES (0)');
  const transfer = 'BEGIN; UPDATE a SET n = n + 1; UPDATE b SET n = n - 1; COMMIT;\n';
  const writer = startBinary(
    [...BARE, scriptFile(`${transfer} SELECT 'started'; ${transfer.repeat(50_000)}`)],
    directory,
  );
  await writer.readUntil('started');
  const backup = join(scratchDirectory(), 'copy');
  sql(directory, `BACKUP TO '${backup}'`);
  writer.child.kill('SIGKILL');
  assert.is(sql(backup, 'SELECT a.n > 0, a.n + b.n FROM a, b'), 'true,0');
  assertSound(backup);
  assert.match(runBinary(['-c', `BACKUP TO '${backup}'`], { directory }).stderr, /not empty/);
  assert.match(runBinary(['-c', `BACKUP TO '${directory}/base/x'`], { directory }).stderr, /inside the data directory/);
});

test('far more tables than descriptors can be made, filled and read', () => {
  const directory = scratchDirectory();
  const each = (statement) => Array.from({ length: 300 }, (_, i) => statement(`t${i}`)).join('\n');
  const create = each((name) => `CREATE TABLE ${name} (n INT); INSERT INTO ${name} VALUES (1);`);
  assert.is(underLimit('-n 128', directory, `BEGIN; ${create} COMMIT;`).stderr, '');
  assert.is(
    underLimit(
      '-n 128',
      directory,
      each((name) => `SELECT n FROM ${name};`),
    ).stdout,
    '1\n'.repeat(300),
  );
});

test('a file that may not grow gives a clear error, and loses nothing', () => {
  const directory = scratchDirectory();
  sql(directory, "CREATE TABLE t (v TEXT); INSERT INTO t VALUES ('kept')");
  const { status, stderr } = underLimit(
    '-f 1000',
    directory,
    "INSERT INTO t SELECT repeat('x', 900) FROM generate_series(1, 9000)",
  );
  assert.is(status, 1);
  assert.match(stderr, /could not write .*: file too large/);
  assert.is(sql(directory, 'SELECT * FROM t'), 'kept');
  assertSound(directory);
});

test.run();
