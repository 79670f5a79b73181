/** UUID outside plain SQL, which `test/sql/uuid.sql` covers: the library, files, spills and the command line. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { runBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('UUID');
const ID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

function withDatabase(action) {
  const directory = scratchDirectory();
  const db = open(join(directory, 'data'));
  try {
    action(db, (sql, parameters) => db.query(sql, parameters).rows, directory);
  } finally {
    db.close();
  }
}

test('values and parameters are strings', () => {
  withDatabase((db, rowsOf) => {
    db.exec('CREATE TABLE t (id UUID PRIMARY KEY)');
    rowsOf('INSERT INTO t VALUES (coalesce($1, gen_random_uuid()))', [`{${ID.toUpperCase()}}`]);
    assert.equal(rowsOf('SELECT id FROM t WHERE id = $1', [ID.replaceAll('-', '')]), [{ id: ID }]);
    for (const bad of ['nonsense', 7, new Uint8Array(16)]) {
      assert.throws(
        () => rowsOf('INSERT INTO t VALUES ($1)', [bad]),
        (error) => error.code === '22P02',
      );
    }
  });
});

test('gen_random_uuid() is still text', () => {
  withDatabase((db, rowsOf) => {
    db.exec(
      'CREATE TABLE t AS SELECT gen_random_uuid() AS id; CREATE TABLE u (id UUID, code CHAR(36) DEFAULT gen_random_uuid())',
    );
    const uses = `pg_typeof(gen_random_uuid()) AS type, length(upper(gen_random_uuid())) AS length,
      gen_random_uuid() LIKE '%-4%' AS matches, gen_random_uuid() IN ('a', id) AS equals, coalesce('b', gen_random_uuid()) AS first`;
    assert.equal(rowsOf(`SELECT ${uses} FROM t`), [
      { type: 'text', length: 36, matches: true, equals: false, first: 'b' },
    ]);
    assert.throws(() => db.exec('INSERT INTO u SELECT id FROM t'), /is of type uuid but expression is of type text/);
  });
});

for (const layout of ['slotted', 'fixed']) {
  test(`the ${layout} layout: indexes, spills and COPY`, () => {
    withDatabase((db, rowsOf, directory) => {
      const columns = `(n INT, note VARCHAR(4), id UUID) WITH (layout = '${layout}')`;
      db.exec(`CREATE TABLE t ${columns}; CREATE TABLE copied ${columns}; SET work_mem = '64kB';
        INSERT INTO t SELECT n, 'n', CASE WHEN n % 9 > 0 THEN md5(n::text)::uuid END FROM generate_series(1, 4500) AS n`);
      const expected = rowsOf('SELECT n, id FROM t WHERE id IS NOT NULL').sort((a, b) => (a.id < b.id ? 1 : -1));
      const sorted = () => rowsOf('SELECT n, id FROM t WHERE id >= $1 ORDER BY id DESC', ['0'.repeat(32)]);
      assert.is(expected.length, 4000);
      assert.equal(sorted(), expected);
      for (const format of ['csv', 'text']) {
        const file = `'${join(directory, format)}' (FORMAT ${format})`;
        db.exec(`TRUNCATE copied; COPY t TO ${file}; COPY copied FROM ${file}`);
        assert.equal(rowsOf('SELECT * FROM copied'), rowsOf('SELECT * FROM t'));
      }
      assert.equal(rowsOf('SELECT count(*) AS n FROM t JOIN copied USING (id)'), [{ n: 4000 }]);
      assert.is(rowsOf('SELECT id FROM t GROUP BY id').length, 4001);
      db.exec('CREATE UNIQUE INDEX ON t (id DESC)');
      assert.equal(sorted(), expected);
      assert.equal(rowsOf('SELECT n, id FROM t WHERE id = $1', [expected[77].id]), [expected[77]]);
    });
  });
}

test('a column of UUIDs in a file is inferred as TEXT', () => {
  withDatabase((_, rowsOf, directory) => {
    const file = join(directory, 'ids.csv');
    writeFileSync(file, `id,n\n${ID.toUpperCase()},1\n`);
    assert.equal(rowsOf(`SELECT id, pg_typeof(id) AS type FROM '${file}'`), [{ id: ID.toUpperCase(), type: 'text' }]);
  });
});

test('the shell shows, checks and dumps it', () => {
  const rookdb = (directory, args, input?) => {
    const { status, stdout, stderr } = runBinary(args, { directory, input });
    assert.is(status, 0, stderr);
    return stdout;
  };
  const [first, second] = [scratchDirectory(), scratchDirectory()];
  rookdb(
    first,
    ['-q'],
    `CREATE TABLE t (id UUID PRIMARY KEY DEFAULT gen_random_uuid()); INSERT INTO t VALUES ('${ID}')`,
  );
  rookdb(first, ['check']);
  assert.match(rookdb(first, ['-c', "SELECT * FROM rook_items('t', 1)"]), ID.replaceAll('-', ''));
  rookdb(second, ['-q'], rookdb(first, ['dump']));
  assert.match(rookdb(second, ['-c', 'SELECT * FROM t']), ID);
});

test.run();
