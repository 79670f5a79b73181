import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as assert from 'uvu/assert';
import { parseArguments } from '../../src/shell/arguments.js';
import { TOPICS } from '../../src/shell/backslash/sql-topics.js';
import { rookdb } from '../support/batch.js';
import { scriptFile } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('batch');

const BARE = ['--format', 'csv', '--no-header'];
const script = (contents, ...args) => rookdb([...BARE, ...args, scriptFile(contents)]);
const succeeds = (stdout) => ({ code: 0, stdout, stderr: '' });

test('-c, -f and scripts run in the order given', () => {
  const args = [
    scriptFile('SELECT 1;'),
    '-qc',
    '-- two\nSELECT 2; SELECT 3',
    ...BARE,
    '-f',
    scriptFile('SELECT 4'),
    '--command=SELECT 5',
  ];
  assert.equal(rookdb([...args, '--', scriptFile('SELECT 6')]), succeeds('1\n2\n3\n4\n5\n6\n'));
});

test('status lines come in the formats for reading only, and -q drops them', () => {
  const sql = ['-c', 'CREATE TABLE t (a INT); INSERT INTO t VALUES (1), (2)'];
  assert.equal(rookdb(sql), succeeds('CREATE TABLE\nINSERT 2\n'));
  assert.equal(rookdb([...sql, '--format', 'expanded']), succeeds('CREATE TABLE\nINSERT 2\n'));
  assert.equal(rookdb([...sql, '-q']), succeeds(''));
  assert.equal(rookdb([...sql, '--format', 'json']), succeeds(''));
  assert.equal(rookdb(['-c', 'COPY (SELECT 1 AS a) TO STDOUT (HEADER false)']), succeeds('1\n'));
});

test('wrong usage exits with 2, and a missing script is found before anything runs', () => {
  const directory = join(scratchDirectory(), 'data');
  for (const args of [['--nope'], ['--format', 'xml'], ['-c'], ['check', 'extra'], ['dump', '-c', 'SELECT 1']]) {
    const { exitCode, text } = parseArguments(args);
    assert.is(exitCode, 2);
    assert.match(text, 'rookdb --help');
  }
  assert.match(rookdb(['-c', 'SELECT 1', 'missing.sql'], directory).stderr, 'missing.sql');
  assert.not(existsSync(directory));
  assert.match(parseArguments(['--help']).text, '--keep-going');
});

test('an error gives its place in the script, the line, a caret and a hint', () => {
  const path = scriptFile("CREATE TABLE t (name TEXT);\r\n-- a; comment\r\nSELECT '😀;'; SELECT nme FROM t;\r\n");
  const { code, stderr } = rookdb([path]);
  assert.is(code, 1);
  assert.equal(stderr.split('\n'), [
    `${path}:3:21: ERROR: column "nme" does not exist [42703]`,
    "  3 | SELECT '😀;'; SELECT nme FROM t;",
    '    |                      ^',
    'HINT: did you mean "name"?',
    '',
  ]);
  assert.match(script('SELECT 1;\nSELECT\n\t1,\n  nope;').stderr, ':4:3: ');
});

test('a long line is shown only around the caret', () => {
  const { stderr } = script(`SELECT ${'1 + '.repeat(3000)}nope${' + 1'.repeat(3000)};`);
  const [, line, caret] = stderr.split('\n');
  assert.ok(line.length < 200);
  assert.is(line.indexOf('nope'), caret.indexOf('^'));
});

test('a batch stops at its first error, unless it keeps going', () => {
  const sql = 'SELECT 1; SELECT 1 / 0; SELECT 2;';
  const outcome = ({ code, stdout }) => [code, stdout];
  assert.equal(outcome(script(sql)), [1, '1\n']);
  assert.equal(outcome(script(sql, '--keep-going')), [1, '1\n2\n']);
});

test('a transaction left open is rolled back, with a notice', () => {
  const directory = scratchDirectory();
  const { code, stderr } = rookdb(['-c', 'CREATE TABLE t (a INT); BEGIN; INSERT INTO t VALUES (1)'], directory);
  assert.is(code, 0);
  assert.match(stderr, /NOTICE: .*rolled back/);
  assert.equal(rookdb([...BARE, '--read-only', '-c', 'SELECT count(*) FROM t'], directory), succeeds('0\n'));
});

test('scripts may have a byte-order mark, be UTF-16, or end their lines in any way', () => {
  const text = "\ufeff\\format csv\r\nSELECT 'é😀'; -- one\rSELECT\r\n2";
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    assert.equal(script(bytes), succeeds('é😀\n2\n'));
  }
});

test('a character may straddle two reads', () => {
  assert.equal(script(`SELECT length('${'€😀'.repeat(50_000)}');`), succeeds('100000\n'));
});

test('invalid bytes stop a script at their line, and a real U+FFFD does not', () => {
  const bytes = Buffer.concat([
    Buffer.from("SELECT '\ufffd';\nSELECT 'caf"),
    Buffer.from("\xe9';\nSELECT 3;", 'latin1'),
  ]);
  const { code, stdout, stderr } = script(bytes, '--keep-going');
  assert.equal([code, stdout], [1, '\ufffd\n']);
  assert.match(stderr, /:2:12: ERROR: .*UTF-8/);
});

test('control characters in errors are shown and not sent', () => {
  const { stderr } = script('SELECT "\x1b[2J";');
  assert.match(stderr, '\\x1B[2J');
  assert.not.match(stderr, '\x1b');
});

