import fc from 'fast-check';
import { render } from 'ink-testing-library';
import { createElement } from 'react';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/index.js';
import { displayWidth } from '../../src/shell/text/display-text.js';
import { PLAIN } from '../../src/shell/text/palette.js';
import { drawBuffers } from '../../src/shell/inspect/buffers.js';
import { drawTree } from '../../src/shell/inspect/index-tree.js';
import { PagesView } from '../../src/shell/inspect/pages-view.js';
import { drawStaticMap, drawStaticPage } from '../../src/shell/inspect/static-pages.js';
import { openTableFile } from '../../src/shell/inspect/table-file.js';
import { DisplayContext } from '../../src/shell/interactive/components/display.js';
import { FullScreenView } from '../../src/shell/interactive/components/full-screen-view.js';
import { Running } from '../../src/shell/interactive/components/running.js';
import { FetchedRows } from '../../src/shell/pager/fetched-rows.js';
import { Pager } from '../../src/shell/pager/pager.js';
import { INT, TEXT } from '../../src/types/sql-type.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('views');
const SIZE = { columns: 80, rows: 24 };
const CANVAS = { width: 80, palette: PLAIN, cuts: false };
let session;

test.before(() => {
  session = Session.open(scratchDirectory());
  for (const sql of [
    'CREATE TABLE birds (id INT, name TEXT)',
    "INSERT INTO birds VALUES (1, 'rook'), (2, 'raven'), (3, E'\\x1b[2J日本')",
    'DELETE FROM birds WHERE id = 2',
    'CREATE TABLE many (id INT PRIMARY KEY, filler TEXT) WITH (page_size = 4096, extent_pages = 4)',
    "INSERT INTO many SELECT g, repeat('x', CASE WHEN g = 2000 THEN 10000 ELSE 80 END) FROM generate_series(1, 2000) g",
    "CREATE TABLE slots (id INT) WITH (layout = 'fixed', slots_per_page = 10)",
    'INSERT INTO slots SELECT generate_series FROM generate_series(1, 9)',
    'DELETE FROM slots WHERE id = 3',
    'CREATE TABLE bare (id INT)',
  ])
    session.execute(sql);
});
test.after(() => session.close());

function rendered(component, props, size = SIZE) {
  const display = { ...size, palette: PLAIN, placeCursor() {} };
  const { lastFrame, unmount } = render(
    createElement(DisplayContext, { value: display }, createElement(component, props)),
  );
  const picture = lastFrame();
  unmount();
  return picture;
}

/** The screen after the keys. */
function after(view, keys, size = SIZE) {
  for (const name of keys) {
    view.draw(size);
    assert.ok(view.press({ name }, size));
    while (view.work?.());
  }
  return rendered(FullScreenView, { picture: view.draw(size) }, size);
}

const pagesOf = (table, page?) => new PagesView(openTableFile(session, table), PLAIN, page);

function pagerOver(count, text) {
  const state = { made: 0, isClosed: false };
  function* batches() {
    try {
      while (state.made < count) yield Array.from({ length: 10 }, () => [++state.made, text]);
    } finally {
      state.isClosed = true;
    }
  }
  const rows = new FetchedRows({
    fields: [
      { name: 'n', type: INT },
      { name: 'text', type: TEXT },
    ],
    batches: batches(),
  });
  return { pager: new Pager(rows, PLAIN), rows, state };
}

test('the pager fetches only what is looked at, and ends the statement when closed', () => {
  const { pager, rows, state } = pagerOver(Infinity, null);
  const lines = after(pager, [' ', 'down']).split('\n');
  assert.equal([lines.length, lines[0], lines[3], lines[22]], [24, '   n │ text', '  21 │ NULL', ' rows 21-39 of 40+']);
  assert.not(pager.press({ name: 'q' }, SIZE));
  rows.close();
  assert.equal(state, { made: 40, isClosed: true });
});

test('the pager scrolls sideways to the end of a long value', () => {
  const { pager } = pagerOver(10, `${'日'.repeat(100)}end`);
  assert.match(after(pager, []), /^ +1 │ 日+ ?›$/m);
  assert.match(after(pager, Array(6).fill('right')), /^‹ ?日+end$/m);
  assert.match(after(pager, ['0']), /^ +1 │ /m);
});

test('the pager reads back rows that it has put on disk', () => {
  const { pager, rows } = pagerOver(6000, 'x'.repeat(1000));
  assert.match(after(pager, ['G']), /^ 6000 │[^]*rows 5,982-6,000 of 6,000 /m);
  assert.match(after(pager, Array(20).fill('b')), /^ 5602 │ x+›$/m);
  rows.close();
});

