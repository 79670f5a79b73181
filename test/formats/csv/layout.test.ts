/** Encodings, separators, headers and the rows that are not data. */
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import * as assert from 'uvu/assert';
import { suite } from '../../support/suite.js';
import { EAGER, infer, load, refused } from './reading.js';

const test = suite('CSV layout');

const TABLE = 'id INT, name TEXT, amount FLOAT';
const CLEAN = 'id,name,amount\n1,Zoë,1.5\n2,Bo,20\n';
const ROWS = [
  ['1', 'Zoë', '1.5'],
  ['2', 'Bo', '20'],
];

/** Files that mean the same as CLEAN, and what must be said of each. */
const SAME = {
  'a byte-order mark': [`\ufeff${CLEAN}`],
  'UTF-16LE': [iconv.encode(CLEAN, 'utf16le', { addBOM: true })],
  'UTF-16BE': [iconv.encode(CLEAN, 'utf16be', { addBOM: true })],
  'UTF-32': [iconv.encode(CLEAN, 'utf32le', { addBOM: true })],
  gzip: [gzipSync(`\ufeff${CLEAN}`)],
  'gzip in two members': [Buffer.concat([gzipSync(CLEAN.slice(0, 20)), gzipSync(CLEAN.slice(20))])],
  'CR line ends': [CLEAN.replaceAll('\n', '\r')],
  'mixed line ends, and none at the end': ['id,name,amount\r\n1,Zoë,1.5\r2,Bo,20'],
  semicolons: [CLEAN.replaceAll(',', ';')],
  tabs: [CLEAN.replaceAll(',', '\t')],
  pipes: [CLEAN.replaceAll(',', '|')],
  'a sep= line': [`sep=~\r\n${CLEAN.replaceAll(',', '~')}`],
  'trailing separators': [CLEAN.replaceAll('\n', ',,\n')],
  'a trailing separator on the header only': [CLEAN.replace('\n', ',\n')],
  'a trailing separator on the rows only': ['id;name;amount\n1;Zoë;1.5;\n2;Bo;20;\n'],
  'blank lines': ['\n\nid,name,amount\n\n1,Zoë,1.5\n \t\n2,Bo,20\n,,\n,,\n\n'],
  'bare separators between rows': ['id,name,amount\n1,Zoë,1.5\n,,\n"","",""\n2,Bo,20\n', /skipped 2 empty rows/],
  padding: ['id , name,amount\n 1,\u00a0Zoë\t, 1.5 \n2, "Bo" ,20\n', /trimmed the white space around "Zoë"/],
  'quotes on everything': [CLEAN.replace(/[^,\n]+/g, '"$&"')],
  'a title': [`Report for March\n\n${CLEAN}`, /skipped lines 1 to 2/],
  'a title padded with separators': [`Report,,\n,,\n${CLEAN}`, /skipped lines 1 to 2/],
  'a title with commas above semicolons': [`Sales, north, 2024\n${CLEAN.replaceAll(',', ';')}`, /skipped line 1/],
  'export details': [`Source,Till 4\nExported,2024-03-01\n\n${CLEAN}`, /skipped lines 1 to 3/],
  'the end-of-file mark of DOS': [`${CLEAN}\x1a`],
  'a row of group names': [`,Customer,\n${CLEAN}`, /skipped line 1/],
};

for (const [kind, [content, notice]] of Object.entries(SAME)) {
  test(`reads ${kind}, into a table and without one`, () => {
    const inferred = infer(content, {}, EAGER);
    assert.is(inferred.columns, TABLE);
    for (const { rows, notices } of [load(content, TABLE, {}, EAGER), inferred]) {
      assert.equal(rows, ROWS);
      assert.match(notices.join('\n'), notice ?? /^$/);
    }
  });
}

test('semicolons, tabs, CRLF and a byte-order mark stay on the byte path', () => {
  for (const [delimiter, number] of [
    [';', '1,5'],
    ['\t', '1.5'],
  ]) {
    const content = `\ufeffid${delimiter}name${delimiter}amount\r\n${`1${delimiter}"a b"${delimiter}${number}\r\n`.repeat(1000)}`;
    assert.ok(load(content, TABLE).byLoop > 950);
  }
});

test('a header is matched by name', () => {
  assert.equal(load(' AMOUNT ,Name,ID\n1.5,Zoë,1\n20,Bo,2\n', TABLE).rows, ROWS);
  assert.equal(load('Unit Price,order-id\n2,1\n', 'order_id INT, unit_price INT').rows, [['1', '2']]);
  const extra = load(',id,note,amount\n0,1,x,1.5\n', TABLE);
  assert.equal(extra.rows, [['1', null, '1.5']]);
  assert.match(extra.notices.join(), /field 1, "note".*lacks "name"/);
  refused(() => load('id,name,id,amount\n1,a,2,3\n', TABLE), /names column "id" twice/);
  refused(() => load('name,id,amount\na,1,2\n', TABLE, { header: 'match' }), /must have "id", "name", "amount"/);
});

