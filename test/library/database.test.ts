import * as assert from 'uvu/assert';
import { open, RookError } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('library');
const fails = (action, code) => assert.throws(action, (error) => error instanceof RookError && error.code === code);

function withUsers(title, body) {
  test(title, () => {
    const directory = scratchDirectory();
    const db = open(directory);
    try {
      db.exec(
        "CREATE TABLE users (id INT PRIMARY KEY, name VARCHAR(9)); INSERT INTO users VALUES (1, 'Ada'), (2, 'Bo')",
      );
      body(db, directory);
    } finally {
      db.close();
    }
  });
}

withUsers('query gives rows, fields and a count', (db) => {
  assert.equal(db.query('SELECT * FROM users WHERE id = $1', [1]), {
    rows: [{ id: 1, name: 'Ada' }],
    fields: [
      { name: 'id', type: 'INT' },
      { name: 'name', type: 'VARCHAR(9)' },
    ],
    rowCount: 1,
  });
  assert.equal(db.query('SELECT ?, ?', ['a', null], { rowMode: 'array' }).rows, [['a', null]]);
  assert.equal(db.query('DELETE FROM users'), { rows: [], fields: [], rowCount: 2 });
  assert.equal(Object.entries(db.query('SELECT 1 AS "__proto__", 2 AS "}); throw 1; //"').rows[0]), [
    ['__proto__', 1],
    ['}); throw 1; //', 2],
  ]);
});

withUsers('a result is shaped in place, so no statement may hand out an array that it keeps', (db) => {
  for (const sql of [
    'SELECT 1',
    'VALUES (1), (2)',
    'SELECT * FROM users ORDER BY name',
    'SELECT count(*) FROM users',
    'WITH w AS MATERIALIZED (TABLE users) TABLE w',
    'UPDATE users SET id = id RETURNING *',
    'SHOW work_mem',
    'SHOW TABLES',
    'EXPLAIN SELECT 1',
  ]) {
    const statement = db.prepare(sql);
    const first = structuredClone(statement.all());
    assert.equal([statement.all(), statement.all(), db.query(sql).rows], [first, first, first], sql);
  }
});

withUsers('every type goes in and comes out', (db) => {
  db.exec(
    'CREATE TABLE v (a BIGINT, b BIGINT, c NUMERIC(6, 2), d FLOAT, e BOOLEAN, f DATE, g TIMESTAMP, h BYTEA, i INTERVAL)',
  );
  const bytes = new Uint8Array([0, 255]);
  db.query('INSERT INTO v VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', [
    5n,
    2n ** 62n,
    9.99,
    0.1,
    true,
    '2024-02-29',
    new Date(1500),
    bytes,
    '1 day',
  ]);
  const row = [5, 2n ** 62n, '9.99', 0.1, true, '2024-02-29', '1970-01-01 00:00:01.5', bytes, '1 day'];
  assert.equal(db.query('SELECT * FROM v', [], { rowMode: 'array' }).rows, [row]);
  assert.equal(db.query('SELECT c * $1 AS n FROM v WHERE c = $2', [0.1, 9.99]).rows, [{ n: '0.999' }]);
});

withUsers('a parameter takes the type that its place needs', (db) => {
  const find = db.prepare('SELECT name FROM users WHERE id = $1 OR name = $1');
  assert.equal(
    [2, '1', 2n, 1.5, null].map((key) => find.get(key)?.name),
    ['Bo', 'Ada', 'Bo', undefined, undefined],
  );
  assert.equal(db.query('SELECT id FROM users WHERE id IN (?, ?, ?, ?, ?) LIMIT ?', [7, '2', null, 9, 1, '1']).rows, [
    { id: 1 },
  ]);
  fails(() => find.get('x'), '22P02');
  fails(() => find.get(), '42P02');
  fails(() => find.get(1, 2), '42P02');
  fails(() => find.get(undefined), '22023');
});

