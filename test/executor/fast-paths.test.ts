import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { sortedOrder } from '../../src/executor/runtime/sort/sort-keys.js';
import { rowComparator } from '../../src/executor/runtime/sort/row-order.js';
import { TextCache } from '../../src/executor/runtime/text/text-cache.js';
import { decodeText, hashText, hashUtf8, utf8EqualsText } from '../../src/executor/runtime/text/utf8.js';
import { shapeMatcher } from '../../src/session/shape-matcher.js';
import { open } from '../../src/index.js';
import { statementShape } from '../../src/parser/shape.js';
import { Decimal } from '../../src/types/decimal.js';
import { toInteger } from '../../src/types/value.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('fast paths of the executor');
const seeded = (numRuns) => ({ seed: 20, numRuns });
const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', 'é', '\uffee', '😀'), maxLength: 7 });
const integer = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.bigInt({ min: 2n ** 53n - 3n, max: 2n ** 53n + 3n }).map(toInteger),
);

function withDatabase(work) {
  const db = open(scratchDirectory());
  db.exec('BEGIN');
  try {
    work(db, (sql, parameters = []) => db.query(sql, parameters, { rowMode: 'array' }).rows);
  } finally {
    db.close();
  }
}

test('the radix sort gives the order of a stable sort by the comparator', () => {
  const VALUES = {
    text: fc.tuple(fc.constantFrom('', 'a shared start '), text).map((parts) => parts.join('')),
    bigint: integer,
    float: fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, Infinity, -Infinity)),
    numeric: fc.tuple(integer, fc.nat(2)).map(([unscaled, scale]) => new Decimal(unscaled, scale)),
    boolean: fc.boolean(),
  };
  const key = fc.record({
    name: fc.constantFrom(...Object.keys(VALUES)),
    descending: fc.boolean(),
    nullsFirst: fc.boolean(),
  });
  const table = fc.array(key, { minLength: 1, maxLength: 3 }).chain((keys) => {
    const row = fc.tuple(...keys.map(({ name }) => fc.option(VALUES[name])));
    return fc.tuple(fc.constant(keys), fc.array(row, { minLength: 300, maxLength: 400 }));
  });
  const property = fc.property(table, ([drawn, rows]) => {
    const keys = drawn.map((each, column) => ({ ...each, column, type: { name: each.name } }));
    const expected = rows.toSorted(rowComparator(keys));
    const columns = keys.map(({ column }) => rows.map((row) => row[column]));
    return sortedOrder(columns, rows.length, keys, () => {}).every((number, i) => rows[number] === expected[i]);
  });
  fc.assert(property, seeded(60));
});

test('every type sorts alike by comparing, in memory and through the external sort', () =>
  withDatabase((db, rows) => {
    const KEYS = [
      '(n % 300)::smallint',
      'n * 9007199254740::bigint',
      '(n / 7.0)::real',
      '(n / 7.0)::numeric(9, 2)',
      'n / 8.0',
      'n > 0',
      "chr(1 + abs(n) % 3) || repeat('é', abs(n) % 70)",
      "repeat(' a', abs(n) % 4)::char(9)",
      "decode(repeat('0001', abs(n) % 5), 'hex')",
      "date '1970-01-01' + n",
      "time '12:00' + n * interval '1 s'",
      "timestamp '1970-01-01' + n * interval '1 h'",
      "n % 3 * interval '1 month' + n % 50 * interval '1 day'",
      'ctid',
    ];
    db.exec('CREATE TABLE t AS SELECT i, nullif(i * 7919 % 1009 - 500, 3)::int AS n FROM generate_series(1, 3000) i');
    for (const key of KEYS) {
      const ordered = (limit) => `SELECT i, ${key} AS k FROM t WHERE i <= ${limit} ORDER BY k DESC`;
      const outOfOrder = `SELECT count(*) FROM (SELECT i, k, lag(i) OVER () AS last_i, lag(k) OVER () AS last_k FROM (${ordered(3000)}) s) s
        WHERE last_k < k OR (last_k = k AND last_i > i) OR (last_k IS NOT NULL AND k IS NULL)`;
      const [inMemory, external] = ['64MB', '64kB'].map((size) => {
        db.exec(`SET work_mem = '${size}'`);
        return rows(ordered(3000));
      });
      assert.equal(rows(outOfOrder), [[0]], key);
      assert.equal(external, inMemory, key);
      assert.equal(
        rows(ordered(20)),
        inMemory.filter(([i]) => i <= 20),
        key,
      );
    }
  }));

test('a top-N sort gives the start of the whole sort, whatever order the rows come in', () =>
  withDatabase((db, rows) => {
    db.exec('CREATE TABLE t AS SELECT i FROM generate_series(1, 4000) i');
    for (const key of ['i DESC', 'i / 7 DESC', 'i / 50 DESC, i % 3', 'nullif(i % 1500, 9) DESC', 'i * 7919 % 101']) {
      const sql = `SELECT i FROM t ORDER BY ${key}`;
      const all = rows(sql);
      for (const size of ['64kB', '64MB']) {
        db.exec(`SET work_mem = '${size}'`);
        for (const limit of [1, 10, 900]) assert.equal(rows(`${sql} LIMIT ${limit}`), all.slice(0, limit), key);
      }
    }
  }));

test('text in a page decodes, hashes and compares as its string does', () => {
  const cache = new TextCache();
  const property = fc.property(text, text, fc.nat(12), (piece, other, repeats) => {
    const value = piece.repeat(repeats);
    const place = [Buffer.from(`<${value}>`), 1, Buffer.byteLength(value)];
    assert.is(decodeText(...place), value);
    assert.is(cache.decode(...place), value);
    assert.is(hashUtf8(...place), hashText(value));
    assert.ok(utf8EqualsText(...place, value));
    assert.is(utf8EqualsText(...place, other), value === other);
  });
  fc.assert(property, seeded(500));
});

