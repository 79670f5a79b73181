/** Whatever the planner proves about a partial index, a query finds the rows that it finds without the index. */
import * as assert from 'uvu/assert';
import { Session } from '../../../src/session/session.js';
import { scratchDirectory, suite } from '../../support/suite.js';

const test = suite('partial indexes');

const CONDITIONS = [
  'a = 2',
  'a <> 2',
  'a < 2',
  'a <= 2',
  'a > 2',
  'a >= 2',
  'a > 1',
  'a < 3',
  'a IN (2, 3)',
  'a IN (1, 2, 3)',
  'a IS NULL',
  'a IS NOT NULL',
  'a = 1 OR a > 2',
];

test('every pair of a predicate and a condition', () => {
  const session = Session.open(scratchDirectory());
  const rowsOf = (sql) => [...(session.execute(sql).rows?.batches ?? [])].flat();
  rowsOf('CREATE TABLE t AS SELECT i, nullif(i, 5) AS a FROM generate_series(0, 5) i');
  rowsOf('BEGIN');
  const queries = CONDITIONS.map((condition) => `SELECT i FROM t WHERE ${condition} ORDER BY i`);
  const expected = queries.map(rowsOf);
  const proofs = CONDITIONS.flatMap((predicate) => {
    rowsOf(`CREATE INDEX part ON t (i) WHERE ${predicate}`);
    assert.equal(queries.map(rowsOf), expected, predicate);
    const used = CONDITIONS.filter((_, i) => String(rowsOf(`EXPLAIN ${queries[i]}`)).includes('using part'));
    rowsOf('DROP INDEX part');
    return used.map((condition) => `${condition} implies ${predicate}`);
  });
  session.close();
  for (const proof of [
    'a > 2 implies a >= 2',
    'a > 2 implies a > 1',
    'a IN (2, 3) implies a IN (1, 2, 3)',
    'a < 2 implies a IS NOT NULL',
  ])
    assert.ok(proofs.includes(proof), proof);
});

test.run();
