import { appendFileSync, chmodSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { render } from 'ink-testing-library';
import { createElement } from 'react';
import * as assert from 'uvu/assert';
import { COLOURED, PLAIN } from '../../src/shell/text/palette.js';
import { isComplete } from '../../src/shell/interactive/completeness.js';
import { DisplayContext } from '../../src/shell/interactive/components/display.js';
import { Editor } from '../../src/shell/interactive/components/editor.js';
import { History } from '../../src/shell/interactive/history.js';
import { KeyDecoder } from '../../src/shell/io/keys.js';
import { LineInput } from '../../src/shell/interactive/line-input.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('editor');
const [UP, DOWN, RIGHT, LEFT] = ['\x1b[A', '\x1b[B', '\x1b[C', '\x1b[D'];
const ctrl = (letter) => String.fromCharCode(letter.toUpperCase().charCodeAt(0) - 0x40);
const historyFile = () => join(scratchDirectory(), 'history');
const openHistory = (path = historyFile()) => new History(path, assert.unreachable, scratchDirectory());

function typed(keys, entries = []) {
  const history = openHistory();
  entries.forEach((entry) => history.add(entry));
  const input = new LineInput(history);
  const type = (text) =>
    new KeyDecoder()
      .push(text)
      .map((key) => input.press(key))
      .at(-1);
  const intent = type(keys);
  /** The text, with a bar at the cursor. */
  const state = () =>
    `${input.editor.text.slice(0, input.editor.cursor)}|${input.editor.text.slice(input.editor.cursor)}`;
  return { input, intent, type, state };
}

function draw({ input }, { columns = 40, rows = 12, palette = PLAIN, inTransaction = false } = {}) {
  let cursor;
  const display = { columns, rows, palette, placeCursor: (point) => (cursor = point) };
  const props = {
    session: { database: 'main', inTransaction },
    content: input.editor,
    menu: input.menu,
    search: input.search,
  };
  const { lastFrame, unmount } = render(
    createElement(DisplayContext, { value: display }, createElement(Editor, props)),
  );
  const drawn = { lines: lastFrame().split('\n'), cursor };
  unmount();
  return drawn;
}

test('readline keys', () => {
  const cases = [
    [`one two${ctrl('a')}X${ctrl('e')}Y`, 'Xone twoY|'],
    [`one two.three${ctrl('w')}`, 'one |'],
    ['one two.three\x1b\x7f', 'one two.|'],
    [`one two\x1bb${ctrl('k')}${ctrl('a')}${ctrl('y')}`, 'two|one '],
    [`one two${ctrl('w')}${ctrl('w')}${ctrl('y')}`, 'one two|'],
    [`one two${LEFT}${ctrl('u')}`, '|o'],
    [`one two${ctrl('a')}\x1bd`, '| two'],
    [`one two${ctrl('a')}\x1bu\x1bf`, 'ONE two|'],
    [`slee${LEFT}${LEFT}${ctrl('t')}`, 'sel|e'],
    [`ab${LEFT}${ctrl('d')}`, 'a|'],
    [`${LEFT}\x7f${ctrl('t')}${ctrl('w')}a${RIGHT}`, 'a|'],
  ];
  for (const [keys, expected] of cases) assert.is(typed(keys).state(), expected);
});

test('undo takes back a word, a kill or a paste at a time', () => {
  const { type, state } = typed(`one two${ctrl('u')}\x1b[200~a\nb\x1b[201~`);
  for (const expected of ['|', 'one two|', 'one|', '|', '|']) {
    type(ctrl('_'));
    assert.is(state(), expected);
  }
});

test('the cursor steps over whole graphemes, and is drawn at their width', () => {
  const editor = typed(`'日本👨‍👩‍👧e\u0301${LEFT}`);
  assert.equal(draw(editor), { lines: ["main> '日本👨‍👩‍👧e\u0301"], cursor: { x: 13, y: 0 } });
  editor.type('\x7f');
  assert.is(editor.state(), "'日本|e\u0301");
  assert.equal(draw(editor).cursor, { x: 11, y: 0 });
});

test('Up and Down keep their column across short and wide lines', () => {
  assert.is(typed(`日本語です\rx\rabcd${UP}${UP}`).state(), '日本|語です\nx\nabcd');
});

test('Enter runs only what is complete', () => {
  const complete = [
    'SELECT 1;',
    'SELECT 1; -- done',
    '\\dt',
    'help',
    ' EXIT ',
    '.tables',
    '',
    "COPY t FROM STDIN;\nit's\n\\.",
  ];
  const open = [
    'SELECT 1',
    "SELECT ';",
    'SELECT 1 -- ;',
    'SELECT 1; /* ;',
    'SELECT 1; SELECT',
    'COPY t FROM STDIN;\n1;',
  ];
  assert.equal([...complete, ...open].filter(isComplete), complete);
  assert.is(typed('SELECT 1\r').state(), 'SELECT 1\n|');
  assert.is(typed(`SELECT 1\r;${LEFT}\r`).intent, 'submit');
  assert.is(typed('SELECT 1\r\\e\r').intent, 'submit');
});

test('lines wrap under the prompt, and never through a wide character', () => {
  const { lines, cursor } = draw(typed("SELECT\r'abcdefgh日本語"), { columns: 18, inTransaction: true });
  assert.equal(lines, ['main*> SELECT', "    -> 'abcdefgh", '       日本語']);
  assert.equal(cursor, { x: 13, y: 2 });
});

test('a long paste shows a window that is shorter than the terminal', () => {
  const text = Array.from({ length: 400 }, (_, n) => `SELECT\t${n};`).join('\n');
  const editor = typed(`\x1b[200~${text}\x1b[201~`);
  assert.is(editor.input.editor.text, text);
  const { lines } = draw(editor);
  assert.is(lines.length, 11);
  assert.equal(lines.slice(-2), ['   -> SELECT    399;', 'line 400 of 400']);
});

test('pasted control characters are shown and not sent', () => {
  assert.equal(draw(typed('\x1b[200~a\x1b[2Jb\x1b[201~')).lines, ['main> a\\x1B[2Jb']);
});

test('colours come from the lexer', () => {
  const [line] = draw(typed("select 'from' -- 1"), { palette: COLOURED }).lines;
  for (const part of [COLOURED.blue('select'), COLOURED.green("'from'"), COLOURED.faint('-- 1')])
    assert.ok(line.includes(part), line);
});

test('history recalls whole statements, and gives the draft back', () => {
  const { type, state } = typed(`draft${UP}`, ['first;', 'SELECT\n2;']);
  assert.is(state(), 'SELECT\n2;|');
  type(UP + UP);
  assert.is(state(), 'first;|');
  type(DOWN + LEFT + UP);
  assert.is(state(), 'S|ELECT\n2;');
  type(DOWN + DOWN);
  assert.is(state(), 'draft|');
});

test('Ctrl-R searches backwards, and a failed search runs nothing', () => {
  const entries = ['SELECT 1;', 'DROP TABLE t;', 'select 2;'];
  const editor = typed(`${ctrl('r')}SEL`, entries);
  assert.equal(draw(editor).lines, ['main> select 2;', 'history search: SEL']);
  assert.is(editor.type(`${ctrl('r')}\r`), 'submit');
  assert.is(editor.state(), 'SELECT 1;|');
  assert.is(typed(`${ctrl('r')}dz\r`, entries).intent, undefined);
  assert.is(typed(`draft${ctrl('r')}drop${ctrl('g')}`, entries).state(), 'draft|');
});

test('the menu puts in the common part, and then each candidate in turn', () => {
  const editor = typed('SELECT n');
  editor.input.offer({
    start: 7,
    candidates: ['name', 'nation'].map((text) => ({ text, label: text, detail: 'text in t' })),
  });
  assert.is(editor.state(), 'SELECT na|');
  editor.type('\t\t');
  assert.equal(draw(editor).lines, [
    'main> SELECT nation',
    '             name    text in t',
    '           > nation  text in t',
  ]);
  editor.type('\r');
  assert.equal(draw(editor).lines, ['main> SELECT nation']);
});

test('the history file lasts across runs, is private, and survives a torn line', () => {
  const path = historyFile();
  openHistory(path).add("SELECT\n\t'é';");
  assert.is(statSync(path).mode & 0o777, 0o600);
  appendFileSync(path, '"torn\n');
  chmodSync(path, 0o644);
  assert.equal(openHistory(path).entries, ["SELECT\n\t'é';"]);
  assert.is(statSync(path).mode & 0o777, 0o600);
});

test('a long history file is cut to its latest entries', () => {
  const path = historyFile();
  writeFileSync(path, Array.from({ length: 5000 }, (_, n) => `"${n}"\n`).join(''));
  openHistory(path);
  const { entries } = openHistory(path);
  assert.equal([entries.length, entries.at(-1)], [2000, '4999']);
});

test('a history file that cannot be written is reported once', () => {
  const problems = [];
  const history = new History(
    join(historyFile(), 'missing', 'file'),
    (problem) => problems.push(problem),
    scratchDirectory(),
  );
  history.add('a');
  history.add('b');
  assert.equal([problems.length, history.entries], [1, ['a', 'b']]);
});

test.run();
