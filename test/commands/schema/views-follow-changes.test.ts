import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Session } from '../../../src/session/session.js';
import { scratchDirectory, suite } from '../../support/suite.js';

const test = suite('views under ALTER TABLE');

/** Few names, shared by tables, columns and aliases, so that changes collide with them often. */
const NAMES = ['a', 'b', 'c', 'd', 't', 'u', 'x', '"y z"'];

const VIEWS = [
  'SELECT * FROM t',
  'SELECT t.a, u.a AS x, b, c FROM t JOIN u ON t.a < u.a',
  'SELECT * FROM t FULL JOIN u USING (a)',
  'SELECT a, b + c AS d FROM t NATURAL JOIN u',
  'SELECT b FROM t WHERE EXISTS (SELECT 1 FROM u WHERE c > b + 185)',
  'SELECT a AS d, b AS x FROM t ORDER BY -b LIMIT 1',
  'SELECT b AS c, count(*) AS x FROM t GROUP BY b ORDER BY c DESC LIMIT 1',
  'SELECT a % 2 AS d, sum(b) FROM t GROUP BY d',
  'SELECT d FROM t AS x (d) WHERE b > 10',
  'SELECT b FROM (SELECT b::bigint FROM public.t) x',
  'SELECT (SELECT max(x.a) FROM t x WHERE x.a < t.a) FROM t',
  'WITH x AS (SELECT a, c FROM u) SELECT b, c FROM x JOIN t USING (a)',
  'SELECT a FROM t UNION SELECT c FROM u ORDER BY a LIMIT 3',
  'SELECT u.b, t.c FROM t u, u t WHERE u.a = t.a',
  'SELECT b, d.x FROM t, LATERAL (SELECT max(c) - b AS x FROM u) d',
  'SELECT v0.b, c FROM v0, u',
];

const name = fc.constantFrom(...NAMES);
const change = fc.oneof(
  fc.tuple(name, name).map(([from, to]) => `RENAME ${from} TO ${to}`),
  fc.tuple(fc.constantFrom('a', 'b', 'c'), name).map(([from, to]) => `RENAME ${from} TO ${to}`),
  name.map((column) => `ADD ${column} INT DEFAULT 7`),
  name.map((column) => `DROP ${column}`),
  name.map((table) => `RENAME TO ${table}`),
);

/** A change may be refused because a name is missing, taken or needed, and for no other reason. */
const FAIR_REFUSALS = ['42703', '42701', '42P07', '2BP01'];

test('whatever is renamed, added or dropped, every view gives what it gave', () => {
  const session = Session.open(scratchDirectory());
  const run = (sql) => session.execute(sql).rows;
  const answers = () =>
    VIEWS.map((_, index) => {
      const { fields, batches } = run(`TABLE v${index}`);
      return [fields.map((field) => field.name).join(), ...[...batches].flat().map(String).sort()];
    });
  run('CREATE TABLE t AS SELECT a, a * 10 AS b FROM generate_series(1, 3) a');
  run('CREATE TABLE u AS SELECT a, 208 - a AS c FROM generate_series(2, 4) a');
  VIEWS.forEach((query, index) => run(`CREATE VIEW v${index} AS ${query}`));
  const expected = answers();

  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1), change), { minLength: 3, maxLength: 6 }), (changes) => {
      const tables = ['t', 'u'];
      run('BEGIN');
      try {
        for (const [which, action] of changes) {
          try {
            run(`ALTER TABLE ${tables[which]} ${action}`);
            if (action.startsWith('RENAME TO ')) tables[which] = action.slice('RENAME TO '.length);
          } catch (error) {
            if (!FAIR_REFUSALS.includes(error.code)) throw error;
          }
        }
        assert.equal(answers(), expected);
      } finally {
        run('ROLLBACK');
      }
    }),
    { seed: 8, includeErrorInReport: true, numRuns: Number(process.env.RUNS ?? 30) },
  );
  session.close();
});

test.run();
