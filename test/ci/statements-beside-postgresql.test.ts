/** Holds DO, MERGE and changes inside WITH to PostgreSQL: their rows, counts, notices and SQLSTATEs. */
import { readFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { splitStatements } from '../../src/parser/splitter.js';
import { Session } from '../../src/session/session.js';
import { formatterFor } from '../../src/types/format-value.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('statements beside PostgreSQL');
const COUNTED = /^(INSERT|UPDATE|DELETE|MERGE)/;

function inRookDb(session, sql) {
  const notices = [];
  session.host = { notice: (message) => notices.push(message) };
  try {
    const { rows, rowCount } = session.execute(sql);
    const formatters = rows?.fields.map(({ type }) => formatterFor(type));
    const text = (row) => row.map((value, i) => (value === null ? null : formatters[i](value)));
    return [[...(rows?.batches ?? [])].flat().map(text), COUNTED.test(sql) && rowCount, notices];
  } catch (error) {
    return [error.code ?? error.stack, notices];
  }
}

async function inPostgresql(sql) {
  const notices = [];
  const parsers = Object.fromEntries(Object.keys(postgresql.parsers).map((type) => [type, (text) => text]));
  const onNotice = ({ message }) => notices.push(message);
  try {
    const { rows, affectedRows } = await postgresql.query(sql, [], { rowMode: 'array', parsers, onNotice });
    return [rows, COUNTED.test(sql) && affectedRows, notices];
  } catch (error) {
    return [error.code, notices];
  }
}

async function compare(statements) {
  await postgresql.exec('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  const session = Session.open(scratchDirectory());
  const differences = [];
  for (const sql of statements) {
    const [ours, theirs] = [inRookDb(session, sql), await inPostgresql(sql)].map((each) => JSON.stringify(each));
    if (ours !== theirs) differences.push(`${sql}\n  RookDB     ${ours}\n  PostgreSQL ${theirs}`);
  }
  session.close();
  assert.is(differences.slice(0, 10).join('\n'), '');
}

let postgresql;
test.before(async () => void (postgresql = await PGlite.create()));
test.after(() => postgresql.close());

for (const name of ['do-blocks', 'changes-in-with', 'merge', 'catalog-tables']) {
  test(name, async () => {
    const [script] = readFileSync(new URL(`../sql/${name}.sql`, import.meta.url), 'utf8').split('-- Unlike PostgreSQL');
    await compare(splitStatements(script).map(({ text }) => text));
  });
}

test('random changes inside WITH share one snapshot', async () => {
  const table = fc.constantFrom('a', 'b');
  const small = fc.integer({ min: 0, max: 3 });
  const change = fc.tuple(table, table, small, small).chain(([target, other, m, n]) => {
    const sum = `(SELECT coalesce(sum(v), 0) % 97 FROM ${other})`;
    return fc.constantFrom(
      `INSERT INTO ${target} SELECT k + ${m}, v + ${sum} FROM ${other} WHERE k % 4 = ${n} AND k < 30`,
      `UPDATE ${target} SET v = ${sum} + k, pad = repeat('x', ${m * 600}) WHERE k % 3 = ${n}`,
      `UPDATE ${target} SET k = k + 1 WHERE k IN (SELECT k + ${m} FROM ${other} WHERE v % 2 = 0)`,
      `DELETE FROM ${target} WHERE k % 4 = ${m} OR v % 3 = ${n}`,
    );
  });
  const totals = (name) => `(SELECT count(*) || ' ' || coalesce(sum(k * v), 0) FROM ${name})`;
  const statements = fc.sample(fc.array(change, { minLength: 1, maxLength: 4 }), { seed: 1, numRuns: 150 });
  await compare([
    ...['a', 'b'].map((name) => `CREATE TABLE ${name} (k INT, v INT, pad TEXT)`),
    'CREATE INDEX ON a (k)',
    ...statements.flatMap((changes, round) => [
      ...(round % 3 === 0 ? ['a', 'b'] : []).flatMap((name) => [
        `DELETE FROM ${name}`,
        `INSERT INTO ${name} SELECT n, n * ${round} % 11 FROM generate_series(1, 20) n`,
      ]),
      `WITH ${changes.map((each, i) => `c${i} AS (${each} RETURNING *)`).join(', ')}
       SELECT ${[...changes.map((_, i) => `c${i}`), 'a', 'b', `a WHERE k = ${round % 20}`].map(totals).join(', ')}`,
      `SELECT ${totals('a')}, ${totals('b')}`,
    ]),
  ]);
});

test.run();
