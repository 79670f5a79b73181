/** Arrays outside plain SQL, which `test/sql/arrays.sql` covers: the library, files and the command line. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { arrayCodec } from '../../src/types/array-codec.js';
import { SqlArray } from '../../src/types/array.js';
import { rookdb } from '../support/batch.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('arrays');
const ID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
const AWKWARD = ['', 'NULL', null, ' a ', '{"x", \\}', '[1]', 'é\n\t😀', "it's"];
let db;
const rowsOf = (sql, ...parameters) => db.query(sql, parameters, { rowMode: 'array' }).rows;
const valueOf = (sql, ...parameters) => rowsOf(`SELECT ${sql}`, ...parameters)[0][0];
const refuses = (code, action) => assert.throws(action, (error) => error.code === code);

test.before(() => (db = open(scratchDirectory())));
test.after(() => db.close());

test('an array comes back as it went in', () => {
  for (const [type, value] of [
    ['text', AWKWARD],
    [
      'int',
      [
        [1, null],
        [-3, 4],
      ],
    ],
    ['int', []],
    ['bigint', [1, 2n ** 62n]],
    ['float', [0.1, NaN, -Infinity, 1e300]],
    ['numeric', ['1.50', '12345678901234567890.1']],
    ['boolean', [true, false]],
    ['bytea', [new Uint8Array([0, 92, 255])]],
    ['uuid', [ID]],
  ]) {
    assert.equal(valueOf(`$1::${type}[]`, value), value, type);
  }
  assert.equal(valueOf('$1::timestamp[]', [new Date(1500)]), ['1970-01-01 00:00:01.5']);
  assert.equal(valueOf('$1::int[]', '{1,2}'), [1, 2]);
  assert.equal(valueOf('$1::int[]', runInNewContext('[1, 2]')), [1, 2]);
});

test('where nothing calls for a type, the elements suggest one', () => {
  const statement = db.prepare('SELECT pg_typeof($1) AS type, $1 AS value');
  for (const [value, type] of [
    [[1, null], 'integer[]'],
    [[1, 2 ** 40], 'bigint[]'],
    [[1, 0.5], 'double precision[]'],
    [[['a']], 'text[]'],
    [[], 'text[]'],
    [[[1], [2, 3]], 'jsonb'],
    [[1, 'a'], 'jsonb'],
  ]) {
    assert.equal(statement.get(value), { type, value });
  }
  assert.equal(rowsOf('SELECT * FROM unnest($1, $2)', [1, 2], ['a']), [
    [1, 'a'],
    [2, null],
  ]);
  assert.equal(valueOf('$1 || $2', [1], [2]), [1, 2]);
  assert.equal(valueOf('ARRAY[1] || $1 || $2', 2, [3]), [1, 2, 3]);
  assert.equal(valueOf('ARRAY[$1, $2]', 1, 2.5), [1, 2.5]);
  assert.is(valueOf('($1)[2]', ['a', 'b']), 'b');
});

test('what is no array is refused', () => {
  const circular = [];
  circular.push(circular);
  refuses('22P02', () => valueOf('$1::int[]', [[1], 2]));
  refuses('22P02', () => valueOf('$1::int[]', ['x']));
  refuses('22023', () => valueOf('$1::int[]', { 0: 1 }));
  refuses('22023', () => valueOf('$1::text[]', [new Set()]));
  refuses('22021', () => valueOf('$1::text[]', ['\ud83d']));
  refuses('54000', () => valueOf('$1::int[]', circular));
  refuses('54000', () => valueOf('$1::int[]', [[[[[[[1]]]]]]]));
  refuses('42846', () => valueOf("'a'::text = $1", ['a']));
});

test('= ANY ($1) finds rows through an index, with the answers of IN', () => {
  db.exec(`CREATE TABLE items (id int PRIMARY KEY, token uuid);
    INSERT INTO items SELECT n, CASE n WHEN 7 THEN '${ID}'::uuid END FROM generate_series(1, 5000) n`);
  const query = 'SELECT id FROM items WHERE id = ANY ($1) ORDER BY id';
  assert.equal(rowsOf(query, [9, 3, 3, null, 2 ** 40]), [[3], [9]]);
  assert.equal(rowsOf(query, [2.5, 4]), [[4]]);
  for (const nothing of [[], null]) assert.equal(rowsOf(query, nothing), []);
  assert.match(rowsOf(`EXPLAIN ${query}`, [1, 2]).join('\n'), 'Index Scan');
  assert.equal(rowsOf('SELECT id FROM items WHERE id = ANY ($1) OR id = 1 OR id = ANY ($2) ORDER BY id', [3], [2]), [
    [1],
    [2],
    [3],
  ]);
  assert.is(valueOf('count(*) FROM (VALUES (0)) v (n) LEFT JOIN items ON id = n WHERE id <> ALL ($1)', []), 1);
  assert.equal(rowsOf('SELECT id FROM items WHERE token = ANY (?)', [ID]), [[7]]);
  assert.equal(
    [[], [1], [2], [2, null], null].map((list) => valueOf('1 <> ALL ($1)', list)),
    [true, false, true, null, null],
  );
});

test("valueMode 'text' gives PostgreSQL's text", () => {
  const { rows, fields } = db.query("SELECT ARRAY['a b'] AS a, true AS b, 1 AS c, NULL AS d", [], {
    valueMode: 'text',
  });
  assert.equal(rows, [{ a: '{"a b"}', b: 't', c: '1', d: null }]);
  assert.is(fields[0].type, 'TEXT[]');
  refuses('22023', () => db.query('SELECT 1', [], { valueMode: 'binary' }));
});

test('COPY writes and reads arrays', () => {
  const columns = '(words text[], grid int[])';
  db.exec(`CREATE TABLE lists ${columns}; CREATE TABLE copied ${columns}`);
  rowsOf("INSERT INTO lists VALUES ($1, '[0:1][1:1]={{1},{2}}'), ('{}', NULL), ('{a}', '{1,234}')", AWKWARD);
  for (const format of ['csv', 'text']) {
    const file = `'${join(scratchDirectory(), format)}' (FORMAT ${format})`;
    db.exec(`TRUNCATE copied; COPY lists TO ${file}; COPY copied FROM ${file}`);
    assert.equal(rowsOf('SELECT words, grid::text FROM copied'), rowsOf('SELECT words, grid::text FROM lists'));
  }
});

test('the shell prints, checks and dumps arrays', () => {
  const [first, second, script] = [scratchDirectory(), scratchDirectory(), join(scratchDirectory(), 'dump.sql')];
  const run = (directory, ...args) => {
    const { code, stdout, stderr } = rookdb(args, directory);
    assert.is(code, 0, stderr);
    return stdout;
  };
  run(
    first,
    '-c',
    `CREATE TABLE t (a varchar(4)[] PRIMARY KEY DEFAULT ARRAY['it''s', NULL], b numeric[]);
    INSERT INTO t (b) VALUES ('{{1.50}}')`,
  );
  run(first, 'check');
  writeFileSync(script, run(first, 'dump'));
  run(second, '-f', script);
  assert.is(run(second, '--format', 'json', '-c', 'TABLE t'), '[{"a":["it\'s",null],"b":[[1.50]]}]\n');
  assert.match(run(second, '--format', 'table', '-c', 'TABLE t'), /varchar\(4\)\[\][^]*\{it's,NULL\}/);
});

test('a stored array that is cut short or too long is reported as damage', () => {
  const codec = arrayCodec({ as: 'text' });
  const array = SqlArray.of(AWKWARD);
  const bytes = Buffer.alloc(codec.size(array) + 1);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  codec.write(bytes, 0, array, view);
  for (let length = 1; length <= bytes.length; length++) {
    if (length === codec.size(array)) assert.equal(codec.read(bytes, 0, length, view), array);
    else refuses('XX001', () => codec.read(bytes, 0, length, view));
  }
});

test.run();
