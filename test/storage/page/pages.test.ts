import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { addTuple, compactPage, deleteTuple, getTuple, initPage, pageFreeSpace } from '../../../src/storage.js';
import { FixedPageFormat, maxSlotsPerPage, recordCount } from '../../../src/storage/page/fixed-page.js';
import { PAGE_SIZES, blankPage, pageOver } from '../../../src/storage/page/page.js';
import { itemCount, putItem, slottedPageProblem } from '../../../src/storage/page/slotted-page.js';
import { appendRun } from '../../../src/storage/heap/append-run.js';
import { decodeTuple, encodeTuple, tupleLength } from '../../../src/storage/tuple/tuple-codec.js';
import { layoutOf } from '../../../src/storage/tuple/tuple-layout.js';
import { suite } from '../../support/suite.js';
import { tableOf } from '../support/tables.js';
import { UNBOUNDED_TYPES, VALUES, tables } from '../support/values.js';

const test = suite('pages and tuples');
const SEEDED = { seed: 4, numRuns: 60 };
const asPage = (bytes) => pageOver(Buffer.from(bytes.buffer));

test('a slotted page has the documented bytes', () => {
  const page = initPage();
  addTuple(page, Uint8Array.of(1, 2, 3));
  addTuple(page, Uint8Array.of(4, 5));
  assert.equal([...new Uint32Array(page.buffer, 0, 6)], [24, 8187, 8189, 3, 8187, 2]);
  assert.equal([...page.subarray(8187)], [4, 5, 1, 2, 3]);
});

test('a slotted page behaves as an array of tuples', () => {
  const operation = fc.oneof(
    { weight: 5, arbitrary: fc.record({ add: fc.integer({ min: 1, max: 900 }) }) },
    { weight: 3, arbitrary: fc.record({ remove: fc.nat(20) }) },
    fc.constant({}),
  );
  const operations = fc.array(operation, { maxLength: 80, size: 'max' });
  const property = fc.property(fc.constantFrom(...PAGE_SIZES), operations, (size, steps) => {
    const page = initPage(size);
    const model = [];
    steps.forEach(({ add, remove }, step) => {
      if (add) {
        const tuple = new Uint8Array(add).fill(step);
        const fits = pageFreeSpace(page) >= add + 8;
        const slot = [...model, undefined].indexOf(undefined);
        assert.is(addTuple(page, tuple), fits ? slot : undefined);
        if (fits) model[slot] = tuple;
      } else if (remove !== undefined) {
        assert.is(deleteTuple(page, remove), model[remove] !== undefined);
        if (remove < model.length) model[remove] = undefined;
      } else {
        compactPage(page);
        while (model.length > 0 && !model.at(-1)) model.pop();
        assert.is(
          pageFreeSpace(page),
          model.reduce((free, tuple) => free - 8 - (tuple?.length ?? 0), size - 8),
        );
      }
    });
    model.forEach((tuple, slot) => deepStrictEqual(getTuple(page, slot), tuple));
    assert.is(slottedPageProblem(asPage(page)), undefined);
  });
  fc.assert(property, SEEDED);
});

test('a fixed page fills its first free slot, and never reaches past its end', () => {
  const operations = fc.array(fc.option(fc.nat(30), { freq: 2 }), { maxLength: 120, size: 'max' });
  const property = fc.property(fc.integer({ min: 1, max: 4000 }), operations, (tupleSize, steps) => {
    const format = new FixedPageFormat(tupleSize, maxSlotsPerPage(4096, tupleSize));
    assert.ok(format.tupleOffset(format.slots - 1) + tupleSize <= 4096);
    assert.ok(new FixedPageFormat(tupleSize, format.slots + 1).tupleOffset(format.slots) + tupleSize > 4096);
    const page = blankPage(4096);
    const model = new Array(format.slots).fill(undefined);
    format.init(page, 7);
    steps.forEach((slot, step) => {
      if (slot === null && model.includes(undefined)) {
        assert.is(format.add(page, Buffer.alloc(tupleSize, step), 0), model.indexOf(undefined));
        model[model.indexOf(undefined)] = step;
      } else if (model[slot] !== undefined) {
        format.delete(page, slot);
        model[slot] = undefined;
      }
    });
    model.forEach((step, slot) => step === undefined || assert.is(page.bytes[format.tupleOffset(slot)], step));
    assert.is(recordCount(page), model.filter((step) => step !== undefined).length);
    assert.is(format.problem(page, 7), undefined);
  });
  fc.assert(property, SEEDED);
});

test('appending a run gives the page that adding each tuple gives', () => {
  const lengths = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 60, size: 'max' });
  const property = fc.property(lengths, fc.nat(), (sizes, skip) => {
    const bytes = Uint8Array.from({ length: 20_000 }, (_, at) => at % 251);
    let start = bytes.length;
    const batch = { bytes, count: sizes.length, end: start, starts: Int32Array.from(sizes, (size) => (start -= size)) };
    const [fast, plain] = [initPage(4096), initPage(4096)];
    const first = skip % sizes.length;
    for (let i = first; i < sizes.length && pageFreeSpace(plain) >= sizes[i] + 8; i++) {
      putItem(asPage(plain), i - first, bytes, batch.starts[i], sizes[i]);
    }
    assert.is(appendRun(asPage(fast), batch, first), itemCount(asPage(plain)));
    deepStrictEqual(fast, plain);
  });
  fc.assert(property, SEEDED);
});

for (const kind of ['slotted', 'fixed']) {
  test(`rows of every type survive the ${kind} encoding`, () => {
    const types = Object.keys(VALUES).filter((type) => kind === 'slotted' || !UNBOUNDED_TYPES.includes(type));
    const property = fc.property(tables(types, 20, 5), ({ columns, rows }) => {
      const layout = layoutOf(tableOf('t', columns).columns, kind);
      for (const row of rows) {
        const tuple = encodeTuple(layout, row);
        assert.is(tupleLength(layout, tuple, 0), tuple.length);
        deepStrictEqual(decodeTuple(layout, tuple), row);
      }
    });
    fc.assert(property, SEEDED);
  });
}

test.run();
