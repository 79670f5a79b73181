/** The interactive shell, end to end, at two sizes and with CI=true. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';
import { Terminal } from '../support/terminal.js';

const test = suite('terminal');
const ENDLESS = 'SELECT count(*) FROM generate_series(1, 100000000000) g WHERE g % 7 = 9;';
const AT_PROMPT = /^main\*?>(?![^])/m;
const BIRDS =
  "CREATE TABLE birds (id INT PRIMARY KEY, name TEXT); INSERT INTO birds VALUES (1, 'rook'), (2, 'raven');\n";

function inTerminal(title, { columns = 80, rows = 24, variables = {}, command = 'rookdb' }, body) {
  test(`${title} (${[`${columns}x${rows}`, ...Object.keys(variables)].join(', ')})`, async () => {
    const directory = scratchDirectory();
    const terminal = new Terminal(directory, columns, rows, variables);
    /** Types a line, and waits for the answer and the next prompt. */
    const run = (text, answer) => {
      terminal.type(text);
      return terminal.waitFor(new RegExp(`${answer.source}[^]*${AT_PROMPT.source}`, 'm'));
    };
    try {
      await terminal.waitFor(/\$/);
      terminal.type(`${command}\n`);
      if (command.endsWith('rookdb')) await terminal.waitFor(AT_PROMPT);
      await body({ terminal, run, directory, columns, rows });
    } finally {
      terminal.close();
    }
  });
}

const linesOf = (text, pattern) => text.split('\n').filter((line) => pattern.test(line));

