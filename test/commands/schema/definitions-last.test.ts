/** Types, comments and computed indexes outlive a restart and a dump, and raise the format only when they are stored. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { splitStatements } from '../../../src/parser/splitter.js';
import { Session } from '../../../src/session/session.js';
import { checkDirectory } from '../../../src/storage/check/check-directory.js';
import { scratchDirectory, suite } from '../../support/suite.js';
import { builtBy, dumpOf, SCRIPTS } from './golden-databases.js';

const test = suite('definitions last');

const rowsOf = (session, sql) => [...(session.execute(sql).rows?.batches ?? [])].flat();
const run = (session, script) => [...splitStatements(script)].forEach(({ text }) => rowsOf(session, text));

for (const script of SCRIPTS) {
  test(`${script} comes back from the log, from the catalog file and from its dump`, () => {
    const { session, directory } = builtBy(script);
    const dump = dumpOf(session);
    const follower = Session.open(directory);
    assert.fixture(dumpOf(follower), dump);
    follower.close();
    session.close();
    const [reopened, loaded] = [Session.open(directory), Session.open(scratchDirectory())];
    assert.fixture(dumpOf(reopened), dump);
    run(loaded, dump);
    assert.fixture(dumpOf(loaded), dump);
    reopened.close();
    loaded.close();
  });
}

test('labels can be added at one place until the ranks have to be spread again', () => {
  const directory = scratchDirectory();
  const session = Session.open(directory);
  run(
    session,
    "CREATE TYPE e AS ENUM ('first', 'last'); CREATE TABLE t (v e PRIMARY KEY, a e[]); CREATE INDEX ON t ((a[1]))",
  );
  run(session, "INSERT INTO t VALUES ('last', '{last}'), ('first', '{first}')");
  const added = Array.from({ length: 20 }, (_, i) => `n${i}`);
  for (const label of added)
    run(session, `ALTER TYPE e ADD VALUE '${label}' BEFORE 'last'; INSERT INTO t VALUES ('${label}', '{${label}}')`);
  assert.equal(
    rowsOf(session, "SELECT v, a[1] FROM t WHERE v > 'first' ORDER BY v"),
    [...added, 'last'].map((label) => [label, label]),
  );
  session.close();
  assert.equal(checkDirectory(directory).problems, []);
});

test('only what the first release cannot read raises the format', () => {
  const versionAfter = (sql) => {
    const directory = scratchDirectory();
    const session = Session.open(directory);
    run(session, `CREATE TABLE t (a INT); CREATE VIEW v AS TABLE t; ${sql}; CHECKPOINT`);
    session.close();
    return JSON.parse(readFileSync(join(directory, 'global/catalog.json'), 'utf8')).format_version;
  };
  const old = `CREATE EXTENSION pgcrypto; CREATE UNLOGGED TABLE u (LIKE t, CHECK (a > 0) NOT VALID) WITH (fillfactor = 50);
    CREATE INDEX ON t (a int4_ops); COMMENT ON TABLE t IS NULL; BEGIN; CREATE TYPE e AS ENUM (); ROLLBACK`;
  assert.is(versionAfter(old), 1);
  for (const sql of [
    'CREATE TYPE e AS ENUM ()',
    "COMMENT ON COLUMN t.a IS 'x'",
    "COMMENT ON COLUMN v.a IS 'x'",
    'CREATE INDEX ON t (a) WHERE a > 0',
    'CREATE INDEX ON t USING brin (a)',
    'ALTER TABLE t ADD CHECK (a > 0) NOT VALID',
    'ALTER TABLE t ADD b INT GENERATED ALWAYS AS (a) STORED',
    'ALTER TABLE t ADD b TEXT DEFAULT uuid_generate_v4()',
    'CREATE MATERIALIZED VIEW m AS TABLE t',
  ])
    assert.is(versionAfter(sql), 2, sql);
});

test('a reused plan does not read a partial index for rows that it lacks', () => {
  const session = Session.open(scratchDirectory());
  run(
    session,
    'CREATE TABLE t AS SELECT i, i % 2 AS odd FROM generate_series(1, 9) i; CREATE INDEX ON t (i) WHERE odd = 1',
  );
  const found = [1, 1, 1, 0, 1].map(
    (odd) => rowsOf(session, `SELECT i FROM t WHERE odd = ${odd} ORDER BY i LIMIT 1`)[0][0],
  );
  assert.equal(found, [1, 1, 1, 2, 1]);
  session.close();
});

test.run();
