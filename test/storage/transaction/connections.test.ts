/** Several connections to one directory. They take turns here as processes do: each has its own locks and its own pool. */
import * as assert from 'uvu/assert';
import { Storage } from '../../../src/storage/storage.js';
import { suite } from '../../support/suite.js';
import { Dice } from '../support/dice.js';
import { SimulatedDisk } from '../support/simulated-disk.js';
import {
  assertFails,
  assertSound,
  committedRows,
  entriesOf,
  indexOn,
  load,
  openInMemory,
  rowsOf,
  tableOf,
  write,
} from '../support/tables.js';

const test = suite('connections');

function connect(count, fileSystem = new SimulatedDisk()) {
  const first = openInMemory({ fileSystem });
  write(first, () =>
    first.createTable('main', tableOf('t', undefined, { indexes: [indexOn('i', ['id'])] })).insert([1, 'one']),
  );
  const all = [
    first,
    ...Array.from({ length: count - 1 }, () => Storage.open('/data', { fileSystem: first.fileSystem })),
  ];
  for (const storage of all) storage.configure({ lockTimeout: 0 });
  return all;
}

const insert = (storage, id) => write(storage, () => storage.table('main', 't').insert([id, 'more']));
const idsOf = (storage) => rowsOf(storage.table('main', 't')).map(([id]) => id);

test('a reader keeps its snapshot, and does not wait for a writer', () => {
  const [reader, writer] = connect(2);
  writer.beginWrite();
  writer.table('main', 't').insert([2, 'two']);
  writer.store.pool.flush();
  reader.begin();
  writer.commit();
  assert.equal(idsOf(reader), [1]);
  reader.rollback();
  assert.is(committedRows(reader, 't').length, 2);
});

test('a second writer is told who holds the lock', () => {
  const [first, second] = connect(2);
  first.beginWrite();
  second.configure({ lockTimeout: 5 });
  assertFails(() => second.beginWrite(), '55P03', new RegExp(`${process.pid}`));
  first.rollback();
  insert(second, 2);
});

test('a stale snapshot cannot write, but can go on reading', () => {
  const [stale, other] = connect(2);
  stale.begin();
  insert(other, 2);
  assertFails(() => stale.beginWrite(), '40001');
  assert.equal(idsOf(stale), [1]);
  stale.rollback();
  stale.begin();
  other.beginWrite();
  other.rollback();
  insert(stale, 3);
});

test('a name can be dropped and made again under a reader of the old table', () => {
  const [reader, writer] = connect(2);
  writer.checkpoint();
  reader.begin();
  write(writer, () => {
    writer.dropTable('main', 't');
    load(writer.createTable('main', tableOf('T')), 100, (id) => [id, 'x'.repeat(5000)]);
  });
  assertFails(() => writer.checkpoint(), '55P03', /reading/);
  assert.equal(idsOf(reader), [1]);
  reader.rollback();
  writer.checkpoint();
  assert.equal(writer.fileSystem.list('/data/base/main').sort(), ['T.dat', 'T.sum']);
  assert.is(committedRows(reader, 't').length, 100);
});

test('an optimistic read makes one call when all is cached, and starts again if a checkpoint overtakes it', () => {
  const [writer, reader] = connect(2, new SimulatedDisk().withoutStatus());
  committedRows(reader, 't');
  const { calls } = reader.fileSystem;
  committedRows(reader, 't');
  assert.is(reader.fileSystem.calls - calls, 1);

  let runs = 0;
  const count = reader.readOptimistically(() => {
    if (++runs === 1) {
      insert(writer, 2);
      writer.checkpoint();
    }
    const table = reader.table('main', 't');
    const cursor = table.indexCursor('i');
    cursor.seek([]);
    return rowsOf(table, cursor).length;
  });
  assert.equal([runs, count], [2, 2]);
});

