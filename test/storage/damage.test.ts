/** Damage to real files: it is reported by file and page, nothing is overwritten, and the rest stays usable. */
import fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import * as assert from 'uvu/assert';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { nodeFileSystem } from '../../src/storage/file/node-file-system.js';
import { Storage } from '../../src/storage/storage.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { contentsOf, copyOf as copyOfDirectory } from './support/directories.js';
import { assertFails, committedRows, entriesOf, indexOn, load, tableOf, write } from './support/tables.js';

const test = suite('damage');
const PAGE = 8192;
let original;

test.before(() => {
  const storage = Storage.open((original = scratchDirectory()));
  write(storage, () => {
    const table = storage.createTable('main', tableOf('t', undefined, { indexes: [indexOn('i', ['id'], true)] }));
    load(table, 1700, (id) => [id, 'abcdefghij']);
    for (const [tid] of entriesOf(table)) if (tid >> 16 === 3) table.delete(tid);
    storage.createTable('main', tableOf('u')).insert([1, 'safe']);
  });
  storage.close();
});

const copyOf = (directory = original) => copyOfDirectory(directory);

function edit(path, change) {
  const bytes = fs.readFileSync(path);
  const changed = change(bytes);
  fs.writeFileSync(path, typeof changed === 'number' ? bytes : changed);
}

const problemsOf = (directory) => checkDirectory(directory).problems.join('\n');

