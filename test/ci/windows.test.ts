/** The built package on Node for Windows, under Wine, which keeps Windows' rules for open files, case and the console. */
import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { buildSync } from 'esbuild';
import * as assert from 'uvu/assert';
import { runBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { unpacked } from './npm-packages.js';

const test = suite('Windows');
/** Wine shows the root as drive Z. */
const onWindows = (path) => `Z:${resolve(path)}`;
const CLI = onWindows('dist/cli.js');
const env = {
  ...process.env,
  LC_ALL: 'C.UTF-8',
  WINEPREFIX: scratchDirectory(),
  WINEDEBUG: '-all',
  // Without this Wine offers to download its .NET and its browser.
  WINEDLLOVERRIDES: 'mscoree=;mshtml=',
};
let node;

test.before(() => {
  node = join(unpacked(`node-win-${process.arch}@20.20.1`), 'bin/node.exe');
  // The server stays for a minute after each program, so that Windows is started only once.
  execFileSync('wineserver', ['-p60'], { env, stdio: 'ignore' });
  execFileSync('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore', timeout: 300_000 });
});
// This ends the server of our own prefix, and no other.
test.after(() => void spawnSync('wineserver', ['-k'], { env }));

/** Output goes to a file, because Node cannot write to a Unix pipe under Wine. */
function runNode(cwd, ...args) {
  const path = join(scratchDirectory(), 'output');
  const output = openSync(path, 'a');
  spawnSync('wine', [node, ...args], { cwd, env, stdio: ['ignore', output, output], timeout: 120_000 });
  closeSync(output);
  return readFileSync(path, 'utf8');
}

function runProgram(cwd, source) {
  const library = JSON.stringify(`file:///${onWindows('dist/index.js')}`);
  writeFileSync(
    join(cwd, 'program.mjs'),
    `const LIBRARY = ${library}; const { open } = await import(LIBRARY);${source}`,
  );
  return runNode(cwd, 'program.mjs');
}

const rookdb = (cwd, ...args) => runNode(cwd, CLI, '-D', 'db', '--format', 'csv', ...args);

test('a CSV is loaded, exported and backed up, and Linux reads the result', () => {
  const cwd = scratchDirectory();
  const sql = `CREATE TABLE t AS SELECT * FROM '${onWindows('examples/birds.csv')}'; CREATE INDEX ON t (bird);
    COPY t TO 'o.csv.gz'; COPY t TO '.\\o.csv.gz'; BACKUP TO 'copy'; SELECT count(*) FROM 'O.CSV.GZ'`;
  const expected = runBinary(['--format', 'csv', '-c', "SELECT count(*) FROM 'examples/birds.csv'"]).stdout;
  assert.is(rookdb(cwd, '-c', sql), expected);
  const directory = join(cwd, 'copy');
  assert.is(runBinary(['--format', 'csv', '-c', 'SELECT count(*) FROM t'], { directory }).stdout, expected);
});

test('an idle connection blocks no statement that removes or replaces its files', () => {
  const cwd = scratchDirectory();
  const program = `
    const [writer, idle] = [open('db'), open('db')];
    const make = 'CREATE TABLE t (a INT PRIMARY KEY)';
    writer.exec(make);
    for (const change of [
      'TRUNCATE t',
      'DELETE FROM t; VACUUM t',
      'DROP TABLE t; ' + make,
      'ALTER TABLE t RENAME TO u; ' + make,
      'DELETE FROM t; ALTER TABLE t ALTER a TYPE BIGINT',
      'USE main; DROP DATABASE IF EXISTS other; CREATE DATABASE other; USE other; ' + make,
      'USE main; DROP DATABASE other; CHECKPOINT; CREATE DATABASE other; USE other; ' + make,
    ]) {
      writer.exec('INSERT INTO t SELECT * FROM generate_series(2, 5000); CHECKPOINT');
      idle.query('SELECT max(a), sum(a) FROM t');
      writer.exec(change + '; CHECKPOINT; INSERT INTO t VALUES (1); CHECKPOINT');
      if (change.includes('USE other')) idle.exec('USE other');
      console.log(idle.query('SELECT sum(a)::int AS n FROM t').rows[0].n);
    }
    idle.exec("SET work_mem = '1MB'");
    const spilled = idle.prepare('SELECT * FROM generate_series(1, 300000) n ORDER BY -n').iterate();
    idle.query('SELECT 1');
    writer.exec('CREATE TABLE v (a INT); CHECKPOINT');
    console.log([...spilled].length);
    for (const db of [idle, writer]) db.close();`;
  assert.is(runProgram(cwd, program), `${'1\n'.repeat(7)}300000\n`);
  assert.match(runNode(cwd, CLI, 'check', '-D', 'db'), /^ok/);
  assert.not.match(readdirSync(cwd, { recursive: true }).join(), /removed|spill/);
});