test('a commit is not seen before it is synced', () => {
  const [reader, writer] = connect(2);
  const disk = writer.fileSystem;
  let seen;
  disk.onCall = (kind) => void (kind === 'sync' && (seen = committedRows(reader, 't').length));
  insert(writer, 2);
  assert.is(seen, 1);
});

test('drawing from a sequence is transactional, and leaves the catalog version alone', () => {
  const [first, second] = connect(2);
  write(first, () => first.putSequence('main', { name: 's', start: 1, increment: 1, minimum: 1, maximum: 4 }));
  write(second, () => second.nextValue('main', 's'));
  const { version } = second.catalog;
  write(first, () => {
    first.nextValue('main', 's');
    const savepoint = first.savepoint();
    first.nextValue('main', 's');
    first.rollbackTo(savepoint);
  });
  assert.equal([second.nextValue('main', 's'), second.nextValue('main', 's'), second.catalog.version], [3, 4, version]);
  assertFails(() => second.nextValue('main', 's'), '2200H');
});

test('the log stays bounded, and the last to close leaves it empty', () => {
  const [first, second] = connect(2);
  first.configure({ checkpointSize: 50_000 });
  for (let id = 0; id < 200; id++) {
    insert(first, id);
    assert.ok(first.store.log.size() < 600_000 && first.store.log.committed.offset < 50_000);
  }
  second.begin();
  first.close();
  assert.ok(second.store.log.size() > 0);
  second.close();
  assert.is(second.fileSystem.names.get('/data/global/wal.log').size, 0);
});

test('a checkpoint that is asked for in a transaction runs when it ends, either way', () => {
  const [storage] = connect(1);
  for (const end of ['commit', 'rollback']) {
    insert(storage, 2);
    storage.beginWrite();
    storage.table('main', 't').insert([3, 'three']);
    storage.checkpointAfterTransaction();
    assert.ok(storage.store.log.size() > 0);
    storage[end]();
    assert.is(storage.store.log.size(), 0);
  }
  assert.is(committedRows(storage, 't').length, 4);
});

test('interleaved connections each see exactly their snapshot', () => {
  const dice = new Dice(5);
  const all = connect(3).map((storage) => ({ storage, sees: undefined, writes: false }));
  let committed = [1];
  let nextId = 2;
  for (const { storage } of all)
    storage.configure({ bufferPoolSize: dice.pick([16_384, 1 << 20]), checkpointSize: Infinity });
  for (let step = 0; step < 600; step++) {
    const one = dice.pick(all);
    const { storage } = one;
    const table = () => storage.table('main', 't');
    if (!one.sees) {
      if (all.every(({ sees }) => !sees) && dice.chance(0.5)) storage.checkpoint();
      storage.begin();
      one.sees = one.began = committed;
    } else if (dice.chance(0.5)) {
      const commits = one.writes && dice.chance(0.7);
      if (commits) committed = one.sees;
      storage[commits ? 'commit' : 'rollback']();
      Object.assign(one, { sees: undefined, writes: false });
    } else if (all.some((other) => other !== one && other.writes)) {
      assertFails(() => storage.beginWrite(), '55P03');
    } else if (!one.writes && one.began !== committed) {
      assertFails(() => storage.beginWrite(), '40001');
    } else {
      storage.beginWrite();
      one.writes = true;
      if (one.sees.length > 150) storage.truncateTable('main', 't');
      const doomed = entriesOf(table()).filter(() => dice.chance(0.2));
      for (const [tid] of doomed) table().delete(tid);
      const kept = one.sees.length > 150 ? [] : one.sees.filter((id) => !doomed.some(([, row]) => row[0] === id));
      const added = dice.list(1, dice.pick([2, 60]), () => nextId++);
      load(table(), added.length, (i) => [added[i], 'x'.repeat(7000)]);
      one.sees = [...kept, ...added];
    }
    if (one.sees)
      assert.equal(
        idsOf(storage).sort((a, b) => a - b),
        one.sees,
      );
    if (one.sees && step % 50 === 0) assertSound(storage);
  }
});

test.run();
