/** Every later release must open the directories in test/fixtures. Never write them anew. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import * as rook from '../../src/storage.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { Storage } from '../../src/storage/storage.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { contentsOf, copyOf, directoryWith } from './support/directories.js';
import { assertFails } from './support/tables.js';

const test = suite('format versions');
const QUERIES = [
  'SELECT * FROM kinds ORDER BY id',
  'SELECT * FROM "a/b" ORDER BY id',
  'SELECT * FROM joined WHERE id = 299',
  'SELECT * FROM logged',
  'INSERT INTO kinds (s) VALUES (4) RETURNING id, t',
];

const ID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const TABLE = `CREATE TABLE t (n INT, s TEXT); INSERT INTO t VALUES (1, '${ID}')`;

const versionOf = (directory) =>
  JSON.parse(readFileSync(join(directory, 'global/catalog.json'), 'utf8')).format_version;

test('the fixture holds what its script makes, passes the checker, and takes new rows', () => {
  const directory = scratchDirectory();
  cpSync(new URL('../fixtures/format-1', import.meta.url), directory, { recursive: true });
  assert.equal(checkDirectory(directory).problems, []);

  const [old, fresh] = [open(directory), open(scratchDirectory())];
  fresh.exec(readFileSync(new URL('../fixtures/format-1.sql', import.meta.url), 'utf8'));
  assert.equal(old.query('SELECT b, t, n FROM kinds WHERE id = 1').rows, [
    { b: 9007199254740993n, t: 'Zürich', n: '-123456789012345678901234567890.001' },
  ]);
  for (const query of QUERIES) assert.equal(old.query(query).rows, fresh.query(query).rows, query);
  for (const db of [old, fresh]) db.close();
  assert.equal(checkDirectory(directory).problems, []);
  assert.is(versionOf(directory), 1);
});

test('the version 2 fixture holds what its script makes, and its indexes find and refuse keys', () => {
  const directory = copyOf(join(import.meta.dirname, '../fixtures/format-2'));
  assert.equal(checkDirectory(directory).problems, []);
  const [old, fresh] = [open(directory), open(scratchDirectory())];
  fresh.exec(readFileSync(new URL('../fixtures/format-2.sql', import.meta.url), 'utf8'));
  assert.equal(old.query(`SELECT id, name FROM things WHERE id = '${ID}'`).rows, [{ id: ID, name: 'rook' }]);
  for (const query of ['things ORDER BY id', 'parts ORDER BY thing DESC, n', 'logged'].map(
    (each) => `SELECT * FROM ${each}`,
  )) {
    assert.equal(old.query(query).rows, fresh.query(query).rows, query);
  }
  assertFails(() => old.exec(`INSERT INTO things VALUES ('${ID}', 'again')`), '23505');
  for (const db of [old, fresh]) db.close();
  assert.equal([versionOf(directory), checkDirectory(directory).problems], [2, []]);
});

test('the fixture of later types and schema objects holds what its script makes, and keeps its rules', () => {
  const directory = copyOf(join(import.meta.dirname, '../fixtures/format-2-types'));
  assert.equal(checkDirectory(directory).problems, []);
  const [old, fresh] = [open(directory), open(scratchDirectory())];
  fresh.exec(readFileSync(new URL('../fixtures/format-2-types.sql', import.meta.url), 'utf8'));
  assert.equal(old.query("SELECT seen, grid[1][2], feeling, twice FROM kinds WHERE email = 'ADA@example.com'").rows, [
    { seen: new Date('2024-03-31T01:30Z'), grid: 4, feeling: 'fine', twice: 2 },
  ]);
  for (const query of ['SELECT * FROM kinds ORDER BY id', 'SELECT * FROM feelings ORDER BY 1']) {
    const [stored, made] = [old, fresh].map((db) => db.query(query, [], { valueMode: 'text' }).rows);
    assert.equal(stored, made, query);
  }
  assertFails(() => old.exec(`INSERT INTO kinds (id, doc) VALUES (4, '{"n": 1.50}')`), '23505');
  assertFails(() => old.exec('UPDATE kinds SET raw = NULL WHERE id = 1'), '23514');
  for (const db of [old, fresh]) db.close();
  assert.equal([versionOf(directory), checkDirectory(directory).problems], [2, []]);
});

const NEED_VERSION_2 = [
  'CREATE TABLE u (id UUID)',
  'CREATE TABLE u AS SELECT s::uuid FROM t',
  'ALTER TABLE t ADD COLUMN id UUID',
  'ALTER TABLE t ALTER COLUMN s TYPE UUID USING s::uuid',
  'CREATE VIEW v AS SELECT n FROM t WHERE EXISTS (SELECT s::uuid)',
  `ALTER TABLE t ALTER COLUMN s SET DEFAULT (UUID '${ID}')::text`,
  'ALTER TABLE t ADD CHECK (s IS NULL OR CAST(s AS UUID) IS NOT NULL)',
];

for (const sql of NEED_VERSION_2) {
  test(`${sql} makes version 2 when it commits, and only then`, () => {
    const directory = directoryWith(TABLE);
    const db = open(directory);
    db.exec(`BEGIN; ${sql}; ROLLBACK`);
    db.exec(`BEGIN; SAVEPOINT s; ${sql}; ROLLBACK TO s; INSERT INTO t (n) VALUES (2); COMMIT; CHECKPOINT`);
    assert.is(versionOf(directory), 1);
    db.exec(sql);
    assert.is(versionOf(directory), 2);
    db.close();
    assert.equal(checkDirectory(directory).problems, []);
  });
}

test('a UUID that is only computed, or a statement that fails, leaves version 1', () => {
  const directory = directoryWith(
    `${TABLE}; INSERT INTO t SELECT 2, s::uuid::text FROM t; INSERT INTO t VALUES (3, 'no')`,
  );
  const db = open(directory);
  assertFails(() => db.exec('ALTER TABLE t ALTER COLUMN s TYPE UUID USING s::uuid'), '22P02');
  db.exec('CREATE TABLE uuid (uuid TEXT DEFAULT gen_random_uuid())');
  db.close();
  assert.is(versionOf(directory), 1);
});

test('the storage API makes version 2, which outlasts the table', () => {
  const directory = directoryWith(TABLE);
  const catalog = rook.loadCatalog(directory);
  rook.sync(rook.createTable(catalog, 'u', [{ name: 'id', type: 'UUID' }]));
  assert.is(versionOf(directory), 2);
  rook.dropTable(catalog, 'u');
  catalog.close();
  assert.is(versionOf(directory), 2);
});

test('a version that is only in the log reaches other connections, a backup and recovery', () => {
  const directory = directoryWith(TABLE);
  const [writer, reader, other] = [open(directory), open(directory), open(directory)];
  reader.exec('BEGIN; SELECT * FROM t');
  writer.exec('CREATE TABLE u (id UUID)');
  const [crashed, oldBackup, newBackup] = [copyOf(directory), scratchDirectory(), scratchDirectory()];
  reader.exec(`BACKUP TO '${oldBackup}'; COMMIT`);
  other.exec(`BACKUP TO '${newBackup}'`);
  assert.equal([directory, oldBackup, newBackup].map(versionOf), [1, 1, 2]);
  for (const db of [other, reader, writer, open(crashed)]) db.close();
  assert.equal([directory, crashed].map(versionOf), [2, 2]);
});

test('a later version is refused untouched, also while it is only in the log', () => {
  const directory = directoryWith(TABLE);
  const [writer, reader] = [Storage.open(directory), Storage.open(directory)];
  reader.begin();
  writer.requireFormat(3);
  writer.commit();
  const crashed = copyOf(directory);
  for (const storage of [reader, writer]) storage.close();
  for (const [each, file] of [
    [crashed, 'wal.log'],
    [directory, 'catalog.json'],
  ]) {
    const before = contentsOf(each);
    assertFails(() => open(each), '0A000', new RegExp(`${file}" has format version 3`));
    assert.equal(contentsOf(each), before);
  }
});

test.run();
