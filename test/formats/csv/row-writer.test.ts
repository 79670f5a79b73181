import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { createRowWriter } from '../../../src/formats/row-writer.js';
import { Decimal } from '../../../src/types/decimal.js';
import { formatterFor } from '../../../src/types/format-value.js';
import { suite } from '../../support/suite.js';
import { fieldsFor, runs, typedRows } from './arbitrary-files.js';
import { EAGER, fieldsOf, infer, load } from './reading.js';

const test = suite('row writer');

function write(format, fields, rows, options = {}) {
  const pieces = [];
  const writer = createRowWriter(format, fields, { header: true, ...options }, (bytes) => pieces.push(bytes));
  writer.writeRows(rows);
  writer.finish();
  return { text: Buffer.concat(pieces).toString(), formulaCells: writer.formulaCells };
}

const PAIR = fieldsOf('n INT, s TEXT');

test('csv tells NULL from the empty string, and quotes only what needs it', () => {
  const rows = [
    [1, null],
    [null, ''],
    [2, ' x'],
    [3, 'a,"b"\n'],
    [4, 'a;b'],
    [5, '\\.'],
  ];
  assert.is(write('csv', PAIR, rows).text, 'n,s\n1,\n,""\n2," x"\n3,"a,""b""\n"\n4,a;b\n5,"\\."\n');
  assert.is(
    write(
      'tsv',
      PAIR,
      [
        [1, 'a,b'],
        [2, 'a\tb'],
      ],
      { header: false },
    ).text,
    '1\ta,b\n2\t"a\tb"\n',
  );
});

test('a row of NULLs is marked only on request', () => {
  const options = { header: false, markNullRows: true };
  assert.is(write('csv', PAIR, [[null, null]], { header: false }).text, ',\n');
  assert.is(write('csv', PAIR, [[null, null]], options).text, '"",\n');
  assert.is(write('csv', fieldsOf('s TEXT'), [[null], ['\\N']], options).text, '\\N\n"\\N"\n');
});

test('excel keeps formulas as text, and csv counts them', () => {
  const rows = [
    [-1, '=1+1'],
    [2, '@cmd'],
    [3, ' +x'],
    [4, 'a=b'],
  ];
  assert.is(write('excel', PAIR, rows).text, "\ufeffn,s\r\n-1,'=1+1\r\n2,'@cmd\r\n3,' +x\r\n4,a=b\r\n");
  assert.equal(write('csv', PAIR, rows), { text: 'n,s\n-1,=1+1\n2,@cmd\n3," +x"\n4,a=b\n', formulaCells: 3 });
});

test('json keeps every digit and every column', () => {
  const fields = fieldsOf('a BIGINT, a NUMERIC, __proto__ FLOAT, d DATE, b BOOLEAN');
  const row = [2n ** 63n - 1n, Decimal.parse('0.10'), NaN, 0, null];
  const object = '{"a":9223372036854775807,"a_2":0.10,"__proto__":"NaN","d":"1970-01-01","b":null}';
  assert.is(write('json', fields, [row, row]).text, `[${object},\n${object}]\n`);
  assert.is(write('ndjson', fields, [row]).text, `${object}\n`);
  assert.is(write('json', fields, []).text, '[]\n');
});

test('what is written reads back the same, for every type', () => {
  const settings = fc.constantFrom(
    ['csv', { markNullRows: true }, {}],
    ['tsv', { markNullRows: true }, { format: 'tsv' }],
    ['text', { header: false }, { format: 'text' }],
    ['csv', { nullText: '' }, { null: '' }],
    ['csv', { nullText: 'NA', delimiter: '|' }, { null: 'NA', delimiter: '|' }],
    ['csv', { markNullRows: true, quote: "'", escape: '\\' }, { quote: "'", escape: '\\' }],
    ['csv', { markNullRows: true, decimalMark: ',', delimiter: ';' }, { decimal: ',', delimiter: ';' }],
  );
  const property = fc.property(typedRows, settings, ({ types, rows }, [format, writing, reading]) => {
    const fields = fieldsFor(types);
    const texts = rows.map((row) =>
      row.map((value, at) => (value === null ? null : formatterFor(fields[at].type)(value))),
    );
    assert.equal(load(write(format, fields, rows, writing).text, fields, reading, EAGER).rows, texts);
  });
  fc.assert(property, runs(500));
});

test('a type without a fast path is exported and loaded by its definition, and is not inferred', () => {
  const fields = fieldsOf('n INT, id UUID');
  const uuid = (n) => `a0eebc99-9c0b-4ef8-bb6d-6bb9bd38${1000 + n}`;
  const rows = Array.from({ length: 100 }, (_, n) => [n, n % 3 === 0 ? null : uuid(n)]);
  const optionsOf = { csv: {}, excel: {}, tsv: { format: 'tsv' }, text: { format: 'text', header: 'true' } };
  for (const [format, options] of Object.entries(optionsOf)) {
    assert.equal(load(write(format, fields, rows).text, fields, options, EAGER).values, rows, format);
  }
  const objects = rows.map(([n, id]) => ({ n, id }));
  assert.equal(JSON.parse(write('json', fields, rows).text), objects);
  assert.is(infer(write('csv', fields, rows).text).columns, 'n INT, id TEXT');
});

test.run();
