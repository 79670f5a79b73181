/** The controller against the real engine, in the thread that the build made for it. */
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { parseArguments } from '../../src/shell/arguments.js';
import { startEngine } from '../../src/shell/engine-thread/client.js';
import { withoutStyles } from '../../src/shell/text/display-text.js';
import { PLAIN } from '../../src/shell/text/palette.js';
import { History } from '../../src/shell/interactive/history.js';
import { KeyDecoder } from '../../src/shell/io/keys.js';
import { ShellController } from '../../src/shell/interactive/shell-controller.js';
import { CLI } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('shell controller');
const WORKER = pathToFileURL(join(dirname(CLI), 'engine-worker.js'));

/** A shell that a failed test left open would keep the process alive. */
const started = [];
test.after(() => started.forEach((shell) => shell.close()));

function startShell(...args) {
  const engine = startEngine(
    parseArguments(['-D', scratchDirectory(), ...args]),
    { canDraw: true, showsErrors: true },
    () => ({ columns: 80, rows: 24 }),
    WORKER,
  );
  const seen = { printed: '', exitCode: undefined };
  let changed = () => {};
  const shell = new ShellController(
    engine,
    new History(join(scratchDirectory(), 'history'), assert.unreachable, scratchDirectory()),
    {
      palette: PLAIN,
      print: (text) => (seen.printed += withoutStyles(text)),
      changed: () => changed(),
      edit: (text) => text.replace('1', '2'),
      exit(code) {
        seen.exitCode = code;
        changed();
      },
    },
  );
  started.push(shell);
  engine.listen((event) => shell.receive(event));
  const until = (condition) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`still waiting after:\n${seen.printed}`)), 30_000);
      changed = () => condition() && resolve(clearTimeout(timer));
      changed();
    });
  const type = (text) => shell.press(new KeyDecoder().push(text));
  const ended = () => until(() => seen.exitCode !== undefined);
  return { shell, seen, type, until, ended };
}

test('keys typed ahead wait their turn, through completion and the pager', async () => {
  const { seen, type, ended } = startShell();
  type('CREATE TABLE birds AS SELECT g FROM generate_series(1, 99) g;\r');
  type('SELECT * FROM bi\t');
  type(';\rGq\x04');
  await ended();
  assert.match(seen.printed, /There are no tables yet[^]*main> SELECT \* FROM birds;\n[^]*\(first 10 of 99 rows\)/);
  assert.is(seen.exitCode, 0);
});

test('the rest of a paste is not taken for keys of the pager', async () => {
  const { shell, seen, type, until, ended } = startShell();
  type("SELECT * FROM generate_series(1, 99);\rSELECT 'quite' || 'whole';\rexit\r");
  await until(() => shell.activity.kind === 'viewing');
  type('q');
  await ended();
  assert.match(seen.printed, '│ quitewhole │');
});

test('leaving the pager in the middle of a fetch is no error', async () => {
  const { shell, seen, type, until, ended } = startShell();
  type('SELECT * FROM generate_series(1, 100000000000) g WHERE g * 2 < 2000;\rG');
  await until(() => shell.activity.kind === 'viewing' && shell.activity.picture.status.includes('fetching'));
  type('\x03\x04');
  await ended();
  assert.match(seen.printed, /\(first 10 of [\d,]+\+ rows\)\n$/);
});

test('Ctrl-C cancels a statement and keeps the transaction, and Ctrl-D warns once', async () => {
  const { shell, seen, type, until, ended } = startShell();
  type("BEGIN; SELECT 'begun'; SELECT count(*) FROM generate_series(1, 100000000000); COMMIT;\r");
  await until(() => seen.printed.includes('│ begun'));
  type('\x03');
  await until(() => shell.activity.kind === 'editing');
  assert.match(seen.printed, /canceling statement.*\n$/);
  type('\x04');
  assert.equal([shell.activity.kind, shell.session.inTransaction], ['editing', true]);
  type('\x04');
  await ended();
  assert.match(seen.printed, /a transaction is open.*\n.*rolled back\n$/);
});

test('\\e edits the unfinished statement, and runs it only once it is complete', async () => {
  const { seen, type, ended } = startShell('-q');
  type('SELECT 1\r\\e\r + 40;\rSELECT\r\\q\r');
  await ended();
  assert.match(seen.printed, /main> SELECT 2 \+ 40;\n[^]*│ +42 │/);
});

test('a database that does not exist ends the shell with 1', async () => {
  const { seen, ended } = startShell('-d', 'nowhere');
  await ended();
  assert.match(seen.printed, '"nowhere" does not exist');
  assert.is(seen.exitCode, 1);
});

test.run();
