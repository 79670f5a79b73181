/**
 * Repeats the experiments of the RookDB paper, adds one on replacement policies, and prints the results.
 *
 *   npm run experiments -- [--rounds N] [--write]
 *
 * `--write` also puts the tables in docs/experiments.md, and draws docs/images/experiments.svg.
 */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { open } from '../dist/index.js';
import { COLUMNS, dataFile, randomNumbers } from './data.js';
import { drawPanels } from './experiments-chart.js';
import { median } from './measure.js';

const ROWS = 1_000_000;
const LOOKUPS = 100_000;
const LOOKUPS_BETWEEN_SCANS = 10_000;
const POOL_MEGABYTES = [1, 2, 4, 8, 16, 32];
/** Consecutive keys that are equally popular: about a page of them. */
const KEYS_PER_GROUP = 250;

const PAPER = {
  pagesByPageSize: { 4: 5408, 8: 2689, 16: 1346, 32: 672, 64: 337 },
  secondsByPageSize: { 4: 2.93, 64: 2.78 },
  extentsByExtentSize: { 1: undefined, 8: 338, 16: 170, 32: 86, 64: 44 },
  secondsByBuffering: { off: 10.664, on: 2.864 },
};

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, write: { type: 'boolean' } },
});
const dataRoot = join(import.meta.dirname, 'data');
const directory = join(dataRoot, 'experiments');
const copy = `COPY t FROM '${dataFile(dataRoot, 'narrow.csv', ROWS).replaceAll("'", "''")}'`;

function withEmptyDatabase(work) {
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory);
  const db = open(directory);
  try {
    return work(db);
  } finally {
    db.close();
    rmSync(directory, { recursive: true });
  }
}

const statsOf = (db) => db.query('SELECT * FROM rook_stats').rows[0];

/** From an empty table until every row is synced in its file. */
function loadOnce(tableOptions, buffering = 'on') {
  return withEmptyDatabase((db) => {
    db.exec(`CREATE TABLE t (${COLUMNS.narrow}) WITH (${tableOptions}); CHECKPOINT; SET buffer_manager = ${buffering}`);
    const before = statsOf(db);
    const start = performance.now();
    db.exec(`${copy}; CHECKPOINT`);
    const seconds = (performance.now() - start) / 1000;
    const after = statsOf(db);
    const [table] = db.query('SELECT "rows", pages, extents FROM rook_tables').rows;
    if (table.rows !== ROWS) throw new Error(`loaded ${table.rows} rows`);
    const [reads, writes, syncs] = ['reads', 'writes', 'syncs'].map((name) => after[name] - before[name]);
    return { ...table, seconds, calls: [reads, writes, syncs] };
  });
}

/** The settings take turns, so that a slow moment of the machine falls on all alike. */
function loadEach(settings, load) {
  const rounds = Array.from({ length: Number(options.rounds) }, () => settings.map(load));
  return settings.map((setting, i) => ({
    ...rounds[0][i],
    setting,
    seconds: median(rounds.map((round) => round[i].seconds)),
  }));
}

/** The chance of a group of keys falls as one over its rank, and the popular groups lie all over the table. */
function skewedKeys() {
  const random = randomNumbers(1);
  const groups = ROWS / KEYS_PER_GROUP;
  return Array.from({ length: LOOKUPS }, () => {
    const rank = Math.floor(groups ** (random(1e6) / 1e6));
    return 1 + ((rank * 7919) % groups) * KEYS_PER_GROUP + random(KEYS_PER_GROUP);
  });
}

/** Of the pages that the lookups ask for, after a first stretch that warms the pool. */
function hitRate(policy, megabytes, keys) {
  const db = open(directory, { bufferPoolSize: `${megabytes}MB` });
  db.exec(`SET buffer_policy = '${policy}'`);
  const lookup = db.prepare('SELECT name FROM t WHERE id = $1');
  let [hits, misses] = [0, 0];
  for (let first = 0; first < keys.length; first += LOOKUPS_BETWEEN_SCANS) {
    const before = statsOf(db);
    for (const key of keys.slice(first, first + LOOKUPS_BETWEEN_SCANS)) lookup.get(key);
    const after = statsOf(db);
    if (first > 0) [hits, misses] = [hits + after.hits - before.hits, misses + after.misses - before.misses];
    db.query('SELECT max(name) FROM t');
  }
  db.close();
  return (100 * hits) / (hits + misses);
}