test('the map marks kinds and extents, and arrows move over it', () => {
  const screen = after(pagesOf('many'), ['right', 'right']);
  assert.match(screen, /^ +0 │H █ █\[█\]█ █ █ █│█ /m);
  assert.match(screen, /O.O/);
  assert.match(after(pagesOf('many'), ['down']), ' page 33 · extent 8 · slotted');
});

test("a slotted page shows its ItemIds, its hole, and the selected tuple's bytes", () => {
  const screen = after(pagesOf('birds'), ['enter']);
  assert.match(screen, 'lower 32 · upper 8155');
  assert.match(screen, /·▒{16}x{11}█{10} ×32 zoom/);
  assert.match(screen, /^> +0 +8182 +10 +live +\(1, 'rook'\)\n +1 +8171 +0 +dead$/m);
  assert.match(screen, /^ +name +8187 +04 72 6f 6f 6b +rook$/m);
  assert.not.match(after(pagesOf('birds', 1), ['end']), '\x1b');
});

test('a fixed page shows its bitmap', () => {
  assert.match(after(pagesOf('slots', 1), ['down', 'down']), /bitmap +0 11011111 10[^]*^> +2 .* free$/m);
});

test('Enter follows an overflow chain, and Escape goes back to the map', () => {
  const [[ctid]] = session.collect('SELECT ctid::text FROM many WHERE id = 2000', []).rows;
  const view = pagesOf('many', Number(/\d+/.exec(ctid)));
  assert.match(after(view, ['end', 'enter']), /· overflow · next page[^]*78 78 78/);
  assert.match(after(view, ['escape']), '[O]');
});

test('whatever the keys and the size, a picture fits the screen', () => {
  const key = fc.constantFrom('up', 'down', 'left', 'right', 'enter', 'backspace', 'tab', 'home', 'end', 'page-down');
  const size = fc.record({ columns: fc.integer({ min: 40, max: 200 }), rows: fc.integer({ min: 20, max: 50 }) });
  const table = fc.constantFrom('birds', 'many', 'slots', 'bare');
  const property = fc.property(table, fc.array(fc.tuple(key, size), { maxLength: 8 }), (name, steps) => {
    const view = pagesOf(name);
    for (const [pressed, at] of steps) {
      view.press({ name: pressed }, at);
      const { body } = view.draw(at);
      assert.ok(body.length <= at.rows - 2, body.join('\n'));
      for (const line of body) assert.ok(displayWidth(line) <= at.columns, line);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 80 });
});

test('the static forms have every page and every item', () => {
  const file = openTableFile(session, 'MANY');
  const rows = [...drawStaticMap(file, CANVAS)].slice(1, -1);
  assert.is(rows.join('').match(/[HMOF·░▒▓█]/g).length, file.pages);
  const items = [...drawStaticPage(file, 1, CANVAS)].filter((line) => line.endsWith(`${'x'.repeat(80)}')`));
  assert.is(items.length, file.summaries(1, 1)[0].live_items);
  assert.throws(
    () => openTableFile(session, 'brids'),
    (error) => error.hint === 'did you mean "birds"?',
  );
});

test('a tree shows each level', () => {
  assert.match(
    drawTree(session, 'many_pkey', CANVAS).join('\n'),
    /2 levels[^]*level 1 \(root\)[^]*level 0 \(leaf\) · \d+ pages · 2,000 entries/,
  );
});

test('buffers show what a transaction has dirtied', () => {
  session.execute('BEGIN');
  session.execute("INSERT INTO birds VALUES (4, 'jay')");
  const text = drawBuffers(session, CANVAS).join('\n');
  session.execute('ROLLBACK');
  assert.match(text, /hit rate: [\d.]+%[^]*^[o\n]*D[^]*^ +2 +[12] +0 +birds /m);
});

test('a running statement shows nothing at first, then its time or its progress', () => {
  assert.is(rendered(Running, { elapsed: 20 }), '');
  assert.match(rendered(Running, { elapsed: 1500 }), '1.5 s · Ctrl-C cancels');
  const progress = { task: 'COPY t', rows: 500, fraction: 0.5, seconds: 2 };
  assert.match(rendered(Running, { elapsed: 2000, progress }), /COPY t █+░+ 50% · 500 rows · 250 rows\/s · 2 s left/);
});

test.run();
