import { fail } from 'node:assert';
import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { addTuple, initPage } from '../../src/storage.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { Storage } from '../../src/storage/storage.js';
import { upgradeDirectory } from '../../src/storage/upgrade/upgrade.js';
import { contentsOf, scratchDirectory, suite } from '../support/suite.js';
import { assertFails, committedRows } from './support/tables.js';

const test = suite('upgrade');
const ROWS = [
  [1, 'Ada'],
  [-2, ' two words'],
  [3, 'aéééé'],
  [4, ''],
];

/** Its third text is cut inside a character, and its file ends in an empty page and a page of zeros. */
function legacyDirectory(type = 'TEXT') {
  const directory = scratchDirectory();
  for (const path of ['global', 'base/main']) fs.mkdirSync(join(directory, path), { recursive: true });
  const columns = [
    { name: 'id', data_type: 'INT' },
    { name: 'name', data_type: type },
  ];
  const databases = { main: { tables: { t: { columns } } }, archive: { tables: {} } };
  fs.writeFileSync(join(directory, 'global/catalog.json'), JSON.stringify({ databases }));
  const [header, page] = [Buffer.alloc(8192), initPage()];
  header.writeUInt32LE(4);
  for (const [id, text] of ROWS) {
    const tuple = Buffer.alloc(14, ' ');
    tuple.writeInt32LE(id);
    Buffer.from(id === 3 ? `${text}é` : text).copy(tuple, 4);
    addTuple(page, tuple);
  }
  fs.writeFileSync(join(directory, 'base/main/t.dat'), Buffer.concat([header, page, initPage(), Buffer.alloc(8192)]));
  return directory;
}

const listing = (directory) => fs.readdirSync(directory, { recursive: true }).sort();

function assertUpgraded(directory) {
  assert.equal(checkDirectory(directory).problems, []);
  const storage = Storage.open(directory);
  assert.equal(committedRows(storage, 't'), ROWS);
  storage.close();
  assert.equal(fs.readdirSync(directory), ['base', 'global', 'legacy-backup']);
}

test('an old directory names the command, and is left untouched', () => {
  const directory = legacyDirectory();
  const before = listing(directory);
  assertFails(() => Storage.open(directory), '55000', /rookdb upgrade/);
  assert.equal(listing(directory), before);
});

test('it converts every row and keeps the original', () => {
  const directory = legacyDirectory();
  const files = ['base/main/t.dat', 'global/catalog.json'];
  const before = files.map((path) => fs.readFileSync(join(directory, path), 'hex'));
  const { backup, ...counts } = upgradeDirectory(directory);
  assert.equal(counts, { databases: 2, tables: 1, rows: 4 });
  assert.equal(
    files.map((path) => fs.readFileSync(join(backup, path), 'hex')),
    before,
  );
  assertUpgraded(directory);
  assertFails(() => upgradeDirectory(directory), '55000', /already/);
});

test('an upgrade that stops at any rename can be run again', () => {
  const { renameSync } = fs;
  for (const target of ['original/base', /case-\w+\/base$/, /case-\w+\/global\/catalog.json$/]) {
    const directory = legacyDirectory();
    fs.renameSync = (from, to) => (to.match(target) ? fail('stopped') : renameSync(from, to));
    try {
      assert.throws(() => upgradeDirectory(directory), /stopped/);
    } finally {
      fs.renameSync = renameSync;
    }
    assertFails(() => Storage.open(directory), '55000');
    upgradeDirectory(directory);
    assertUpgraded(directory);
  }
});

/** Upgrades, and calls `visit` before each change of a name in the directory, and once at the end. */
function upgradeStepwise(directory, visit) {
  const plain = { ...fs };
  const changes = ['renameSync', 'unlinkSync', 'rmdirSync', 'mkdirSync'];
  let isVisiting = false;
  for (const name of changes) {
    fs[name] = (...args) => {
      if (!isVisiting && !String(args[0]).match(/converted.(global|base.)/)) {
        isVisiting = true;
        visit();
        isVisiting = false;
      }
      return plain[name](...args);
    };
  }
  try {
    upgradeDirectory(directory);
  } finally {
    for (const name of changes) fs[name] = plain[name];
  }
}

