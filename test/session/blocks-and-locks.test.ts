/** What the golden scripts cannot show of DO, changes inside WITH and FOR UPDATE: cancelling, spilling and two sessions. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/session.js';
import { RookError } from '../../src/types/error.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('blocks and locks');
const hasCode = (code) => (error) => error.code === code;

function withTable(directory = scratchDirectory()) {
  const session = Session.open(directory);
  session.execute('CREATE TABLE t (id INT PRIMARY KEY, v TEXT)');
  return { session, rows: (sql, parameters = []) => session.collect(sql, parameters).rows };
}

test('an endless block can be cancelled, whatever its handlers, and leaves nothing', () => {
  const { session, rows } = withTable();
  const guarded = 'BEGIN LOOP NULL; END LOOP; EXCEPTION WHEN query_canceled OR OTHERS THEN NULL; END;';
  for (const body of ['', guarded, 'PERFORM count(*) FROM generate_series(1, 1e12);']) {
    let polls = 0;
    session.host = { isCancelled: () => ++polls === 5 };
    const sql = `DO $$ BEGIN INSERT INTO t VALUES (1); LOOP ${body} END LOOP; END $$`;
    assert.throws(() => session.execute(sql), hasCode('57014'));
    assert.equal(rows('TABLE t'), []);
  }
  session.close();
});

test('loops and before-images go on past work_mem', () => {
  const { session, rows } = withTable();
  session.execute("SET work_mem = '64kB'");
  session.execute("INSERT INTO t SELECT n, repeat('x', 100) FROM generate_series(1, 2000) n");
  session.execute(
    'DO $$ DECLARE r RECORD; BEGIN FOR r IN TABLE t LOOP INSERT INTO t VALUES (-r.id, r.v); END LOOP; END $$',
  );
  const sql = `WITH gone AS (DELETE FROM t RETURNING *)
    SELECT count(*), sum(length(t.v)), sum(abs(id)) FROM t JOIN gone USING (id)`;
  assert.equal(rows(sql), [[4000, 400_000, 2000 * 2001]]);
  assert.equal(rows('TABLE t'), []);
  session.close();
});

test('a reused plan with changes in its WITH writes each time, and keeps nothing of the last run', () => {
  const { session, rows } = withTable();
  const getOrAdd = (id) => `WITH added AS (INSERT INTO t VALUES (${id}, 'old') ON CONFLICT DO NOTHING RETURNING id)
    SELECT id, 'new' FROM added UNION ALL SELECT id, v FROM t WHERE id = ${id}`;
  for (const age of ['new', 'old']) {
    for (let id = 1; id < 5; id++) {
      assert.equal(rows(getOrAdd(id)), [[id, age]]);
      assert.equal(rows(getOrAdd('$1'), [-id]), [[-id, age]]);
    }
  }
  session.close();
});

test('NOWAIT fails while another session writes, and SKIP LOCKED waits its turn', () => {
  const directory = scratchDirectory();
  const { session, rows } = withTable(directory);
  const other = Session.open(directory);
  session.execute('INSERT INTO t VALUES (1), (2)');
  other.execute('BEGIN');
  other.collect('DELETE FROM t WHERE id = (SELECT min(id) FROM (SELECT id FROM t FOR UPDATE SKIP LOCKED) free)', []);
  const waited = (time) => (error) => error.code === '55P03' && error.message.includes(`within ${time} ms`);
  session.execute("SET lock_timeout = '20ms'");
  assert.throws(() => rows('SELECT id FROM t FOR UPDATE NOWAIT'), waited(0));
  assert.throws(() => rows('SELECT id FROM t FOR UPDATE SKIP LOCKED'), waited(20));
  session.execute('BEGIN');
  assert.throws(() => rows('LOCK t NOWAIT'), waited(0));
  session.execute('LOCK t IN ACCESS SHARE MODE');
  session.execute('ROLLBACK');
  other.execute('COMMIT');
  assert.equal(rows('SELECT id FROM t FOR UPDATE NOWAIT'), [[2]]);
  other.close();
  session.close();
});

test('any words in a block give an outcome or an error that points into it', () => {
  const { session } = withTable();
  const words =
    `BEGIN END ; ; ; DECLARE x r INT RECORD := = IF THEN ELSE CASE WHEN FOR IN 1 .. EXIT RAISE '%' , USING INTO
    SELECT EXECUTE EXCEPTION OTHERS << >> . % TYPE ( ) GET DIAGNOSTICS PERFORM NULL " ' t`.split(/\s+/);
  const starts = fc.constantFrom('', 'DECLARE x', 'BEGIN', 'DECLARE x INT; r RECORD; BEGIN');
  fc.assert(
    fc.property(starts, fc.array(fc.constantFrom(...words), { maxLength: 6 }), (start, chosen) => {
      const sql = `DO $$ ${start} ${chosen.join(' ')}; END $$`;
      try {
        session.execute(sql);
      } catch (error) {
        assert.ok(error instanceof RookError && error.position > 0 && error.position <= sql.length, error.stack);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
  assert.throws(() => session.execute(`DO $$ ${'BEGIN '.repeat(5000)} $$`), hasCode('54001'));
  session.close();
});

test.run();
