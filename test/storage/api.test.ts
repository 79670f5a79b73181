import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open, RookError } from '../../src/index.js';
import * as rook from '../../src/storage.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { assertFails } from './support/tables.js';

const test = suite('rookdb/storage');
const COLUMNS = [
  { name: 'id', type: 'INT', notNull: true },
  { name: 'name', type: 'TEXT' },
];

/** Every case starts with an empty table, and ends by running the checker. */
function operation(title, body, options = {}) {
  test(title, () => {
    const directory = scratchDirectory();
    const catalog = rook.initCatalog(directory, options);
    body({ catalog, directory, table: rook.createTable(catalog, 't', COLUMNS) });
    catalog.close();
    assert.equal(checkDirectory(directory).problems, []);
  });
}

const rowsOf = (table) => rook.searchTuples(table).map(({ row }) => row);
const fill = (table, count) => Array.from({ length: count }, (_, id) => rook.addTuple(table, [id, 'x'.repeat(1000)]));
const catalogJson = (directory) => JSON.parse(readFileSync(join(directory, 'global/catalog.json'), 'utf8'));

test('it exports the documented operations and nothing else', () => {
  const page = readFileSync(new URL('../../docs/storage-api.md', import.meta.url), 'utf8');
  const documented = new Set(Array.from(page.matchAll(/^\| `(\w+)\(/gm), ([, name]) => name));
  assert.equal(Object.keys(rook).sort(), [...documented].sort());
});

test('the example runs', () => {
  const { stdout, stderr } = spawnSync(process.execPath, ['examples/storage.js'], { encoding: 'utf8' });
  assert.is(stderr, '');
  assert.match(stdout, "slot 100 still holds: [ 101, 'student 101' ]");
});

operation('initCatalog makes an empty catalog', ({ directory }) => assert.equal(catalogJson(directory).databases, {}));

operation('loadCatalog sees what was saved, and makes nothing', ({ catalog, directory }) => {
  const other = rook.loadCatalog(directory, { readOnly: true });
  assert.equal(rook.showTables(other), []);
  rook.saveCatalog(catalog);
  assert.equal(rook.showTables(other), ['t']);
  assertFails(() => rook.createDatabase(other, 'd'), '25006');
  other.close();
  assertFails(() => rook.loadCatalog(join(directory, 'absent')), '58P01');
  assert.not(existsSync(join(directory, 'absent')));
});

operation('saveCatalog writes the catalog and the files', ({ catalog, directory }) => {
  rook.saveCatalog(catalog);
  assert.equal(catalogJson(directory).databases.main.tables.t.columns[1], { name: 'name', data_type: 'TEXT' });
  const file = readFileSync(join(directory, 'base/main/t.dat'));
  assert.equal([file.length, ...[0, 8192, 8196].map((at) => file.readUInt32LE(at))], [16384, 2, 8, 8192]);
});

operation('createDatabase and showDatabases', ({ catalog }) => {
  rook.createDatabase(catalog, 'Art');
  assertFails(() => rook.createDatabase(catalog, 'ART'), '42P04');
  assert.equal(rook.showDatabases(catalog), ['Art', 'main']);
});

operation('selectDatabase and showTables', ({ catalog, table }) => {
  rook.createDatabase(catalog, 'school');
  assertFails(() => rook.selectDatabase(catalog, 'shcool'), '3D000', /did you mean "school"/);
  rook.selectDatabase(catalog, 'SCHOOL');
  for (const name of ['b', 'a']) rook.createTable(catalog, name, COLUMNS);
  assert.equal([catalog.database, rook.showTables(catalog), rook.pageCount(table)], ['school', ['a', 'b'], 2]);
});

operation('createTable takes options, and refuses bad ones', ({ catalog }) => {
  const options = { layout: 'fixed', pageSize: 4096, slotsPerPage: 2 };
  const fixed = rook.createTable(catalog, 'f', [{ name: 'n', type: 'numeric(5, 2)' }], options);
  assert.equal(
    ['1.5', 2, null].map((value) => rook.addTuple(fixed, [value]).page),
    [1, 1, 2],
  );
  assert.equal(rowsOf(fixed), [['1.50'], ['2.00'], [null]]);
  assertFails(() => rook.createTable(catalog, 'T', COLUMNS), '42P07');
  assertFails(() => rook.createTable(catalog, 'u', COLUMNS, options), '42P16', /VARCHAR\(n\)/);
  assertFails(() => rook.createTable(catalog, 'u', COLUMNS, { pageSize: 5000 }), '22023', /4096/);
  assertFails(() => rook.createTable(catalog, 'u', COLUMNS, { extentPages: 1025 }), '22023', /1024/);
});

operation('lookupTable', ({ catalog }) => {
  assert.equal(rook.lookupTable(catalog, 'T').columns, [COLUMNS[0], { ...COLUMNS[1], notNull: false }]);
  assert.is(rook.lookupTable(catalog, 'u'), undefined);
});

operation('dropTable removes the file', ({ catalog, directory, table }) => {
  rook.saveCatalog(catalog);
  rook.dropTable(catalog, 't');
  rook.saveCatalog(catalog);
  assert.not(existsSync(join(directory, 'base/main/t.dat')));
  assertFails(() => rook.pageCount(table), '42P01');
});

operation('initTable and pageCount', ({ table }) => {
  fill(table, 20);
  assert.is(rook.pageCount(table), 4);
  rook.initTable(table);
  assert.equal([rook.pageCount(table), rowsOf(table)], [2, []]);
});

operation('createPage always appends', ({ table }) => {
  rook.deallocatePage(table, rook.createPage(table));
  assert.is(rook.createPage(table), 3);
  assert.equal(rook.readPage(table, 3), rook.initPage());
});

operation('readPage gives a copy', ({ table }) => {
  rook.readPage(table, 1).fill(9);
  assert.is(rook.pageFreeSpace(rook.readPage(table, 1)), 8184);
  for (const pageNumber of [2, -1, 0.5]) assertFails(() => rook.readPage(table, pageNumber), '22023', /0 to 1/);
});

operation('writePage takes only pages of rows', ({ table }) => {
  const page = rook.initPage();
  rook.addTuple(page, table.encode([1, 'Ada']));
  rook.writePage(table, 1, page);
  assertFails(() => rook.writePage(table, 0, page), '22023', /header/);
  assertFails(() => rook.writePage(table, 1, rook.initPage(4096)), '22023', /8192/);
  rook.addTuple(page, Uint8Array.of(0, 2, 3));
  assertFails(() => rook.writePage(table, 1, page), '22023', /item 1/);
  assert.equal([rowsOf(table), rook.stats(table).rows], [[[1, 'Ada']], 1]);
});

operation('allocatePage and deallocatePage', ({ table }) => {
  fill(table, 30);
  for (const pageNumber of [3, 2]) rook.deallocatePage(table, pageNumber);
  assertFails(() => rook.deallocatePage(table, 0), '22023', /header/);
  assertFails(() => rook.deallocatePage(table, 3), '22023', /already free/);
  assert.is(rowsOf(table).length, 14);
  assert.equal(
    [0, 1, 2].map(() => rook.allocatePage(table)),
    [3, 2, 5],
  );
});

operation('sync commits, and rollback forgets', ({ catalog, table }) => {
  rook.addTuple(table, [1, 'kept']);
  rook.sync(table);
  rook.addTuple(table, [2, 'lost']);
  catalog.rollback();
  assert.equal(rowsOf(table), [[1, 'kept']]);
});

operation('stats of a table', ({ table }) => {
  fill(table, 130);
  const size = { pages: 18, freePages: 0, extents: 2, fileSize: 32 * 8192 };
  assert.equal(rook.stats(table), { pageSize: 8192, extentPages: 16, ...size, rows: 130, liveBytes: 130 * 1007 });
});

test('the page operations refuse what is not a page or a tuple', () => {
  assertFails(() => rook.initPage(100), '22023');
  assertFails(() => rook.pageFreeSpace(new Uint8Array(8192)), '22023');
  assertFails(() => rook.addTuple(rook.initPage(), new Uint8Array(0)), '22023');
  assert.equal(
    [8176, 8177].map((size) => rook.addTuple(rook.initPage(), new Uint8Array(size))),
    [0, undefined],
  );
});

operation('addTuple, getTuple and deleteTuple on a table', ({ table }) => {
  const ids = fill(table, 9);
  assert.equal(ids.slice(7), [
    { page: 1, slot: 7 },
    { page: 2, slot: 0 },
  ]);
  assert.is(rook.getTuple(table, ids[3])[0], 3);
  assert.equal([rook.deleteTuple(table, ids[3]), rook.deleteTuple(table, ids[3])], [true, false]);
  for (const id of [ids[3], { page: 0, slot: 0 }, { page: 9, slot: 0 }]) assert.is(rook.getTuple(table, id), undefined);
  assertFails(() => rook.addTuple(table, [null, 'x']), '23502');
  assertFails(() => rook.addTuple(table, ['one', 'x']), '22P02');
  assertFails(() => rook.addTuple(table, [2 ** 31, 'x']), '22003');
  assertFails(() => rook.addTuple(table, [1]), '22023');
});

operation('searchTuples', ({ catalog, table }) => {
  fill(table, 20);
  assert.equal(
    rook.searchTuples(table, ([id]) => id === 9),
    [{ page: 2, slot: 1, row: [9, 'x'.repeat(1000)] }],
  );
  assert.throws(() => rook.searchTuples(table, () => JSON.parse('{')), /JSON/);
  assert.is(rook.stats(catalog).pinned, 0);
});

operation(
  'pin keeps a page from eviction until unpin',
  ({ catalog, table }) => {
    fill(table, 100);
    const pinned = rook.pin(table, 1);
    const missesOf = (pageNumber) => {
      for (let other = 2; other < 12; other++) rook.readPage(table, other);
      const before = rook.stats(catalog).misses;
      rook.readPage(table, pageNumber);
      return rook.stats(catalog).misses - before;
    };
    assert.is(missesOf(1), 0);
    assertFails(() => rook.sync(table), '55006');
    rook.deleteTuple(pinned.bytes, 0);
    rook.unpin(pinned, true);
    assertFails(() => rook.unpin(pinned), '55000');
    assert.is(missesOf(1), 1);
    assert.is(rowsOf(table).length, 99);
  },
  { bufferPoolSize: 4 * 8192 },
);

operation('flush, and stats of the pool', ({ catalog, table }) => {
  fill(table, 20);
  const before = rook.stats(catalog);
  rook.flush(catalog);
  const after = rook.stats(catalog);
  assert.equal([before.dirty, after.dirty, after.frames, after.writes - before.writes], [4, 0, 4, 4]);
});

operation('it keeps to what SQL has declared', ({ catalog, directory, table }) => {
  rook.sync(table);
  const db = open(directory);
  db.exec('CREATE UNIQUE INDEX i ON t (id); CREATE TABLE c (n INT CHECK (n > 0)); CREATE VIEW v AS SELECT * FROM t');
  rook.addTuple(table, [1, 'Ada']);
  assertFails(() => rook.addTuple(table, [1, 'Bo']), '23505');
  assertFails(() => rook.writePage(table, 1, rook.initPage()), '0A000', /index/);
  assertFails(() => rook.addTuple(rook.lookupTable(catalog, 'c'), [0]), '0A000', /CHECK/);
  assertFails(() => rook.dropTable(catalog, 't'), '2BP01');
  rook.sync(table);
  assert.equal(db.query('SELECT name FROM t WHERE id = 1').rows, [{ name: 'Ada' }]);
  db.close();
});

operation('createTable takes data_type and a primary key, as SQL would have made it', ({ catalog, directory }) => {
  rook.createTable(catalog, 'k_pkey', COLUMNS);
  const columns = [
    { name: 'id', data_type: 'INT' },
    { name: 'name', data_type: 'VARCHAR(9)', not_null: true },
  ];
  const keyed = rook.createTable(catalog, 'k', columns, { primaryKey: ['ID'] });
  rook.addTuple(keyed, [1, 'Ada']);
  assertFails(() => rook.addTuple(keyed, [1, 'Bo']), '23505', /k_pkey1/);
  assertFails(() => rook.addTuple(keyed, [null, 'Bo']), '23502');
  assertFails(() => rook.createTable(catalog, 'u', columns, { primaryKey: ['nme'] }), '42703', /"name"/);
  assertFails(() => rook.createTable(catalog, 'u', columns, { primaryKey: ['id', 'id'] }), '42701');
  assertFails(() => rook.createTable(catalog, 'u', [{ name: 'a', type: 'INT', data_type: 'TEXT' }]), '22023');
  rook.createTable(catalog, 'x'.repeat(63), columns, { primaryKey: ['name', 'id'] });
  rook.sync(keyed);
  const db = open(directory);
  db.exec('CREATE TABLE s (id INT PRIMARY KEY, name VARCHAR(9) NOT NULL); CHECKPOINT');
  db.close();
  const { k, s } = catalogJson(directory).databases.main.tables;
  const shape = (table) => [table.columns, table.primary_key, { ...table.indexes[0], name: '', file_id: 0 }];
  assert.equal(shape(k), shape(s));
});

test('bufferPolicy chooses the victim', () => {
  const missesUnder = (bufferPolicy) => {
    const catalog = rook.initCatalog(scratchDirectory(), { bufferPolicy, bufferPoolSize: 4 * 8192 });
    const table = rook.createTable(catalog, 't', COLUMNS);
    fill(table, 64);
    const before = rook.stats(catalog).misses;
    for (let i = 0; i < 200; i++) rook.readPage(table, 1 + (((i * i * i) >> 3) % 6));
    const misses = rook.stats(catalog).misses - before;
    catalog.close();
    return misses;
  };
  assert.is(missesUnder(undefined), missesUnder('clock'));
  assert.is.not(missesUnder('lru'), missesUnder('clock'));
  const directory = join(scratchDirectory(), 'unmade');
  assertFails(() => rook.initCatalog(directory, { bufferPolicy: 'fifo' }), '22023', /clock, lru/);
  assert.not(existsSync(directory));
});

operation('the page operations work on fixed pages', ({ catalog }) => {
  const columns = [{ name: 'a', type: 'VARCHAR(2)' }, COLUMNS[0], { name: 'b', type: 'VARCHAR(40)' }];
  const table = rook.createTable(catalog, 'f', columns, { layout: 'fixed', slotsPerPage: 3 });
  const rows = [
    ['x', 1, '日本'],
    [null, 2, ''],
    ['yz', 3, null],
  ];
  const page = rook.initPage(table);
  const empty = rook.pageFreeSpace(page);
  assert.equal(
    [...rows, rows[0]].map((row) => rook.addTuple(page, table.encode(row))),
    [0, 1, 2, undefined],
  );
  assert.equal([rook.deleteTuple(page, 1), rook.deleteTuple(page, 1), rook.deleteTuple(page, 3)], [true, false, false]);
  rook.compactPage(page);
  assert.equal([rook.pageFreeSpace(page), rook.getTuple(page, 1)], [empty / 3, undefined]);
  rook.writePage(table, 1, page);
  assert.equal(rook.getTuple(rook.readPage(table, 1), 0), table.encode(rows[0]));
  const pinned = rook.pin(table, 1);
  rook.addTuple(pinned.bytes, table.encode(rows[1]));
  rook.unpin(pinned, true);
  assert.equal(rowsOf(table), rows);

  const wide = rook.createTable(catalog, 'w', [{ name: 'a', type: 'TEXT' }, ...columns.slice(1)]);
  assertFails(() => rook.addTuple(page, wide.encode(['x'.repeat(9), 1, ''])), '22023', /only its rows/);
  assertFails(() => rook.addTuple(page, Uint8Array.of(0)), '22023', /only its rows/);
  assertFails(() => rook.getTuple(page.slice(), 0), '22023', /readPage/);
});

operation('whatever is passed, only a RookError is thrown', ({ catalog, directory, table }) => {
  const scrambled = rook.initPage();
  rook.addTuple(scrambled, new Uint8Array(100));
  scrambled.fill(0xff, 8, 16);
  const odd = [undefined, null, -1, 0.5, NaN, 2 ** 53, 1n, true, Symbol(), () => {}, [], [null], new Array(2), {}];
  odd.push(Object.create(null), new Uint8Array(3), scrambled, { page: -1, slot: 0 }, { page: 2 ** 60, slot: 0 }, 'a\0');
  let count = 0;
  const create = (columns, options?) => rook.createTable(catalog, `n${count++}`, columns, options);
  const opening = (option) => (value) => rook.loadCatalog(directory, { [option]: value }).close();
  const calls = [
    ...['readOnly', 'bufferPoolSize', 'bufferPolicy'].map(opening),
    ...['name', 'type', 'data_type', 'notNull'].map((key) => (value) => create([{ ...COLUMNS[1], [key]: value }])),
    ...['primaryKey', 'layout', 'pageSize', 'extentPages', 'slotsPerPage'].map(
      (key) => (value) => create([COLUMNS[0]], { layout: 'fixed', [key]: value }),
    ),
    (value) => rook.loadCatalog(directory, value).close(),
    (value) => create(value),
    (value) => create(COLUMNS, value),
    (value) => rook.addTuple(table, [value, value]),
    (value) => rook.writePage(table, 1, value),
    (value) => table.encode(value),
    (value) => table.decode(value),
    ...Object.values(rook).flatMap((call) => [
      (value) => call(value, 0),
      ...[catalog, table, rook.initPage()].map((first) => (value) => call(first, value, COLUMNS)),
    ]),
  ];
  for (const [at, call] of calls.entries()) {
    for (const value of odd) {
      try {
        call(value);
      } catch (error) {
        assert.ok(error instanceof RookError && !error.code.startsWith('XX'), `call ${at}: ${error.stack}`);
      }
    }
  }
});

test.run();
