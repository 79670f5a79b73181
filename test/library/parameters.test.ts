import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('JavaScript values as parameters');
const AMOUNT = 12345678901234.56;
let db;
const firstRow = (sql, ...parameters) => db.query(sql, parameters, { rowMode: 'array' }).rows[0];

test.before(() => {
  db = open(scratchDirectory());
  db.exec('SET synchronous_commit = off; CREATE TABLE money (id INT PRIMARY KEY, amount NUMERIC(18, 2))');
});
test.after(() => db.close());

test('a number keeps its digits on every way into a NUMERIC column', () => {
  for (const sql of [
    'INSERT INTO money VALUES (2, $1)',
    'INSERT INTO money SELECT 2, $1',
    'INSERT INTO money SELECT * FROM (VALUES (2, $1), (3, 7)) v',
    'INSERT INTO money SELECT 2, $1 UNION ALL SELECT 3, 7',
    'WITH given AS (SELECT $1 AS amount) INSERT INTO money SELECT 2, amount FROM given',
    'INSERT INTO money VALUES (1, 0) ON CONFLICT (id) DO UPDATE SET amount = $1',
    'UPDATE money SET amount = $1',
    'UPDATE money SET amount = amount + $1',
    'UPDATE money SET amount = coalesce($1, 0)',
    'UPDATE money SET amount = amount + coalesce($1, 0)',
    'INSERT INTO money SELECT 2, y FROM (SELECT x * 1.0 AS y FROM (VALUES ($1)) v(x)) w',
    'UPDATE money SET amount = CASE WHEN id = 1 THEN $1 END',
    'UPDATE money SET (id, amount) = (SELECT 1, $1)',
    'UPDATE money SET amount = v.amount FROM (VALUES (1, $1)) v(id, amount) WHERE v.id = money.id',
  ]) {
    db.exec('DELETE FROM money; INSERT INTO money VALUES (1, 0)');
    assert.equal(firstRow(`${sql} RETURNING money.amount`, AMOUNT), ['12345678901234.56'], sql);
  }
});

test('so it does in casts, comparisons and arithmetic', () => {
  for (const [expression, expected] of [
    ['$1::numeric', '12345678901234.56'],
    ['CAST($1 AS NUMERIC(20, 3))', '12345678901234.560'],
    ['(SELECT $1)::numeric', '12345678901234.56'],
    ['round($1, 2)', '12345678901234.56'],
    ['$1 - 0.01', '12345678901234.55'],
    ['$1 = 12345678901234.56', true],
    ['$1 = 12345678901234.5601', false],
    ['12345678901234.5601 IN ($1, 1)', false],
    ['$1 IN (12345678901234.56, 1.5)', true],
    ['$1 IN (12345678901234.5601, 1.5)', false],
    ['$1 IN (SELECT 12345678901234.5601)', false],
    ['12345678901234.5601 IN (SELECT $1)', false],
    ['(-$1)::numeric', '-12345678901234.56'],
    ['generate_series($1, 12345678901235.0)', '12345678901234.56'],
    ['count(*) OVER (ORDER BY x RANGE $1 PRECEDING) FROM (VALUES (0.5)) v(x)', 1],
    ['count(*) FROM (VALUES ($1)) v(x) WHERE x - 0.0001 = 12345678901234.5599', 1],
    ['count(*) FROM (VALUES ($1)) v(x) WHERE x - 0.0001 = 12345678901234.56', 0],
  ]) {
    assert.equal(firstRow(`SELECT ${expression}`, AMOUNT), [expected], expression);
  }
});

test('a number that is passed on comes back as a number, also from beside a NUMERIC', () => {
  for (const [sql, expected] of [
    ['SELECT coalesce($1, 0) - 0.25', 2.25],
    ['SELECT -$1 * 1.5', -3.75],
    ['SELECT sum(x * 1.5) FROM (VALUES ($1)) v(x)', 3.75],
    ['SELECT coalesce((SELECT $1), 1.5)', 2.5],
    ['SELECT nullif((SELECT $1), 1.5)', 2.5],
    ['SELECT CASE WHEN x > 0 THEN x ELSE 1.5 END FROM (VALUES ($1)) v(x)', 2.5],
    ['SELECT (SELECT $1) UNION ALL SELECT 1.5', 2.5],
    ['INSERT INTO money VALUES (9, 2) RETURNING amount * abs($1)', 5],
    ['UPDATE money SET id = abs($1) * 1.0 WHERE id = 9 RETURNING id', 2],
    ['SELECT n = CASE WHEN n < 0 THEN abs($1) ELSE n END FROM (VALUES (1 / 3.0)) v(n)', true],
  ]) {
    assert.equal(firstRow(sql, 2.5), [expected], sql);
  }
});

test('what is compared with a double is computed as one', () => {
  for (const condition of ['f = abs($1) * 3.0', 'f + 0 <= abs($1) * 3.0', 'f BETWEEN 0 AND abs($1) * 3.0']) {
    assert.equal(firstRow(`SELECT count(*) FROM (VALUES (0.1::float8 * 3)) v(f) WHERE ${condition}`, 0.1), [1]);
  }
});

test('an infinity that is passed on can be compared with a NUMERIC', () => {
  const sql = 'SELECT 1.5 < coalesce($1, 0)';
  assert.equal(
    [0.5, Infinity, -Infinity, NaN].flatMap((number) => firstRow(sql, number)),
    [false, true, false, true],
  );
});

test('any finite number reads back from NUMERIC as itself', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
      const [cast, text] = firstRow('SELECT $1::numeric, $2::numeric', number, String(number));
      return cast === text;
    }),
    { seed: 4 },
  );
});

test('a double of SQL keeps 15 digits, as in PostgreSQL', () => {
  assert.equal(firstRow('SELECT $1::float8::numeric, coalesce($1, 0::float8)::numeric', AMOUNT), [
    '12345678901234.6',
    '12345678901234.6',
  ]);
  db.query('CREATE TABLE doubles AS SELECT $1 AS x', [AMOUNT]);
  assert.equal(firstRow('SELECT x, x::numeric FROM doubles'), [AMOUNT, '12345678901234.6']);
  assert.equal(db.query('SELECT $1 AS x', [AMOUNT]).fields, [{ name: 'x', type: 'DOUBLE PRECISION' }]);
});

test('a Date or a Uint8Array may come from another realm', () => {
  const [date, bytes] = runInNewContext('[new Date(86400000), new Uint8Array([0, 1, 2, 3]).subarray(1, 3)]');
  assert.equal(firstRow('SELECT $1, $2', date, bytes), ['1970-01-02 00:00:00', new Uint8Array([1, 2])]);
  assert.throws(() => firstRow('SELECT $1', runInNewContext('new Date(NaN)')), /invalid Date/);
  assert.throws(() => firstRow('SELECT $1', runInNewContext('new Int8Array(1)')), /cannot be of type object/);
});

test.run();
