import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/index.js';
import { complete } from '../../src/shell/completion/complete.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('completion');
const files = scratchDirectory();
let session;

test.before(() => {
  mkdirSync(join(files, 'data'));
  writeFileSync(join(files, "dan's list.csv"), '');
  session = Session.open(scratchDirectory());
  session.execute('CREATE DATABASE shop');
  session.execute('CREATE TABLE students (id INT PRIMARY KEY, name TEXT, "Final Mark" INT)');
  session.execute('CREATE TABLE staff (id INT, nickname TEXT)');
});
test.after(() => session.close());

/** The bar is the cursor. */
const offered = (marked) =>
  complete(session, marked.replace('|', ''), marked.indexOf('|')).candidates.map(({ text }) => text);

const CASES = {
  keywords: [
    ['sel|', 'select'],
    ['SELECT 1; INS|', 'INSERT'],
    ['SELECT * FR|', 'FROM'],
    ['SELECT * FROM staff WH|', 'WHERE'],
    ['SELECT * FROM staff ORDER |', 'BY'],
    ['CREATE T|', 'TABLE'],
    ["COPY staff FROM 'f' (DEL|", 'DELIMITER'],
  ],
  'databases, tables and indexes': [
    ['USE s|', 'shop'],
    ['SELECT * FROM ST|', 'staff', 'students'],
    ['SELECT * FROM staff a, stu|', 'students'],
    ['CREATE INDEX i ON sta|', 'staff'],
    ['DROP TABLE IF EXISTS sta|', 'staff'],
    ['DROP INDEX |', 'students_pkey'],
    ['SELECT * FROM rook_b|', 'rook_buffers'],
  ],
  'the columns of the tables in the statement': [
    ['SELECT n| FROM students', 'name'],
    ['SELECT * FROM staff; SELECT n| FROM students; SELECT * FROM staff', 'name'],
    ['SELECT * FROM students s JOIN staff AS t ON n|', 'name', 'nickname'],
    ['SELECT t.| FROM students s JOIN staff AS t ON true', 'id', 'nickname'],
    ['SELECT students.f| FROM students', '"Final Mark"'],
    ['SELECT * FROM students WHERE "Fi|', '"Final Mark"'],
    ['INSERT INTO staff (id, n|', 'nickname'],
    ['UPDATE staff SET n|', 'nickname'],
    ['SELECT count(n|) FROM staff', 'nickname'],
    ['SELECT pup| FROM students pupil', 'pupil'],
    ['SELECT x.| FROM missing x'],
  ],
  'functions, types and settings': [
    ['SELECT date_tr|', 'date_trunc'],
    ['CREATE TABLE t (a varc|', 'varchar'],
    ['SELECT 1::smalli|', 'smallint'],
    ['SET work|', 'work_mem'],
  ],
  'file paths': [
    [`COPY staff FROM '${files}/da|`, `${files}/dan''s list.csv`, `${files}/data/`],
    [`SELECT * FROM read_csv('${files}/dat|')`, `${files}/data/`],
    [`\\i ${files}/dan|`, `'${files}/dan''s list.csv'`],
    [`\\copy staff from '${files}/dat|`, `${files}/data/`],
  ],
  commands: [
    ['\\pag|', '\\pages', '\\pager'],
    ['\\pages stu|', 'students', 'students_pkey'],
    ['\\format n|', 'ndjson'],
    ['\\h create t|', 'CREATE TABLE'],
  ],
  'nothing in comments and strings': [
    ['-- sel|'],
    ['SELECT /* FROM st| */'],
    ['/* \n\\pa|'],
    ["SELECT 'st|"],
    ['SELECT 1 -- |'],
  ],
};

for (const [title, cases] of Object.entries(CASES)) {
  test(title, () => cases.forEach(([marked, ...expected]) => assert.equal(offered(marked), expected, marked)));
}

test('any half-typed text gets an answer', () => {
  const word = fc.constantFrom(
    ...`SELECT FROM COPY CREATE TABLE ON AS staff ( ) , . ; ' " \\ \\d -- /* :: $1 1 \n`.split(' '),
    ' ',
  );
  const property = fc.property(
    fc.array(word, { maxLength: 8 }),
    fc.constantFrom('', ' '),
    fc.nat(),
    (words, gap, position) => {
      const text = words.join(gap);
      const cursor = position % (text.length + 1);
      assert.ok(complete(session, text, cursor).start <= cursor);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test.run();
