import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/session.js';
import { Storage } from '../../src/storage/storage.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('work past work_mem');
const directory = scratchDirectory();
const session = Session.open(directory);
const rowsOf = (sql) => session.collect(sql, []).rows;

let temporaryFiles = 0;
const { createTemporaryFile } = Storage.prototype;
Storage.prototype.createTemporaryFile = function () {
  temporaryFiles++;
  return createTemporaryFile.call(this);
};

test.before(() => {
  rowsOf(`CREATE TABLE t AS
    SELECT i AS id, nullif(i * 7919 % 2503, 0) AS k, 'é' || i * 31 % 4001 AS s, (i % 977) / 8.0 AS d, i * 1e12::bigint AS big,
      (i % 5) * interval '1 day' AS span, ('b' || i % 7)::bytea AS bytes, i % 2 = 0 AS even, sqrt(i::float) AS root
    FROM generate_series(1, 10000) AS i`);
});
test.after(() => session.close());

const ORDERED = {
  sort: 'SELECT * FROM t ORDER BY k DESC, s',
  'sort with a limit': 'SELECT * FROM t ORDER BY s, id LIMIT 3000 OFFSET 10',
  'window functions': 'SELECT id, sum(d) OVER (PARTITION BY k ORDER BY id) FROM t',
  'one window partition': `SELECT rank() OVER w, dense_rank() OVER w, cume_dist() OVER w, ntile(7) OVER w, lag(s, 3000) OVER w,
    lead(bytes, id % 900) OVER w, last_value(span) OVER w, sum(d) OVER w, count(*) OVER () FROM t WINDOW w AS (ORDER BY k)`,
  'window frames': `SELECT max(s) OVER (w ROWS BETWEEN 700 PRECEDING AND 40 FOLLOWING), sum(big) OVER (w RANGE 300 PRECEDING),
    count(*) OVER (w GROUPS BETWEEN 2 FOLLOWING AND 200 FOLLOWING), string_agg(s, '') OVER (w ROWS 40 PRECEDING),
    avg(d) OVER (w RANGE BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING EXCLUDE TIES) FROM t WINDOW w AS (ORDER BY k DESC)`,
  'ordered aggregates': `SELECT string_agg(s, k::text ORDER BY d DESC), percentile_cont(0.33) WITHIN GROUP (ORDER BY root),
    percentile_disc(0.5) WITHIN GROUP (ORDER BY s), mode() WITHIN GROUP (ORDER BY k) FROM t`,
  'a sort of wide rows in several merges':
    "SELECT id, right(w, 9) FROM (SELECT id, repeat('x', 300000) || k AS w FROM t WHERE id <= 40 ORDER BY w) s",
  'a few wide rows out of many': 'SELECT id, repeat(s, 2000) AS w FROM t WHERE id <= 200 ORDER BY w DESC, id LIMIT 30',
  'recursion read twice': `WITH RECURSIVE r(n, s) AS (SELECT id, s FROM t WHERE id < 2000 UNION SELECT n + 1000, s FROM r WHERE n < 4000)
    SELECT * FROM r UNION ALL SELECT * FROM r`,
  'WITH read twice': 'WITH c AS (SELECT * FROM t) SELECT * FROM c UNION ALL SELECT * FROM c',
};
const UNORDERED = {
  'GROUP BY':
    "SELECT s, count(*), sum(d), max(big), string_agg(k::text, ',' ORDER BY id), count(DISTINCT even) FROM t GROUP BY s",
  'string_agg of a few large groups':
    "SELECT even, string_agg(s, ','), string_agg(s, s) FILTER (WHERE id > 9000) FROM t GROUP BY even",
  'string_agg of groups that HAVING skips': `SELECT id % 300, string_agg(s, ','), mode() WITHIN GROUP (ORDER BY d) FROM t GROUP BY 1
    HAVING sum(k) % 3 = 0 AND (min(id) < 9 OR length(string_agg(s, ',')) % 2 = 0)`,
  'extremes of wide values':
    "SELECT id % 50, max(repeat(s, id / 10)), encode(min(repeat(s, id % 500)::bytea), 'hex'), any_value(repeat('x', 900)) FROM t WHERE id % 7 = 0 GROUP BY 1",
  'DISTINCT in an aggregate': 'SELECT even, count(DISTINCT s), sum(DISTINCT d) FROM t GROUP BY even',
  DISTINCT: 'SELECT DISTINCT k, span, bytes FROM t',
  EXCEPT: 'SELECT k FROM t EXCEPT ALL SELECT id FROM t',
  'inner join': 'SELECT a.id, b.s, b.span FROM t a JOIN t b ON a.k = b.id',
  'full join': 'SELECT a.id, b.id FROM t a FULL JOIN t b ON a.k = b.k + 1000 AND a.id < b.id',
  'two joins': 'SELECT a.id, b.id, c.id FROM t a LEFT JOIN t b ON a.k = b.id + 500 LEFT JOIN t c ON c.s = b.s',
  'join on a key that most rows share': 'SELECT a.id, b.id FROM t a JOIN t b ON a.id % 5000 = b.id / 9000',
  'anti join': 'SELECT id FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.id = a.k * 5)',
};

for (const [name, sql] of Object.entries({ ...ORDERED, ...UNORDERED })) {
  test(`${name} gives the same rows from disk`, () => {
    const [roomy, tight] = ['64MB', '64kB'].map((size) => {
      rowsOf(`SET work_mem = '${size}'`);
      const before = temporaryFiles;
      const lines = rowsOf(sql).map((row) =>
        JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}n` : value)),
      );
      return { lines: name in ORDERED ? lines : lines.sort(), spilled: temporaryFiles > before };
    });
    assert.equal([roomy.spilled, tight.spilled], [false, true]);
    assert.ok(roomy.lines.length > 0);
    assert.is(tight.lines.join('\n'), roomy.lines.join('\n'));
  });
}

test('text that outgrows a small table is counted', () => {
  rowsOf("SET work_mem = '1MB'");
  rowsOf('CREATE TABLE small AS SELECT i FROM generate_series(1, 100) AS i');
  const before = temporaryFiles;
  assert.equal(rowsOf("SELECT count(*) FROM (SELECT 1 FROM small GROUP BY repeat('x', 50000) || i) s"), [[100]]);
  assert.ok(temporaryFiles > before);
});

test('wide rows are passed on a few at a time', () => {
  const { batches } = session.execute("SELECT repeat('x', 100000) FROM generate_series(1, 30)").rows;
  assert.equal(
    [...batches].map((batch) => batch.length),
    Array(10).fill(3),
  );
});

test('RETURNING is read from disk after its commit, and no file stays', () => {
  const before = readdirSync(join(directory, 'global'));
  rowsOf("SET work_mem = '64kB'");
  assert.is(rowsOf('UPDATE t SET k = k + 1 RETURNING *').length, 10000);
  assert.equal(readdirSync(join(directory, 'global')), before);
});

test.run();
