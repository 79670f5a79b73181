import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { Session } from '../../src/executor/session.js';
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
  'WITH read twice': 'WITH c AS (SELECT * FROM t) SELECT * FROM c UNION ALL SELECT * FROM c',
};
const UNORDERED = {
  'GROUP BY':
    "SELECT s, count(*), sum(d), max(big), string_agg(k::text, ',' ORDER BY id), count(DISTINCT even) FROM t GROUP BY s",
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

test('RETURNING is read from disk after its commit, and no file stays', () => {
  const before = readdirSync(join(directory, 'global'));
  rowsOf("SET work_mem = '64kB'");
  assert.is(rowsOf('UPDATE t SET k = k + 1 RETURNING *').length, 10000);
  assert.equal(readdirSync(join(directory, 'global')), before);
});

test.run();
