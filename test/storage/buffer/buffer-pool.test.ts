import * as assert from 'uvu/assert';
import { Storage } from '../../../src/storage/storage.js';
import { suite } from '../../support/suite.js';
import { assertSound, entriesOf, load, openInMemory, rowsOf, tableOf, write } from '../support/tables.js';

const test = suite('buffer pool');
const PAGE = 8192;

/** A cold pool of so many frames, over tables of so many full pages. */
function coldPool(frames, tables, settings = {}) {
  const first = openInMemory();
  for (const [name, pages] of Object.entries(tables)) {
    write(first, () => load(first.createTable('main', tableOf(name)), pages, (id) => [id, 'x'.repeat(8000)]));
  }
  first.close();
  const storage = Storage.open('/data', { fileSystem: first.fileSystem, bufferPoolSize: frames * PAGE });
  storage.configure(settings);
  storage.beginWrite();
  return storage;
}

function during(storage, action) {
  const before = { ...storage.counters };
  action();
  return Object.fromEntries(Object.entries(storage.counters).map(([name, count]) => [name, count - before[name]]));
}

for (const [bufferPolicy, kept] of [
  ['lru', [1, 2, 4]],
  ['clock', [2, 3, 4]],
]) {
  test(`${bufferPolicy} chooses its own victim`, () => {
    const storage = coldPool(3, { t: 5 }, { bufferPolicy });
    const { file } = storage.table('main', 't').heap;
    for (const pageNumber of [1, 2, 3, 3, 2, 1, 4]) file.page(pageNumber);
    assert.equal([...file.frames.keys()].sort(), kept);
  });

  test(`under ${bufferPolicy}, a scan reads runs and spares the hot pages`, () => {
    const storage = coldPool(64, { hot: 30, large: 300 }, { bufferPolicy });
    const { file } = storage.table('main', 'hot').heap;
    const useHotPages = () => [...new Array(30).keys()].forEach((pageNumber) => file.page(pageNumber));
    useHotPages();
    for (let round = 0; round < 2; round++) {
      const { reads, evictions } = during(storage, () => rowsOf(storage.table('main', 'large')));
      assert.ok(reads < 50 && evictions > 200);
    }
    assert.is(during(storage, useHotPages).misses, 0);
  });
}

test('a table that fits the pool displaces others once it is scanned again', () => {
  const storage = coldPool(64, { old: 60, t: 50 });
  const scan = (name) => during(storage, () => rowsOf(storage.table('main', name))).misses;
  for (const name of ['old', 'old', 't', 't']) scan(name);
  assert.is(scan('t'), 0);
});

test('a scan that will not be repeated leaves nothing in the pool', () => {
  const storage = coldPool(200, { t: 100 });
  const table = storage.table('main', 't');
  assert.is(rowsOf(table, table.scan({ once: true })).length, 100);
  assert.is(storage.store.pool.usedBytes(), PAGE);
});

test('pages of all sizes share one budget', () => {
  const storage = openInMemory({ bufferPoolSize: 200_000 });
  const sizes = [4096, 65536, 16384];
  const tables = sizes.map((pageSize) => storage.createTable('main', tableOf(`t${pageSize}`, undefined, { pageSize })));
  for (let id = 0; id < 300; id++) {
    tables[id % 3].insert([id, 'x'.repeat(3000)]);
    assert.ok(storage.store.pool.usedBytes() <= 200_000);
  }
  storage.configure({ bufferPoolSize: 70_000 });
  assert.ok(storage.store.pool.usedBytes() <= 70_000);
  assertSound(storage);
});

test('the end of a transaction releases every pin, and a late close does no harm', () => {
  const storage = coldPool(64, { t: 20 });
  const pins = () => storage.store.pool.frames().reduce((total, frame) => total + frame.pins, 0);
  const cursor = storage.table('main', 't').scan();
  cursor.next();
  assert.ok(pins() > 0);
  storage.rollback();
  assert.is(pins(), 0);
  cursor.close();
  assert.is(pins(), 0);
});

test('a bulk load writes each page once, in long runs', () => {
  const storage = openInMemory();
  const { writes, pagesWritten } = during(storage, () => {
    write(storage, () => load(storage.createTable('main', tableOf('t')), 500, (id) => [id, 'x'.repeat(8000)]));
    storage.close();
  });
  assert.ok(writes < 10 && pagesWritten < 510, `${pagesWritten} pages in ${writes} writes`);
});

test('without the buffer manager every tuple is written at once, and can still be rolled back', () => {
  const storage = coldPool(64, { t: 1 }, { bufferManager: false });
  const table = storage.table('main', 't');
  assert.ok(during(storage, () => load(table, 100, (id) => [id, 'x'])).writes >= 100);
  storage.rollback();
  storage.begin();
  assert.is(rowsOf(table).length, 1);
});

test('a transaction far larger than the pool needs no more log than it has pages', () => {
  const storage = coldPool(4, { t: 40 });
  const table = storage.table('main', 't');
  const entries = entriesOf(table);
  for (let round = 0; round < 20; round++) for (const [tid] of entries) table.update(tid, [round, 'y'.repeat(8000)]);
  assert.ok(storage.store.log.size() < 45 * PAGE);
  storage.commit();
  const other = Storage.open('/data', { fileSystem: storage.fileSystem });
  other.begin();
  assert.equal(
    rowsOf(other.table('main', 't')).map(([id]) => id),
    new Array(40).fill(19),
  );
});

test.run();
