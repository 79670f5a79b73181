/**
 * Whatever the text, the parser and binder give a result or a RookError, and names and strings stay data.
 * `FUZZ_SEED` and `FUZZ_STATEMENTS` make a longer or a different run.
 */
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { listFunctions } from '../../src/functions/catalog.js';
import { tokenize } from '../../src/parser/lexer/highlight.js';
import { KEYWORDS } from '../../src/parser/lexer/keywords.js';
import { unlessRefused } from '../../src/types/error.js';
import { formatterFor } from '../../src/types/format-value.js';
import { parseValue } from '../../src/types/parse-value.js';
import { quoteLiteral } from '../../src/types/quote.js';
import { typeFromSql } from '../../src/types/type-names.js';
import { scratchDirectory, suite } from '../support/suite.ts';
import { generateChange } from './changes.ts';
import { startRook } from './engines.ts';
import { QueryGenerator } from './queries.ts';
import { Random } from './random.ts';
import { createIndexes, createTable, generateTables, rowFor } from './schema.ts';

const test = suite('fuzz');
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const STATEMENTS = Number(process.env.FUZZ_STATEMENTS ?? 1000);

const OTHER_STATEMENTS =
  `CREATE TABLE n (a serial PRIMARY KEY, b varchar(3) NOT NULL DEFAULT 'x' CHECK (b <> ''), c int REFERENCES t0 (id), UNIQUE (b, c))
CREATE TABLE n WITH (page_size = 4096, layout = 'slotted') AS SELECT id, k0 + 1 AS k FROM t0
CREATE VIEW v (a, b) AS SELECT id, count(*) FROM t1 GROUP BY 1
CREATE UNIQUE INDEX u ON t1 (id DESC, k1)
CREATE SEQUENCE s START WITH 5 INCREMENT BY 2
ALTER TABLE t0 ADD COLUMN extra numeric(5, 2) DEFAULT 1.5 NOT NULL
ALTER TABLE t1 ALTER COLUMN k1 TYPE text USING k1 || 'x'
ALTER TABLE t2 RENAME COLUMN k2 TO other
ALTER TABLE t2 ADD CONSTRAINT positive CHECK (id >= 0)
ALTER TABLE t0 DROP COLUMN k0 CASCADE
DROP TABLE IF EXISTS t1, t2 CASCADE
TRUNCATE t2
EXPLAIN ANALYZE SELECT * FROM t0 NATURAL JOIN t1 WHERE id IN (1, 2) ORDER BY 1 LIMIT 2
UPDATE t0 SET (k0, id) = (SELECT 1, max(id) FROM t1) WHERE ctid = '(1,0)' RETURNING *
SELECT extract(year FROM date '2020-01-01'), substring('abc' FROM 1 FOR 2), trim(BOTH 'a' FROM 'ab'), CAST(1 AS char(2)), interval '1' day
SELECT sum(id) OVER w FROM t0 WINDOW w AS (ORDER BY id) OFFSET 1 ROWS FETCH FIRST 2 ROWS ONLY
SELECT * FROM rook_pages('t0') p, information_schema.columns c WHERE c.table_name = ANY (ARRAY['t0'])
SELECT (ARRAY[[id, 2], [3, NULL]])[1:2][2], (ARRAY(SELECT k0 FROM t0))[1], id = ANY ('{1,2}'), ARRAY[id] || 1 @> '[0:0]={1}' FROM t0
SELECT array_agg(x ORDER BY n), 'a' LIKE ALL (array_agg(y)) FROM unnest('{1,2}'::int[], string_to_array('a,b', ',')) WITH ORDINALITY u (x, y, n)
SHOW PAGE 1 OF t0
SHOW CREATE TABLE t2
DESCRIBE t1`.split('\n');

/** Mutants run, so none may name a file, wait, or leave the transaction that undoes them. */
const NEVER_RUN = /^(COPY|BACKUP|COMMIT|END|ROLLBACK|ABORT|USE|RECURSIVE|pg_sleep)$/i;
const ODD_TOKENS =
  `( ) ( ) , , . * ; :: $1 $0 ? || - NULL NULL DEFAULT 0 -1 1.5 1e400 99999999999999999999 '' 'x' "" " ' /* -- \\ \0 😀 [ ] t0 id
  __proto__ constructor count(*) ()`.split(/\s+/);
