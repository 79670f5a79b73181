/** JSON and JSONB outside plain SQL, which `test/sql/json.sql` covers: the library, files, spills and the command line. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { runBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('JSON');

function withDatabase(action) {
  const directory = scratchDirectory();
  const db = open(join(directory, 'data'));
  try {
    action(db, (sql, ...parameters) => db.query(sql, parameters, { rowMode: 'array' }).rows, directory);
  } finally {
    db.close();
  }
}

const refuses = (code, action) => assert.throws(action, (error) => error.code === code);

test('results are parsed values, and objects and arrays are parameters', () => {
  withDatabase((db, rowsOf) => {
    db.exec('CREATE TABLE t (j JSON, b JSONB)');
    const values = [{ a: [1, null, { b: 'x"' }] }, [1, 'two', [3], { c: false }], [1, 2], ['a'], [], {}];
    for (const value of values) rowsOf('INSERT INTO t VALUES ($1, $1)', value);
    assert.equal(
      rowsOf('SELECT * FROM t'),
      values.map((value) => [value, value]),
    );
    assert.equal(rowsOf('SELECT j FROM t WHERE b @> $1', { a: [null] }), [[values[0]]]);
    assert.equal(rowsOf('SELECT j FROM t WHERE b = $1', [1, 2]), [[[1, 2]]]);
    assert.equal(rowsOf("SELECT $1 -> 'a', $2::jsonb, 'null'::jsonb", { a: new Date(0), b: undefined }, '{"a":1}'), [
      ['1970-01-01T00:00:00.000Z', { a: 1 }, null],
    ]);
    assert.equal(rowsOf('SELECT * FROM jsonb_to_recordset($1) AS (n INT)', [{ n: 1 }, { n: 2 }]), [[1], [2]]);
  });
});

test('no whole number loses a digit, and no key is special', () => {
  withDatabase((_, rowsOf) => {
    const numbers = { big: 2n ** 70n + 1n, double: 1e21, fraction: 0.1234567890123456 };
    assert.equal(rowsOf('SELECT $1::jsonb', numbers), [[numbers]]);
    const [[object]] = rowsOf(`SELECT '{"__proto__": 12345678901234567891}'::json`);
    assert.equal(Object.entries(object), [['__proto__', 12345678901234567891n]]);
  });
});

test('a parameter that JSON cannot hold is refused', () => {
  withDatabase((_, rowsOf) => {
    for (const a of [new Map([[1, 2]]), () => 1]) refuses('22023', () => rowsOf('SELECT $1::jsonb', { a }));
    const circle = { self: {} };
    circle.self = circle;
    refuses('54000', () => rowsOf('SELECT $1::jsonb', circle));
  });
});

test('the deepest value goes through all that recurses', () => {
  withDatabase((db, rowsOf) => {
    const text = `${'{"a": ['.repeat(500)}12345678901234567891${']}'.repeat(500)}`;
    db.exec('CREATE TABLE t (b JSONB PRIMARY KEY)');
    rowsOf('INSERT INTO t VALUES ($1)', rowsOf('SELECT $1::jsonb', text)[0][0]);
    const path = `{${'a,0,'.repeat(500).slice(0, -1)}}`;
    const uses = `b @> b, jsonb_set(b, '${path}', '1') < b, jsonb_pretty(b)::jsonb = b, jsonb_strip_nulls(b)::text`;
    assert.equal(rowsOf(`SELECT ${uses} FROM t`), [[true, true, true, text]]);
  });
});

test('indexes, spills and COPY', () => {
  withDatabase((db, rowsOf, directory) => {
    db.exec(`CREATE TABLE t (n INT, j JSON, b JSONB); CREATE TABLE copied (n INT, j JSON, b JSONB); SET work_mem = '64kB';
      INSERT INTO t SELECT n, format(E'{"a,\\\\t":\n%s}', n)::json, jsonb_build_array(round(n / 2, n % 2), 'é"\\')
      FROM generate_series(0, 2999) AS n`);
    const halves = Array.from({ length: 3000 }, (_, n) => [1499 - (n >> 1)]).slice(0, -20);
    const sorted = () => rowsOf(`SELECT (b -> 0)::int FROM t WHERE b > '[10, null]' ORDER BY b DESC`);
    assert.equal(sorted(), halves);
    for (const format of ['csv', 'text']) {
      const file = `'${join(directory, format)}' (FORMAT ${format})`;
      db.exec(`TRUNCATE copied; COPY t TO ${file}; COPY copied FROM ${file}`);
      assert.equal(rowsOf('SELECT j::text, b::text FROM copied'), rowsOf('SELECT j::text, b::text FROM t'));
    }
    assert.equal(rowsOf('SELECT count(*) FROM t JOIN copied USING (b)'), [[6000]]);
    const groups = rowsOf('SELECT b -> 0, jsonb_agg(nullif(n, 0)), json_object_agg(n, 1) FROM t GROUP BY b ORDER BY b');
    assert.equal(
      groups,
      Array.from({ length: 1500 }, (_, n) => [n, [2 * n || null, 2 * n + 1], { [2 * n]: 1, [2 * n + 1]: 1 }]),
    );
    db.exec('CREATE INDEX ON t (b DESC)');
    assert.equal(sorted(), halves);

    const file = join(directory, 'out.ndjson');
    db.exec(`COPY (SELECT j, b FROM t WHERE n = 3) TO '${file}'`);
    assert.is(readFileSync(file, 'utf8'), '{"j":{"a,\\t": 3},"b":[1.0, "é\\"\\\\"]}\n');
  });
});

test('the shell shows, checks and dumps it', () => {
  const rookdb = (directory, args, input?) => {
    const { status, stdout, stderr } = runBinary(args, { directory, input });
    assert.is(status, 0, stderr);
    return stdout;
  };
  const [first, second] = [scratchDirectory(), scratchDirectory()];
  const create = `CREATE TABLE t (j JSON, b JSONB PRIMARY KEY DEFAULT '{"it''s":"\\n"}')`;
  rookdb(first, ['-q'], `${create}; INSERT INTO t VALUES ('[1,\n  2]')`);
  rookdb(first, ['check']);
  rookdb(second, ['-q'], rookdb(first, ['dump']));
  assert.equal(JSON.parse(rookdb(second, ['--format', 'json', '-c', 'SELECT *, j::text AS text FROM t'])), [
    { j: [1, 2], b: { "it's": '\n' }, text: '[1,\n  2]' },
  ]);
});

test.run();