test('conditions on the bytes of text agree with those on strings', () =>
  withDatabase((db, rows) => {
    db.exec('CREATE TABLE t (pad TEXT, s TEXT)');
    const samples = fc.sample(fc.option(text), seeded(80));
    for (const s of [...samples, `${'a'.repeat(300)}é`]) rows('INSERT INTO t VALUES ($1, $1)', [s]);
    for (const part of ['', 'a', 'é', 'ab', '😀', '\uffee']) {
      const tests = [
        ...['=', '<>', '<', '>='].map((operator) => `${operator} '${part}'`),
        `LIKE '%${part}%'`,
        `LIKE '${part}%'`,
        `NOT LIKE '%${part}'`,
        `LIKE '${part}'`,
      ];
      const select = (operand) => rows(`SELECT ${tests.map((each) => `${operand} ${each}`)} FROM t`);
      assert.equal(select('s'), select(`(s || '')`));
    }
  }));

test('NUMERIC as scaled integers agrees with NUMERIC as decimals', () =>
  withDatabase((db, rows) => {
    db.exec(
      'CREATE TABLE scaled (a NUMERIC(18, 2), b NUMERIC(30, 5), n INT); CREATE TABLE free (a NUMERIC, b NUMERIC, n INT)',
    );
    const number = (digits) =>
      fc.option(fc.oneof(fc.nat(500), fc.bigInt({ min: -(10n ** digits), max: 10n ** digits })).map((n) => `${n}e-2`));
    for (const row of fc.sample(fc.tuple(number(17n), number(24n), fc.integer()), seeded(100)))
      rows('INSERT INTO scaled VALUES (?, ?, ?)', row);
    db.exec('INSERT INTO free SELECT * FROM scaled');
    const terms = ['a + b', 'a * (1 - b) * 1.5', 'a - n', 'a * a * n'];
    for (const list of [
      [...terms, 'a < b', 'a = 1', 'a >= 2.505'],
      terms.flatMap((term) => ['sum', 'avg', 'min', 'max'].map((name) => `${name}(${term})`)),
    ]) {
      assert.equal(rows(`SELECT ${list} FROM scaled`), rows(`SELECT ${list} FROM free`));
    }
  }));

test('the integer that hashes like NULL is still told from it', () =>
  withDatabase((db, rows) => {
    db.exec(`CREATE TABLE t AS SELECT * FROM (VALUES (${0x5bd1e995}), (NULL), (${0x5bd1e995}), (NULL), (NULL)) v(n)`);
    assert.equal(rows('SELECT count(*) FROM t GROUP BY n ORDER BY n'), [[2], [3]]);
    assert.equal(rows('SELECT count(*) FROM t a JOIN t b USING (n)'), [[4]]);
    assert.equal(rows('SELECT count(*) FROM t a FULL JOIN t b USING (n)'), [[10]]);
  }));

test('the matcher of a shape finds the literals that the scan does, and no other shape', () => {
  const plain = fc.constantFrom('1', '-20', '3.50', "'x'");
  const odd = fc.constantFrom(
    '.5',
    '1e3',
    '1.',
    '- 4',
    "''",
    "'a, b'",
    "'it''s'",
    "'a' 'b'",
    'NULL',
    '1::int',
    "'1'::int",
  );
  const template = fc.constantFrom(
    'INSERT INTO "t.*" VALUES (%,%), ( % );',
    'UPDATE t SET a = %, b=% WHERE c = %',
    'SELECT f(%) - %, 2 >=% AS x',
  );
  const literals = fc.array(fc.oneof(plain, plain, odd), { minLength: 3, maxLength: 3 });
  let matches = 0;
  const property = fc.property(template, literals, literals, (sql, ...lists) => {
    const [first, second] = lists.map((list) => list.reduce((filled, each) => filled.replace('%', each), sql));
    const shape = statementShape(first);
    const found = shape && shapeMatcher(shape)?.(second);
    if (!found) return;
    matches++;
    assert.equal(statementShape(second), { key: shape.key, literals: found });
  });
  fc.assert(property, seeded(3000));
  assert.ok(matches > 20);
});

test('statements of one shape keep their own literals, types and error positions', () =>
  withDatabase((db, rows) => {
    db.exec('CREATE TABLE t (n INT, s TEXT)');
    for (const values of ["1, 'a'", "-2, 'it''s'", "2.6, ''", "4, 'd'"]) db.exec(`INSERT INTO t VALUES (${values})`);
    assert.equal(rows('SELECT * FROM t ORDER BY 1 LIMIT 2'), [
      [-2, "it's"],
      [1, 'a'],
    ]);
    assert.equal(rows('SELECT * FROM t ORDER BY 2 LIMIT 1'), [[3, '']]);
    for (const [n, s] of [
      [1, 'a'],
      [4, 'd'],
    ])
      assert.equal(rows(`SELECT s, ${n} FROM t WHERE n = ${n}`), [[s, n]]);
    for (let i = 0; i < 50; i++) db.exec(`INSERT INTO t (s, n) VALUES ('e', '${i}')`);
    const sql = "INSERT INTO t (s, n) VALUES ('much longer', 'five')";
    assert.throws(
      () => db.exec(sql),
      (error) => error.code === '22P02' && error.position === sql.indexOf("'five'") + 1,
    );
  }));

test.run();
