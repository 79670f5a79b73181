/** Generators of CSV files and of typed rows, for the property tests. */
import fc from 'fast-check';
import { Decimal } from '../../../src/types/decimal.js';
import { Interval } from '../../../src/types/interval.js';
import { parseValue } from '../../../src/types/parse-value.js';
import { typeFromSql } from '../../../src/types/type-names.js';
import { toInteger } from '../../../src/types/value.js';

/** `PROPERTY_SCALE=100` runs a hundred times as many cases, and `PROPERTY_SEED` others. */
export function runs(count) {
  return {
    seed: Number(process.env.PROPERTY_SEED ?? 6),
    numRuns: count * Number(process.env.PROPERTY_SCALE ?? 1),
    includeErrorInReport: true,
  };
}

const pick = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((pieces) => pieces.join(''));
const digits = (minLength, maxLength) => fc.string({ unit: pick(...'0123456789'), minLength, maxLength });
const between = (min, max, width = 0) => fc.integer({ min, max }).map((value) => String(value).padStart(width, '0'));

const AWKWARD = [
  ...'aab1 ,;\t|"\'\\\n\r.N=é漢😀\u00a0\u3000\u2003\ufeff\v',
  '\r\n',
  'word',
  '\\N',
  '\\.',
  'sep=',
  'NA',
];
export const awkwardText = fc.oneof(
  { weight: 10, arbitrary: fc.string({ unit: pick(...AWKWARD), maxLength: 8 }) },
  { weight: 10, arbitrary: fc.string({ unit: pick(...'abcü'), maxLength: 20 }) },
  { weight: 1, arbitrary: fc.string({ unit: pick('long text ', '"'), minLength: 20, maxLength: 40 }) },
);

const sign = pick('', '', '', '-');
const whole = joined(sign, fc.oneof(between(0, 999), digits(1, 5), between(0, 2 ** 31 - 1), digits(9, 20)));
const edge = pick('2147483647', '2147483648', '-2147483648', '4294967297', '32768', '-0', '9223372036854775808', '+5');
const fractional = (mark) =>
  joined(
    sign,
    fc.oneof(between(0, 999), digits(0, 9)),
    pick(mark),
    fc.oneof(digits(0, 3), digits(3, 3), digits(1, 18), pick('0')),
  );
const number = (mark) =>
  fc.oneof(
    { weight: 5, arbitrary: fractional(mark) },
    { weight: 3, arbitrary: whole },
    { weight: 1, arbitrary: joined(fractional(mark), pick('e', 'E-', 'e+'), between(0, 330)) },
    { weight: 1, arbitrary: pick('NaN', '1,234.5', '1.234,5', '1 234', '1e', '-') },
  );
const year = fc.oneof(between(1900, 2100), between(0, 9999, 4));
const isoDate = joined(year, pick('-', '-', '-', '/'), between(1, 12, 2), pick('-', '-', '-', '/'), between(1, 31, 2));
const date = (order) => {
  if (order === 'iso') return isoDate;
  const [day, month] = [fc.oneof(between(1, 12), between(1, 31, 2)), between(1, 12, 2)];
  const [first, second] = order === 'day' ? [day, month] : [month, day];
  return fc.tuple(first, second, year, pick('/', '.', '-')).map(([a, b, c, mark]) => [a, b, c].join(mark));
};
const seconds = fc.oneof(
  pick(''),
  joined(pick(':'), between(0, 60, 2), fc.oneof(pick(''), joined(pick('.'), digits(0, 7)))),
);
const time = joined(fc.oneof(between(0, 24, 2), between(0, 9)), pick(':'), between(0, 60, 2), seconds);

const FILLER = 'VARCHAR(9)';

function cellFor(type, mark, order) {
  if (type === FILLER) return pick('a', 'some text');
  if (/INT/.test(type))
    return fc.oneof(between(-9, 99), whole, edge, joined(between(0, 99), pick(mark), pick('0', '00', '', '5')));
  if (/FLOAT|REAL|NUMERIC/.test(type)) return number(mark);
  if (type === 'BOOLEAN')
    return pick('true', 'false', 'TRUE', 'False', 't', 'F', 'yes', 'No', 'y', 'n', '1', '0', 'on', 'nope', '10');
  if (type === 'DATE') return date(order);
  if (/^TIMESTAMP/.test(type))
    return fc.oneof(
      date(order),
      joined(date(order), pick(' ', 'T'), time, pick('', '', 'Z', '+02', '+00', '+00:00', '+00:30')),
    );
  if (/^TIME/.test(type)) return time;
  return type === 'INTERVAL' ? pick('', '', '1 day') : type === 'BYTEA' ? pick('', '', '\\x00ff') : awkwardText;
}

const COLUMN_TYPES = [
  ...[
    'SMALLINT',
    'INT',
    'BIGINT',
    'REAL',
    'FLOAT',
    'NUMERIC',
    'NUMERIC(9,2)',
    'NUMERIC(18,4)',
    'NUMERIC(5,0)',
    'NUMERIC(30,3)',
  ],
  ...[
    'BOOLEAN',
    'TEXT',
    'TEXT',
    'VARCHAR(6)',
    'CHAR(5)',
    'DATE',
    'TIME',
    'TIME(2)',
    'TIMESTAMP',
    'TIMESTAMP(0)',
    'INTERVAL',
    'BYTEA',
  ],
];