const TABLE_DAMAGE = {
  'a flipped bit': [(file) => edit(file, (bytes) => (bytes[2 * PAGE + 5000] ^= 1)), /page 2 of file ".*t\.dat"/],
  'a flipped bit in the header': [(file) => edit(file, (bytes) => (bytes[0] ^= 1)), /page 0 of file ".*t\.dat"/],
  'a page of zeros': [(file) => edit(file, (bytes) => bytes.fill(0, PAGE, 2 * PAGE)), /page 1 /],
  'a misplaced page': [(file) => edit(file, (bytes) => bytes.copy(bytes, 4 * PAGE, PAGE, 2 * PAGE)), /page 4 /],
  'a short file': [(file) => fs.truncateSync(file, 3 * PAGE), /t\.dat" is too short/],
  'an empty file': [(file) => fs.truncateSync(file, 0), /t\.dat" is too short/],
  'a missing file': [(file) => fs.rmSync(file), /t\.dat" is missing/],
  'missing checksums': [(file) => fs.rmSync(file.replace(/dat$/, 'sum')), /t\.sum" is missing/],
  'short checksums': [(file) => fs.truncateSync(file.replace(/dat$/, 'sum'), 8), /t\.sum" is too short/],
  "another table's files": [
    (file) =>
      ['dat', 'sum'].forEach((end) => fs.cpSync(file.replace(/t\.dat$/, `u.${end}`), file.replace(/dat$/, end))),
    /another table/,
  ],
};

for (const [title, [damage, pattern]] of Object.entries(TABLE_DAMAGE)) {
  test(`${title} fails that table only, which can still be dropped`, () => {
    const directory = copyOf();
    damage(join(directory, 'base/main/t.dat'));
    assert.match(problemsOf(directory), pattern);
    const storage = Storage.open(directory);
    assertFails(() => committedRows(storage, 't'), 'XX001', pattern);
    assert.equal(committedRows(storage, 'u'), [[1, 'safe']]);
    write(storage, () => storage.dropTable('main', 't'));
    storage.close();
    assert.is(problemsOf(directory), '');
  });
}

const WRONG_STRUCTURE = {
  'impossible bounds': ['t.dat', 1, (page) => page.writeUInt32LE(9000, 0), /page 1 .* impossible/],
  'overlapping tuples': ['t.dat', 1, (page) => page.copy(page, 16, 8, 16), /overlaps/],
  'a malformed tuple': ['t.dat', 1, (page) => (page[PAGE - 11] = 99), /item 0 is not a row/],
  'a row that the header does not count': ['t.dat', 1, (page) => page.writeUInt32LE(0, 12), /totals/],
  'a loop in the free list': ['t.dat', 3, (page) => page.writeUInt32LE(3, 8), /already used/],
  'a lost page': ['t.dat', 2, (page) => page.fill(0), /page 2 .* neither in use/],
  'a key that the index lacks': ['t.dat', 1, (page) => (page[PAGE - 13] = 1), /index "i" .* does not match/],
  'keys out of order': ['i.idx', 2, (page) => page.copy(page, 20, 28, 32), /out of order/],
  'a child that is the root': ['i.idx', 1, (page) => page.writeUInt32LE(1, 12), /already used/],
};

for (const [title, [name, pageNumber, change, pattern]] of Object.entries(WRONG_STRUCTURE)) {
  test(`the checker finds ${title} behind a right checksum`, () => {
    const directory = copyOf();
    const file = join(directory, 'base/main', name);
    const bytes = fs.readFileSync(file);
    const page = bytes.subarray(pageNumber * PAGE, (pageNumber + 1) * PAGE);
    change(page);
    fs.writeFileSync(file, bytes);
    edit(file.replace(/...$/, 'sum'), (sums) => sums.writeUInt32LE(crc32(page), 4 * pageNumber));
    assert.match(problemsOf(directory), pattern);
  });
}

const replacing = (from, to) => (file) => edit(file, (bytes) => String(bytes).replace(from, to));
const CATALOG_DAMAGE = {
  'cut short': [(file) => fs.truncateSync(file, 100), 'XX001', /not valid JSON/],
  empty: [(file) => fs.truncateSync(file, 0), 'XX001', /not valid JSON/],
  'another value': [(file) => fs.writeFileSync(file, '{}'), 'XX001', /no "databases"/],
  missing: [(file) => fs.rmSync(file), 'XX001', /missing/],
  'changed in one letter': [replacing('"u"', '"v"'), 'XX001', /checksum/],
  'without its columns': [replacing('"columns"', '"colunms"'), 'XX001', /malformed/],
  'of a newer format': [replacing('"format_version": 1', '"format_version": 99'), '0A000', /newer/],
};

for (const [title, [damage, code, pattern]] of Object.entries(CATALOG_DAMAGE)) {
  test(`a catalog that is ${title} is refused and left alone`, () => {
    const directory = copyOf();
    damage(join(directory, 'global/catalog.json'));
    const before = contentsOf(directory);
    assertFails(() => Storage.open(directory), code, pattern);
    assert.equal(contentsOf(directory), before);
  });
}

test('a catalog may be reformatted and given more keys', () => {
  const directory = copyOf();
  edit(join(directory, 'global/catalog.json'), (bytes) => JSON.stringify({ note: 'mine', ...JSON.parse(bytes) }));
  assert.is(problemsOf(directory), '');
});

test('a table file of a newer format says so', () => {
  const directory = copyOf();
  edit(join(directory, 'base/main/t.dat'), (bytes) => bytes.writeUInt32LE(2, 12));
  assert.match(problemsOf(directory), /t\.dat" has format version 2/);
});

/** As a killed process leaves it: five commits, in the log only. */
function withCommitsInLog() {
  const storage = Storage.open(copyOf());
  for (let id = 2; id <= 6; id++) write(storage, () => storage.table('main', 'u').insert([id, 'logged']));
  const directory = copyOf(storage.directory);
  storage.close();
  return { directory, log: join(directory, 'global/wal.log') };
}

test('a log that has lost its end gives a warning, and the commits before that', () => {
  const { directory, log } = withCommitsInLog();
  fs.truncateSync(log, fs.statSync(log).size - 10);
  const warnings = [];
  const storage = Storage.open(directory, { onWarning: (message) => warnings.push(message) });
  assert.is(committedRows(storage, 'u').length, 5);
  assert.match(warnings.join(), /wal\.log" is torn/);
  storage.close();
});

test('a log that is damaged within, or missing, is refused', () => {
  for (const damage of [
    (log) => edit(log, (bytes) => (bytes[900] ^= 1)),
    (log) => edit(log, (bytes) => (bytes[3] ^= 1)),
    fs.rmSync,
  ]) {
    const { directory, log } = withCommitsInLog();
    damage(log);
    assertFails(() => Storage.open(directory), 'XX001', /wal\.log.*committed changes/);
  }
});

test('a read-only open sees the log and writes nothing', () => {
  const { directory } = withCommitsInLog();
  for (const lock of ['read.lock', 'write.lock']) fs.rmSync(join(directory, 'global', lock));
  const before = contentsOf(directory);
  const storage = Storage.open(directory, { readOnly: true });
  assert.is(committedRows(storage, 'u').length, 6);
  assertFails(() => storage.beginWrite(), '25006');
  storage.createTemporaryFile().append(Buffer.alloc(10));
  storage.close();
  assert.equal(contentsOf(directory), before);
});

test('a directory without write permission can be read, and says why it cannot be written', () => {
  const open = (path, mode) => {
    if (mode === 'read') return nodeFileSystem.open(path, mode);
    throw Object.assign(new Error('EACCES'), { code: 'EACCES' });
  };
  const storage = Storage.open(copyOf(), { fileSystem: { ...nodeFileSystem, open } });
  assert.is(committedRows(storage, 'u').length, 1);
  assertFails(() => storage.beginWrite(), '25006', /permission denied/);
  storage.close();
});

test('a load that is rolled back leaves every file as it was', () => {
  const storage = Storage.open(copyOf());
  const before = contentsOf(join(storage.directory, 'base'));
  storage.beginWrite();
  for (const table of [storage.table('main', 'u'), storage.createTable('main', tableOf('w'))]) {
    load(table, 400, (id) => [id, 'x'.repeat(5000)]);
  }
  storage.rollback();
  assert.equal(contentsOf(join(storage.directory, 'base')), before);
  assert.equal(fs.readdirSync(join(storage.directory, 'global')), [
    'catalog.json',
    'read.lock',
    'wal.log',
    'write.lock',
  ]);
  storage.close();
});

test.run();