test('a rename waits for a program that has its target open', () => {
  const program = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    const db = open('db');
    db.exec("COPY (SELECT 1 AS a) TO 'o.csv'");
    for (const [path, sql] of [
      ['db/global/catalog.json', 'CREATE TABLE t AS SELECT 2 AS a; CHECKPOINT'],
      ['o.csv', "COPY t TO 'o.csv'"],
    ]) {
      const hold = "const fs = require('fs'), { parentPort, workerData } = require('worker_threads');" +
        'setTimeout(fs.closeSync, 400, fs.openSync(workerData)); parentPort.postMessage(0)';
      await once(new Worker(hold, { eval: true, workerData: path }), 'message');
      db.exec(sql);
    }
    console.log(db.query("SELECT a FROM 'o.csv'").rows[0].a);
    db.close();`;
  assert.is(runProgram(scratchDirectory(), program), '2\n');
});

test("no case or spelling of a path leads to the database's files, and a missing drive is an error", () => {
  const cwd = scratchDirectory();
  const own = ['db/Global/catalog.json', 'DB\\\\BASE\\\\main\\\\new', `//?/${onWindows(cwd)}/db/GLOBAL/x`];
  const writes = (path) => ['-c', `\\o ${path}`, '-c', `COPY t TO '${path}'`, '-c', `BACKUP TO '${path}'`];
  const start = ['--keep-going', '-c', 'CREATE TABLE t (a INT); CHECKPOINT'];
  const output = rookdb(cwd, ...start, ...[...own, 'Q:/x'].flatMap(writes));
  assert.is(output.match(/own files \[42501\]/g)?.length, 9, output);
  assert.is(output.match(/no such (file or directory|drive) \[58/g)?.length, 3, output);
  assert.is(rookdb(cwd, '-c', 'TABLE t'), 'a\n');
  assert.match(runNode(cwd, CLI, '-D', 'Q:/x', '-c', 'SELECT 1'), /no such drive/);
});

test('a batch is readable on a console', () => {
  const command = `wine '${node}' '${CLI}' -D db -c "SELECT 'é' AS a" -c 'TABLE ü'`;
  const options = { cwd: scratchDirectory(), env, encoding: 'utf8', timeout: 120_000 };
  const shown = stripVTControlCharacters(spawnSync('script', ['-qec', command, '/dev/null'], options).stdout);
  assert.match(shown, /│ *é *│/);
  assert.match(shown, '"ü"');
});

test("the pager's spool works, and leaves nothing behind", () => {
  const cwd = scratchDirectory();
  const contents = `
    import { RowSpool } from './src/shell/pager/row-spool.ts';
    process.env.TEMP = process.cwd();
    const spool = new RowSpool();
    for (let row = 0; row < 1000; row++) spool.add([String(row), 'x'.repeat(10000)]);
    console.log(spool.slice(700, 1)[0][0]);
    spool.close();`;
  const outfile = join(cwd, 'spool.mjs');
  buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, platform: 'node', format: 'esm', outfile });
  assert.is(runNode(cwd, 'spool.mjs'), '700\n');
  assert.equal(readdirSync(cwd), ['spool.mjs']);
});

test('a directory of the Rust RookDB is upgraded', () => {
  const cwd = scratchDirectory();
  const program = `
    import fs from 'node:fs';
    for (const path of ['db/global', 'db/base/main']) fs.mkdirSync(path, { recursive: true });
    const t = { columns: [{ name: 'id', data_type: 'INT' }] };
    fs.writeFileSync('db/global/catalog.json', JSON.stringify({ databases: { main: { tables: { t } } } }));
    fs.writeFileSync('db/base/main/t.dat', Buffer.alloc(8192).fill(1, 0, 1));`;
  runProgram(cwd, program);
  assert.match(runNode(cwd, CLI, 'upgrade', '-D', 'db'), /^Upgraded 1 database, 1 table/);
  assert.equal(readdirSync(join(cwd, 'db')), ['base', 'global', 'legacy-backup']);
});

test.run();
