/**
 * Measures RookDB beside its peers, and prints Markdown tables.
 *
 *   npm run bench -- [--rows N] [--rounds N] [--without PEER] [--beside CHECKOUT] [--scale] [WORD...]
 *
 * Words choose workloads by name. `--scale` runs RookDB alone: at ten times the rows, and on work that spills.
 * `--beside` adds another built checkout of RookDB as a peer, to show what a change costs.
 */
import { execSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { dataFile } from './data.js';
import { ENGINES, rookdbIn } from './engines.js';
import { measure, median } from './measure.js';
import { spillingWork, workloads } from './workloads.js';

const { values: options, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '1000000' },
    rounds: { type: 'string', default: '5' },
    without: { type: 'string', multiple: true, default: [] },
    beside: { type: 'string', multiple: true, default: [] },
    scale: { type: 'boolean' },
  },
});
const [rows, rounds] = [Number(options.rows), Number(options.rounds)];
const dataRoot = join(import.meta.dirname, 'data');
const file = (name, scale) => dataFile(dataRoot, name, scale);
const isChosen = ({ name }) =>
  words.length === 0 || words.some((word) => name.toLowerCase().includes(word.toLowerCase()));
const run = (workload, peers, times = rounds) => measure(workload, ['rookdb', ...peers], times, join(dataRoot, 'work'));
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const printHeader = (...cells) => console.log(`\n| ${cells.join(' | ')} |\n|${'---|'.repeat(cells.length)}`);
const seconds = (line, engine) => median(line.seconds.get(engine));
const cost = (line, engine) =>
  `${seconds(line, engine).toPrecision(3)} s, ${Math.round(line.megabytes.get(engine))} MB`;

function installPeers() {
  if (!existsSync(join(import.meta.dirname, 'node_modules/better-sqlite3'))) {
    console.error('Installing the peers. better-sqlite3 may compile for a few minutes.');
    execSync('npm ci', { cwd: import.meta.dirname, stdio: ['ignore', 2, 2] });
  }
  if (!spawnSync('sqlite3', ['-version']).error) return;
  if (process.getuid?.() !== 0)
    throw new Error('the benchmark needs the sqlite3 command; install it with your package manager');
  execSync('apt-get update && apt-get install -y sqlite3', { stdio: ['ignore', 2, 2] });
}

async function compare() {
  installPeers();
  const checkouts = options.beside.map((path) => [`rookdb in ${basename(resolve(path))}`, rookdbIn(resolve(path))]);
  Object.assign(ENGINES, Object.fromEntries(checkouts));
  printHeader('Work', 'RookDB', 'Peer', "Peer's cost", 'Ratio');
  for (const workload of workloads(rows, file).filter(isChosen)) {
    const others = workload.peers.filter((peer) => !options.without.includes(peer));
    const peers = [...others, ...checkouts.map(([name]) => name)];
    const lines = await run(workload, peers);
    const ratioOf = (line, peer) =>
      median(line.seconds.get('rookdb').map((time, round) => time / line.seconds.get(peer)[round]));
    for (const line of lines) {
      peers.forEach((peer, i) => {
        const ours = i ? ['', ''] : [line.name, cost(line, 'rookdb')];
        printRow(...ours, peer, cost(line, peer), ratioOf(line, peer).toFixed(2));
      });
    }
    for (const peer of lines.length > 1 ? peers : []) {
      const mean = Math.exp(lines.reduce((sum, line) => sum + Math.log(ratioOf(line, peer)), 0) / lines.length);
      printRow(`${workload.name}, geometric mean`, '', peer, '', mean.toFixed(2));
    }
  }
}

async function scale() {
  printHeader('Work', 'As named', 'Ten times the rows', 'Ratio');
  const larger = workloads(10 * rows, file);
  for (const [i, workload] of workloads(rows, file).entries()) {
    if (workload.scales === false || !isChosen(workload)) continue;
    const [small, large] = [await run(workload, []), await run(larger[i], [], Math.min(rounds, 3))];
    small.forEach((line, at) => {
      const ratio = seconds(large[at], 'rookdb') / seconds(line, 'rookdb');
      printRow(line.name, cost(line, 'rookdb'), cost(large[at], 'rookdb'), ratio.toFixed(1));
    });
  }
  printHeader('Work that spills', 'RookDB');
  for (const workload of spillingWork(10 * rows, file).filter(isChosen)) {
    const [line] = await run(workload, [], 1);
    printRow(line.name, cost(line, 'rookdb'));
  }
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`);
await (options.scale ? scale() : compare());
