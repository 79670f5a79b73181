/** Files that change behind an open connection's back: it says so, and touches nothing more. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import * as rook from '../../src/storage.js';
import { sleep } from '../../src/storage/clock.js';
import { DirectoryStamp } from '../../src/storage/file/directory-stamp.js';
import { startBinary } from '../support/shell.js';
import { suite } from '../support/suite.js';
import { contentsOf, copyOf, copyOver, directoryWith, numbersIn } from './support/directories.js';
import { assertFails } from './support/tables.js';

const test = suite('files changed under a connection');
const BULK_LOAD = 'INSERT INTO t SELECT * FROM generate_series(100, 40000)';
let backup;
let current;

test.before(() => {
  backup = directoryWith('CREATE TABLE t (n INT); INSERT INTO t VALUES (1)');
  current = directoryWith('INSERT INTO t VALUES (2)', copyOf(backup));
});

const remove = (path) => fs.rmSync(path, { recursive: true });
const CHANGES = {
  removed: remove,
  renamed: (path) => fs.renameSync(path, `${path}.old`),
  replaced(path, older) {
    remove(path);
    fs.cpSync(older, path, { recursive: true });
  },
  'copied over': (path, older) => copyOver(older, path),
};
const PARTS = ['.', 'global', 'base', 'base/main', 'base/main/t.dat', 'base/main/t.sum'].concat(
  ['wal.log', 'write.lock', 'read.lock', 'catalog.json'].map((name) => `global/${name}`),
);

const assertStopped = (action) => assertFails(action, '55000', /" was .* while the database was open/);

/** Each opens a connection and gets it to some state. It returns the call that comes next, a read, and `close`. */
const USES = {
  'a commit'(directory) {
    const db = open(directory);
    db.exec('INSERT INTO t VALUES (3)');
    return [() => db.exec('INSERT INTO t VALUES (4)'), () => db.query('SELECT 1'), db.close];
  },
  'a transaction with a bulk load'(directory) {
    const db = open(directory);
    db.exec(`INSERT INTO t VALUES (3); BEGIN; ${BULK_LOAD}`);
    return [() => db.exec('COMMIT'), () => db.prepare('SELECT n FROM t'), db.close];
  },
  'closing after DROP TABLE'(directory) {
    const db = open(directory);
    db.exec('DROP TABLE t');
    return [undefined, undefined, db.close];
  },
  'rookdb/storage'(directory) {
    const catalog = rook.loadCatalog(directory);
    const table = rook.lookupTable(catalog, 't');
    rook.addTuple(table, [3]);
    rook.sync(table);
    rook.addTuple(table, [4]);
    return [() => rook.sync(table), () => rook.pageCount(table), () => catalog.close()];
  },
};

for (const [title, use] of Object.entries(USES)) {
  test(`${title} changes nothing once any part of the directory is removed, renamed, replaced or copied over`, () => {
    for (const [how, change] of Object.entries(CHANGES)) {
      for (const part of PARTS) {
        // A lock file that keeps its inode still locks, and holds no data.
        if (how === 'copied over' && part.endsWith('.lock')) continue;
        const directory = copyOf(current);
        const [next, read, close] = use(directory);
        change(join(directory, part), join(backup, part));
        const before = contentsOf(dirname(directory));
        try {
          for (const call of [next, read, next]) if (call) assertStopped(call);
          close();
          assert.equal(contentsOf(dirname(directory)), before);
        } catch (error) {
          throw new Error(`${part} ${how}: ${error.message}`, { cause: error });
        }
      }
    }
  });
}

