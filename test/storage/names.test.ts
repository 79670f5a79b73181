import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { fileStem } from '../../src/storage/file/paths.js';
import { Storage } from '../../src/storage/storage.js';
import { nameKey } from '../../src/types/names.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { assertFails, committedRows, openInMemory, tableOf, write } from './support/tables.js';

const test = suite('names');
const AWKWARD = [
  '../x',
  'a/b',
  'a\\b',
  '..',
  '.',
  '__proto__',
  'constructor',
  'CON',
  't.dat',
  'a%2Fb',
  ' a ',
  '12',
  'café',
  '😀',
];

test('no name leaves its directory or confuses the catalog', () => {
  const root = scratchDirectory();
  const directory = join(root, 'data');
  const storage = Storage.open(directory);
  write(storage, () => {
    for (const name of AWKWARD) {
      storage.createDatabase(name);
      storage.createTable(name, tableOf(name));
      storage.createTable('main', tableOf(name)).insert([1, name]);
    }
  });
  storage.close();
  const files = fs.readdirSync(root, { recursive: true }).filter((path) => path.endsWith('.dat'));
  assert.is(files.filter((path) => /^data\/base\/[^/]+\/[^/]+$/.test(path)).length, 2 * AWKWARD.length);
  assert.ok(files.includes('data/base/main/café.dat') && files.includes('data/base/main/%43ON.dat'));

  const reopened = Storage.open(directory);
  for (const name of AWKWARD) assert.equal(committedRows(reopened, name), [[1, name]]);
  write(reopened, () => AWKWARD.forEach((name) => reopened.dropDatabase(name)));
  reopened.close();
  assert.equal(fs.readdirSync(join(directory, 'base')), ['main']);
});

test('names that differ have files that differ, even where case and accents are folded', () => {
  const name = fc.string({ unit: fc.constantFrom(...'aAsSßſσςΣeé\u0301ıİiKk%. '), minLength: 1, maxLength: 2 });
  const folded = (text) => fileStem(text).normalize('NFD').toUpperCase().toLowerCase();
  const owners = new Map();
  for (const each of fc.sample(name, { seed: 1, numRuns: 3000 })) {
    assert.is(owners.get(folded(each)) ?? nameKey(each), nameKey(each));
    owners.set(folded(each), nameKey(each));
  }
});

test('a name past a limit is refused with the limit', () => {
  const storage = openInMemory();
  storage.createTable('main', tableOf('é'.repeat(63), { ['c'.repeat(255)]: 'INT' }));
  assertFails(() => storage.createDatabase('d'.repeat(64)), '42622', /63/);
  assertFails(() => storage.createTable('main', tableOf('😀'.repeat(30))), '42622', /251 bytes/);
  assertFails(() => storage.createTable('main', tableOf('t', { ['c'.repeat(256)]: 'INT' })), '42622', /255/);
  const columns = Object.fromEntries(Array.from({ length: 2001 }, (_, i) => [`c${i}`, 'INT']));
  assertFails(() => storage.createTable('main', tableOf('t', columns)), '54011', /2000/);
});

test('a catalog change logs the same few bytes however large the catalog is', () => {
  const storage = openInMemory();
  const costOf = (name) => {
    const { offset } = storage.store.log.committed;
    write(storage, () => storage.createTable('main', tableOf(name)));
    return storage.store.log.committed.offset - offset;
  };
  const costs = Array.from({ length: 300 }, (_, i) => costOf(`t${1000 + i}`));
  assert.ok(costs.at(-1) < costs[1] + 10 && costs[1] < 1000);
});

test.run();