test('a blank name at the end of the header is a column if any row fills it', () => {
  const { columns, rows } = infer(`a,\n${'1\n'.repeat(50)}2,3\n4\n`, { delimiter: ',' }, EAGER);
  assert.equal([columns, rows[49], rows[50]], ['a INT, column2 INT', ['1', null], ['2', '3']]);
});

test('a header with other names is taken by position', () => {
  for (const header of ['key,label,total', 'id,label,amount', 'Report\n\nkey,label,total']) {
    const { rows, notices } = load(CLEAN.replace(/.*/, header), TABLE);
    assert.equal(rows, ROWS);
    assert.match(notices.join(), /by position.*"label" as "name"/);
  }
  refused(() => load('a,b\n1,2\n', TABLE, { header: 'true' }), /names none of the columns/);
});

test('a first row that could be data is never dropped', () => {
  assert.equal(load('name,Oslo\nBo,Lima\n', 'name TEXT, city TEXT').rows.length, 2);
  assert.equal(load('a\nword\nb\n', 'word TEXT').rows.flat(), ['a', 'word', 'b']);
  assert.equal(load(',Ada,\n2,Bo,20\n', TABLE).rows.length, 2);
  refused(() => load('x,Ada,1.5\n2,Bo,20\n', TABLE), /line 1, column "id"/);
  refused(() => load('n/a,Ada\n2,Bo\n', 'id INT, name TEXT'), /line 1/, /NULL 'n\/a'/);
  assert.is(infer('Report 2024\n\nid\n1\n2\n').columns, 'id INT');
  assert.is(infer('1,Ada\n2,Bo\n').columns, 'column1 INT, column2 TEXT');
  assert.is(infer('land,2020,2021\nPeru,5,6\n').columns, 'land TEXT, 2020 INT, 2021 INT');
});

test('what is stated is not overridden', () => {
  refused(() => load(CLEAN, TABLE, { header: 'false' }), /line 1/);
  refused(() => load(CLEAN, TABLE, { delimiter: ';' }), /expected 3 fields, found 1/);
  refused(() => load(`Title\n\n${CLEAN}`, TABLE, { skip: '0' }), /line 1/);
  assert.equal(load('0,x,0\n1,Zoë,1.5\n2,Bo,20\n', TABLE, { header: 'true' }).rows, ROWS);
  assert.equal(load(`"odd\ntitle\n${CLEAN}`, TABLE, { skip: '2' }).rows, ROWS);
  assert.equal(load('s\n a \n \n', 's TEXT', { trim: 'false' }).rows.flat(), [' a ', ' ']);
  assert.equal(load('a,b\n,\n', 'a INT, b TEXT', { null: '' }).rows, [[null, null]]);
  assert.equal(load('a,b\n,\nNA,NA\n1,"NA"\n2,\n', 'a INT, b TEXT', { null: 'NA' }).rows, [
    [null, null],
    ['1', 'NA'],
    ['2', ''],
  ]);
});

test('a separator inside values is not taken for the separator', () => {
  assert.equal(load('1,a;b\n2,c;d\n', 'id INT, tags TEXT').rows, [
    ['1', 'a;b'],
    ['2', 'c;d'],
  ]);
  assert.equal(load('a;1,5\nb;2,5\n', 'k TEXT, v FLOAT').rows, [
    ['a', '1.5'],
    ['b', '2.5'],
  ]);
  assert.equal(load('a;b\nc;d\n', 'word TEXT').rows.flat(), ['a;b', 'c;d']);
  assert.equal(infer('tags\na;b\nc;d\n').rows.flat(), ['a;b', 'c;d']);
  assert.equal(infer('id,tags\n1,a|b|c\n2,d|e|f\n').columns, 'id INT, tags TEXT');
  assert.equal(infer('name;n\nLi, Bo;1\nNg, Al;2\n').columns, 'name TEXT, n INT');
  assert.equal(infer('price\n1,5\n2,25\n').rows.flat(), ['1.5', '2.25']);
});

