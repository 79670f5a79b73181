/** The loops between a file's bytes and a table's, against the plain codec and the plain writer. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { openCsv } from '../../../src/formats/csv/detect/csv-file.js';
import { delimitedFormat } from '../../../src/formats/csv/write/delimited-format.js';
import { RowCursor } from '../../../src/formats/csv/read/row-cursor.js';
import { createRowWriter } from '../../../src/formats/row-writer.js';
import { exportTuples } from '../../../src/commands/copy/export-tuples.js';
import { TupleOutput } from '../../../src/commands/copy/tuple-output.js';
import { encodeTuple, viewOf } from '../../../src/storage/tuple/tuple-codec.js';
import { layoutOf } from '../../../src/storage/tuple/tuple-layout.js';
import { fieldsFor, runs, typedFile, typedRows } from '../../formats/csv/arbitrary-files.js';
import { EAGER, load, PLAIN, setupOf, specsOf } from '../../formats/csv/reading.js';
import { suite } from '../../support/suite.js';

const test = suite('COPY on bytes');

test('the loop writes the tuples that encodeTuple writes', () => {
  let byLoop = 0;
  const property = fc.property(typedFile, ({ types, options: given, content }) => {
    const options = { decimal: '.', dateformat: 'MDY', ...given };
    const fields = fieldsFor(types);
    const table = [...fields, ...fieldsFor(['TEXT', 'INT'])];
    const layout = layoutOf(table, 'slotted');
    const expected = load(content, fields, options, PLAIN).values.map((row) =>
      encodeTuple(layout, [...row, null, null]),
    );

    const setup = setupOf(content, options, { ...EAGER, windowBytes: 300 });
    const { file, reader } = openCsv(setup, fields);
    const specs = [...specsOf(file, fields), undefined, undefined];
    const output = new TupleOutput(table, specs, file.dialect);
    const rows = new RowCursor(setup, file, reader, specs, output);
    const tuples = [];
    for (let next; (next = rows.next()) !== undefined;) {
      if (typeof next !== 'number') {
        tuples.push(encodeTuple(layout, next));
        continue;
      }
      const { bytes, starts, end } = output.batch(next);
      for (let i = 0; i < next; i++) tuples.push(Buffer.from(bytes.subarray(starts[i], i ? starts[i - 1] : end)));
      byLoop += next;
    }
    const hex = (list) => list.map((tuple) => tuple.toString('hex'));
    assert.equal(hex(tuples), hex(expected));
  });
  fc.assert(property, runs(400));
  assert.ok(byLoop > 300, `the loop wrote only ${byLoop} tuples`);
});

function cursorOver(layout, rows) {
  const tuples = rows.map((row) => encodeTuple(layout, row));
  const bytes = Buffer.concat(tuples);
  let offset = 0;
  const offsets = Int32Array.from(tuples, ({ length }) => (offset += length) - length);
  let batches = 1;
  return { bytes, view: viewOf(bytes), offsets, count: rows.length, next: () => batches-- > 0 };
}

function exported(format, fields, produce) {
  const pieces = [];
  const write = (bytes) => pieces.push(Buffer.from(bytes));
  const writer = createRowWriter(format, fields, { header: true, markNullRows: true }, write);
  const unseen = produce(writer, write) ?? 0;
  writer.finish();
  return { text: Buffer.concat(pieces).toString(), formulas: writer.formulaCells + unseen };
}

test('the export loop and the row printer write the text of the plain format', () => {
  const formats = fc.constantFrom(['csv', ','], ['tsv', '\t']);
  const property = fc.property(typedRows, formats, ({ types, rows: some }, [format, delimiter]) => {
    const fields = fieldsFor(types);
    const layout = layoutOf(fields, 'slotted');
    const positions = [...fields.keys()].reverse();
    const chosen = positions.map((position) => fields[position]);
    // Both fast paths take over after the first rows of a long batch.
    const rows = some.length === 0 ? [] : Array.from({ length: 80 }, (_, at) => some[at % some.length]);
    const reversed = rows.map((row) => row.toReversed());
    const plain = delimitedFormat(format, chosen, { header: true, markNullRows: true });
    plain.preview(reversed);
    const expected = { text: plain.opening + reversed.map(plain.line).join(''), formulas: plain.counts.formulaCells };
    const fromTuples = (writer, write) =>
      exportTuples(cursorOver(layout, rows), { layout, positions, delimiter, writer, write, onRows() {} });
    assert.equal(exported(format, chosen, fromTuples), expected);
    assert.equal(
      exported(format, chosen, (writer) => writer.writeRows(reversed)),
      expected,
    );
  });
  fc.assert(property, runs(300));
});

test.run();