/** What a kill would leave at each step of an upgrade, without repeats. */
function interruptions(directory) {
  const states = new Map();
  upgradeStepwise(directory, () => {
    const key = listing(directory).join();
    if (states.has(key)) return;
    states.set(key, scratchDirectory());
    fs.cpSync(directory, states.get(key), { recursive: true });
  });
  return [...states.values()];
}

const isSwapping = (directory) =>
  fs.existsSync(join(directory, 'upgrade-in-progress/converted/global/catalog.json')) &&
  !fs.existsSync(join(directory, 'upgrade-in-progress/converted/base'));

test('at every step of an upgrade a second one is refused, and an open finds nothing or everything', () => {
  const directory = legacyDirectory();
  const original = contentsOf(directory);
  const outcomes = new Set();
  upgradeStepwise(directory, () => {
    assertFails(() => upgradeDirectory(directory), '55P03', /another process is upgrading/);
    try {
      const storage = Storage.open(directory);
      outcomes.add(JSON.stringify(committedRows(storage, 't')));
      storage.close();
    } catch (error) {
      outcomes.add(error.code);
    }
  });
  assert.equal([...outcomes], ['55000', JSON.stringify(ROWS)]);
  assertUpgraded(directory);
  assert.equal(contentsOf(join(directory, 'legacy-backup')), original);
});

test('a kill at any step, and another while that is undone, loses neither the rows nor the original', () => {
  const original = contentsOf(legacyDirectory());
  const once = interruptions(legacyDirectory());
  const [swapping] = once.splice(once.findLastIndex(isSwapping), 1);
  assert.ok(once.length > 8);
  for (const directory of [...once, ...interruptions(swapping)]) {
    if (fs.existsSync(join(directory, 'legacy-backup'))) assertFails(() => upgradeDirectory(directory), '55000');
    else assert.is(upgradeDirectory(directory).rows, ROWS.length);
    assertUpgraded(directory);
    assert.equal(contentsOf(join(directory, 'legacy-backup')), original);
  }
});

test('files that were written after an interrupted upgrade are not removed', () => {
  const directory = interruptions(legacyDirectory()).find((each) => !fs.existsSync(join(each, 'base')));
  fs.mkdirSync(join(directory, 'base/main'), { recursive: true });
  fs.writeFileSync(join(directory, 'base/main/new.dat'), 'rows');
  fs.rmSync(join(directory, 'upgrade.lock'));
  const before = contentsOf(directory);
  assertFails(() => upgradeDirectory(directory), '55000', /has changed since/);
  assert.equal(contentsOf(directory), before);
});

test('a log and pending files beside the old catalog are set aside with it', () => {
  const directory = legacyDirectory();
  for (const name of ['wal.log', 'pending-1.dat']) fs.writeFileSync(join(directory, 'global', name), 'stale');
  const original = contentsOf(directory);
  assert.equal(contentsOf(upgradeDirectory(directory).backup), original);
  assertUpgraded(directory);
});

test('what it cannot convert is refused, and nothing changes', () => {
  const short = legacyDirectory();
  fs.truncateSync(join(short, 'base/main/t.dat'), 10_000);
  for (const [directory, code, pattern] of [
    [short, 'XX001', /too short/],
    [legacyDirectory('INT'), 'XX001', /item 0 is not 8 bytes/],
    [legacyDirectory('FLOAT'), '0A000', /FLOAT/],
  ]) {
    const before = listing(directory);
    assertFails(() => upgradeDirectory(directory), code, pattern);
    assert.equal(listing(directory), before);
  }
});

test.run();
