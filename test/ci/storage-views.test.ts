/** The views of the log and of an index, end to end, in a terminal of 80 by 24. */
import { execFileSync } from 'node:child_process';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';
import { Terminal } from '../support/terminal.js';

const test = suite('storage views in a terminal');
const AT_PROMPT = /^main\*?>(?![^])/m;
const BIRDS =
  "CREATE TABLE birds (id INT PRIMARY KEY, name TEXT); INSERT INTO birds SELECT n, 'bird ' || n FROM generate_series(1, 2000) n; CHECKPOINT;";

function inShell(title, body) {
  test(title, async () => {
    const terminal = new Terminal(scratchDirectory(), 80, 24);
    const type = (line, answer) => (terminal.type(`${line}\n`), terminal.waitFor(answer));
    const press = (keys, answer) => (terminal.press(...keys.split(' ')), terminal.waitFor(answer));
    try {
      await terminal.waitFor(/\$/);
      await type('rookdb', AT_PROMPT);
      await type(BIRDS, /^CHECKPOINT\nmain>/m);
      await body({ terminal, type, press });
    } finally {
      terminal.close();
    }
  });
}

inShell('\\wal opens a record, and the trace and help fit', async ({ type, press }) => {
  await type('\\wal', /Write-ahead log · empty[^]*main>/);
  await type('\\trace on', /trace is on/);
  await type(
    "UPDATE birds SET name = 'Bird 1' WHERE id = 1;",
    /^log +2 page images[^]*^sync +wal.log \(commit\)\nmain>/m,
  );
  await type('\\wal', /> +3 .*└ COMMIT[^]*record 3 of 3/);
  assert.match(await press('Up Up Enter', /Esc log/), /birds, page 1 · 1 byte changed[^]*Bird 1\n +was +62$/m);
  await press('Escape', /Write-ahead log · 3 records/);
  await press('q', AT_PROMPT);
  await type('\\h recovery', /last whole commit[^]*FROM rook_wal/);
});

inShell('\\tree and \\pages lead down to a row', async ({ type, press }) => {
  await type('\\tree birds_pkey', /╔═ page 1 /);
  await press('Down Right', /╔═ page 3 [^]*page 1 › 3/);
  const [, id] = /^> .* \((\d+)\) /m.exec(await press('Enter Down', /slot 1 of/));
  await press('Enter', new RegExp(`^> .*\\(${id}, 'bird ${id}'\\)[^]*Esc index`, 'm'));
  await press('q', AT_PROMPT);
  await type('\\pages birds_pkey', /H\[I\]█/);
  await press('Enter', /least key/);
  await press('Enter', /page 2 · leaf[^]*Esc parent/);
  await press('Escape', /least key/);
  await press('q', AT_PROMPT);
});

inShell('the shell tells of a crash when it starts', async ({ terminal, type }) => {
  await type('DELETE FROM birds WHERE id = 1;', /DELETE 1\nmain>/);
  const rookdb = execFileSync('pgrep', ['-P', String(terminal.fact('pane_pid'))], { encoding: 'utf8' });
  process.kill(Number.parseInt(rookdb), 'SIGKILL');
  await terminal.waitFor(/Killed[^]*\$$/);
  terminal.type('clear; rookdb\n');
  await terminal.waitFor(/NOTICE: .*recovered 1 commit[^]*main>/);
});

test.run();
