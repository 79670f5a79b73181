/** Copies and restores: a log or a pending file that does not belong with the other files is never trusted. */
import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { Storage } from '../../src/storage/storage.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { contentsOf, copyOf, copyOver, directoryWith, numbersIn } from './support/directories.js';
import { assertFails, rowsOf } from './support/tables.js';

const test = suite('copies and restores');
const ONE_ROW = 'CREATE TABLE t (n INT); INSERT INTO t VALUES (1)';
const LOG_AND_LOCKS = /\.(log|lock)$/;
const inGlobal = (directory, name) => join(directory, 'global', name);

/** A directory as `kill -9` leaves it after the SQL. */
function crashedAfter(sql, directory = directoryWith(ONE_ROW)) {
  const db = open(directory);
  db.exec(sql);
  const crashed = copyOf(directory);
  db.close();
  return crashed;
}

test('a copy without the log and the locks opens if the log was empty, and is refused if it held commits', () => {
  assert.equal(numbersIn(copyOf(directoryWith(ONE_ROW), LOG_AND_LOCKS)), [1]);
  assert.equal(numbersIn(copyOf(crashedAfter('BEGIN; DELETE FROM t'), LOG_AND_LOCKS)), [1]);
  for (const sql of ['INSERT INTO t VALUES (2)', 'SET synchronous_commit = off; INSERT INTO t VALUES (2)']) {
    const copy = copyOf(crashedAfter(sql), LOG_AND_LOCKS);
    for (const readOnly of [true, false, false])
      assertFails(() => open(copy, { readOnly }), 'XX001', /wal\.log" is missing, and committed changes were in it/);
    assert.match(checkDirectory(copy).problems.join(), /wal\.log/);
  }
});

test('an emptied log is refused, with or without the locks, and the hint says how to go on', () => {
  for (const leftOut of [undefined, /\.lock$/]) {
    const directory = copyOf(crashedAfter('INSERT INTO t VALUES (2)'), leftOut);
    fs.truncateSync(inGlobal(directory, 'wal.log'));
    assertFails(() => open(directory), 'XX001', /wal\.log" is empty[^]*delete ".*pending-0\.sum" and ".*write\.lock"/);
    for (const name of ['pending-0.sum', 'write.lock']) fs.rmSync(inGlobal(directory, name));
    assert.equal(numbersIn(directory), [1]);
  }
});

test('a log without a marker, as the first release leaves it, is recovered, and missed with a warning', () => {
  const directory = copyOf(crashedAfter('INSERT INTO t VALUES (2)'), /^pending-0/);
  assert.equal(numbersIn(copyOf(directory)), [1, 2]);
  fs.truncateSync(inGlobal(directory, 'wal.log'));
  assert.match(checkDirectory(directory).problems.join(), /wal\.log" is empty, though commits were in it/);
});

test('a log from another time is never replayed over the files', () => {
  const directory = directoryWith(ONE_ROW);
  const oldest = copyOf(directory);
  const oldLog = inGlobal(crashedAfter('INSERT INTO t VALUES (2)', directory), 'wal.log');
  const newer = crashedAfter('INSERT INTO t VALUES (3)', directory);
  const sibling = crashedAfter('INSERT INTO t VALUES (4)', copyOf(oldest));

  copyOver(oldLog, inGlobal(directory, 'wal.log'));
  assert.equal(numbersIn(directory), [1, 2, 3]);
  copyOver(inGlobal(newer, 'wal.log'), inGlobal(oldest, 'wal.log'));
  assertFails(() => open(oldest), 'XX001', /older than the log[^]*wal\.log" is stale/);
  copyOver(oldLog, inGlobal(newer, 'wal.log'));
  assertFails(() => open(newer), 'XX001', /older than the catalog/);
  copyOver(oldLog, inGlobal(sibling, 'wal.log'));
  assertFails(() => open(sibling), 'XX001', /not the one that belongs/);
});

test('a backup that is copied over a crashed directory is what opens', () => {
  for (const leftOut of [undefined, /^pending-0/]) {
    const backup = scratchDirectory();
    const load = 'CREATE TABLE t (n INT); INSERT INTO t SELECT * FROM generate_series(1, 40000)';
    const crashed = crashedAfter(
      `${load}; DELETE FROM t WHERE n > 2; BACKUP TO '${backup}'`,
      directoryWith('CREATE VIEW v AS SELECT 1'),
    );
    const directory = copyOf(crashed, leftOut);
    assert.ok(fs.existsSync(inGlobal(directory, 'pending-1.dat')));
    copyOver(backup, directory);
    assert.equal(checkDirectory(directory).problems, []);
    assert.equal(numbersIn(crashedAfter('INSERT INTO t VALUES (3)', copyOf(directory))), [1, 2, 3]);
    assert.equal(numbersIn(directory), [1, 2]);
    assert.equal(fs.readdirSync(join(directory, 'global')), ['catalog.json', 'read.lock', 'wal.log', 'write.lock']);
  }
});

test('so is a copy from the last checkpoint', async () => {
  const directory = directoryWith(ONE_ROW);
  const backup = copyOf(directory);
  const db = open(directory);
  db.exec('INSERT INTO t VALUES (2)');
  // File times are as coarse as the kernel's tick.
  await new Promise((resolve) => setTimeout(resolve, 20));
  copyOver(backup, directory);
  db.close();
  assert.equal(numbersIn(directory), [1]);
});

function readerWithoutLockFiles(leftOut) {
  const directory = copyOf(directoryWith(`${ONE_ROW}; CREATE TABLE u AS SELECT n FROM t`), leftOut);
  const before = contentsOf(directory);
  const reader = Storage.open(directory, { readOnly: true });
  reader.begin();
  assert.equal(rowsOf(reader.table('main', 't')), [[1]]);
  assert.equal(contentsOf(directory), before);
  return reader;
}
const UPDATE_BOTH = 'BEGIN; UPDATE t SET n = 2; UPDATE u SET n = 2; COMMIT';

test('a read-only transaction keeps its snapshot where the lock files are absent', () => {
  for (const leftOut of [/\.lock$/, LOG_AND_LOCKS, /^read\.lock/, /^write\.lock/]) {
    const reader = readerWithoutLockFiles(leftOut);
    directoryWith(UPDATE_BOTH, reader.directory);
    assert.equal(rowsOf(reader.table('main', 'u')), [[1]]);
    reader.rollback();
    reader.begin();
    assert.equal([rowsOf(reader.table('main', 't')), rowsOf(reader.table('main', 'u'))], [[[2]], [[2]]]);
    reader.close();
  }
});

test("it fails if a checkpoint overlooks it, as the first release's would", () => {
  const reader = readerWithoutLockFiles(/\.lock$/);
  const writer = Storage.open(reader.directory);
  writer.locks.isCatalogUnlocked = () => true;
  writer.beginWrite();
  writer.table('main', 'u').insert([2]);
  writer.commit();
  writer.close();
  assertFails(() => rowsOf(reader.table('main', 'u')), '40001');
  reader.close();
});

test.run();
