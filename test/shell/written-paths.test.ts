/** Every way to write to a path that the user names, against every way to spell a path that must be refused. */
import fs from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { History } from '../../src/shell/interactive/history.js';
import { rookdb } from '../support/batch.js';
import { contentsOf, scratchDirectory, suite } from '../support/suite.js';

const test = suite('written paths');

function withTable() {
  const root = scratchDirectory();
  const directory = join(root, 'db');
  const run = (sql, ...args) => rookdb([...args, '-c', sql], directory);
  run('CREATE TABLE t (a INT); INSERT INTO t VALUES (1)');
  fs.writeFileSync(join(root, 'in.csv'), 'a\nx\n');
  const writers = [
    (path) => `COPY t TO '${path}'`,
    (path) => `COPY t FROM '${root}/in.csv' (ON_ERROR ignore, REJECTS '${path}')`,
    (path) => `\\o ${path}\nSELECT 1`,
  ];
  return { root, directory, run, writers };
}

function assertGuarded({ root, directory, run, writers }, paths) {
  const before = contentsOf(join(directory, 'base'));
  for (const path of paths.map((each) => `${root}/${each}`)) {
    for (const sql of [...writers.map((write) => write(path)), `BACKUP TO '${path}'`]) {
      assert.match(run(sql).stderr, /own files \[42501\]/, sql);
    }
    const problems = [];
    new History(path, (problem) => problems.push(problem), directory).add('SELECT 1');
    assert.match(problems.join(), /own files/, path);
  }
  assert.equal(contentsOf(join(directory, 'base')), before);
  assert.is(run('TABLE t', '--format', 'csv').stdout, 'a\n1\n');
}

test('no link leads a write to the files of the database', () => {
  const setting = withTable();
  const { root } = setting;
  const links = {
    tables: 'db/base/main',
    catalog: `${root}/db/global/catalog.json`,
    dangling: 'db/global/pending-1.dat',
    chain: 'dangling',
    deep: 'db/base/new/er',
    upward: 'tables/../fresh',
    alias: 'db',
  };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(root, name));
  fs.linkSync(join(root, 'db/base/main/t.dat'), join(root, 'hard'));
  fs.linkSync(join(root, 'db/global/wal.log'), join(root, 'hard-log'));
  const paths = 'db/global/catalog.json db/base/x/y tables/t.dat tables/new catalog dangling chain deep upward';
  assertGuarded(setting, [...paths.split(' '), 'alias/base/x', 'hard', 'hard-log']);
});

test('files that the data directory links to are its own', () => {
  const setting = withTable();
  const { root, directory } = setting;
  for (const [own, outside] of [
    ['base/main', 'moved'],
    ['base/main/t.dat', 'moved.dat'],
    ['global', 'moved-global'],
  ]) {
    fs.renameSync(join(directory, own), join(root, outside));
    fs.symlinkSync(join(root, outside), join(directory, own));
  }
  assertGuarded(setting, ['moved/t.sum', 'moved/new', 'moved.dat', 'db/base/main/t.dat', 'moved-global/catalog.json']);
});

test('a directory that is yet to be made is guarded in any case of its name', () => {
  const directory = scratchDirectory();
  rookdb(['-c', ''], directory);
  fs.rmSync(join(directory, 'base'), { recursive: true });
  for (const sql of [`BACKUP TO '${directory}/Base'`, `\\o ${directory}/BASE`]) {
    assert.match(rookdb(['-c', sql], directory).stderr, /own files/, sql);
  }
});

test('a directory is not written over, and neighbours of the own files may be written', () => {
  const { root, directory, run, writers } = withTable();
  fs.symlinkSync('loop', join(root, 'loop'));
  for (const path of [directory, `${directory}/global`, `${directory}/base/`, `${root}/loop`, `${root}/no/../x`]) {
    for (const write of writers) assert.match(run(write(path)).stderr, /ERROR: could not/, write(path));
  }
  assert.match(run(`BACKUP TO '${directory}'`).stderr, /not empty/);
  for (const write of writers) assert.is(run(write(`${directory}/base.csv`)).code, 0);
  assert.is(run(`BACKUP TO '${directory}/global-copy'`).code, 0);
});

test('of two backups that both found a directory empty, the second leaves the first alone', () => {
  const { root, run } = withTable();
  const [target, { mkdirSync }] = [join(root, 'copy'), fs];
  fs.mkdirSync = (...args) => {
    fs.mkdirSync = mkdirSync;
    assert.is(run(`CREATE TABLE later (a INT); BACKUP TO '${target}'`).code, 0);
    return mkdirSync(...args);
  };
  assert.match(run(`BACKUP TO '${target}'`).stderr, /not empty/);
  assert.is(rookdb(['-c', 'TABLE later'], target).code, 0);
});

test('a name that promises another format is refused, and its file is kept', () => {
  const { root, run, writers } = withTable();
  for (const name of 'o.zip o.csv.zst O.CSV.BZ2 o.xz o.7z o.tar.gz o.tgz o.lz4 o.ods o.xlsx o.arrow o.sqlite3'.split(
    ' ',
  )) {
    const path = join(root, name);
    fs.writeFileSync(path, 'kept');
    for (const write of writers) assert.match(run(write(path)).stderr, /writing \.\w+ files .*0A000/, write(path));
    assert.is(fs.readFileSync(path, 'utf8'), 'kept');
  }
  for (const sql of [`COPY t TO '${root}/o.csv.zst' (FORMAT csv)`, `COPY t TO '${root}/o.xml'`]) {
    assert.match(run(sql).stderr, /0A000/, sql);
  }
  for (const sql of [`COPY t TO '${root}/o.xls' (FORMAT tsv)`, `COPY t TO '${root}/zip.csv'`, `\\o ${root}/o.html`]) {
    assert.is(run(sql).code, 0, sql);
  }
});

test('\\o compresses for a name that ends in .gz', () => {
  const { root, run } = withTable();
  run(`\\o ${root}/o.gz\nTABLE t; TABLE t;\n\\o ${root}/empty.gz`, '--format', 'csv');
  assert.is(String(gunzipSync(fs.readFileSync(`${root}/o.gz`))), 'a\n1\na\n1\n');
  assert.ok(fs.statSync(`${root}/empty.gz`).size > 0);
});

test('a large export keeps its descriptor open until its background sync is done', () => {
  const { root, run } = withTable();
  const [queued, { fdatasync }] = [[], fs];
  fs.fdatasync = (descriptor, done) => queued.push({ descriptor, done });
  try {
    run(`COPY (SELECT repeat('x', 1000) FROM generate_series(1, 9000)) TO '${root}/large.csv'`);
  } finally {
    fs.fdatasync = fdatasync;
  }
  assert.is(queued.length, 2);
  for (const { descriptor, done } of queued) {
    assert.is(fs.fstatSync(descriptor).ino, fs.statSync(`${root}/large.csv`).ino);
    done();
  }
});

test.run();
