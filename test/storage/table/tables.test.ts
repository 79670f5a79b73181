import { deepStrictEqual } from 'node:assert';
import * as assert from 'uvu/assert';
import { summarizeFile } from '../../../src/storage/inspect/table-pages.js';
import { FreeSpaceMap } from '../../../src/storage/heap/free-space-map.js';
import { tidOf } from '../../../src/storage/heap/heap.js';
import { encodeTuple } from '../../../src/storage/tuple/tuple-codec.js';
import { layoutOf } from '../../../src/storage/tuple/tuple-layout.js';
import { suite } from '../../support/suite.js';
import { Dice } from '../support/dice.js';
import {
  assertFails,
  assertSound,
  entriesOf,
  indexOn,
  load,
  openInMemory,
  rowsOf,
  tableOf,
} from '../support/tables.js';

const test = suite('tables');
const WORKLOADS = Number(process.env.WORKLOADS ?? 12);
const BOUNDED = { id: 'INT', v: 'VARCHAR(20)' };

function batchOf({ definition }, rows) {
  const tuples = rows.map((row) => encodeTuple(layoutOf(definition.columns, 'slotted'), row));
  const bytes = Buffer.concat(tuples.toReversed());
  let start = bytes.length;
  return { bytes, count: rows.length, end: start, starts: Int32Array.from(tuples, (tuple) => (start -= tuple.length)) };
}

/** The model maps ids to texts. The pool may be a single page, so that any frame held too long is overwritten. */
function runAgainstModel(seed, layout) {
  const dice = new Dice(seed);
  const storage = openInMemory({ bufferPoolSize: dice.pick([1, 20_000, 1 << 20]) });
  storage.configure({ bufferPolicy: dice.pick(['clock', 'lru']), bufferManager: dice.below(6) > 0, workMemory: 1 });
  const indexes = [indexOn('by_id', ['id'], true), indexOn('by_v', [['v', { descending: true }]])];
  storage.createTable(
    'main',
    tableOf('t', layout === 'fixed' ? BOUNDED : undefined, { layout, pageSize: 4096, indexes }),
  );
  storage.commit();
  storage.beginWrite();
  const table = () => storage.table('main', 't');
  const longest = () => (layout === 'fixed' ? 18 : dice.pick([20, 20, 200, 1200, 9000]));
  const text = () => (dice.below(12) === 0 ? null : 'x'.repeat(dice.below(longest())) + dice.below(50));
  let model = new Map();
  let committed = model;
  let savepoints = [];
  let nextId = 0;
  const newRows = (count) => dice.list(1, count, () => [(++nextId * 7919) % 100_003, text()]);
  const someEntries = () => {
    const share = dice.pick([0.05, 0.5, 1]);
    return entriesOf(table()).filter(() => dice.chance(share));
  };
  const add = (rows, store) => {
    store(rows);
    model = new Map([...model, ...rows]);
  };
  const bulk = (feed) => (rows) => {
    const loader = table().bulkLoader();
    feed(loader, rows);
    loader.finish();
  };
  const end = (finish) => {
    finish();
    if (dice.below(3) === 0) storage.checkpoint();
    storage.beginWrite();
    savepoints = [];
  };

  const operations = [
    () => add(newRows(40), (rows) => rows.forEach((row) => deepStrictEqual(table().get(table().insert(row)), row))),
    () =>
      add(
        newRows(300),
        bulk((loader, rows) => rows.forEach((row) => loader.add(row))),
      ),
    () =>
      add(
        newRows(300),
        bulk((loader, rows) => loader.addTuples(batchOf(table(), rows))),
      ),
    () => {
      model = new Map(model);
      for (const [tid, [id]] of someEntries().slice(0, 100)) {
        model.set(id, text());
        deepStrictEqual(table().get(table().update(tid, [id, model.get(id)])), [id, model.get(id)]);
      }
    },
    () => {
      model = new Map(model);
      for (const [tid, [id]] of someEntries()) {
        table().delete(tid);
        model.delete(id);
      }
    },
    () => savepoints.push({ savepoint: storage.savepoint(), model }),
    () => savepoints.push({ savepoint: storage.savepoint(), model }),
    () => savepoints.length > 0 && storage.release(savepoints.splice(dice.below(savepoints.length))[0].savepoint),
    () => {
      if (savepoints.length === 0) return;
      savepoints.length = 1 + dice.below(savepoints.length);
      storage.rollbackTo(savepoints.at(-1).savepoint);
      model = savepoints.at(-1).model;
    },
    () => dice.below(3) === 0 && storage.vacuum('main', 't'),
    () => {
      if (dice.below(3) > 0) committed = model;
      end(() => (committed === model ? storage.commit() : storage.rollback()));
      model = committed;
    },
  ];
  for (let step = 0; step < 30; step++) dice.pick(operations)();

  const cursor = table().indexCursor('by_id');
  cursor.seek([]);
  deepStrictEqual(
    rowsOf(table(), cursor),
    [...model].sort(([left], [right]) => left - right),
    `seed ${seed}`,
  );
  assert.is(table().rowCount, model.size);
  assertSound(storage);
}