withUsers('a prepared statement follows the schema and other connections', (db, directory) => {
  const all = db.prepare('SELECT * FROM users WHERE id = 1');
  assert.equal([all.all(), all.all()].flat(), [
    { id: 1, name: 'Ada' },
    { id: 1, name: 'Ada' },
  ]);
  const other = open(directory);
  other.exec("UPDATE users SET name = 'Al'");
  assert.equal(all.get(), { id: 1, name: 'Al' });
  other.exec('ALTER TABLE users DROP name, ADD age INT DEFAULT 3');
  other.close();
  assert.equal(all.get(), { id: 1, age: 3 });
  db.exec('DROP TABLE users');
  fails(() => all.get(), '42P01');
  db.exec('CREATE TABLE users AS SELECT 1 AS id');
  assert.equal(all.get(), { id: 1 });
});

withUsers('iterate streams, and is not disturbed by changes made meanwhile', (db) => {
  const endless = db.prepare('WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r) SELECT i FROM r');
  const [first, second] = endless.iterate();
  assert.equal([first, second], [{ i: 1 }, { i: 2 }]);
  endless.iterate().return();
  db.exec("INSERT INTO users SELECT i, 'x' FROM generate_series(3, 1000) AS i; BEGIN");
  const insert = db.prepare("INSERT INTO users VALUES (?, 'copy')");
  for (const { id } of db.prepare('SELECT id FROM users').iterate())
    assert.equal(insert.run(id + 1000), { rowCount: 1 });
  assert.equal(db.query('SELECT count(*) FROM users').rows, [{ count: 2000 }]);
});

withUsers('an iterator that was set aside or cut off fails rather than ending early', (db) => {
  const failing = db.prepare('SELECT 1 / (1000 - i) FROM generate_series(1, 1000) AS i').iterate();
  failing.next();
  db.query('SELECT 1');
  fails(() => [...failing], '22012');
  const cut = db.prepare('SELECT * FROM generate_series(1, 1000)').iterate();
  cut.next();
  db.close();
  fails(() => [...cut], '55000');
  fails(() => db.query('SELECT 1'), '55000');
});

withUsers('transaction commits, rolls back and nests', (db) => {
  const add = (id) => db.query("INSERT INTO users VALUES (?, 'x')", [id]).rowCount;
  const result = db.transaction(() => {
    add(3);
    fails(() => db.transaction(() => add(4) + add(1)), '23505');
    return db.transaction(() => add(5));
  });
  assert.is(result, 1);
  assert.throws(() => db.transaction(() => add(6) + missing()), /no such thing/);
  fails(() => db.transaction(async () => add(7)), '22023');
  assert.equal(
    db.query('SELECT id FROM users ORDER BY id').rows.map(({ id }) => id),
    [1, 2, 3, 5],
  );
});

function missing() {
  throw new Error('no such thing');
}

withUsers('a query that calls nextval commits it', (db, directory) => {
  db.exec('CREATE SEQUENCE s');
  const next = db.prepare("SELECT nextval('s') AS n");
  assert.equal([next.get().n, next.get().n, next.get().n], [1, 2, 3]);
  const other = open(directory);
  assert.equal(other.query("SELECT nextval('s') AS n").rows, [{ n: 4 }]);
  other.close();
});

withUsers('an error has a code, a hint and a position in the whole text', (db) => {
  const sql = 'SELECT 1; SELECT nmae FROM users';
  assert.throws(
    () => db.exec(sql),
    (error) =>
      error.code === '42703' && error.hint === 'did you mean "name"?' && error.position === sql.indexOf('nmae') + 1,
  );
});

withUsers('open takes its options and refuses others', (db, directory) => {
  db.exec('CREATE DATABASE shop; USE shop; CREATE TABLE t AS SELECT 1 AS n');
  const reader = open(directory, { database: 'SHOP', readOnly: true, bufferPoolSize: 2 ** 20 });
  assert.equal(reader.query('SELECT * FROM t').rows, [{ n: 1 }]);
  assert.equal(reader.query('SHOW buffer_pool_size').rows, [{ buffer_pool_size: '1MB' }]);
  fails(() => reader.exec('DELETE FROM t'), '25006');
  reader.close();
  fails(() => open(directory, { database: 'nowhere' }), '3D000');
  fails(() => open(directory, { readonly: true }), '22023');
});

test.run();