test('a reader is told too, also a read-only one, and can still roll back', () => {
  for (const readOnly of [false, true]) {
    const directory = copyOf(current);
    const db = open(directory, { readOnly });
    db.exec('BEGIN; SELECT n FROM t');
    remove(directory);
    assertFails(() => db.query('SELECT n FROM t'), '55000', /db" was removed or renamed/);
    db.exec('ROLLBACK');
    assertStopped(() => db.exec('BEGIN'));
    db.close();
    assert.not.ok(fs.existsSync(directory));
  }
});

test('a loop of cached lookups ends with the reason', () => {
  const directory = copyOf(current);
  const db = open(directory);
  const lookup = db.prepare('SELECT n FROM t WHERE n = ?');
  for (let i = 0; i < 5000; i++) lookup.get(1);
  remove(directory);
  assertStopped(() => {
    for (let i = 0; i < 5_000_000; i++) lookup.get(1);
  });
  db.close();
});

test('no acknowledged commit vanishes when a lock file or the empty log is removed between two connections', () => {
  for (const name of ['write.lock', 'wal.log']) {
    const directory = copyOf(current);
    const first = open(directory);
    first.exec('BEGIN; INSERT INTO t VALUES (3)');
    remove(join(directory, 'global', name));
    const second = open(directory);
    if (name === 'write.lock') second.exec('INSERT INTO t VALUES (4)');
    assertStopped(() => first.exec('COMMIT'));
    if (name === 'wal.log') second.exec('INSERT INTO t VALUES (4)');
    first.close();
    second.close();
    assert.equal(numbersIn(directory), [1, 2, 4]);
  }
});

test('an old control block in the lock file stops a transaction, and costs an idle connection nothing', () => {
  const directory = copyOf(current);
  const db = open(directory);
  const bringBack = () => copyOver(join(backup, 'global/write.lock'), join(directory, 'global/write.lock'));
  db.exec('INSERT INTO t VALUES (3)');
  bringBack();
  db.exec('INSERT INTO t VALUES (4); CHECKPOINT; BEGIN; INSERT INTO t VALUES (5)');
  bringBack();
  assertStopped(() => db.exec('COMMIT'));
  db.close();
  assert.equal(numbersIn(directory), [1, 2, 3, 4]);
});

test("a log that is emptied of another connection's commits is refused", () => {
  const directory = copyOf(current);
  const [idle, writer] = [open(directory), open(directory)];
  writer.exec('INSERT INTO t VALUES (3)');
  fs.truncateSync(join(directory, 'global/wal.log'));
  assertFails(() => idle.exec('INSERT INTO t VALUES (4)'), 'XX001', /wal\.log" is empty/);
  for (const db of [idle, writer]) db.close();
});

test("other connections' loads and checkpoints, and a change of permissions, stop nobody", () => {
  const directory = copyOf(current);
  const [db, other] = [open(directory), open(directory)];
  const changes = [BULK_LOAD, `BEGIN; ${BULK_LOAD}; ROLLBACK`, 'CHECKPOINT', 'TRUNCATE t', BULK_LOAD, 'VACUUM'];
  for (const sql of [...changes, 'ALTER TABLE t RENAME TO u; CHECKPOINT; ALTER TABLE u RENAME TO t']) {
    db.exec('INSERT INTO t VALUES (3)');
    other.exec(sql);
    for (const [path] of contentsOf(directory)) fs.chmodSync(path, 0o600);
  }
  db.exec('DELETE FROM t WHERE n > 3; CHECKPOINT');
  for (const each of [db, other]) each.close();
  assert.equal(numbersIn(directory), [3, 3, 3]);
});

test('new file times, or a copy of the same bytes, stop nobody', () => {
  const directory = copyOf(current);
  const [db, reader] = [open(directory), open(directory, { readOnly: true })];
  const touch = () => contentsOf(directory).forEach(([path]) => fs.utimesSync(path, 1e9, 1e9));
  for (const change of [touch, () => copyOver(copyOf(directory), directory)]) {
    db.exec('INSERT INTO t VALUES (3)');
    reader.query('SELECT n FROM t');
    change();
    reader.query('SELECT n FROM t');
    db.exec('INSERT INTO t VALUES (4); CHECKPOINT');
  }
  for (const each of [db, reader]) each.close();
  assert.equal(numbersIn(directory), [1, 2, 3, 3, 4, 4]);
});

test('an earlier copy of the same log stops the next commit, though the file is as long as it was', () => {
  const directory = copyOf(current);
  const db = open(directory);
  // A busy log is lengthened ahead of need.
  for (let i = 0; i < 20; i++) db.exec('INSERT INTO t VALUES (3)');
  const earlier = copyOf(directory);
  db.exec('INSERT INTO t VALUES (4)');
  copyOver(join(earlier, 'global/wal.log'), join(directory, 'global/wal.log'));
  assertStopped(() => db.exec('INSERT INTO t VALUES (5)'));
  db.close();
});

test('a copy from the last checkpoint stops a transaction whose pages have left memory', async () => {
  const loaded = directoryWith(BULK_LOAD, copyOf(current));
  for (const [sql, part] of [
    [BULK_LOAD, '.'],
    ['UPDATE t SET n = n + 1', '.'],
    ['UPDATE t SET n = n + 1', 'global/wal.log'],
  ]) {
    const directory = copyOf(loaded);
    const db = open(directory, { bufferPoolSize: '128kB' });
    db.exec(`BEGIN; ${sql}`);
    // File times are as coarse as the kernel's tick.
    await new Promise((resolve) => setTimeout(resolve, 20));
    copyOver(join(loaded, part), join(directory, part));
    assertStopped(() => db.exec('COMMIT'));
    db.close();
    assert.equal(numbersIn(directory), numbersIn(loaded));
  }
});

test("a bulk load does not commit once its table's file has been copied over from the last checkpoint", () => {
  for (const part of ['base', 'base/main/t.dat', 'base/main/t.sum']) {
    const directory = copyOf(current);
    const db = open(directory);
    db.exec(`BEGIN; ${BULK_LOAD}`);
    copyOver(join(current, part), join(directory, part));
    assertFails(() => db.exec('COMMIT'), 'XX001', /t\.dat" .* during a bulk load/);
    db.exec(`BEGIN; SAVEPOINT s; ${BULK_LOAD}; ROLLBACK TO s; INSERT INTO t VALUES (3); COMMIT`);
    db.close();
    assert.equal(numbersIn(directory), [1, 2, 3]);
  }
});

test("a directory's time stands for its files only once its tick is over, and never if it is in whole seconds", () => {
  for (const [time, expected] of [
    [1_500_000_000n, [true, true, false, true]],
    [2_000_000_000n, [true, true, true, true]],
  ]) {
    let changed = time;
    const stamp = new DirectoryStamp({ status: () => ({ inode: 1n, changed }) }, 'global');
    const steps = [() => {}, () => sleep(25), () => {}, () => (changed += time)];
    const examined = steps.map((step) => {
      let wasExamined = false;
      step();
      stamp.unlessUnchanged(() => (wasExamined = true));
      return wasExamined;
    });
    assert.equal(examined, expected);
  }
});

test('a tight loop of commits stops at the very next one', () => {
  const [copyAll, emptyLog] = [CHANGES['copied over'], (path) => fs.truncateSync(path)];
  const cases = ['.', 'global/wal.log', 'global/write.lock'].map((part) => [part, CHANGES.replaced]);
  for (const [part, change] of [...cases, ['.', copyAll], ['global/wal.log', emptyLog]]) {
    const directory = copyOf(current);
    const db = open(directory);
    db.exec('SET synchronous_commit = off');
    const insert = db.prepare('INSERT INTO t VALUES (?)');
    insert.run(0);
    for (let i = 0; i < 500; i++) {
      if (i === 250) sleep(25);
      insert.run(i);
    }
    change(join(directory, part), join(backup, part));
    const before = contentsOf(directory);
    assertStopped(() => insert.run(0));
    db.close();
    assert.equal(contentsOf(directory), before);
  }
});

test('the shell fails, and leaves a restored backup alone', async () => {
  const directory = copyOf(current);
  const { child, seen, ended, readUntil } = startBinary([], directory);
  child.stdin.write("DROP TABLE t; SELECT 'dropped';\n");
  await readUntil('dropped');
  CHANGES.replaced(directory, backup);
  child.stdout.resume();
  child.stdin.end('CREATE TABLE u (n INT);\n');
  assert.is(await ended, 1);
  assert.match(seen.stderr, /was replaced while the database was open/);
  assert.equal(numbersIn(directory), [1]);
});

test.run();
