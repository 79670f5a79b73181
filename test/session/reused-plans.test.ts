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

/** Runs `work` with a clock that moves only when `setDay` says so. */
function withCalendar(work) {
  const { now } = Date;
  const setDay = (day) => (Date.now = () => Date.UTC(2030, 0, day, day));
  try {
    withDatabase((values, db) => work(values, setDay, db));
  } finally {
    Date.now = now;
  }
}

const CLOCK_READINGS = [
  "'now'::timestamp = now()",
  "timestamp 'now' = now()",
  "'now'::text::timestamp(0) = now()",
  "'now'::time = localtime",
  "'today'::date = current_date",
  "'today UTC'::timestamp = current_date",
  "date('today') = current_date",
  "current_date + 1 = ' Tomorrow '",
  "'yesterday'::date + 1 = current_date",
  "'today 10:00'::timestamp = current_date + time '10:00'",
  "extract(day FROM 'today'::date) = extract(day FROM now())",
  "current_date IN ('2000-01-01', 'today', '2000-01-02')",
  "current_date NOT IN ('yesterday', 'tomorrow')",
  "now() BETWEEN 'today' AND 'tomorrow'",
  "current_date IN (SELECT '2000-01-01'::date UNION SELECT 'today')",
  "(SELECT max(g) FROM generate_series('yesterday'::timestamp, 'today', '1 day') g) = current_date",
  "(SELECT word::timestamp FROM (VALUES ('now'), (NULL)) v (word) LIMIT 1) = now()",
];

test("'now' and 'today' are read anew by each run of a plan", () =>
  withCalendar((values, setDay, db) => {
    const statements = CLOCK_READINGS.map((reading) => db.prepare(`SELECT ${reading} AS holds`));
    for (const day of [1, 2, 3, 4]) {
      setDay(day);
      for (const [i, reading] of CLOCK_READINGS.entries()) {
        assert.equal(values(`SELECT ${reading}`), ['true'], reading);
        assert.equal(statements[i].get(), { holds: true }, reading);
      }
    }
  }));

test("'now' is the start of the transaction, as a literal, a parameter or a column's text", () =>
  withCalendar((values, setDay, db) => {
    setDay(1);
    db.exec('CREATE TABLE log (at TIMESTAMP); BEGIN');
    for (const day of [2, 3, 4]) {
      setDay(day);
      for (const reading of CLOCK_READINGS) assert.equal(values(`SELECT ${reading}`), ['true'], reading);
      values("INSERT INTO log VALUES ('now')");
      values('INSERT INTO log VALUES (?)', ['now']);
    }
    assert.equal(values('SELECT count(*) FROM log WHERE at = now()'), ['6']);
  }));

test("'today' moves on in a default, a check, a view and an index lookup", () =>
  withCalendar((values, setDay, db) => {
    setDay(1);
    db.exec(`CREATE TABLE days (day DATE PRIMARY KEY DEFAULT 'today' CHECK (day <= 'today'));
      CREATE VIEW recent AS SELECT day FROM days WHERE day > 'yesterday'`);
    for (const day of [1, 2, 3, 4]) {
      setDay(day);
      values('INSERT INTO days DEFAULT VALUES');
      assert.equal(values('SELECT day::text FROM recent'), [`2030-01-0${day}`]);
      assert.equal(values("SELECT day::text FROM days WHERE day = 'today'"), [`2030-01-0${day}`]);
    }
  }));

test('pg_sleep ends although fake timers have stopped the clocks', () =>
  withCalendar((values, setDay) => {
    setDay(1);
    performance.now = () => assert.unreachable('a stopped clock was read');
    try {
      assert.equal(values('SELECT pg_sleep(0.01)'), ['']);
    } finally {
      delete performance.now;
    }
  }));

test('a parameter that is a grouping key is NULL in the total row', () =>
  withDatabase((values) => {
    for (const key of ['all', 7]) {
      const rows = values('SELECT $1, count(*) FROM u GROUP BY ROLLUP (1) ORDER BY 1', [key]);
      assert.equal(rows, [`${key}`, '3', 'null', '3']);
    }
  }));

test.run();
