import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('notices and callbacks');
const NOISY = 'DROP TABLE IF EXISTS missing';
const count = (db) => db.query('SELECT count(*) AS n FROM t').rows[0].n;

/** A query that tells of a guess about its file. */
function noisyQuery() {
  const path = join(scratchDirectory(), 'stray.csv');
  writeFileSync(path, `n\n${'1\n'.repeat(50)}NA\n`);
  return `SELECT * FROM '${path}'`;
}

test('every way to run a statement delivers its notices before it returns', () => {
  const seen = [];
  const db = open(scratchDirectory(), { onNotice: (message) => seen.push(message) });
  const ways = [
    (sql) => db.exec(sql),
    (sql) => db.query(sql),
    (sql) => db.prepare(sql).run(),
    (sql) => db.prepare(sql).get(),
    (sql) => db.prepare(sql).all(),
    (sql) => [...db.prepare(sql).iterate()],
    (sql) => db.transaction(() => db.exec(sql)),
  ];
  for (const run of ways) {
    run(NOISY);
    assert.equal(seen.splice(0), ['table "missing" does not exist, skipping']);
    run(noisyQuery());
    assert.match(seen.splice(0).join(), /NA/);
  }
  db.close();
  assert.throws(() => open(scratchDirectory(), { onNotice: 'log' }), /must be a function/);
});

test('the callback may use the database, and close it', () => {
  let action = (message) => {
    db.exec('CREATE TABLE IF NOT EXISTS t (message TEXT)');
    db.query('INSERT INTO t VALUES (?)', [message]);
  };
  const db = open(scratchDirectory(), { onNotice: (message) => action(message) });
  db.exec(`${NOISY}; ${NOISY}; CREATE TABLE loaded AS ${noisyQuery()}`);
  assert.is([...db.prepare(noisyQuery()).iterate()].length, 51);
  assert.is(count(db), 4);
  action = () => db.close();
  assert.is(db.query(noisyQuery()).rowCount, 51);
  assert.throws(() => count(db), /closed/);
});

test('what the callback throws reaches the caller, and leaves no statement half done', () => {
  const directory = scratchDirectory();
  const stop = new RangeError('maximum size');
  const isStop = (error) => error === stop;
  const db = open(directory, {
    onNotice() {
      throw stop;
    },
  });
  assert.throws(() => db.exec(`CREATE TABLE t AS ${noisyQuery()}; DELETE FROM t`), isStop);
  assert.is(count(db), 51);
  assert.throws(() => db.transaction(() => db.exec(`DELETE FROM t; ${NOISY}`)), isStop);
  assert.is(count(db), 51);
  assert.throws(() => db.exec(`SELECT n::int FROM (${noisyQuery()}) s`), /invalid input/);
  assert.throws(() => [...db.prepare(noisyQuery()).iterate()], isStop);
  const other = open(directory);
  other.exec("SET lock_timeout = '1s'; DELETE FROM t; CHECKPOINT");
  for (const each of [other, db]) each.close();
});

test('a transaction refuses a promise of any realm or library', () => {
  const db = open(scratchDirectory());
  db.exec('CREATE TABLE t (a INT)');
  for (const promise of [runInNewContext('Promise.resolve()'), { then() {} }]) {
    assert.throws(() => db.transaction(() => (db.exec('INSERT INTO t VALUES (1)'), promise)), /must not be async/);
  }
  assert.is(count(db), 0);
  assert.equal(
    db.transaction(() => db.prepare('SELECT 1 AS "then"').get()),
    { then: 1 },
  );
  db.close();
});

test.run();