test('quotes', () => {
  const pair = 'id INT, s TEXT';
  assert.equal(load('1,27" screen\n2,"a ""b""\r\nc"\n', pair).rows, [
    ['1', '27" screen'],
    ['2', 'a "b"\r\nc'],
  ]);
  assert.equal(load('1,"a \\"b\\" C:\\temp\\\\"\n', pair, { escape: '\\' }).rows, [['1', 'a "b" C:\\temp\\']]);
  assert.equal(load('1,"a\n2,b\n', pair, { quote: '' }).rows, [
    ['1', '"a'],
    ['2', 'b'],
  ]);
  refused(() => load('1,a\n2,"b\n3,c\n', pair), /line 2, column "s": a quote is opened and not closed: "b/);
  refused(() => load('1,a\n2,"b\n3,"c"\n', pair), /line 2, column "s": a quote is opened/);
  refused(() => load('1,"a \\"b\\""\n', pair), /text follows the closing quote/, /ESCAPE '\\'/);
});

test('errors name the physical line', () => {
  refused(() => load('id,name,amount\r\n\r\n1,"a\r\nb",1\r\n2,Bo,oops\r\n', TABLE), /line 5, column "amount".*"oops"/);
  refused(() => load('1,"a\nb",oops\n', TABLE), /line 2 \(in the record from line 1\), column "amount"/);
  refused(() => load(`${CLEAN}3,Cy\n`, TABLE), /line 4: expected 3 fields, found 2/);
  refused(
    () => load('id,name,city\n1,a,b\n2,Li, Bo,\n', 'id INT, name TEXT, city TEXT'),
    /line 3: expected 3 fields, found 4/,
  );
});

test('bytes that are not text are refused', () => {
  refused(() => load(iconv.encode(CLEAN, 'cp1252'), TABLE), /line 2, column "name".*UTF-8/, /ENCODING 'windows-1252'/);
  refused(() => load(Buffer.from('1,a\x81,2\n', 'latin1'), TABLE, { encoding: 'win1252' }), /line 1, column "name"/);
  refused(() => load(Buffer.from('\ufeff1,a\ud800,2\n', 'utf16le'), TABLE), /line 1, column "name"/);
  refused(() => load(Buffer.from(CLEAN, 'utf16le'), TABLE), /UTF-16/);
  refused(() => load(`\ufeff${CLEAN}`, TABLE, { encoding: 'latin1' }), /byte-order mark/);
  refused(() => load(gzipSync(CLEAN).subarray(0, -3), TABLE), /incomplete gzip/);
  refused(() => load('PK\x03\x04....', TABLE), /spreadsheet/);
  refused(() => load(CLEAN, TABLE, { encoding: 'klingon' }), /not known/);
});

test('code pages are read when named', () => {
  const texts = {
    'windows-1252': '’€',
    WIN1251: 'Щи',
    SJIS: '表ソ',
    gbk: '汉字',
    big5: '許功',
    'euc-kr': '한글',
    'UTF-16BE': '😀',
  };
  for (const [encoding, text] of Object.entries(texts)) {
    const { rows } = load(iconv.encode(`1,${text}\n`.repeat(20_000), encoding), 'id INT, s TEXT', { encoding });
    assert.equal([rows.length, [...new Set(rows.map((row) => row[1]))]], [20_000, [text]]);
  }
});

test('units are refused and totals are pointed out, unless they are skipped or kept', () => {
  const pair = 'name TEXT, amount FLOAT';
  const summed = 'name,amount\na,1.5\nb,20\nTotal,21.5\n,\n';
  const units = 'name,amount\n,EUR\na,1.5\nb,20\n';
  for (const read of [
    (content, options) => load(content, pair, options, EAGER),
    (content, options) => infer(content, options, EAGER),
  ]) {
    assert.is(read(summed, {}).rows.length, 3);
    assert.match(read(summed, {}).notices.join(), /line 4 is read as data.*"Total" and holds the sum.*SUMMARY_ROWS/);
    refused(() => read(units, {}), /line 2, column "amount": "EUR" marks a row of units/);
    for (const content of [summed, units]) assert.is(read(content, { summary_rows: 'skip' }).rows.length, 2);
    assert.is(read(summed, { summary_rows: 'keep' }).rows.length, 3);
    assert.is(read('name,amount\nShell,3\nBP,4\nTotal,5\n', {}).rows.length, 3);
  }
  refused(() => load(`${CLEAN}Total,,\n`, TABLE), /line 4, column "id": "Total" marks a row of totals/);
  assert.match(infer(`${CLEAN}Total,,\n`).notices.join(), /line 4 is read as data.*SUMMARY_ROWS/);
});

test('a header that comes again is refused or skipped', () => {
  assert.equal(load('y\nn\ny\n', 'y BOOLEAN').rows.flat(), ['false', 'true']);
  for (const read of [(options) => load(CLEAN + CLEAN, TABLE, options), (options) => infer(CLEAN + CLEAN, options)]) {
    refused(() => read({}), /line 4.*row of column names/);
    assert.equal(read({ summary_rows: 'skip' }).rows, [...ROWS, ...ROWS]);
  }
});

test('ON_ERROR ignore skips bad rows and reports each', () => {
  const content = 'id,name,amount\n1,Zoë,1.5\nx,Cy,3\n7,"open,1\n8,Di\n2,"Bo",20\n';
  const { rows, rejects, notices } = load(content, TABLE, { on_error: 'ignore' });
  assert.equal(rows, ROWS);
  assert.equal(
    rejects.map(([, text]) => text),
    ['x,Cy,3', '7,"open,1', '8,Di'],
  );
  assert.match(notices.join(), /skipped 3 bad rows: the first is data.csv, line 3/);
});

test("PostgreSQL's text format", () => {
  const { rows } = load('1\ta\\tb\\\\\n\\N\t\\N\n3\t\n4\t"\\303\\xa9" \n', 'id INT, s TEXT', { format: 'text' }, EAGER);
  assert.equal(rows, [
    ['1', 'a\tb\\'],
    [null, null],
    ['3', ''],
    ['4', '"é" '],
  ]);
});

test.run();
