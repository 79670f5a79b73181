/** Numbers and dates as people write them, with a table and without. */
import * as assert from 'uvu/assert';
import { StreamInput } from '../../../src/formats/input.js';
import { suite } from '../../support/suite.js';
import { infer, load, refused } from './reading.js';

const test = suite('CSV values');

const fileOf = (cells, delimiter = ',') =>
  `k${delimiter}v\n${cells.map((cell) => `a${delimiter}"${cell}"\n`).join('')}`;
const column = (type, cells, options = {}, delimiter = ',') =>
  load(fileOf(cells, delimiter), `k TEXT, v ${type}`, options).rows.map((row) => row[1]);
const typeOf = (cells, options = {}) => infer(fileOf(cells), options).columns.replace('k TEXT, v ', '');
/** More than one window of the reader. */
const many = (cell) => Array(40_000).fill(cell);

test('numbers are read by the mark that their column shows', () => {
  assert.equal(column('FLOAT', ['1.234', '1,5', '1.234.567,25', '−3', '1 234,5']), [
    '1234',
    '1.5',
    '1234567.25',
    '-3',
    '1234.5',
  ]);
  assert.equal(column('FLOAT', ['1,234', '0.5', "1'000.5", '1,23,456', '１２', '2E1']), [
    '1234',
    '0.5',
    '1000.5',
    '123456',
    '12',
    '20',
  ]);
  assert.equal(column('FLOAT', ['1.234', '5']), ['1.234', '5']);
  assert.equal(column('NUMERIC', ['1,234'], { decimal: ',' }), ['1.234']);
  assert.equal(column('INT', ['12.0', '1e3', '007', '1,234']), ['12', '1000', '7', '1234']);
  assert.equal(column('INT', ['1,000']), ['1000']);
  assert.equal(column('INT', ['1.000', '2.500'], {}, ';'), ['1000', '2500']);
  assert.equal(column('BIGINT', ['9007199254740993.0']), ['9007199254740993']);
});

test('numbers with two readings or none are refused', () => {
  refused(() => column('FLOAT', ['7', '1,234']), /line 3.*"1,234" is ambiguous/, /DECIMAL/);
  refused(() => column('FLOAT', ['1,234'], { on_error: 'ignore' }), /ambiguous/);
  refused(() => column('INT', ['1.000'], {}, ';'), /ambiguous/);
  refused(() => load('a;b\n1.234;1,5\n', 'a FLOAT, b FLOAT'), /"1.234" is ambiguous/);
  refused(() => column('FLOAT', ['1.5', '2,5']), /line 3.*decimal comma.*"1.5" on line 2/);
  refused(() => column('INT', ['1.234']), /fraction/);
  refused(() => column('FLOAT', ['12 kg']), /"12 kg"/, /unit/);
  refused(() => column('FLOAT', ['(3.75)']), /minus sign/);
  refused(() => column('SMALLINT', ['40,000']), /"40,000" is out of range/);
  refused(() => column('NUMERIC(3,1)', ['100']), /overflow.*"100"/);
  refused(() => column('VARCHAR(2)', ['abc']), /too long.*"abc"/);
});

test('the value that settles a column may be its last', () => {
  assert.is(column('FLOAT', [...many('1.234'), '1,5'])[0], '1234');
  assert.is(column('DATE', [...many('01/02/2024'), '02/13/2024'])[0], '2024-01-02');
  assert.is(typeOf([...many('1'), '1.5']), 'FLOAT');
  assert.is(typeOf([...many('1'), '01']), 'TEXT');
  assert.is(typeOf([...many(''), '2024-02-01']), 'DATE');
  assert.is(infer(fileOf([...many('01/02/2024'), '13/02/2024'])).rows[0][1], '2024-02-01');
});

test('a pipe is spooled only from where a column needs its later values', () => {
  const settled = 'a,2024-03-04\n'.repeat(400_000);
  const content = Buffer.from(`${settled}b,01/02/2024\n${'c,01/03/2024\n'.repeat(30_000)}d,13/02/2024\n`);
  let [position, spooled] = [0, Buffer.alloc(0)];
  const pipe = {
    read(into, offset, length) {
      const copied = content.copy(into, offset, position, position + Math.min(length, 65_536));
      position += copied;
      return copied;
    },
  };
  const spool = {
    append: (bytes) => (spooled = Buffer.concat([spooled, bytes])),
    read: (into, offset, length, from) => spooled.copy(into, offset, from, from + length),
  };
  const { values } = load(
    '',
    'k TEXT, v DATE',
    {},
    { input: new StreamInput('STDIN', 1, pipe, undefined, () => spool) },
  );
  assert.equal(
    [values.length, values[400_000], values.at(-2), values.at(-1)],
    [430_002, ['b', 19754], ['c', 19783], ['d', 19766]],
  );
  assert.is(spooled.length, content.length - settled.length - 'b,01/02/2024\n'.length);
});

