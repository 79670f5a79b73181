/** The first release, built from git history, beside this one on the same directories. It needs a full clone. */
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { Session } from '../../src/session/session.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { Storage } from '../../src/storage/storage.js';
import { Dice } from '../storage/support/dice.js';
import { contentsOf, copyOf, directoryWith, numbersIn } from '../storage/support/directories.js';
import { SimulatedDisk } from '../storage/support/simulated-disk.js';
import { assertFails } from '../storage/support/tables.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('the first release');
const COMMIT = 'e3761b5';
const TABLE = 'CREATE TABLE t (n INT PRIMARY KEY); INSERT INTO t VALUES (1)';
const RAISE = 'CREATE TABLE u (id UUID)';
const REFUSAL = /format version 2.* newer/;

let release;

test.before(async () => {
  const root = scratchDirectory();
  execFileSync('git', ['archive', '--output', join(root, 'source.tar'), COMMIT]);
  execFileSync('tar', ['-xf', 'source.tar'], { cwd: root });
  execFileSync(process.execPath, ['scripts/build.js', '--no-types'], { cwd: root, stdio: 'pipe' });
  const load = (path) => import(pathToFileURL(join(root, path)).href);
  release = {
    open: (await load('dist/index.js')).open,
    Storage: (await load('src/storage/storage.ts')).Storage,
    run: (...args) => spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { encoding: 'utf8' }),
  };
});

function assertRefusedUntouched(directory) {
  const before = contentsOf(directory);
  for (const args of [['-c', 'INSERT INTO t VALUES (9)'], ['--read-only', '-c', 'TABLE t'], ['check']]) {
    const { status, stderr } = release.run(...args, '-D', directory);
    assert.is.not(status, 0);
    assert.match(stderr, REFUSAL);
  }
  assert.equal(contentsOf(directory), before);
}

test('what it leaves, closed or crashed, opens here, and it opens that again', () => {
  const directory = scratchDirectory();
  const db = release.open(directory);
  db.exec(readFileSync(new URL('../fixtures/format-1.sql', import.meta.url), 'utf8'));
  db.exec(`${TABLE}; BEGIN; INSERT INTO t SELECT * FROM generate_series(100, 40000)`);
  const crashed = copyOf(directory);
  db.exec('ROLLBACK');
  const { rows } = db.query('SELECT * FROM kinds ORDER BY id');
  db.close();

  for (const each of [directory, crashed]) {
    assert.equal(checkDirectory(each).problems, []);
    const here = open(each);
    assert.equal(here.query('SELECT * FROM kinds ORDER BY id').rows, rows);
    here.exec(`BEGIN; ${RAISE}; ROLLBACK; INSERT INTO t VALUES (2)`);
    const crashedHere = copyOf(each);
    here.close();
    for (const again of [each, crashedHere]) {
      assert.is(release.run('-D', again, '--format', 'csv', '-c', 'SELECT n FROM t ORDER BY n').stdout, 'n\n1\n2\n');
    }
  }
});

test('it refuses version 2 untouched: closed, backed up, and with the commit in the log only', () => {
  const directory = directoryWith(TABLE);
  const [writer, reader, backup] = [open(directory), open(directory), scratchDirectory()];
  // The reader keeps the checkpoint from running.
  reader.exec('BEGIN; TABLE t');
  writer.exec(`${RAISE}; BACKUP TO '${backup}'`);
  const crashed = copyOf(directory);
  assert.match(readFileSync(join(crashed, 'global/catalog.json'), 'utf8'), '"format_version": 1');
  for (const db of [reader, writer]) db.close();
  for (const each of [directory, backup, crashed]) {
    assertRefusedUntouched(each);
    assert.equal(numbersIn(each), [1]);
  }
});

for (const isReading of [false, true]) {
  test(`its connection that was ${isReading ? 'in a transaction' : 'idle'} changes nothing more`, () => {
    const directory = directoryWith(TABLE);
    const old = release.open(directory);
    const lookup = old.prepare('SELECT n FROM t WHERE n = ?');
    old.exec('INSERT INTO t VALUES (2)');
    lookup.get(1);
    if (isReading) old.exec('BEGIN; TABLE t');
    const db = open(directory);
    db.exec(RAISE);
    const before = contentsOf(directory);

    if (isReading) {
      assertFails(() => old.exec('INSERT INTO t VALUES (3)'), '40001');
      old.exec('ROLLBACK');
    }
    assert.throws(() => lookup.get(1), REFUSAL);
    for (const sql of ['INSERT INTO t VALUES (3)', 'DROP TABLE u', 'CHECKPOINT', 'VACUUM']) {
      assert.throws(() => old.exec(sql), REFUSAL);
    }
    old.close();
    assert.equal(contentsOf(directory), before);
    db.close();
    assert.equal(numbersIn(directory), [1, 2]);
  });
}

test('after a power cut or a kill at any moment, it opens version 1 and refuses version 2 without a write', () => {
  const [disk, dice, remains] = [new SimulatedDisk(), new Dice(1), []];
  const session = Session.open('/data', { fileSystem: disk });
  session.collect('CREATE TABLE t AS SELECT 1 AS n', []);
  disk.onCall = (kind) => void (kind !== 'read' && remains.push(disk.copy(), disk.afterPowerCut(dice)));
  session.collect('CREATE TABLE u AS SELECT md5(n::text)::uuid FROM generate_series(1, 6000) AS n', []);
  session.close();

  const versions = remains.map((fileSystem) => {
    const { formatVersion } = Storage.open('/data', { fileSystem: fileSystem.copy() }).catalog;
    const calls = new Set();
    fileSystem.onCall = (kind) => void calls.add(kind);
    const openOld = () => release.Storage.open('/data', { fileSystem }).close();
    if (formatVersion === 1) {
      openOld();
    } else {
      assert.throws(openOld, REFUSAL);
      assert.equal([...calls], ['read']);
    }
    return formatVersion;
  });
  assert.equal([...new Set(versions)], [1, 2]);
});

test.run();