for (const layout of ['slotted', 'fixed']) {
  test(`a ${layout} table with indexes behaves as a map, through savepoints and evictions`, () => {
    for (let seed = 0; seed < WORKLOADS; seed++) runAgainstModel(seed, layout);
  });

  test(`a ${layout} file stays near its fresh size under repeated delete and reload`, () => {
    const storage = openInMemory();
    const table = storage.createTable('main', tableOf('t', BOUNDED, { layout, extentPages: 1 }));
    const dice = new Dice(1);
    const rowOf = (id) => [id, 'x'.repeat(dice.below(20))];
    const freshPages = load(table, 5000, rowOf).pageCount;
    for (const share of [1, 0.5, 0.1, 0.9, 0.3, 0.5, 1]) {
      const doomed = entriesOf(table).filter(() => dice.chance(share));
      for (const [tid] of doomed) table.delete(tid);
      load(table, doomed.length, rowOf);
      assert.ok(table.pageCount <= 1.1 * freshPages, `${table.pageCount} pages after ${freshPages}`);
    }
    assertSound(storage);
  });
}

test('a fixed table takes the first free slot of the earliest page, and skips full pages unread', () => {
  const storage = openInMemory();
  const table = load(
    storage.createTable('main', tableOf('t', BOUNDED, { layout: 'fixed', slotsPerPage: 10 })),
    995,
    (id) => [id, 'x'],
  );
  const holes = [tidOf(2, 3), tidOf(2, 7), tidOf(50, 0), tidOf(90, 9)];
  for (const hole of [2, 0, 3, 1]) table.delete(holes[hole]);
  const { hits } = storage.counters;
  assert.equal(
    [0, 1, 2, 3, 4].map((id) => table.insert([id, 'y'])),
    [...holes, tidOf(100, 5)],
  );
  assert.ok(storage.counters.hits - hits < 30);
});

test('a million narrow rows would take no more than 1.1 times the pages of the paper', () => {
  const storage = openInMemory();
  for (const [pageSize, paper] of [
    [4096, 5408],
    [8192, 2689],
    [16384, 1346],
    [32768, 672],
    [65536, 337],
  ]) {
    const table = load(storage.createTable('main', tableOf(`t${pageSize}`, undefined, { pageSize })), 3000, (id) => [
      id,
      'abcdefghij',
    ]);
    const cursor = table.scan();
    cursor.next();
    assert.ok(1 + Math.ceil(1e6 / cursor.count) <= 1.1 * paper);
  }
});

test('a large value goes to a chain, whose pages are freed and used again', () => {
  const storage = openInMemory({ bufferPoolSize: 64 * 1024 });
  const table = storage.createTable('main', tableOf('t'));
  const value = 'é'.repeat(300_000);
  table.delete(table.insert([1, value]));
  const { pages, freePages } = summarizeFile(table.heap.file);
  assert.is(freePages, pages - 2);
  assert.is(table.get(table.insert([2, value]))[1], value);
  assert.is(table.pageCount, pages);
  assertSound(storage);
});

test('a value past the limit is refused', () => {
  const table = openInMemory().createTable('main', tableOf('t', { b: 'BYTEA' }));
  assertFails(() => table.insert([new Uint8Array(2 ** 27 + 1)]), '54000', /128 MiB/);
});

test('the free-space map finds the earliest page with room, at every height', () => {
  const storage = openInMemory();
  const { file } = storage.createTable('main', tableOf('t', undefined, { pageSize: 4096 })).heap;
  const map = new FreeSpaceMap(file);
  const model = new Map();
  const dice = new Dice(2);
  // Only the map's own pages are ever touched, so the file can claim to be long.
  file.setField(0, 4_000_000);
  for (let step = 0; step < 400; step++) {
    const page = 2 + dice.below(step < 50 ? 3900 : step < 200 ? 20_000 : 3_999_000);
    model.set(page, 1 + dice.below(255));
    map.raise(page, model.get(page));
    const wanted = 1 + dice.below(255);
    const found = map.find(wanted);
    assert.is(found, [...model.keys()].sort((a, b) => a - b).find((each) => model.get(each) >= wanted) ?? 0);
    if (found === 0 || dice.below(2)) continue;
    model.set(found, wanted - 1);
    map.lower(found, wanted - 1);
  }
});

test('a batch stays as it was while its page is changed', () => {
  const storage = openInMemory();
  const table = load(storage.createTable('main', tableOf('t')), 300, (id) => [id, 'short']);
  const cursor = table.scan();
  cursor.next();
  const before = Buffer.from(cursor.bytes);
  for (let i = 0; i < cursor.count; i++) table.update(cursor.tid(i), [i, 'a good deal longer']);
  assert.ok(before.equals(cursor.bytes));
  assertSound(storage);
});

test('VACUUM rewrites a table only if that makes it shorter', () => {
  const storage = openInMemory();
  const table = load(storage.createTable('main', tableOf('t')), 3000, (id) => [id, 'abcdefghij']);
  table.delete(tidOf(1, 0));
  const entries = entriesOf(table);
  storage.vacuum('main', 't');
  assert.equal(entriesOf(storage.table('main', 't')), entries);
  for (const [tid, [id]] of entries) if (id % 10 !== 0) table.delete(tid);
  storage.vacuum('main', 't');
  assert.is(storage.table('main', 't').pageCount, 2);
  assertSound(storage);
});

test.run();
