import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { ExternalSorter } from '../../../src/storage/sort/external-sorter.js';
import { recordLength } from '../../../src/storage/sort/record-sort.js';
import { SortKeyBuffer } from '../../../src/types/sort-key.js';
import { levelCount } from '../../../src/storage/inspect/index-pages.js';
import { summarizeFile } from '../../../src/storage/inspect/table-pages.js';
import { Storage } from '../../../src/storage/storage.js';
import { comparatorFor } from '../../../src/types/compare.js';
import { Decimal } from '../../../src/types/decimal.js';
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
import { VALUES, tables } from '../support/values.js';

const test = suite('B+tree');
const RUNS = Number(process.env.RUNS ?? 80);

function search(table, ...bounds) {
  const cursor = table.indexCursor('i');
  cursor.seek(...bounds);
  return entriesOf(table, cursor);
}

test('an index on columns of any types gives what filtering and sorting give', () => {
  const property = fc.property(tables(Object.keys(VALUES), 3, 60), fc.nat(), ({ columns, rows }, seed) => {
    const dice = new Dice(seed);
    const storage = openInMemory({ bufferPoolSize: dice.pick([1, 1 << 20]) });
    const orders = Object.keys(columns).map((name) => [
      name,
      { descending: dice.chance(0.5), nullsFirst: dice.chance(0.5) },
    ]);
    const table = storage.createTable(
      'main',
      tableOf('t', columns, { pageSize: 4096, indexes: [indexOn('i', orders)] }),
    );
    if (dice.chance(0.5)) load(table, rows.length, (i) => rows[i]);
    else for (const row of rows) table.insert(row);

    const compare = table.definition.columns.map(({ type }) => comparatorFor(type));
    const compareAt = (column, left, right) => {
      const { descending, nullsFirst } = orders[column][1];
      if (left === null || right === null) return ((left === null) - (right === null)) * (nullsFirst ? -1 : 1);
      return compare[column](left, right) * (descending ? -1 : 1);
    };
    const sorted = entriesOf(table).sort(([leftTid, left], [rightTid, right]) =>
      orders.reduceRight(
        (later, _, column) => compareAt(column, left[column], right[column]) || later,
        leftTid - rightTid,
      ),
    );
    for (let round = 0; round < 8; round++) {
      const equal = dice.pick(rows).slice(0, dice.below(orders.length + 1));
      const at = equal.length;
      const bound = () => (dice.chance(0.7) ? (dice.pick(rows)[at] ?? undefined) : undefined);
      const ends = { low: bound(), high: bound(), lowInclusive: dice.chance(0.5), highInclusive: dice.chance(0.5) };
      const range = at < orders.length && dice.chance(0.7) ? ends : undefined;
      const isInRange = (value) =>
        value !== null &&
        (ends.low === undefined || compare[at](value, ends.low) > -Number(ends.lowInclusive) / 1e9) &&
        (ends.high === undefined || compare[at](value, ends.high) < Number(ends.highInclusive) / 1e9);
      const expected = sorted.filter(
        ([, row]) =>
          equal.every((value, column) => compareAt(column, row[column], value) === 0) && (!range || isInRange(row[at])),
      );
      deepStrictEqual(search(table, equal, range), expected);
      deepStrictEqual(search(table, equal, range, true), expected.toReversed());
    }
    assertSound(storage);
  });
  fc.assert(property, { seed: 7, numRuns: RUNS });
});

test('the fast path of a build makes the entries that the plain path makes', () => {
  const property = fc.property(
    tables(['INT', 'BIGINT', 'NUMERIC(12,2)', 'VARCHAR(6)', 'TEXT'], 3, 80),
    ({ columns, rows }) => {
      const storage = openInMemory();
      load(storage.createTable('main', tableOf('t', columns)), rows.length, (i) => rows[i]);
      const indexes = Object.keys(columns).map((name) => indexOn(`by_${name}`, [name]));
      storage.alterTable('main', 't', tableOf('t', columns, { indexes }));
      // The checker derives each entry by the plain path.
      assertSound(storage);
    },
  );
  fc.assert(property, { seed: 8, numRuns: RUNS });
});

test('a bound that the column cannot hold is still exact', () => {
  const storage = openInMemory();
  const make = (name, type, values) => {
    storage.rollback();
    const table = storage.createTable('main', tableOf(name, { k: type }, { indexes: [indexOn('i', ['k'])] }));
    load(table, values.length, (i) => [values[i]]);
    return (...bounds) => search(table, ...bounds).map(([, [value]]) => String(value));
  };
  const small = make('s', 'SMALLINT', [-32768, 1, 32767]);
  assert.equal(small([65537]), []);
  assert.equal(small([], { low: -1e6, high: 1e6 }), ['-32768', '1', '32767']);
  assert.equal(small([], { low: 1e6, lowInclusive: true }), []);
  const money = make('m', 'NUMERIC(5,2)', ['1.00', '1.01'].map(Decimal.parse));
  assert.equal(money([Decimal.parse('1.004')]), []);
  assert.equal(money([Decimal.parse('1.0100')]), ['1.01']);
  assert.equal(money([], { low: Decimal.parse('1.004'), lowInclusive: true }), ['1.01']);
  assert.equal(money([], { high: Decimal.parse('1.006'), highInclusive: true }), ['1.00']);
});