export const fieldsFor = (types) => types.map((type, at) => ({ name: `c${at}`, type: typeFromSql(type) }));
const fewTypes = fc.array(pick(...COLUMN_TYPES), { minLength: 1, maxLength: 9, size: 'xsmall' });
/** A wide record gets a loop of another shape. Most of its columns are text, so that whole records still fit. */
const manyTypes = fc.tuple(fewTypes, fewTypes).map(([first, last]) => [...first, ...Array(15).fill(FILLER), ...last]);
const columnTypes = fc.oneof({ weight: 4, arbitrary: fewTypes }, { weight: 1, arbitrary: manyTypes });

/** A cell as some program might write it, which is not always a way that reads back. */
export function written(cell, delimiter, escape = '"') {
  return fc.tuple(cell, fc.nat(19)).map(([text, style]) => {
    const quoted = `"${text.replace(escape === '"' ? /"/g : /["\\]/g, (found) => escape + found)}"`;
    const mustQuote = text.includes(delimiter) || /[\r\n]|^\s*"/.test(text);
    const field = mustQuote || style < 4 ? quoted : text;
    return style === 3 || style === 4 ? ` ${field} ` : field;
  });
}

export function fileOf(record, delimiter, maxLength = 25) {
  const line = fc.oneof(
    { weight: 15, arbitrary: record.map((cells) => cells.join(delimiter)) },
    { weight: 1, arbitrary: pick('', ' ', delimiter) },
  );
  return fc
    .tuple(fc.array(joined(line, pick('\n', '\n', '\r\n', '\r')), { maxLength, size: 'max' }), fc.boolean())
    .map(([lines, hasLastEnd]) => (hasLastEnd ? lines.join('') : lines.join('').replace(/\r?\n$/, '')));
}

/** A table's columns, options, and a file of mostly fitting values. */
export const typedFile = fc
  .record({
    types: columnTypes,
    delimiter: pick(',', ';', '\t', '|'),
    mark: pick('.', '.', ','),
    order: pick('iso', 'day', 'month'),
    more: pick(
      {},
      {},
      {},
      { null: 'NA' },
      { null: ['', '0'] },
      { trim: 'false' },
      { escape: '\\' },
      { decimal: ',' },
      { dateformat: 'DD/MM/YYYY' },
    ),
  })
  .chain(({ types, delimiter, mark, order, more }) => {
    const cells = types.map((type) =>
      fc.oneof({ weight: 12, arbitrary: cellFor(type, mark, order) }, { weight: 1, arbitrary: pick('', '', 'NA') }),
    );
    const record = fc.tuple(...cells.map((cell) => written(cell, delimiter, more.escape)));
    const options = { ...more, delimiter, header: 'false', on_error: 'ignore' };
    return fc.record({ types: pick(types), options: pick(options), content: fileOf(record, delimiter) });
  });

function valueFor(type) {
  const { name, precision, scale, length } = type;
  const safe = (limit) =>
    fc.oneof(fc.integer({ min: -9999, max: 9999 }), fc.bigInt({ min: -limit, max: limit }).map(toInteger));
  const rounded = (value) =>
    precision === 0
      ? value.map((each) => each - (each % 1e6))
      : precision
        ? value.map((each) => each - (each % 1e4))
        : value;
  switch (name) {
    case 'smallint':
      return fc.integer({ min: -32768, max: 32767 });
    case 'int':
      return fc.integer();
    case 'bigint':
      return fc.oneof(safe(2n ** 53n), safe(2n ** 63n - 1n));
    case 'real':
      return fc.float();
    case 'float':
      return fc.oneof(
        fc.double(),
        fc.tuple(fc.integer(), fc.nat(8)).map(([value, places]) => value / 10 ** places),
      );
    case 'numeric':
      return fc
        .tuple(safe(10n ** BigInt(precision ?? 40) - 1n), fc.nat(120))
        .map(([unscaled, any]) => new Decimal(unscaled, scale ?? any));
    case 'boolean':
      return fc.boolean();
    case 'date':
      return fc.oneof(fc.integer({ min: 0, max: 40000 }), fc.integer({ min: -2440588, max: 2145042905 }));
    case 'time':
      return rounded(fc.integer({ min: 0, max: 86_400_000_000 }));
    case 'timestamp':
      return precision === 0 ? rounded(fc.integer({ min: 0, max: 4e15 })) : fc.oneof(safe(2n ** 53n), safe(2n ** 57n));
    case 'interval':
      return fc
        .tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: -99, max: 99 }), safe(2n ** 40n))
        .map((parts) => new Interval(...parts));
    case 'bytea':
      return fc.uint8Array();
    default:
      return fc
        .oneof({ weight: 20, arbitrary: awkwardText }, { weight: 1, arbitrary: pick('\0', '-1', '@x') })
        .map((text) => parseValue([...text].slice(0, length).join(''), type));
  }
}

/** Columns of any types, and rows for them with many NULLs. */
export const typedRows = columnTypes.chain((types) => {
  const fields = fieldsFor(types);
  const row = fc.tuple(...fields.map(({ type }) => fc.option(valueFor(type), { freq: 4 })));
  return fc.record({ types: pick(types), rows: fc.array(row, { maxLength: 20, size: 'max' }) });
});