test('dates', () => {
  const first = [
    '2024-02-01',
    '2024/2/1',
    '20240201',
    '1 Feb 2024',
    'Thu, 1st February 2024',
    'Feb 1, 2024',
    '01-Feb-24',
    '2024年2月1日',
    '2024-02-01 00:00',
  ];
  assert.equal([...new Set(column('DATE', first))], ['2024-02-01']);
  assert.equal(column('DATE', ['1.2.2024', '13.02.2024']), ['2024-02-01', '2024-02-13']);
  assert.equal(column('DATE', ['2/1/24', '2/13/99']), ['2024-02-01', '1999-02-13']);
  assert.equal(column('DATE', ['05/05/2024']), ['2024-05-05']);
  assert.equal(column('TIMESTAMP', ['2/13/2024 3:05 PM', '2024-02-01T10:00:00.5Z']), [
    '2024-02-13 15:05:00',
    '2024-02-01 10:00:00.5',
  ]);
  assert.equal(column('TIMESTAMP', ['Thu Feb  1 10:00:00 UTC 2024']), ['2024-02-01 10:00:00']);
  refused(() => column('DATE', ['01/02/2024']), /ambiguous/, /DATEFORMAT 'DD\/MM\/YYYY'/);
  refused(() => column('DATE', ['13/01/2024', '01/13/2024']), /line 3.*month first.*line 2/);
  refused(() => column('DATE', ['31/04/2024']), /out of range: "31\/04\/2024"/);
  refused(() => column('DATE', ['45323']), /serial number/);
  refused(() => column('DATE', ['today']), /"today"/);
  refused(() => column('DATE', ['2024-02-01 10:30']), /TIMESTAMP/);
});

test('DATEFORMAT', () => {
  const formats = {
    'MM/DD/YYYY': '02/01/2024',
    DMY: '1.2.2024',
    '%d-%m-%y': '01-02-24',
    'YYYY-DD-MM': '2024-01-02',
    DDMMYYYY: '01022024',
    'Mon YYYY': 'Feb 2024',
    'dd/MM/yyyy HH:mm': '2024-02-01',
  };
  for (const [dateformat, cell] of Object.entries(formats)) {
    assert.equal([...new Set(column('DATE', Array(50).fill(cell), { dateformat }))], ['2024-02-01'], dateformat);
  }
  assert.equal(column('TIMESTAMP', ['01/02/24 3.05 pm'], { dateformat: 'DD/MM/YY HH12.MI AM' }), [
    '2024-02-01 15:05:00',
  ]);
  assert.is(typeOf(['20240201'], { dateformat: 'YYYYMMDD' }), 'DATE');
  refused(() => column('DATE', ['02/13/2024'], { dateformat: 'DD/MM/YYYY' }), /"02\/13\/2024"/);
  const lateMismatch = [...Array(50).fill('01(-)02/2024'), '01/02/2024', '01(-)02/2024'];
  refused(() => column('DATE', lateMismatch, { dateformat: 'DD"(-)"MM/YYYY' }), /does not match/);
  refused(() => column('DATE', [], { dateformat: 'DD/QQ' }), /unknown part/);
  refused(() => column('DATE', [], { dateformat: 'DD/MM' }), /needs a year/);
});

test('what is assumed or changed gets a notice', () => {
  const noticeOf = (type, cell, delimiter = ',') => load(fileOf([cell], delimiter), `k TEXT, v ${type}`).notices.join();
  assert.match(noticeOf('NUMERIC(5,1)', '1.25'), /rounded/);
  assert.match(noticeOf('TIMESTAMP', '2024-02-01 10:00+02:00'), /time zones/);
  assert.match(noticeOf('DATE', '1-Feb-24'), /two-digit years/);
  assert.match(noticeOf('INT', '1,000'), /read as 1000/);
  assert.match(noticeOf('FLOAT', '1.234', ';'), /read as 1.234/);
  assert.is(noticeOf('FLOAT', '1.234'), '');
});

test('an inferred type loses nothing', () => {
  const expected = [
    ['INT', '0', '-2147483648', ''],
    ['BIGINT', '1', '2147483648', '9223372036854775807'],
    ['NUMERIC', '1', '9223372036854775808'],
    ['NUMERIC', '0.5', '9007199254740993'],
    ['NUMERIC', '0.12345678901234567891'],
    ['FLOAT', '1', '0.30000000000000004', '0.10000000000000001', '1E-7', 'NaN'],
    ['FLOAT', '1,234.5'],
    ['BOOLEAN', 'TRUE', 'false'],
    ['DATE', '2024-02-01', '13 Feb 2024'],
    ['TIMESTAMP', '2024-02-01', '2024-02-01T10:00:00Z'],
    ['TIME', '10:00:00'],
    ...[
      '00501',
      '+4712345678',
      '192.168.100.200',
      '555 123 456',
      '12E3456',
      'Nan',
      'NO',
      '1.2.10',
      '2023-02-29',
      '2024-02-01 10:00+02',
      '1,234',
      '',
    ].map((cell) => ['TEXT', cell]),
    ['TEXT', '13/01/2024', '01/13/2024'],
    ['TEXT', '1.5', '1,5'],
  ];
  for (const [type, ...cells] of expected) assert.is(typeOf(cells), type, cells.join(' '));
  assert.is(typeOf(['1'], { all_text: 'true' }), 'TEXT');
  assert.is(typeOf(['NA', '1'], { null: 'NA' }), 'INT');
});

test('inference says why a column is text, and names every column', () => {
  assert.match(infer(fileOf(['03/04/2021'])).notices.join(), /column "v" is TEXT.*ambiguous/);
  assert.match(infer(fileOf(['NA', '1', '2'])).notices.join(), /"NA" on line 2.*NULL 'NA'/);
  assert.is(
    infer('a,A,,a_2,ctid,"x\ny"\n1,2,3,4,5,6\n').columns,
    'a INT, A_3 INT, column3 INT, a_2 INT, ctid_ INT, x y INT',
  );
  assert.is(infer('a,b\n').columns, 'a TEXT, b TEXT');
  refused(() => infer('\n'), /empty/);
  refused(() => infer(','.repeat(1e6)), /limit of 100000 fields/);
  refused(() => infer(`${Array(2001).fill('a').join()}\n`), /limit is 2000/);
});

test.run();
