import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { dumpDatabase } from '../../../src/executor/schema/dump.js';
import { Session } from '../../../src/executor/session.js';
import { quoteName } from '../../../src/parser/quote-name.js';
import { splitStatements } from '../../../src/parser/splitter.js';
import { scratchDirectory, suite } from '../../support/suite.js';

const test = suite('dump');
const AWKWARD = readFileSync(new URL('awkward-database.sql', import.meta.url), 'utf8');

const rowsOf = (session, sql) => [...(session.execute(sql).rows?.batches ?? [])].flat();

function load(script, directory = scratchDirectory()) {
  const session = Session.open(directory);
  for (const { text } of splitStatements(script)) rowsOf(session, text);
  return session;
}

function dumpOf(session) {
  let text = '';
  dumpDatabase(session, (part) => (text += part));
  return text;
}

test('a loaded dump has the same rows, definitions and next values', () => {
  const original = load(AWKWARD);
  const dump = dumpOf(original);
  const copy = load(dump);
  const relations = rowsOf(original, 'SELECT table_name FROM information_schema.tables').map(([name]) =>
    quoteName(name),
  );
  assert.is(relations.length, 9);
  const questions = [
    ...relations.map((name) => `TABLE ${name}`),
    'SHOW INDEXES',
    'SHOW CREATE TABLE every_type',
    'SHOW CREATE TABLE slots',
    'SELECT table_name, column_name, data_type, is_nullable, identity_generation FROM information_schema.columns ORDER BY 1, 2',
    "SELECT nextval('unused'), nextval('every_type_id_seq'), nextval('customer_customerid_seq')",
  ];
  assert.is(dumpOf(copy), dump);
  for (const sql of questions) assert.equal(rowsOf(copy, sql), rowsOf(original, sql), sql);
  assert.throws(() => rowsOf(copy, `SELECT nextval('"Ticket Numbers"')`), /reached minimum value/);
  assert.throws(() => rowsOf(copy, 'UPDATE customer SET favourite = 9'), /violates foreign key/);
  assert.not.match(dump, /[^\P{Cc}\n]/u);
  original.close();
  copy.close();
});

test('a dump that was cut short loads nothing', () => {
  const original = load('CREATE TABLE t (a INT); INSERT INTO t VALUES (1)');
  const directory = scratchDirectory();
  load(dumpOf(original).replace('COMMIT;', ''), directory).close();
  const reopened = Session.open(directory);
  assert.equal(rowsOf(reopened, 'SHOW TABLES'), []);
  original.close();
  reopened.close();
});

test('a dump is of one moment, whatever is written meanwhile', () => {
  const directory = scratchDirectory();
  const reader = load(
    'CREATE TABLE a (n INT); CREATE TABLE b (n INT); INSERT INTO a VALUES (1); INSERT INTO b VALUES (1)',
    directory,
  );
  const before = dumpOf(reader);
  const writer = Session.open(directory);
  let during = '';
  dumpDatabase(reader, (part) => {
    during += part;
    writer.execute('UPDATE b SET n = n + 1');
  });
  assert.is(during, before);
  assert.is.not(dumpOf(reader), before);
  reader.close();
  writer.close();
});

test.run();
