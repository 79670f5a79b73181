/** Work far larger than the heap, each case in a process of its own. It gives its answer or 53200, and never aborts. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('a heap of 128 MB');

/** Runs `body` with an open `db`, and returns its value or its error's code, once the session has shown that it still works. */
function inSmallHeap(body, workMemory = '4MB') {
  const program = `
    import { open } from ${JSON.stringify(pathToFileURL(resolve('dist/index.js')).href)};
    const db = open(${JSON.stringify(scratchDirectory())});
    db.exec("SET work_mem = '${workMemory}'");
    const firstRow = (sql) => db.query(sql, [], { rowMode: 'array' }).rows[0].map(Number);
    let outcome;
    try {
      outcome = (() => { ${body} })();
    } catch (error) {
      outcome = error.code ?? error.message;
    }
    const after = firstRow('SELECT count(DISTINCT i) FROM generate_series(1, 50000) i');
    db.close();
    console.log(JSON.stringify({ outcome, after }));`;
  const flags = ['--max-old-space-size=128', '--input-type=module'];
  const { status, stdout, stderr } = spawnSync(process.execPath, flags, { input: program, encoding: 'utf8' });
  assert.is(status, 0, stderr);
  const { outcome, after } = JSON.parse(stdout);
  assert.equal(after, [50000]);
  return outcome;
}

const firstRowOf = (sql, workMemory?) => inSmallHeap(`return firstRow(${JSON.stringify(sql)});`, workMemory);
const series = (count, alias = 'i') => `generate_series(1, ${count}) ${alias}`;
const sumTo = (count) => (count * (count + 1)) / 2;

/** 800 different values of 200 kB. `upper` makes V8 lay each one out. */
const WIDE = `(SELECT i, upper(rpad(i::text, 200000, 'x')) AS s FROM ${series(800)})`;
const WIDE_BYTES = 800 * 200_000;

const ANSWERS = {
  'a grouped string_agg': [
    `SELECT sum(length(a)) FROM (SELECT string_agg(lpad(i::text, 99), ',') a FROM ${series(1_500_000)} GROUP BY i % 100) s`,
    [150_000_000 - 100],
  ],
  'max of wide values': [`SELECT sum(length(m)) FROM (SELECT max(s) m FROM ${WIDE} w GROUP BY i) s`, [WIDE_BYTES]],
  'a sort of wide values': [
    `SELECT sum(length(s)) FROM (SELECT s FROM ${WIDE} w ORDER BY s OFFSET 1) s`,
    [WIDE_BYTES - 200_000],
  ],
  'the top of wide values': [`SELECT i FROM ${WIDE} w ORDER BY s DESC LIMIT 3`, [9]],
  'short pieces of wide values': [`SELECT count(*) FROM (SELECT DISTINCT left(s, 20) FROM ${WIDE} w) s`, [800]],
  'DISTINCT and mode of wide values': [
    `SELECT count(DISTINCT s), length(mode() WITHIN GROUP (ORDER BY s)) FROM ${WIDE} w`,
    [800, 200_000],
  ],
  'a percentile': [`SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY i) FROM ${series(2_000_000)}`, [1_000_000.5]],
  'a window of two million rows': [
    `SELECT sum(r), max(t), min(n) FROM (SELECT rank() OVER w r, sum(i) OVER (w ROWS 100 PRECEDING) t,
      count(*) OVER (w RANGE BETWEEN 5 PRECEDING AND UNBOUNDED FOLLOWING) n FROM ${series(2_000_000)} WINDOW w AS (ORDER BY i)) s`,
    [sumTo(2_000_000), 101 * 1_999_950, 6],
  ],
  'a window over wide values': [
    `SELECT sum(length(p)) FROM (SELECT lag(s, 100) OVER (ORDER BY i) p FROM ${WIDE} w) s`,
    [700 * 200_000],
  ],
  'a join whose rows share one key': [
    `SELECT count(*), sum(length(s)) FROM ${series(3000, 'a')} LEFT JOIN ${WIDE} w ON a = i / 1000 + 1`,
    [2999 + 800, WIDE_BYTES],
  ],
  'a join without keys': [
    `SELECT count(*), sum(length(s)) FROM ${series(2, 'a')} FULL JOIN ${WIDE} w ON a > i`,
    [801, WIDE_BYTES],
  ],
  'a correlated subquery': [
    `SELECT sum((SELECT length(s) FROM (SELECT * FROM ${WIDE} w OFFSET 0) b WHERE i = a)) FROM ${series(1000, 'a')}`,
    [WIDE_BYTES],
  ],
  'NOT IN': [
    `SELECT count(*) FROM ${series(10_000)} WHERE i * 500 NOT IN (SELECT j FROM ${series(3_000_000, 'j')})`,
    [4000],
  ],
  'NOT IN of rows': [
    `SELECT count(*) FROM ${series(810, 'a')} WHERE (a, upper(rpad(a::text, 200000, 'x'))) NOT IN ${WIDE}`,
    [10],
  ],
  'a recursive UNION': [
    `WITH RECURSIVE r(n, s) AS (SELECT 0, '' UNION SELECT n % 8000 + 1, upper(rpad((n % 8000)::text, 20000, 'x')) FROM r) SELECT count(*) FROM r`,
    [8001],
  ],
};

for (const [name, [sql, expected]] of Object.entries(ANSWERS))
  test(`${name} gives its answer`, () => assert.equal(firstRowOf(sql), expected));

test('a work_mem larger than the heap is held to a share of it', () => {
  const [sql, expected] = ANSWERS['a sort of wide values'];
  assert.equal(firstRowOf(sql, '2GB'), expected);
});

test('wide rows are stored, changed and returned', () => {
  const body = `
    db.exec(${JSON.stringify(`CREATE TABLE t AS ${WIDE}`)});
    let bytes = 0;
    for (const { s } of db.prepare('UPDATE t SET s = lower(s) RETURNING s').iterate()) bytes += s.length;
    return bytes;`;
  assert.is(inSmallHeap(body), WIDE_BYTES);
});

const REFUSALS = {
  'a huge value': "SELECT upper(repeat('x', 120000000))",
  'a huge padding': "SELECT upper(lpad('x', 50000000, 'ы'))",
  'many large values': `SELECT ${[...'abcdefgh'].map((letter) => `upper(repeat('${letter}', 20000000))`)}`,
  'a huge string_agg': `SELECT length(string_agg(lpad(i::text, 99), ',')) FROM ${series(1_200_000)}`,
  'a result of many rows': `SELECT i, i::text, now() FROM ${series(5_000_000)}`,
  'a result that fills pages badly': `SELECT upper(rpad(i::text, 90000, 'x')) FROM ${series(2000)}`,
  'a result of wide rows': `SELECT s FROM ${WIDE} w`,
};

for (const [name, sql] of Object.entries(REFUSALS))
  test(`${name} gets 53200`, () => assert.is(firstRowOf(sql), '53200'));

test('garbage, and what the program itself holds, fail no statement', () => {
  const body = `
    globalThis.held = Array.from({ length: 90 }, () => new Array(131072).fill(0));
    const counts = [];
    for (let round = 0; round < 8; round++) counts.push(db.query('SELECT i FROM ${series(30_000)}').rowCount);
    counts.push(...firstRow(${JSON.stringify(`SELECT sum(length(s)) FROM ${WIDE} w`)}));
    globalThis.held = undefined;
    return counts;`;
  assert.equal(inSmallHeap(body), [...Array(8).fill(30_000), WIDE_BYTES]);
});

test.run();
