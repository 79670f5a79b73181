import { fail } from 'node:assert';
import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { addTuple, initPage } from '../../src/storage.js';
import { checkDirectory } from '../../src/storage/check.js';
import { Storage } from '../../src/storage/storage.js';
import { upgradeDirectory } from '../../src/storage/upgrade.js';
import { scratchDirectory, suite } from '../support/suite.js';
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