for (const prefix of [400, 700]) {
  test(`a deep tree of keys that share ${prefix} bytes grows, stays unique, and gives all its pages back`, () => {
    const storage = openInMemory();
    const dice = new Dice(prefix);
    const table = storage.createTable(
      'main',
      tableOf('t', { k: 'TEXT' }, { pageSize: 4096, indexes: [indexOn('i', ['k'], true)] }),
    );
    const keys = dice.shuffled(Array.from({ length: 700 }, (_, i) => 'k'.repeat(prefix) + i));
    const tids = keys.map((key) => table.insert([key]));
    assert.ok(levelCount(table.indexes[0]) >= 4);
    const savepoint = storage.savepoint();
    for (const key of keys.slice(0, 100)) assertFails(() => table.insert([key]), '23505');
    storage.rollbackTo(savepoint);
    dice.shuffled(tids).forEach((tid, done) => {
      table.delete(tid);
      if (done % 100 === 0) assertSound(storage);
    });
    const { pages, freePages } = summarizeFile(table.indexes[0].tree.file);
    assert.is(pages - freePages, 2);
  });
}

test('keys that arrive in any order leave leaves at least half full, and rising ones leave them full', () => {
  const leavesFor = (keyOf) => {
    const table = openInMemory().createTable(
      'main',
      tableOf('t', { k: 'INT' }, { pageSize: 4096, indexes: [indexOn('i', ['k'])] }),
    );
    load(table, 400, (i) => [i * 100_000]);
    for (let i = 0; i < 5400; i++) table.insert([keyOf(i)]);
    return table.indexes[0].tree.file.pageCount - 2;
  };
  assert.ok(leavesFor((i) => 7_000_000 + i) <= 25);
  assert.ok(leavesFor((i) => 7_099_999 - i) <= 46);
});

test('a unique index takes any number of NULLs, and a bulk load names the key that it repeats', () => {
  const storage = openInMemory();
  const table = storage.createTable('main', tableOf('t', undefined, { indexes: [indexOn('i', ['id', 'v'], true)] }));
  load(table, 4, (i) => [1, i < 3 ? null : 'a']);
  table.insert([1, null]);
  assertSound(storage);
  assertFails(() => load(table, 2, (i) => [i, 'a']), '23505', /\(id, v\)=\(1, a\)/);
  storage.truncateTable('main', 't');
  assertFails(() => load(storage.table('main', 't'), 900, (i) => [i % 899, 'b']), '23505', /=\(0, b\)/);
});

test('a cursor finds its place again after the tree has changed under it', () => {
  const storage = openInMemory();
  const table = storage.createTable(
    'main',
    tableOf('t', undefined, { pageSize: 4096, indexes: [indexOn('i', ['id'])] }),
  );
  load(table, 2000, (i) => [(i * 7) % 2000, 'x'.repeat(300)]);
  const cursor = table.indexCursor('i');
  const seen = [];
  for (cursor.seek([], { low: 0, lowInclusive: true }); cursor.next();) {
    for (let i = 0; i < cursor.count; i++) {
      seen.push(table.get(cursor.tid(i))[0]);
      table.update(cursor.tid(i), [-seen.length, 'moved']);
    }
  }
  assert.equal(seen, [...new Array(2000).keys()]);
});

test('the sorter agrees with a plain sort, in memory and in runs', () => {
  const { store } = openInMemory();
  const dice = new Dice(3);
  const digits = (count, range) => dice.list(0, count, () => 1 + dice.below(range));
  const keys = dice.list(6000, 6000, (i) =>
    Buffer.from([9, 9, ...digits(12, dice.pick([2, 255])), 0, i >> 8, i & 255]),
  );
  for (const memory of [1, 1 << 24]) {
    const file = store.createTemporaryFile('transaction');
    const sorter = new ExternalSorter({ spillFile: () => file, tick() {} }, memory, SortKeyBuffer);
    for (const key of keys) {
      const start = sorter.begin();
      sorter.records.reserve(key.length);
      sorter.records.length += key.copy(sorter.records.bytes, start);
      sorter.end(start);
    }
    const sorted = [];
    for (const starts of sorter.batches()) {
      const { bytes, view } = sorter.records;
      for (const start of starts) sorted.push(bytes.toString('hex', start, start + recordLength(view, start)));
    }
    deepStrictEqual(sorted, keys.map((key) => key.toString('hex')).sort());
  }
});

test('the sorter merges in several passes when it cannot hold a record of each run', () => {
  const file = openInMemory().store.createTemporaryFile('transaction');
  const sorter = new ExternalSorter({ spillFile: () => file, tick() {} }, 1, SortKeyBuffer);
  const [count, width] = [12, 1 << 20];
  for (let i = 0; i < count; i++) {
    const start = sorter.begin();
    sorter.records.extend(width);
    sorter.records.bytes.fill((i * 5) % count, start, start + width);
    sorter.end(start);
  }
  const lastBytes = [];
  for (const starts of sorter.batches())
    for (const start of starts) lastBytes.push(sorter.records.bytes[start + width - 1]);
  assert.equal(lastBytes, [...new Array(count).keys()]);
  assert.ok(file.size > 2 * count * width);
});

test('a cold lookup reads a page for each level, and then the row', () => {
  const first = openInMemory({ bufferPoolSize: 128 * 1024 });
  const definition = tableOf('t', undefined, { pageSize: 4096, indexes: [indexOn('i', ['id'], true)] });
  assert.is(levelCount(load(first.createTable('main', definition), 90_000, (id) => [id, 'abc']).indexes[0]), 3);
  first.commit();
  first.close();
  for (let id = 230; id < 260; id++) {
    const storage = Storage.open('/data', { fileSystem: first.fileSystem });
    storage.begin();
    const table = storage.table('main', 't');
    const cursor = table.indexCursor('i');
    cursor.seek([id]);
    assert.equal(rowsOf(table, cursor), [[id, 'abc']]);
    assert.is(storage.counters.pagesRead, 4);
    storage.close();
  }
});

test.run();