test('COPY takes the lines up to \\., and later places still count from the start', () => {
  const { stdout, stderr } = script(
    "CREATE TABLE t (a INT, b TEXT);\n\\copy t FROM STDIN\r\n1,it's\r\n2,\\.x;\r\n\\.\r\nSELECT * FROM t;\nnope;",
  );
  assert.is(stdout, "1,it's\n2,\\.x;\n");
  assert.match(stderr, ':7:1: ');
});

test('data that runs to the end of the script gets a notice', () => {
  assert.match(
    script('CREATE TABLE t (a TEXT);\nCOPY t FROM STDIN;\nx\nSELECT 1;').stderr,
    'took the rest of the script',
  );
});

test('the data of a failed COPY is never run as SQL', () => {
  for (const copy of [
    'COPY missing FROM STDIN;',
    'COPY t FROM STDIN;',
    'COPY t FROM STDIN (;',
    'COPY t FROM STDIN; SELECT 8;',
  ]) {
    const { code, stdout } = script(
      `CREATE TABLE t (a INT);\n${copy}\n1\nSELECT 9;\n\\.\nSELECT count(*) FROM t;`,
      '--keep-going',
    );
    assert.equal([code, stdout], [1, '0\n'], copy);
  }
});

test('commands list and describe the catalog', () => {
  const setUp =
    'CREATE DATABASE "My Db";\n\\c "my db";\nCREATE TABLE cats (id INT PRIMARY KEY); CREATE TABLE dogs (a INT); CREATE VIEW v AS SELECT 1;\n';
  assert.equal(script(`${setUp}\\l\n\\dt C*\n\\dv\n\\restrict key`), succeeds('My Db\ncats\nv\n'));
  assert.match(script(`${setUp}\\di`).stdout, /^cats_pkey,/);
  assert.match(script(`${setUp}\\d public.cats`, '--format', 'table').stdout, /│ id [^]*PRIMARY KEY/);
});

test('mistakes in commands are explained', () => {
  const cases = [
    ['\\timng', 'did you mean \\timing?'],
    ['\\c', 'write \\c NAME'],
    ['\\q now', 'extra argument now'],
    ['\\format jsno', 'did you mean "json"?'],
    ['\\h frobnicate', 'no help'],
    ['\\i nowhere.sql', 'no such file'],
    ['.schema', 'SHOW CREATE TABLE'],
  ];
  for (const [command, expected] of cases) {
    const { code, stderr } = script(command);
    assert.is(code, 1);
    assert.match(stderr, expected);
  }
});

test('\\i runs a script, \\q ends them all, and a cycle is refused', () => {
  const inner = scriptFile('SELECT 2;\n\\q\nSELECT 3;', 'it is.sql');
  assert.equal(script(`SELECT 1;\n\\i '${inner}'\nSELECT 4;`), succeeds('1\n2\n'));
  assert.match(script('\\ir script.sql').stderr, 'more than 32 deep');
});

test("\\o sends results to a file, but never to one of the database's own", () => {
  const directory = scratchDirectory();
  const path = join(scratchDirectory(), 'out.json');
  const commands = `CREATE TABLE t (a INT);\n\\o ${path}\n\\format ndjson\nSELECT 1 AS a;\n\\o\nSELECT 2 AS b;`;
  assert.equal(rookdb(['-q', '-c', commands], directory), succeeds('{"b":2}\n'));
  assert.is(readFileSync(path, 'utf8'), '{"a":1}\n');
  assert.is(rookdb(['-c', `\\o ${directory}/global/catalog.json`], directory).code, 1);
  assert.is(rookdb(['check'], directory).code, 0);
});

test('\\x goes back to the format before it, and \\timing and \\io stay out of data', () => {
  const { stdout, stderr } = script(
    '\\x\nSELECT 1 AS a;\n\\x\nCREATE TABLE t (a INT);\n\\timing\n\\io on\nINSERT INTO t VALUES (2) RETURNING a;',
    '-q',
  );
  assert.is(stdout, 'a │ 1\n2\n');
  assert.match(stderr, /^Time: [\d.]+ ms\nI\/O: \d+ pages? hit, \d+ read, [1-9]\d* written, [1-9]\d* syncs?\n$/);
});

test('check passes a sound directory and fails a damaged one; dump loads again', () => {
  const directory = scratchDirectory();
  rookdb(['-c', "CREATE TABLE t (a TEXT); INSERT INTO t VALUES ('kept')"], directory);
  assert.match(rookdb(['check'], directory).stdout, /^ok: 1 database, 1 table/);
  assert.equal(script(`${rookdb(['dump'], directory).stdout}\nSELECT * FROM t;`).stdout, 'kept\n');
  const path = join(directory, 'base/main/t.dat');
  writeFileSync(path, readFileSync(path, 'latin1').replace('kept', 'lost'), 'latin1');
  const { code, stderr } = rookdb(['check'], directory);
  assert.is(code, 1);
  assert.match(stderr, 't.dat');
});

test('the tour runs, twice', () => {
  const directory = scratchDirectory();
  const first = rookdb([resolve('examples/tour.sql')], directory);
  assert.is(first.code, 0, first.stderr);
  assert.is(rookdb([resolve('examples/tour.sql')], directory).stdout, first.stdout);
});

test('the examples of \\h run', () => {
  const path = scriptFile(TOPICS.map(({ example }) => example).join('\n'));
  const home = process.cwd();
  process.chdir(dirname(path));
  const { code, stderr } = rookdb([path]);
  process.chdir(home);
  assert.is(code, 0, stderr);
  assert.match(script('\\h copy').stdout, /Syntax[^]*DELIMITER[^]*Example/);
  assert.match(script('\\h round').stdout, /round\(/);
});

test.run();
