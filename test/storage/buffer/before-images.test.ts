import { mock } from 'node:test';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { BeforeImages } from '../../../src/storage/buffer/before-images.js';
import { suite } from '../../support/suite.js';
import { assertSound, openInMemory, rowsOf, tableOf } from '../support/tables.js';

const test = suite('before-images');
const PAGE = 8192;

function openTable(bufferPoolSize?) {
  const storage = openInMemory();
  storage.configure({ bufferPoolSize });
  storage.beginWrite();
  const table = storage.createTable('main', tableOf('t'));
  const statement = (change) => {
    const savepoint = storage.savepoint();
    change();
    storage.release(savepoint);
  };
  return { storage, table, statement };
}

test('an open savepoint holds about what was changed under it', () => {
  const taken = mock.method(BeforeImages.prototype, 'take');
  const { storage, table, statement } = openTable();
  const count = 500;
  for (let id = 0; id < count; id++) {
    storage.savepoint();
    statement(() => table.insert([id, 'first']));
    statement(() => table.insert([count + id, 'second']));
  }
  const held = new Set(taken.mock.calls.map(({ result }) => result.bytes));
  taken.mock.restore();
  const bytes = [...held].reduce((total, { length }) => total + length, 0);
  assert.ok(bytes > 0 && bytes < (count * PAGE) / 10, `${bytes} bytes`);
});

test('any image of a chain may be dropped, and the others come back whole', () => {
  const edits = fc.array(fc.tuple(fc.nat(63), fc.nat(255)), { maxLength: 12 });
  fc.assert(
    fc.property(fc.array(fc.tuple(edits, fc.boolean())), (steps) => {
      const [images, file, page] = [new BeforeImages(), {}, Buffer.alloc(64)];
      const taken = steps.map(([changes, isDropped]) => {
        for (const [offset, value] of changes) page[offset] = value;
        return { image: images.take(file, 1, page), bytes: [...page], isDropped };
      });
      for (const { image } of taken) images.chain(image);
      for (const { image, isDropped } of taken) if (isDropped) images.drop(image);
      for (const { image, bytes } of taken.filter(({ isDropped }) => !isDropped).reverse()) {
        images.restore(image, page);
        assert.equal([...page], bytes);
      }
    }),
    { seed: 2 },
  );
});

test('nested savepoints restore their rows, whatever is released or evicted between', () => {
  const step = fc.tuple(fc.constantFrom('save', 'save', 'write', 'write', 'bare', 'undo', 'release'), fc.nat(1000));
  fc.assert(
    fc.property(fc.constantFrom(3, 100), fc.array(step, { minLength: 40, maxLength: 80 }), (frames, steps) => {
      const { storage, table, statement } = openTable(frames * PAGE);
      const tids = Array.from({ length: 40 }, (_, id) => table.insert([id, 'x'.repeat(900)]));
      const open = [];
      for (const [kind, n] of steps) {
        const write = () => table.update(tids[n % tids.length], [n % tids.length, String(n).padEnd(900, 'x')]);
        if (kind === 'save') open.push({ savepoint: storage.savepoint(), rows: rowsOf(table) });
        else if (kind === 'write') statement(write);
        else if (kind === 'bare') write();
        else if (open.length > 0) {
          const [target] = open.splice(Math.max(0, open.length - 1 - (n % 3)));
          if (kind === 'release') storage.release(target.savepoint);
          else {
            storage.rollbackTo(target.savepoint);
            assert.equal(rowsOf(table), target.rows);
            open.push(target);
          }
        }
      }
      const rows = rowsOf(table);
      storage.commit();
      storage.begin();
      assert.equal(rowsOf(table), rows);
      storage.rollback();
      assertSound(storage);
    }),
    { seed: 3, numRuns: Number(process.env.RUNS ?? 30), includeErrorInReport: true },
  );
});

test.run();
