/** The package as others get it: from a fresh clone, from `npm pack`'s tarball, and from a git URL. */
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';
import { nodeBinary, unpacked } from './npm-packages.js';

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

/** The README's commands are read from it, so that what it says is what is tested. */
function readmeBlock(language, containing) {
  const blocks = readFileSync('README.md', 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'));
  return Array.from(blocks, ([, text]) => text).find((text) => text.includes(containing));
}

for (const [npm, node] of [['10'], ['11'], ['12', '24']]) {
  test(`the README's commands load and query a CSV from a fresh clone, on npm ${npm}`, () => {
    const [clone, project, prefix, tools] = Array.from({ length: 4 }, scratchDirectory);
    symlinkSync(join(unpacked(`npm@${npm}`), 'bin/npm-cli.js'), join(tools, 'npm'));
    symlinkSync(node ? nodeBinary(node) : process.execPath, join(tools, 'node'));
    const PATH = [tools, join(prefix, 'bin'), process.env.PATH].join(delimiter);
    const env = { ...process.env, PATH, npm_config_prefix: prefix, npm_config_prefer_offline: 'true' };
    const shell = (cwd, script, input = '') =>
      execFileSync('sh', ['-ec', script], { cwd, env, input, encoding: 'utf8', stdio: 'pipe' });
    run('.', 'git', 'clone', '-q', repository, clone);
    assert.match(shell(clone, 'npm --version'), new RegExp(`^${npm}\\.`));

    assert.match(shell(clone, readmeBlock('sh', 'npm install -g')), /^rook,Orchard,/m);
    assert.ok(existsSync(join(prefix, 'bin/rookdb')));
    const load = readmeBlock('sql', 'CREATE TABLE sightings');
    assert.match(shell(clone, `npm start -- -D '${project}/database'`, load), /│ rook +│ +\d+ │/);

    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    writeFileSync(join(project, 'main.js'), readmeBlock('js', 'open(').replace(/^(db.query.*);$/m, 'console.log($1);'));
    assert.match(shell(project, `npm install '${clone}'; node main.js`), /bird: 'rook'/);
    assert.is(run(clone, 'git', 'status', '--porcelain'), '');
  });
}

test('the oldest Node of each range in `engines` runs, and one between the ranges is told why it cannot', () => {
  const query = (version) => {
    const sql = "CREATE TABLE t AS SELECT * FROM 'examples/birds.csv'; SELECT '日本' FROM t LIMIT 1";
    const args = ['dist/cli.js', '-D', scratchDirectory(), '-c', sql];
    const node = nodeBinary(version);
    const library = spawnSync(node, ['dist/index.js']);
    return { ...spawnSync(node, args, { encoding: 'utf8' }), library };
  };
  const { engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const oldest of engines.node.match(/[\d.]+/g)) {
    const { stdout, library } = query(oldest);
    assert.match(stdout, '日本');
    assert.is(library.status, 0);
  }
  assert.match(query('22.2.0').stderr, /^RookDB needs Node .* This is v22.2.0.\n$/);
});

test.run();
