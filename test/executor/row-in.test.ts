import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { RowSet } from '../../src/executor/runtime/sets/row-set.js';
import { open } from '../../src/index.js';
import { INT } from '../../src/types/sql-type.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('rows in IN and NOT IN');

/** The standard's definition: an OR over the rows of an AND over the fields, in three-valued logic. */
function isIn(probe, rows) {
  const possible = rows.filter((row) =>
    row.every((value, i) => [value, probe[i]].includes(null) || value === probe[i]),
  );
  return possible.some((row) => ![...row, ...probe].includes(null)) || (possible.length > 0 ? null : false);
}

const rowsOf = (width, { nulls, most, ...lengths }) =>
  fc.array(
    fc.array(fc.option(fc.integer({ min: 0, max: most }), { freq: nulls }), { minLength: width, maxLength: width }),
    { size: 'max', ...lengths },
  );

test('a set of rows answers as the definition does, for any mix of NULLs', () => {
  const cases = fc
    .record({ width: fc.integer({ min: 2, max: 9 }), nulls: fc.constantFrom(3, 20, 1000), most: fc.constantFrom(1, 9) })
    .chain(({ width, nulls, most }) =>
      fc.tuple(
        rowsOf(width, { nulls, most, maxLength: 120 }),
        rowsOf(width, { nulls: 3, most, minLength: 1, maxLength: 300 }),
      ),
    );
  const property = fc.property(cases, ([rows, probes]) => {
    const set = new RowSet(probes[0].map(() => INT));
    for (const row of rows) set.add(row);
    for (const probe of [...probes, ...rows]) assert.is(set.test(probe), isIn(probe, rows));
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

function withDatabase(work) {
  const db = open(scratchDirectory());
  try {
    db.exec('BEGIN');
    work((sql, parameters = []) => db.query(sql, parameters, { rowMode: 'array' }).rows.flat());
  } finally {
    db.close();
  }
}

const listOf = (rows) => rows.map((row) => `(${row.map(String).join(', ')})`).join(', ');

test('a subquery, a list of literals and a list of parameters all answer so', () =>
  withDatabase((values) => {
    values('CREATE TABLE probes (a INT, b BIGINT)');
    values('CREATE TABLE members (a NUMERIC, b INT)');
    const fields = [null, 0, 1, 2, 3, 4, 5, 6, 7];
    const probes = fields.flatMap((a) => fields.map((b) => [a, b]));
    values(`INSERT INTO probes VALUES ${listOf(probes)}`);
    const property = fc.property(rowsOf(2, { nulls: 30, most: 6, minLength: 1, maxLength: 60 }), (rows) => {
      values('DELETE FROM members');
      values(`INSERT INTO members VALUES ${listOf(rows)}`);
      const expected = probes.map((probe) => isIn(probe, rows));
      const lists = [['SELECT * FROM members'], [listOf(rows)], [listOf(rows.map(() => ['?', '?'])), rows.flat()]];
      for (const [list, parameters] of lists) {
        assert.equal(values(`SELECT (a, b) IN (${list}) FROM probes`, parameters), expected);
        assert.equal(
          values(`SELECT a, b FROM probes WHERE (a, b + 0) NOT IN (${list})`, parameters),
          probes.filter((_, i) => expected[i] === false).flat(),
        );
      }
    });
    fc.assert(property, { seed: 11, numRuns: 20 });
  }));

test('fields are equal as their types say', () =>
  withDatabase((values) => {
    const members = `SELECT 1.50, 'NaN'::float8, -0::float8, 'a '::char(3), interval '1 day', g FROM generate_series(1, 20) g`;
    const probe = (last) =>
      `(1.5, 'NaN'::float8, 0::float8, 'a'::char(1), interval '24 hours', ${last}) IN (${members})`;
    assert.equal(values(`SELECT ${[7, 21, 'NULL'].map(probe).join(', ')}`), [true, false, null]);
    assert.equal(values("SELECT ('a,1:b', 'c') IN (SELECT 'a', 'b,1:c')"), [false]);
    assert.equal(values('SELECT (NULL, 1) NOT IN (SELECT 1, 1 WHERE false)'), [true]);
  }));

test('rows that have gone to disk are found too', () =>
  withDatabase((values) => {
    values("SET work_mem = '64kB'");
    const members = "SELECT nullif(g, 9000), 'n' || g FROM generate_series(1, 9000) g";
    const probes = "VALUES (8999, 'n8999'), (8999, 'n1'), (NULL, 'n8999'), (NULL, 'x'), (5, 'n9000'), (9001, NULL)";
    assert.equal(values(`SELECT (a, b) IN (${members}) FROM (${probes}) p (a, b)`), [
      true,
      false,
      null,
      false,
      null,
      null,
    ]);
  }));

test('the generated code looks a row up, and does not loop over the others', () =>
  withDatabase((values) => {
    values('CREATE TABLE t (a INT, b TEXT)');
    const literals = listOf(Array.from({ length: 50 }, (_, i) => [i, `'${i}'`]));
    for (const list of ['SELECT a, b FROM t', literals])
      assert.match(values(`EXPLAIN (CODE) SELECT * FROM t WHERE (a, b) NOT IN (${list})`).join('\n'), '.test([');
  }));

test.run();
