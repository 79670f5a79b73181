/** The package as others get it: from a fresh clone, from `npm pack`'s tarball, and from a git URL. */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('packaging');
const TSC = resolve('node_modules/typescript/bin/tsc');

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

const CONSUMER = `
import { open, RookError } from 'rookdb';
import * as storage from 'rookdb/storage';

const db = open('./data');
db.exec('CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (7)');
const count: number = db.query('SELECT id FROM t WHERE id = $1', [7]).rows.length;
db.close();
// @ts-expect-error: the declarations are real, so a number is not a path.
void (() => open(1));
const catalog = storage.initCatalog('./data');
let isOneClass = false;
try {
  storage.createDatabase(catalog, 'main');
} catch (error) {
  isOneClass = error instanceof RookError;
}
console.log(count, isOneClass);
`;

/** The working tree as a repository of its own, so that uncommitted changes are tested too. */
let repository;

test.before(() => {
  repository = scratchDirectory();
  const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((path) => path && existsSync(path))) cpSync(file, join(repository, file));
  run(repository, 'git', 'init', '-q');
  run(repository, 'git', 'add', '-A');
  run(repository, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Snapshot');
});

function checkInstallOf(specifier) {
  const project = scratchDirectory();
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  const rookdb = join(project, 'node_modules/.bin/rookdb');
  writeFileSync(join(project, 'prices.csv'), Buffer.from('price\n\x805\n', 'latin1'));
  const load = "CREATE TABLE p (price TEXT); COPY p FROM 'prices.csv' (ENCODING 'windows-1252'); SELECT * FROM p";
  assert.is(run(project, rookdb, '--format', 'csv', '-c', load), 'price\n€5\n');
  assert.match(run(project, rookdb, '-c', "SELECT '日本' AS a"), '│ 日本 │');

  writeFileSync(join(project, 'consumer.ts'), CONSUMER);
  run(project, process.execPath, TSC, '--strict', '--module', 'nodenext', '--target', 'es2022', 'consumer.ts');
  assert.is(run(project, process.execPath, 'consumer.js'), '1 true\n');
  assert.match(
    readFileSync(join(project, 'node_modules/rookdb/dist/THIRD-PARTY-LICENSES.txt'), 'utf8'),
    /^chevrotain /m,
  );
}

test('in a fresh clone, npm start runs the tour, twice, and builds once', () => {
  const tour = () => run(repository, 'npm', 'start', '--silent', '--', 'examples/tour.sql');
  const builtAt = () => statSync(join(repository, 'dist/cli.js')).mtimeMs;
  assert.match(tour(), /slotted/);
  const first = builtAt();
  assert.match(tour(), /slotted/);
  assert.is(builtAt(), first);
  assert.is(run(repository, 'git', 'status', '--porcelain'), '');
});

test('the tarball installs', () => {
  const destination = scratchDirectory();
  run(repository, 'npm', 'pack', '--pack-destination', destination);
  checkInstallOf(join(destination, readdirSync(destination)[0]));
});

test('the git URL installs', () => checkInstallOf(`git+file://${repository}`));

test.run();