function comparePolicies() {
  return withEmptyDatabase((db) => {
    db.exec(`CREATE TABLE t (id INT PRIMARY KEY, name TEXT); ${copy}; CHECKPOINT`);
    const keys = skewedKeys();
    return POOL_MEGABYTES.map((size) => ({
      size,
      clock: hitRate('clock', size, keys),
      lru: hitRate('lru', size, keys),
    }));
  });
}

function table(title, header, rows) {
  const cell = (value) => (typeof value === 'number' ? value.toLocaleString('en-US') : (value ?? ''));
  const line = (cells) => `| ${cells.map(cell).join(' | ')} |`;
  return [`### ${title}`, '', line(header), `|---|${'---:|'.repeat(header.length - 1)}`, ...rows.map(line), ''].join(
    '\n',
  );
}

loadOnce('page_size = 8192');
const pageSizes = loadEach(Object.keys(PAPER.pagesByPageSize), (size) => loadOnce(`page_size = ${size * 1024}`));
const extentSizes = loadEach(Object.keys(PAPER.extentsByExtentSize), (size) => loadOnce(`extent_pages = ${size}`));
const buffering = loadEach(['off', 'on'], (setting) => loadOnce('page_size = 8192', setting));
const policies = comparePolicies();

const FIGURES = ['Time', 'Pages', 'Extents', 'Reads', 'Writes', 'Syncs'];
const time = (seconds) => seconds && `${seconds.toPrecision(3)} s`;
const figures = ({ seconds, pages, extents, calls }) => [time(seconds), pages, extents, ...calls];
const report = [
  `Node ${process.version} on ${cpus().length} × ${cpus()[0].model}. Times are medians of ${options.rounds}.\n`,
  table(
    'Page size',
    ['Page', ...FIGURES, "Paper's pages", 'Pages over those', "Paper's time"],
    pageSizes.map((load) => {
      const pages = PAPER.pagesByPageSize[load.setting];
      const paperTime = time(PAPER.secondsByPageSize[load.setting]);
      return [`${load.setting} KB`, ...figures(load), pages, (load.pages / pages).toFixed(3), paperTime];
    }),
  ),
  table(
    'Extent size',
    ['Pages in an extent', ...FIGURES, "Paper's extents"],
    extentSizes.map((load) => [load.setting, ...figures(load), PAPER.extentsByExtentSize[load.setting]]),
  ),
  table(
    'Buffer manager',
    ['Buffering', ...FIGURES, "Paper's time"],
    buffering.map((load) => [load.setting, ...figures(load), `${PAPER.secondsByBuffering[load.setting]} s`]),
  ),
  `Buffering gains ${(buffering[0].seconds / buffering[1].seconds).toFixed(0)} times here, and 3.7 times in the paper.\n`,
  table(
    'Hit rate by replacement policy',
    ['Pool', 'CLOCK', 'LRU'],
    policies.map(({ size, clock, lru }) => [`${size} MB`, `${clock.toFixed(1)}%`, `${lru.toFixed(1)}%`]),
  ),
].join('\n');
console.log(report);

if (options.write) {
  const besidePaper = (title, loads, figure, paper) => ({
    title,
    labels: loads.map(({ setting }) => setting),
    series: { 'This RookDB': loads.map((load) => load[figure]), Paper: loads.map(({ setting }) => paper[setting]) },
  });
  const chart = drawPanels([
    besidePaper('Pages, by page size in KB', pageSizes, 'pages', PAPER.pagesByPageSize),
    besidePaper('Extents, by pages in an extent', extentSizes.slice(1), 'extents', PAPER.extentsByExtentSize),
    besidePaper('Seconds to load, by buffering', buffering, 'seconds', PAPER.secondsByBuffering),
    {
      title: 'Hit rate in %, by pool size in MB',
      labels: POOL_MEGABYTES,
      series: { CLOCK: policies.map(({ clock }) => clock), LRU: policies.map(({ lru }) => lru) },
    },
  ]);
  const docs = join(import.meta.dirname, '../docs');
  const page = join(docs, 'experiments.md');
  writeFileSync(join(docs, 'images/experiments.svg'), chart);
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(/(?<=## Results\n\n)[^]*?(?=\n## )/, () => report),
  );
}
