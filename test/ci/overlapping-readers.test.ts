/** Readers whose transactions overlap leave no moment free for a checkpoint, unless it makes one. */
import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { directoryWith, runProgram } from '../storage/support/directories.js';
import { suite } from '../support/suite.js';

const test = suite('overlapping readers');
const MEGABYTE = 2 ** 20;

const reader = (milliseconds, delay) => `
  const { existsSync } = await import('node:fs');
  const sleep = (time) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, time);
  const db = open(directory);
  const total = () => db.query('SELECT sum(n) AS n FROM t').rows[0].n;
  db.exec('SELECT 1');
  sleep(${delay});
  while (!existsSync(directory + '/stop')) {
    db.transaction(() => {
      const first = total();
      sleep(${milliseconds});
      if (total() !== first) throw new Error('the snapshot changed');
    });
  }`;

/** Logs about 100 MB, and prints the longest that the log was. */
const WRITER = `
  const { statSync } = await import('node:fs');
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const db = open(directory);
  let longest = 0;
  for (let i = 0; i < 100; i++) {
    db.exec('UPDATE t SET n = n + 1');
    longest = Math.max(longest, statSync(directory + '/global/wal.log').size);
  }
  console.log(longest);`;

for (const milliseconds of [300, 950]) {
  test(`beside three readers of ${milliseconds} ms, the log stays short and none of three writers fails`, async () => {
    const directory = directoryWith(
      "CREATE TABLE t AS SELECT 0 AS n, repeat('x', 4000) AS v FROM generate_series(1, 250)",
    );
    const readers = [0, 1, 2].map((i) => runProgram(directory, reader(milliseconds, (i * milliseconds) / 3)));
    const writers = await Promise.all([0, 1, 2].map(() => runProgram(directory, WRITER)));
    fs.writeFileSync(join(directory, 'stop'), '');
    for (const { status, stderr } of [...writers, ...(await Promise.all(readers))]) assert.is(status, 0, stderr);
    for (const { stdout } of writers) assert.ok(Number(stdout) < 64 * MEGABYTE, `the log reached ${stdout} bytes`);
    const { stdout } = await runProgram(directory, "console.log(open(directory).query('TABLE t').rows[0].n)");
    assert.is(stdout, '300');
  });
}

test.run();
