/** The check of frames' lifetimes would prove nothing if it could not fail. The pool here is far too large to evict. */
import { mock } from 'node:test';
import * as assert from 'uvu/assert';
import { BufferPool } from '../../../src/storage/buffer/buffer-pool.js';
import { suite } from '../../support/suite.js';
import '../support/poisoned-frames.js';
import { assertSound, indexOn, load, openInMemory, rowsOf, tableOf } from '../support/tables.js';

const test = suite('poisoned frames');
const TIME_IS_UP = /after its time was up/;

function openTable() {
  const storage = openInMemory();
  const definition = tableOf('t', undefined, { indexes: [indexOn('by_v', ['v'])] });
  const table = load(storage.createTable('main', definition), 6, (id) => [id, `${'x'.repeat(4000)}${id}`]);
  return { storage, table, file: table.heap.file, pool: storage.store.pool };
}

const CALLS = {
  'asking for another page': ({ file }) => file.page(2),
  'reading the header': ({ file }) => file.pageCount,
  'overwriting another page': ({ file }) => file.overwrite(2),
  'a page of another file': ({ table }) => table.indexes[0].tree.isEmpty,
  'the end of the transaction': ({ storage }) => storage.commit(),
};

for (const [title, call] of Object.entries(CALLS)) {
  test(`${title} poisons a frame and all that was taken from it, and keeps its page`, () => {
    const opened = openTable();
    const { file, pool, storage } = opened;
    const frame = file.page(1);
    const { bytes, view } = frame;
    const [part, copy] = [bytes.subarray(4), Buffer.from(bytes)];
    call(opened);

    assert.throws(() => frame.bytes[0], TIME_IS_UP);
    assert.throws(() => frame.view.getUint32(0), TIME_IS_UP);
    assert.throws(() => pool.pin(frame), TIME_IS_UP);
    assert.throws(() => pool.modify(frame), TIME_IS_UP);
    assert.throws(() => (frame.usedSlots = 1), /read only/);
    assert.throws(() => view.getUint32(0), /detached/);
    assert.equal([bytes[0], part[0]], [undefined, undefined]);
    assert.ok(file.page(1).bytes.equals(copy));
    assert.is(storage.counters.evictions, 0);
  });
}

test('a pin keeps a frame good, until it is released or its transaction ends', () => {
  const { storage, file, pool } = openTable();
  const [first, second] = [1, 2].map((pageNumber) => pool.pin(file.page(pageNumber)));
  file.page(3);
  assert.ok(first.view.getUint32(0) > 0);
  pool.unpin(first);
  file.page(3);
  assert.throws(() => first.bytes[0], TIME_IS_UP);
  assert.ok(second.view.getUint32(0) > 0);
  storage.commit();
  assert.throws(() => second.bytes[0], TIME_IS_UP);
});

test("a cursor's batch is poisoned by the next", () => {
  const cursor = openTable().table.scan();
  cursor.next();
  const { view } = cursor;
  cursor.next();
  assert.throws(() => view.getUint32(0), /detached/);
});

test('the engine is caught when it leaves out its pins', () => {
  const uses = {
    'comparing long keys': ({ table }) => table.insert([9, `${'x'.repeat(4000)}9`]),
    'an index scan': ({ table }) => {
      const cursor = table.indexCursor('by_v');
      cursor.seek([]);
      rowsOf(table, cursor);
    },
    'a rewrite': ({ storage, table }) => storage.alterTable('main', 't', table.definition, { rewrite: (row) => row }),
  };
  for (const [title, use] of Object.entries(uses)) {
    const [sound, broken] = [openTable(), openTable()];
    use(sound);
    assertSound(sound.storage);
    mock.method(BufferPool.prototype, 'pin', (frame) => frame);
    mock.method(BufferPool.prototype, 'unpin', () => {});
    try {
      assert.throws(() => use(broken), /after its time was up|detached/, title);
    } finally {
      mock.restoreAll();
    }
  }
});

test.run();