for (const setup of [{}, { columns: 200, rows: 50 }, { variables: { CI: 'true' } }]) {
  inTerminal('typing and editing', setup, async ({ terminal, run }) => {
    assert.match(terminal.screen(), 'There are no tables yet');
    terminal.type("SELECT '日本x");
    terminal.press('BSpace', 'Left');
    await terminal.waitFor(/main> SELECT '日本$/);
    terminal.type('👍');
    await terminal.waitFor(/日👍本/);
    assert.is(terminal.fact('cursor_x'), 18);
    terminal.press('C-e');
    assert.match(await run("' AS a,\n6 * 7 AS b;\n", /1 row/), /│ 日👍本 │ +42 │/);
  });

  inTerminal('pastes', setup, async ({ terminal, run }) => {
    const inserts = (first) =>
      Array.from({ length: 400 }, (_, n) => `INSERT INTO t\tVALUES (${first + n}, 'a\tb');\n`).join('');
    await run('CREATE TABLE t (n INT, s TEXT); BEGIN;\n', /BEGIN/);
    terminal.paste(inserts(0));
    await terminal.waitFor(/line 401 of 401/);
    terminal.press('Enter');
    terminal.type(inserts(400));
    await run("SELECT count(DISTINCT n) FROM t WHERE s = E'a\\tb';\n", /│ +800 │/);
  });

  inTerminal('history', setup, async ({ terminal, run, directory }) => {
    await run("SELECT 'first'\nAS word;\nSELECT 'second';\n", /│ second/);
    terminal.press('C-d');
    await terminal.waitFor(/\$$/);
    assert.is(statSync(join(directory, '.rookdb_history')).mode & 0o777, 0o600);
    await run('clear; rookdb\n', /(?<![^])RookDB/);
    terminal.press('Up', 'Up');
    await terminal.waitFor(/main> SELECT 'first'\n +-> AS word;$/);
    terminal.press('C-c', 'C-r');
    await run('seco\n', /│ second/);
  });

  inTerminal('completion', setup, async ({ terminal, run }) => {
    await run(BIRDS, /INSERT 2/);
    terminal.type('sel\t');
    await terminal.waitFor(/main> select$/);
    terminal.type('b. from bi\t');
    await terminal.waitFor(/from birds$/);
    terminal.type(' b');
    terminal.press('C-a', 'M-f', 'M-f', 'Right', 'Tab');
    await terminal.waitFor(/id +int in birds\n +name +text in birds/);
    terminal.press('Tab', 'Tab', 'C-e');
    await run(';\n', /select b.name from birds b;[^]*raven/);
  });

  inTerminal('cancel keeps the shell and its transaction', setup, async ({ terminal, run }) => {
    await run(`BEGIN; ${BIRDS}`, /INSERT 2/);
    terminal.type(`${ENDLESS} DROP TABLE birds;\n`);
    await terminal.waitFor(/[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏] /);
    terminal.press('C-c');
    await terminal.waitFor(/cancel.*\nmain\*>$/);
    await run('SELECT name FROM birds;\n', /raven +│/);
    terminal.press('C-d');
    await terminal.waitFor(/a transaction is open.*\nmain\*>$/);
    terminal.press('C-d');
    await terminal.waitFor(/rolled back\n\$$/);
  });

  inTerminal('the pager', setup, async ({ terminal, run, rows }) => {
    terminal.type("SELECT g, repeat('x', 220) AS filler, 'edge' AS last FROM generate_series(1, 1000000000) g;\n");
    assert.not.match(await terminal.waitFor(new RegExp(`rows 1-${rows - 5} of [\\d,]+\\+`)), 'edge');
    terminal.press('Space', 'Down', ...Array(12).fill('Right'));
    await terminal.waitFor(new RegExp(`edge[^]*rows ${rows - 3}-`));
    await run('q', /first 10 of/);
    terminal.type('SELECT g FROM generate_series(1, 400000) g;\nG');
    await terminal.waitFor(/400000\n rows [\d,]+-400,000 of 400,000\n/);
    terminal.press('PPage', 'PPage', ...Array(20).fill('PPage'));
    await terminal.waitFor(new RegExp(`${400_000 - 22 * (rows - 5)}\\n rows`));
    await run('q', /first 10 of 400,000/);
    assert.is(linesOf(terminal.scrollback(), /^RookDB/).length, 1);
  });

  inTerminal('resize', setup, async ({ terminal, run, columns, rows }) => {
    await run("SELECT 'kept';\n", /1 row/);
    terminal.type(`SELECT '${'a'.repeat(columns - 25)}' AS one,\n'${'b'.repeat(columns - 25)}' AS two`);
    await terminal.waitFor(/AS two/);
    terminal.resize(40, 20);
    await terminal.waitFor(/^ {6}a+[^]*^ {6}b+/m);
    terminal.resize(columns, rows);
    await terminal.waitFor(/main> SELECT 'a+' AS one,\n +-> 'b+' AS two$/);
    const all = terminal.scrollback();
    assert.equal(
      [/aaa/, /bbb/, /│ kept/, /1 row/].map((pattern) => linesOf(all, pattern).length),
      [1, 1, 1, 1],
    );
  });

  inTerminal('the page viewer', setup, async ({ terminal, run }) => {
    await run(`${BIRDS}DELETE FROM birds WHERE id = 1;\n`, /DELETE 1/);
    terminal.type('\\pages birds\n');
    await terminal.waitFor(/H\[░\][^]*page 1 · extent 0 · slotted · 1 live, 1 dead/);
    terminal.press('Enter', 'Down');
    await terminal.waitFor(/lower 24[^]*> +1 .*live[^]*name .*05 72 61 76 65 6e +raven/);
    terminal.resize(60, 18);
    await terminal.waitFor(/(?<![^])birds, page 1(.*\n){17}.*q quit$/);
    await run('q', /DELETE 1/);
    assert.is(terminal.fact('alternate_on'), 0);
  });
}

inTerminal('a result is cut to fit, with a mark', {}, async ({ run }) => {
  const screen = await run("SELECT repeat('x', 200) AS long, 12345 AS n, NULL AS a, 'NULL' AS b;\n", /1 row/);
  const [row] = linesOf(screen, /xxx/);
  assert.match(row, /^│ x+… │ 12345 │ NULL │ 'NULL' │$/);
  assert.is(row.length, 80);
});

inTerminal('\\e runs what the editor leaves', { variables: { EDITOR: 'sed -i s/40/41/' } }, async ({ run }) => {
  await run('SELECT 40 + 1 AS answer;\n', /│ +41 │/);
  await run('\\e\n', /│ +42 │/);
});

inTerminal('bare words and dot commands', {}, async ({ terminal, run }) => {
  await run('.tables\n', /use \\dt/);
  await run('help\n', /Ctrl-D leaves/);
  terminal.type('exit\n');
  await terminal.waitFor(/\$$/);
});

inTerminal('COPY takes typed data', {}, async ({ run }) => {
  await run('CREATE TABLE t (n INT, s TEXT);\nCOPY t FROM STDIN;\n1,a\n2,b\n\\.\n', /COPY 2/);
});

inTerminal('no colour', { variables: { NO_COLOR: '1' } }, async ({ terminal, run }) => {
  await run("SELECT 1, NULL, 'a';\nSELEC;\n", /ERROR/);
  assert.not.match(terminal.screen('-e', '-S', '-'), '\x1b');
});

inTerminal('plain lines', { variables: { TERM: 'dumb' } }, async ({ terminal, run, directory }) => {
  const log = join(directory, 'log');
  terminal.tmux('pipe-pane', `cat > ${log}`);
  await run('BEGIN;\n', /BEGIN\n/);
  await run('SELECT 6 * 7\n;\n', /│ +42 │/);
  terminal.type(`SELECT 'begun' AS x; ${ENDLESS}\n`);
  await terminal.waitFor(/│ begun/);
  terminal.press('C-c');
  await terminal.waitFor(/cancel.*\nmain\*>$/);
  terminal.press('C-d');
  await terminal.waitFor(/a transaction is open.*\nmain\*>$/);
  terminal.press('C-d');
  await terminal.waitFor(/rolled back\n\$$/);
  assert.match(readFileSync(log, 'utf8'), /^[^\p{Cc}]*(\r\n[^\p{Cc}]*)+$/u);
});

inTerminal('SIGTERM in the pager restores the terminal', {}, async ({ terminal }) => {
  const childOf = (pid) => Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
  terminal.type('SELECT * FROM generate_series(1, 1000);\n');
  await terminal.waitFor(/rows 1-/);
  process.kill(childOf(terminal.fact('pane_pid')), 'SIGTERM');
  await terminal.waitFor(/\$$/);
  terminal.type('echo "code $?"; stty -a | grep -ow -- "-\\?icanon"\n');
  await terminal.waitFor(/^code 143\nicanon$/m);
  assert.equal(
    ['alternate_on', 'cursor_flag', 'wrap_flag'].map((name) => terminal.fact(name)),
    [0, 1, 1],
  );
});

inTerminal(
  'a batch shows progress on a terminal, and Ctrl-C ends it',
  { command: 'true' },
  async ({ terminal, directory }) => {
    const slow = 'SELECT count(*) FROM t a, t b WHERE a.g + b.g < 0;';
    writeFileSync(join(directory, 'slow.sql'), `CREATE TABLE t AS SELECT g FROM generate_series(1, 300000) g; ${slow}`);
    terminal.type('rookdb slow.sql > out\n');
    await terminal.waitFor(/rows\/s/);
    terminal.press('C-c');
    assert.not.match(await terminal.waitFor(/Interrupted.*\n\$$/), 'rows/s');
  },
);

test.run();
