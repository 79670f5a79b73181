import * as assert from 'uvu/assert';
import { Session } from '../../src/session/session.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('limits and cancelling');
const session = Session.open(scratchDirectory());
const rowsOf = (sql) => session.collect(sql, []).rows;
const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, i) => item(i)).join(separator);
const nest = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core);
const refused = (sql, code, words) =>
  assert.throws(
    () => rowsOf(sql),
    (error) => error.code === code && words.test(error.message),
  );

test.before(() => ['BEGIN', 'CREATE TABLE t (n INT)', 'INSERT INTO t VALUES (1), (2)'].forEach(rowsOf));
test.after(() => session.close());

test('flat chains of any length work', () => {
  assert.equal(rowsOf(`SELECT n FROM t WHERE ${list(10_000, (i) => `n = ${i + 2}`, ' OR ')}`), [[2]]);
  assert.equal(rowsOf(`SELECT n FROM t WHERE ${list(10_000, (i) => `n + ${i} < 2`, ' OR ')}`), [[1]]);
  assert.equal(rowsOf(`SELECT n FROM t WHERE ${list(10_000, (i) => `n <> ${i + 2}`, ' AND ')}`), [[1]]);
  assert.equal(rowsOf(`SELECT n FROM t WHERE n IN (${list(100_000, (i) => i + 2)})`), [[2]]);
  assert.equal(rowsOf(`SELECT ${list(10_000, () => 'n', ' + ')} FROM t`), [[10_000], [20_000]]);
  assert.equal(rowsOf(`SELECT CASE n ${list(3000, (i) => `WHEN ${3000 - i} THEN ${i}`, ' ')} END FROM t`), [
    [2999],
    [2998],
  ]);
  assert.equal(rowsOf(`SELECT count(*) FROM (${list(2000, (i) => `SELECT ${i}`, ' UNION ALL ')}) u`), [[2000]]);
});

test('nesting works up to its limit, through views too', () => {
  assert.equal(rowsOf(`SELECT ${nest(199, (inner) => `(SELECT ${inner})`, 'n')} FROM t`), [[1], [2]]);
  assert.equal(rowsOf(nest(199, (inner) => `SELECT n + 1 AS n FROM (${inner}) s WHERE n > 0`, 'SELECT n FROM t')), [
    [200],
    [201],
  ]);
  assert.equal(rowsOf(nest(100, (inner) => `SELECT n FROM t WHERE n IN (${inner})`, 'SELECT 2')), [[2]]);
  refused(`SELECT ${nest(201, (inner) => `(SELECT ${inner})`, '1')}`, '54001', /200/);
  rowsOf(`CREATE VIEW deep AS ${nest(150, (inner) => `SELECT * FROM (${inner}) s`, 'SELECT * FROM t')}`);
  refused(
    nest(100, (inner) => `SELECT * FROM (${inner}) s`, 'SELECT * FROM deep'),
    '54001',
    /200/,
  );
});

test('an expression that doubles at each level is not written out in full', () => {
  const doubling = nest(100, (inner) => `SELECT n + n - n AS n FROM (${inner}) s`, 'SELECT n FROM t');
  assert.equal(rowsOf(`SELECT n FROM (${doubling}) s WHERE n > 1`), [[2]]);
  const tables = list(60, (i) => `c${i + 1} AS (SELECT n FROM c${i} UNION SELECT n FROM c${i})`);
  assert.equal(rowsOf(`WITH c0 AS (SELECT n FROM t), ${tables} SELECT count(*) FROM c60`), [[2]]);
  const unions = nest(
    40,
    (inner) => `SELECT n FROM t WHERE false UNION ALL SELECT n FROM t JOIN (${inner}) s USING (n)`,
    'SELECT n FROM t',
  );
  assert.equal(rowsOf(`SELECT count(*) FROM (${unions}) s`), [[2]]);
  const lateral = list(40, (i) => `LATERAL (SELECT t.n WHERE false UNION ALL SELECT t.n) s${i}`);
  assert.equal(rowsOf(`SELECT count(*) FROM t, ${lateral}`), [[2]]);
});

test('a recursion is evaluated only as far as it is read', () => {
  const endless = 'WITH RECURSIVE r(n) AS (SELECT n FROM t WHERE n = 1 UNION ALL SELECT n + 1 FROM r)';
  assert.equal(
    rowsOf(`${endless} (SELECT n FROM r LIMIT 2) UNION ALL (SELECT n FROM r LIMIT 3)`).flat(),
    [1, 2, 1, 2, 3],
  );
  assert.equal(rowsOf(`${endless} SELECT n, (SELECT n FROM r WHERE n > a.n * 2 LIMIT 1) FROM r a LIMIT 2`), [
    [1, 3],
    [2, 5],
  ]);
  assert.equal(rowsOf(`${endless}, m AS MATERIALIZED (SELECT n FROM r WHERE n < 3) SELECT n FROM m LIMIT 2`), [
    [1],
    [2],
  ]);
  assert.equal(rowsOf(`${endless} ${list(20, () => 'SELECT n FROM r', ' UNION ALL ')} LIMIT 2`), [[1], [2]]);
  const endlessRound = `WITH RECURSIVE q(n) AS (SELECT 0 UNION ALL (${endless} SELECT n FROM r UNION ALL SELECT n FROM q))`;
  assert.equal(rowsOf(`${endlessRound} SELECT n FROM q LIMIT 4`).flat(), [0, 1, 2, 3]);
});

test('128 tables join, and 129 are refused', () => {
  for (const join of ['JOIN', 'LEFT JOIN', 'FULL JOIN']) {
    assert.equal(
      rowsOf(`SELECT count(*) FROM t t0 ${list(127, (i) => `${join} t t${i + 1} ON t${i + 1}.n = t${i}.n`, ' ')}`),
      [[2]],
    );
  }
  refused(`SELECT 1 FROM ${list(129, (i) => `t t${i}`)}`, '54001', /128/);
});

test('2,000 columns are read, grouped and sorted', () => {
  rowsOf(`CREATE TABLE wide (${list(2000, (i) => `c${i} TEXT`)})`);
  rowsOf(`INSERT INTO wide VALUES (${list(2000, (i) => `'${i}'`)})`);
  assert.equal(rowsOf('SELECT DISTINCT * FROM wide ORDER BY c1999'), [list(2000, String).split(', ')]);
});

test('a very long text is computed when it is needed, and is not kept in the plan', () => {
  const sql = "SELECT count(*) FROM t WHERE n::text < repeat('x', 300000)";
  assert.equal(rowsOf(sql), [[2]]);
  assert.match(rowsOf(`EXPLAIN ${sql}`).join(), 'repeat(');
});

test('endless work can be cancelled, and the transaction goes on', () => {
  const endless = [
    'WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i FROM r) SELECT count(*) FROM r',
    `SELECT count(*) FROM ${list(50, (i) => `t t${i}`)}`,
    'INSERT INTO t SELECT 1 FROM generate_series(1, 1e15::bigint)',
  ];
  for (const sql of endless) {
    let polls = 0;
    session.host = { isCancelled: () => ++polls > 3 };
    refused(sql, '57014', /cancel/);
  }
  session.host = {};
  assert.equal(rowsOf('SELECT count(*) FROM t'), [[2]]);
  assert.ok(session.inTransaction);
});

test.run();
