/** The log, index pages, the trace and their help: as tables, in a batch, and as views. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/index.js';
import { inspectionTopics, SUBJECTS } from '../../src/shell/backslash/storage-topics.js';
import { readTree } from '../../src/shell/inspect/index-tree.js';
import { readChange, readLog } from '../../src/shell/inspect/log-diagram.js';
import { LogView } from '../../src/shell/inspect/log-view.js';
import { PagesView } from '../../src/shell/inspect/pages-view.js';
import { openTableFile } from '../../src/shell/inspect/table-file.js';
import { TreeView } from '../../src/shell/inspect/tree-view.js';
import { displayWidth } from '../../src/shell/text/display-text.js';
import { PLAIN } from '../../src/shell/text/palette.js';
import { rookdb } from '../support/batch.js';
import { scriptFile } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('storage views');
const SIZE = { columns: 80, rows: 24 };
const BIRDS = "CREATE TABLE birds (id INT PRIMARY KEY, name TEXT); INSERT INTO birds VALUES (1, 'rook'); CHECKPOINT;";
let deep;

const rows = (session, sql) => session.collect(sql, []).rows;
const batch = (script, ...flags) => rookdb(['-q', ...flags, scriptFile(script)]);

function sessionAfter(script, directory = scratchDirectory()) {
  const session = Session.open(directory);
  for (const sql of script.split(';').filter(Boolean)) session.execute(sql);
  return session;
}

const treeView = (index) => new TreeView(openTableFile(deep, index), readTree(deep, index), PLAIN);

function after(view, keys) {
  for (const name of keys) {
    view.draw(SIZE);
    assert.ok(view.press({ name }, SIZE));
  }
  const { body, status } = view.draw(SIZE);
  return [...body, status].join('\n');
}

test.before(() => {
  deep =
    sessionAfter(`CREATE TABLE "t\x1b" (k TEXT, n INT) WITH (page_size = 4096); CREATE INDEX deep ON "t\x1b" (k, n DESC);
    INSERT INTO "t\x1b" SELECT repeat('日', 150 + g % 40) || E'\\x1b', g FROM generate_series(1, 300) g;
    CREATE TABLE bare (id INT PRIMARY KEY)`);
});
test.after(() => deep.close());

test('rook_wal accounts for every byte of the log, and names dropped tables', () => {
  const session = sessionAfter(`${BIRDS}UPDATE birds SET name = 'crow'; DROP TABLE birds`);
  assert.equal(rows(session, 'SELECT transaction, kind, relation, page, catalog_changes FROM rook_wal ORDER BY 1, 4'), [
    [1, 'page', 'birds', 0, null],
    [1, 'page', 'birds', 1, null],
    [1, 'commit', null, null, null],
    [2, 'commit', null, null, 'remove birds'],
  ]);
  const total = 'SELECT min(log_offset) + sum(length) = (SELECT log_bytes FROM rook_checkpoint) FROM rook_wal';
  assert.equal(rows(session, total), [[true]]);
  session.execute('CHECKPOINT');
  assert.equal(rows(session, 'SELECT * FROM rook_wal'), []);
  session.close();
});

test('rook_wal follows savepoints, and keeps to its snapshot', () => {
  const directory = scratchDirectory();
  const writer = sessionAfter(`${BIRDS}DELETE FROM birds; SET buffer_manager = off; BEGIN; SAVEPOINT s`, directory);
  const reader = sessionAfter('BEGIN', directory);
  const counts = (session) => rows(session, 'SELECT max(transaction), bool_and(committed) FROM rook_wal')[0];
  writer.execute("INSERT INTO birds VALUES (2, 'jay')");
  for (const session of [writer, reader]) assert.equal(counts(session), [2, false]);
  writer.execute('ROLLBACK TO s');
  assert.equal(counts(writer), [1, true]);
  for (const sql of ["INSERT INTO birds VALUES (3, 'tit')", 'COMMIT']) writer.execute(sql);
  assert.equal([...counts(writer), ...counts(reader)], [2, true, 1, true]);
  for (const session of [reader, writer]) session.close();
});

test("a record's images are the page before and after", () => {
  const session = sessionAfter(BIRDS);
  const page = () => rows(session, "SELECT * FROM rook_page_bytes('birds', 1)")[0][0];
  for (const name of ['from the file', 'from the log']) {
    const before = page();
    session.execute(`UPDATE birds SET name = '${name}'`);
    const [[record]] = rows(session, "SELECT max(record) FROM rook_wal WHERE relation = 'birds' AND page = 1");
    assert.equal(readChange(session, record), { old_bytes: before, bytes: page() });
  }
  session.close();
});

test('\\wal prints the log, and the bytes that a record changed', () => {
  const { stdout, stderr } = batch(`${BIRDS} UPDATE birds SET name = 'book';\n\\wal\n\\wal 1\n\\wal 3\n\\wal 4`);
  assert.match(stdout, /3 records · 1 commit\n█░+ <1% of the way[^]*1 +┌ birds, page 1\n.*│ birds, page 0\n.*└ COMMIT/);
  assert.match(stdout, /1 byte changed[^]*^ 8176 .* 04 62 6f 6f 6b .*book\n {2}was {37}72\n/m);
  assert.match(stderr, /no record 4[^]*1 to 3/);
});

test("an index's items hold each row once, in order, under the right children", () => {
  const pages = readTree(deep, 'deep');
  assert.ok(pages[0].level >= 2);
  const itemsOf = (page) => rows(deep, `SELECT child_page, row_ctid::text FROM rook_index_items('deep', ${page})`);
  const under = (page) => itemsOf(page).flatMap(([child, ctid]) => (child === null ? [ctid] : under(child)));
  assert.equal(under(1), rows(deep, 'SELECT ctid::text FROM "t\x1b" ORDER BY k, n DESC').flat());
});

test('\\pages prints an index', () => {
  const { stdout, stderr } = batch(`${BIRDS}\n\\pages birds_pkey\n\\pages birds_pkey 1\n\\pages birds_pkey 2`);
  assert.match(stdout, /B\+tree · 1 row[^]*leaf · 1 entry[^]*\(1,0\) +\(1\) +01 80 00 00 01 00 00 00 01 00 00/);
  assert.match(stderr, 'index "birds_pkey" has no page 2');
});

test('the tree leads down to a row, and Escape leads back', () => {
  const view = treeView('deep');
  const leaf = after(view, [...Array(readTree(deep, 'deep')[0].level).fill('down'), 'end']);
  assert.match(leaf, /╔═ page \d+[^]*page 1 › \d+ › \d+/);
  const entry = after(view, ['enter', 'end']);
  const [[last]] = rows(deep, 'SELECT ctid::text FROM "t\x1b" ORDER BY k DESC, n LIMIT 1');
  assert.match(after(view, ['enter']), `ctid ${last} · live`);
  assert.equal([after(view, ['escape']), after(view, ['escape'])], [entry, leaf]);
  assert.not(view.press({ name: 'escape' }, SIZE));
});

test('whatever the keys and the size, a picture fits the screen and holds no control character', () => {
  const log = readLog(deep);
  const views = [
    () => new LogView(log, (record) => readChange(deep, record), PLAIN),
    () => new LogView(log, (record) => readChange(deep, record), PLAIN, 1),
    ...['deep', 'bare_pkey'].flatMap((name) => [
      () => treeView(name),
      () => new PagesView(openTableFile(deep, name), PLAIN, 1),
    ]),
  ];
  const key = fc.constantFrom('up', 'down', 'left', 'right', 'enter', 'enter', 'backspace', 'home', 'end');
  const size = fc.record({ columns: fc.integer({ min: 40, max: 200 }), rows: fc.integer({ min: 20, max: 50 }) });
  const steps = fc.array(fc.tuple(key, size), { minLength: 4, maxLength: 10 });
  const property = fc.property(fc.constantFrom(...views), steps, (make, pressed) => {
    const view = make();
    for (const [name, at] of pressed) {
      view.press({ name }, at);
      const { body } = view.draw(at);
      assert.ok(body.length <= at.rows - 2, body.join('\n'));
      for (const line of body) assert.ok(displayWidth(line) <= at.columns && !line.includes('\x1b'), line);
    }
  });
  fc.assert(property, { seed: 17, numRuns: 50 });
});

test('\\trace tells the steps in order, briefly, and not in the output that a program reads', () => {
  const script = `CREATE TABLE t (s TEXT) WITH (extent_pages = 2);
    INSERT INTO t VALUES (repeat('a', 4000)), (repeat('b', 4000)); DELETE FROM t WHERE s < 'b';
    \\trace on
    INSERT INTO t VALUES (repeat('c', 4000)), (repeat('d', 4000));
    SET buffer_manager = off; UPDATE t SET s = s; CHECKPOINT;
    \\trace off
    INSERT INTO t VALUES ('e'); SELECT count(*) FROM t;`;
  const { stdout, stderr } = batch(script, '--format', 'csv');
  assert.is(stdout, 'count\n4\n');
  assert.match(stderr, /^compact +t: page 1\nextend +t: .*\nlog +3 page images and a commit.*\nsync +wal.log/);
  assert.match(stderr, /^evict +t: page \d, dirty[^]*^checkpoint /m);
  assert.not.match(stderr.slice(stderr.indexOf('checkpoint')), /^log /m);
});

test('\\h knows the subjects and the inspection tables, and their examples run', () => {
  const [subjects, tables] = [SUBJECTS, inspectionTopics()].map((topics) => topics.map(({ example }) => example));
  const { code, stderr } = batch([...subjects, ...tables].join('\n'));
  assert.is(code, 0, stderr);
  assert.match(batch('\\h').stdout, /recovery[^]*rook_wal|rook_wal[^]*recovery/);
  assert.match(batch('\\h checkpoint').stdout, /^CHECKPOINT[^]*^checkpoint\n.*newest image/m);
  assert.match(batch('\\h ROOK_ITEMS').stdout, "rook_items('birds', 1)");
});

test.run();
