import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('plans that serve many runs');

function withDatabase(work) {
  const db = open(scratchDirectory());
  try {
    db.exec('CREATE TABLE u (x INT); INSERT INTO u VALUES (1), (2), (2)');
    work((sql, parameters = []) => db.query(sql, parameters, { rowMode: 'array' }).rows.flat().map(String), db);
  } finally {
    db.close();
  }
}

const counts = (first, second) =>
  `SELECT (SELECT count(*) FROM u WHERE x = ${first}), (SELECT count(*) FROM u WHERE x = ${second})`;

test('subqueries that differ in a parameter stay apart', () =>
  withDatabase((values) => assert.equal(values(counts('?', '?'), [1, 2]), ['1', '2'])));

test('literals that were equal when the shape was planned may differ later', () =>
  withDatabase((values) => {
    for (let run = 0; run < 3; run++) assert.equal(values(counts(2, 2)), ['2', '2']);
    assert.equal(values(counts(1, 2)), ['1', '2']);
  }));

test('casts of one parameter stay apart', () =>
  withDatabase((values) => {
    assert.equal(values('SELECT $1::numeric(5,1), $1::numeric(5,3)', ['1.234']), ['1.2', '1.234']);
    assert.equal(values('SELECT $1::varchar(1), $1::varchar(2)', ['abc']), ['a', 'ab']);
    assert.equal(values("SELECT $1::varchar(1) || '', $1::varchar(2) || ''", ['abc']), ['a', 'ab']);
    assert.equal(values('SELECT coalesce($1::numeric(5,1), 0.0), coalesce($1::numeric(5,2), 0.0)', ['1.234']), [
      '1.2',
      '1.23',
    ]);
  }));

test('expressions that have to match still do once their shape is known', () =>
  withDatabase((values) => {
    for (const n of [1, 1, 1, 2, 2, 1]) {
      const matches = `(SELECT count(*) FROM u v WHERE v.x = ${n} AND v.x = u.x)`;
      assert.equal(values(`SELECT ${matches} FROM u GROUP BY ${matches} ORDER BY 1`), ['0', `${n}`]);
      assert.equal(values(`SELECT DISTINCT ${matches} FROM u ORDER BY ${matches}`), ['0', `${n}`]);
      assert.equal(values(`SELECT sum(DISTINCT ${matches} ORDER BY ${matches}) FROM u`), [`${n}`]);
    }
  }));

test('subqueries over different files stay apart', () =>
  withDatabase((values) => {
    const paths = ['n\n1\n', 'n\n2\n'].map((text) => {
      const path = join(scratchDirectory(), 'numbers.csv');
      writeFileSync(path, text);
      return path;
    });
    assert.equal(values('SELECT (SELECT n FROM read_csv(?)), (SELECT n FROM read_csv(?))', paths), ['1', '2']);
  }));

test.run();
