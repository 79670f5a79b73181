/** Whatever COPY TO writes, COPY FROM reads back: also tables that look like titles, comments, units or totals. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { createRowWriter } from '../../../src/formats/row-writer.js';
import { formatterFor } from '../../../src/types/format-value.js';
import { parseValue } from '../../../src/types/parse-value.js';
import { typeFromSql } from '../../../src/types/type-names.js';
import { suite } from '../../support/suite.js';
import { runs } from './arbitrary-files.js';
import { EAGER, infer, load } from './reading.js';

const test = suite('exports load back');

const WORDS = [
  'a',
  'Ann Lee',
  'Total',
  'Sum of parts',
  'ND',
  'n/a',
  'Report 2024',
  '# note: x, y',
  '#1',
  '-- x',
  '% y',
];
const PUNCTUATED = ['a;b', 'a|b|c', 'x\ty', '1,2', 'sep=;', '\\N', '\\.', '\x1a', '"', '1,a\n2,b', ' x', '\ufeffx', ''];
const NAMES = [
  'id',
  'name',
  'Total',
  'kg',
  '2024',
  '2024-01-31',
  '0',
  '1',
  'true',
  'NaN',
  '# of items',
  '# a: b',
  'a;b',
  'a|b',
  'x, y',
  'a b',
  'a_b',
  'sep=;',
  'PAR1',
  '%',
  '--',
  '\\N',
  '\ufeffid',
];
const VALUES = {
  TEXT: [...WORDS, ...PUNCTUATED, ...NAMES, '2', '3'],
  INT: ['0', '1', '2', '3', '2024'],
  FLOAT: ['1', '1.234', '2.5', 'NaN', 'Infinity', '-Infinity', '1e30'],
  BOOLEAN: ['true', 'false'],
  DATE: ['2024-01-31', '0024-01-15'],
  INTERVAL: ['1 day', '2 years', '00:00:01'],
  BYTEA: ['\\x', '\\xab'],
};

function tables(names, values) {
  const column = fc.record({ name: fc.constantFrom(...names), type: fc.constantFrom('TEXT', ...Object.keys(values)) });
  return fc.uniqueArray(column, { minLength: 1, maxLength: 4, selector: ({ name }) => name }).chain((columns) => {
    const row = fc.tuple(...columns.map(({ type }) => fc.option(fc.constantFrom(...values[type]), { freq: 3 })));
    return fc.record({ columns: fc.constant(columns), texts: fc.array(row, { maxLength: 6 }) });
  });
}

function exported({ columns, texts }, format, options = {}) {
  const fields = columns.map(({ name, type }) => ({ name, type: typeFromSql(type) }));
  const rows = texts.map((row) => row.map((text, at) => (text === null ? null : parseValue(text, fields[at].type))));
  const pieces = [];
  const writer = createRowWriter(format, fields, { header: true, markNullRows: true, ...options }, (bytes) =>
    pieces.push(bytes),
  );
  writer.writeRows(rows);
  writer.finish();
  const printed = rows.map((row) =>
    row.map((value, at) => (value === null ? null : formatterFor(fields[at].type)(value))),
  );
  return { fields, printed, content: Buffer.concat(pieces) };
}

test('into the same table, with the same values', () => {
  const settings = fc.constantFrom(
    ['csv', {}, {}],
    ['csv', {}, {}],
    ['tsv', {}, { format: 'tsv' }],
    ['csv', { header: false }, { header: 'false' }],
    ['csv', { delimiter: ';' }, { delimiter: ';' }],
    ['text', { header: false }, { format: 'text' }],
  );
  const property = fc.property(tables(NAMES, VALUES), settings, (table, [format, writing, reading]) => {
    const { fields, printed, content } = exported(table, format, writing);
    assert.equal(load(content, fields, reading, EAGER).rows, printed, JSON.stringify(content.toString()));
  });
  fc.assert(property, runs(1000));
});

test('without a table, with the same names and every row', () => {
  const names = ['id', 'name', 'Full name', '# of items', 'x, y', 'amount'];
  const values = {
    TEXT: [...WORDS, 'kg', 'id', 'a;b', 'a|1', 'x\t2', '1', '2', '3'],
    INT: VALUES.INT,
    FLOAT: VALUES.FLOAT,
    DATE: VALUES.DATE,
  };
  const property = fc.property(tables(names, values), (table) => {
    const { content } = exported(table, 'csv');
    const { columns, rows } = infer(content, {}, EAGER);
    assert.equal(
      [columns.replace(/ [A-Z]+(?=,|$)/g, ''), rows.length],
      [table.columns.map(({ name }) => name).join(', '), table.texts.length],
      JSON.stringify(content.toString()),
    );
  });
  fc.assert(property, runs(700));
});

test('rows like units or the header, and values with other separators, are data', () => {
  const numbers = Array(100).fill(['1', '2']);
  const cases = [
    [
      ['a', 'b'],
      [['kg', 'm'], ...numbers],
    ],
    [
      ['a', 'b'],
      [['a', 'b'], ...numbers, ['a', 'b'], ...numbers],
    ],
    [['my tags'], Array(100).fill(['a;b'])],
    [['v'], [['a|1'], ['b|2']]],
  ];
  for (const [names, texts] of cases) {
    for (const format of ['csv', 'tsv']) {
      const { content } = exported({ columns: names.map((name) => ({ name, type: 'TEXT' })), texts }, format);
      assert.equal(infer(content, {}, EAGER).rows, texts);
    }
  }
  const words = { columns: [{ name: 'a', type: 'TEXT' }], texts: [['m'], ['a'], ['b;c']] };
  assert.is(exported(words, 'csv').content.toString(), 'a\nm\na\nb;c\n');
});

test.run();