const VOCABULARY = [[...KEYWORDS], listFunctions().map(({ name }) => name), ODD_TOKENS, ODD_TOKENS].map((words) =>
  words.filter((word) => !NEVER_RUN.test(word)),
);

function mutate(random: Random, sql: string) {
  const tokens = tokenize(sql).map(({ text }) => text);
  const somewhere = () => random.between(0, tokens.length - 1);
  const ofKind = (pattern) => random.pick(tokens.flatMap((text, i) => (pattern.test(text) ? [i] : []))) ?? 0;
  const word = () => random.pick(random.pick(VOCABULARY));
  for (let edits = random.between(1, 2); edits > 0; edits--) {
    const operand = ofKind(/^(\d|')/);
    random.choose(
      [2, () => tokens.splice(somewhere(), random.between(1, 3))],
      [2, () => tokens.splice(somewhere(), random.between(0, 1), word())],
      [1, () => tokens.splice(somewhere(), 0, ...tokens.slice(somewhere()).slice(0, 6))],
      [0.5, () => tokens.splice(somewhere())],
      // These keep the syntax sound, and so reach the binder.
      [3, () => tokens.splice(ofKind(/^[a-z]\d*$|^id$|^c\d+$/), 1, tokens[ofKind(/^[a-z]\d+$|^id$/)])],
      [
        3,
        () =>
          tokens.splice(
            operand,
            1,
            random.pick([
              'NULL',
              "'x'",
              'id',
              'count(*)',
              'sum(id)',
              'rank() OVER ()',
              '(1, 2)',
              'DEFAULT',
              '$1',
              '(SELECT 1, 2)',
              '(SELECT id)',
              'true',
            ]),
          ),
      ],
      [
        3,
        () =>
          tokens.splice(
            operand,
            1,
            `${random.pick(VOCABULARY[1])}(${random.list(0, 3, () => random.pick([tokens[operand], 'NULL', "'1'"]))})`,
          ),
      ],
    );
  }
  return tokens.join(' ');
}

test('damaged statements give a result or a RookError', () => {
  const random = new Random(SEED);
  const rook = startRook(join(scratchDirectory(), 'data'));
  const tables = generateTables(random, false, true);
  for (const table of tables) {
    for (const sql of [createTable(table), createIndexes(random, table)[1]]) assert.is(rook.run(sql).code, undefined);
    for (let i = 0; i < 6; i++) rook.run(`INSERT INTO ${table.name} VALUES ${rowFor(random, table)}`);
  }
  const queries = new QueryGenerator(random, tables);
  const faults = [];
  const outcomes = { ran: 0, unparsed: 0, refused: 0 };
  for (let i = 0; i < STATEMENTS; i++) {
    const original = random.choose(
      [5, () => queries.statement().sql],
      [2, () => generateChange(random, queries, random.pick(tables), random.pick(tables))],
      [3, () => random.pick(OTHER_STATEMENTS)],
    );
    // A damaged recursion may have no end.
    if (original.includes('RECURSIVE')) continue;
    const sql = mutate(random, original);
    rook.run('BEGIN');
    const { code, message } = rook.run(sql);
    assert.is(rook.run('ROLLBACK').code, undefined);
    if (code === 'crash' || code?.startsWith('XX')) faults.push(`${sql}\n${message.split('\n', 3).join('\n')}`);
    outcomes[code === undefined ? 'ran' : code === '42601' ? 'unparsed' : 'refused']++;
  }
  rook.close();
  assert.is(
    faults
      .sort((left, right) => left.length - right.length)
      .slice(0, 12)
      .join('\n\n'),
    '',
  );
  for (const [outcome, count] of Object.entries(outcomes))
    assert.ok(count > STATEMENTS / 20, `only ${count} ${outcome}`);
});

/** Sound input for the types that have a parser of their own, and the characters that mean something in it. */
const TYPE_INPUTS = {
  'text[]': ['{a, "b c", NULL, "\\"", d\\,e}', '[0:1][-2:-1]={{a,b},{"",null}}', '{{{{{{x}}}}}}'],
  'int[]': ['{1,-2, 3}', '[2]={1,NULL}', '{{1},{2}}'],
};
const INPUT_PIECES = [...'{}[]",:=\\ -+.0/eEuT', 'null', '2147483648', '\n', '😀'];

test('damaged input gives a value that reads back from its own text, or a RookError', () => {
  const random = new Random(SEED);
  for (const [sql, samples] of Object.entries(TYPE_INPUTS)) {
    const type = typeFromSql(sql);
    let accepted = 0;
    for (let i = 0; i < STATEMENTS; i++) {
      const characters = [...random.pick(samples)];
      for (let edits = random.between(1, 3); edits > 0; edits--) {
        const added = random.list(0, 1, () => random.pick(INPUT_PIECES));
        characters.splice(random.between(0, characters.length), random.between(0, 1), ...added);
      }
      const value = unlessRefused(() => parseValue(characters.join(''), type));
      if (value === undefined) continue;
      accepted++;
      assert.equal(parseValue(formatterFor(type)(value), type), value, characters.join(''));
    }
    assert.ok(accepted > STATEMENTS / 20 && accepted < STATEMENTS, `${sql} took ${accepted}`);
  }
});

const MARK = 'globalThis.escaped=1';
const LOOKS_LIKE_CODE = [
  `'+(${MARK})+'`,
  `"+(${MARK})+"`,
  `\`+(${MARK})+\``,
  `\${${MARK}}`,
  `*/${MARK};/*`,
  `\n${MARK}//`,
  `\u2028${MARK}//`,
  `/.test(${MARK})||/`,
  `\\'+(${MARK})//`,
  `);${MARK};(`,
  '$&$1$`',
  '__proto__',
  'constructor',
  'toString',
  'return',
];

test('names and strings that look like JavaScript stay data', () => {
  const rook = startRook(join(scratchDirectory(), 'data'));
  const rows = (sql) => {
    const outcome = rook.run(sql);
    assert.is(outcome.message, undefined, `${sql}: ${outcome.message}`);
    return outcome.rows;
  };
  for (const text of LOOKS_LIKE_CODE) {
    const name = `"${text.replaceAll('"', '""')}"`;
    const string = quoteLiteral(text);
    const pattern = quoteLiteral(`%${text.replace(/[\\%_]/g, '\\$&')}%`);
    rows(`CREATE TABLE ${name} (n int, ${name} text DEFAULT ${string} CHECK (${name} = ${string}))`);
    rows(`INSERT INTO ${name} (n) VALUES (1)`);
    const queries = [
      `SELECT ${name} AS ${name} FROM ${name} AS ${name} WHERE ${name}.${name} = ${string}`,
      `SELECT ${name} FROM ${name} WHERE ${name} IN (${string}, 'x') AND ${name} LIKE ${pattern} AND ${name} >= ${string}`,
      `SELECT ${name} FROM ${name} WHERE ${name} ~ ('***=' || ${string}) GROUP BY ${name} ORDER BY ${name}`,
      `SELECT CASE ${name} WHEN ${string} THEN ${string} END FROM ${name} JOIN ${name} other USING (${name})`,
      `WITH ${name} (${name}) AS (SELECT ${string}) SELECT max(${name}) OVER ${name} FROM ${name} WINDOW ${name} AS ()`,
      `UPDATE ${name} SET ${name} = replace(${name}, ${string}, ${string}) RETURNING ${name}`,
    ];
    for (const sql of queries) assert.equal(rows(sql), [[text]], sql);
    rows(`CREATE INDEX ON ${name} (${name})`);
    for (const sql of queries) assert.equal(rows(sql), [[text]], sql);
  }
  rook.close();
  assert.is(globalThis.escaped, undefined);
});

test.run();
