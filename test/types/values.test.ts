import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { civilFromDays, dayOfWeek, daysFromCivil } from '../../src/types/calendar.js';
import { castFor, commonType } from '../../src/types/cast.js';
import { comparatorFor, hashKeyFor } from '../../src/types/compare.js';
import { Decimal } from '../../src/types/decimal.js';
import { formatterFor } from '../../src/types/format-value.js';
import {
  addIntegers,
  divideIntegers,
  multiplyIntegers,
  remainderOf,
  subtractIntegers,
} from '../../src/types/integer.js';
import { Interval } from '../../src/types/interval.js';
import { fromJavaScript, toJavaScriptFor } from '../../src/types/javascript.js';
import { parseDate, parseTimestamp } from '../../src/types/parse-datetime.js';
import { parseIsoDate, parseIsoTimestamp } from '../../src/types/parse-iso.js';
import { parseValue } from '../../src/types/parse-value.js';
import { valueToSql } from '../../src/types/quote.js';
import { compareText } from '../../src/types/text.js';
import { timestampOf } from '../../src/types/timestamp.js';
import { typeFromSql, typeToSql } from '../../src/types/type-names.js';
import { toInteger } from '../../src/types/value.js';
import { suite } from '../support/suite.ts';

const test = suite('values');
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 500 });
const refuses = (code, action) => assert.throws(action, (error) => error.code === code);
const through = (text, type) => formatterFor(typeFromSql(type))(parseValue(text, typeFromSql(type)));

const bits = (count) => fc.bigInt(-(2n ** count), 2n ** count - 1n);
const integers = fc.oneof(bits(3n), bits(27n), bits(53n), bits(54n), bits(63n)).map(toInteger);
const times = fc.integer({ min: 0, max: 86_399_999_999 });
const VALUES = {
  bigint: integers,
  real: fc.float(),
  float: fc.double(),
  numeric: fc.tuple(integers, fc.nat(25)).map(([unscaled, scale]) => new Decimal(unscaled, scale)),
  date: fc.oneof(fc.integer({ min: -2440588, max: 2145042905 }), fc.integer({ min: -800_000, max: 30_000 })),
  time: times,
  timestamp: fc
    .tuple(fc.oneof(fc.integer({ min: -2440588, max: 106751981 }), fc.integer({ min: -110_000, max: 110_000 })), times)
    .map(([days, time]) => timestampOf(days, time)),
  interval: fc.tuple(fc.integer(), fc.integer(), integers).map((parts) => new Interval(...parts)),
  bytea: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  tid: fc.integer({ min: 0, max: 2 ** 48 - 1 }),
};

for (const [name, values] of Object.entries(VALUES)) {
  test(`${name} reads back from its text unchanged`, () => {
    holds(values, (value) => {
      const copy = parseValue(formatterFor({ name })(value), { name });
      if (typeof value === 'object') assert.equal(copy, value);
      else assert.ok(Object.is(copy, value));
    });
  });
}

test('integer arithmetic equals bigint arithmetic, in the one form for each value', () => {
  holds(integers, integers, (left, right) => {
    const [a, b] = [BigInt(left), BigInt(right)];
    assert.ok(Object.is(addIntegers(left, right), toInteger(a + b)));
    assert.ok(Object.is(subtractIntegers(left, right), toInteger(a - b)));
    assert.ok(Object.is(multiplyIntegers(left, right), toInteger(a * b)));
    if (right === 0) return;
    assert.ok(Object.is(divideIntegers(left, right), toInteger(a / b)));
    assert.ok(Object.is(remainderOf(left, right), toInteger(a % b)));
  });
});

test('decimals have equal hash keys exactly when they are equal', () => {
  const key = hashKeyFor({ name: 'numeric' });
  holds(VALUES.numeric, fc.nat(20), (value, zeros) => {
    const padded = value.round(value.scale + zeros);
    assert.is(key(padded), key(value));
    assert.is.not(key(padded.add(new Decimal(1, padded.scale))), key(value));
  });
});

test('padding, and the units of an interval, change neither order nor key', () => {
  for (const [type, left, right] of [
    ['bpchar', 'a  ', 'a'],
    ['interval', '1 mon', '720 hours'],
  ]) {
    const [a, b] = [left, right].map((text) => parseValue(text, typeFromSql(type)));
    assert.is(comparatorFor(typeFromSql(type))(a, b), 0);
    assert.is(hashKeyFor(typeFromSql(type))(a), hashKeyFor(typeFromSql(type))(b));
  }
});

test('text sorts as its UTF-8 does', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'B', 'é', '\ud7ff', '\ue000', 'ｚ', '😀', '😁'), maxLength: 3 });
  holds(
    texts,
    texts,
    (left, right) => Math.sign(compareText(left, right)) === Buffer.compare(Buffer.from(left), Buffer.from(right)),
  );
});

test('the calendar agrees with Date', () => {
  holds(fc.integer({ min: -2440588, max: 100_000_000 }), (days) => {
    const date = new Date(days * 86_400_000);
    const { year, month, day } = civilFromDays(days);
    assert.equal(
      [year, month - 1, day, dayOfWeek(days)],
      [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCDay()],
    );
    assert.is(daysFromCivil(year, month, day), days);
  });
});

test('whatever the ISO fast path accepts, the general reader reads the same', () => {
  let accepted = 0;
  const number = (max, width = 2) => fc.nat(max).map((value) => String(value).padStart(width, '0'));
  holds(
    number(9999, 4),
    number(13),
    number(32),
    fc.constantFrom(' ', 'T', 'x'),
    number(25),
    number(61),
    number(61),
    (year, month, day, separator, ...clock) => {
      const date = `${year}-${month}-${day}`;
      const timestamp = date + separator + clock.join(':');
      if (parseIsoDate(date) !== undefined) assert.is(parseIsoDate(date), parseDate(date));
      for (const text of [date, timestamp].filter((each) => parseIsoTimestamp(each) !== undefined)) {
        assert.is(parseIsoTimestamp(text), parseTimestamp(text));
        accepted++;
      }
    },
  );
  assert.ok(accepted > 300);
});

test('assignment never cuts text, and CAST does', () => {
  const [text, varchar] = [typeFromSql('text'), typeFromSql('varchar(2)')];
  for (const long of ['abc', 'ab ']) refuses('22001', () => castFor(text, varchar, 'assignment')(long));
  assert.is(through('😀😁', 'varchar(2)'), '😀😁');
  assert.is(through('😀', 'char(2)'), '😀 ');
  assert.is(through('ab   ', 'char(2)'), 'ab');
  assert.is(castFor(text, varchar, 'explicit')('😀😁c'), '😀😁');
});

test('values that RookDB cannot hold are refused by name, and huge ones at once', () => {
  for (const type of ['numeric', 'date', 'timestamp', 'interval']) refuses('0A000', () => through('infinity', type));
  for (const text of ['1e131072', '1e-16384', '1e999999999999', '9'.repeat(5_000_000)])
    refuses('22003', () => through(text, 'numeric'));
  refuses('22003', () => through('9'.repeat(5_000_000), 'bigint'));
  refuses('22003', () => Decimal.parse('1e100000').multiply(Decimal.parse('1e100000')));
  refuses('22003', () => castFor({ name: 'float' }, typeFromSql('numeric(3)'), 'explicit')(Infinity));
  refuses('22008', () => through('294247-01-01', 'timestamp'));
});

test('type names read back, and unknown ones get a hint', () => {
  for (const sql of [
    'INT',
    'DOUBLE PRECISION',
    'NUMERIC(10,2)',
    'VARCHAR(10)',
    'VARCHAR',
    'CHAR(1)',
    'BPCHAR',
    'TIMESTAMP(3)',
    'BYTEA',
  ]) {
    assert.is(typeToSql(typeFromSql(sql)), sql);
  }
  assert.is(typeToSql(typeFromSql('float(24)')), 'REAL');
  assert.throws(
    () => typeFromSql('intger'),
    (error) => error.code === '42704' && error.hint === 'did you mean "integer"?',
  );
  refuses('0A000', () => typeFromSql('jsonpath'));
  refuses('22023', () => typeFromSql('varchar(0)'));
  refuses('42601', () => typeFromSql('int(11)'));
});

test('the common type is the widest of one category', () => {
  const common = (...names) => commonType(names.map(typeFromSql));
  assert.equal(common('int', 'numeric(5,2)', 'smallint'), { name: 'numeric' });
  assert.equal(common('varchar(3)', 'varchar(3)'), { name: 'varchar', length: 3 });
  assert.equal(common('date', 'timestamp'), { name: 'timestamp' });
  assert.is(common('int', 'text'), undefined);
  assert.is(common('date', 'time'), undefined);
});

test('parameters take the narrowest exact type, and other objects are refused', () => {
  const inputs = [1, 2 ** 31, 0.5, 2n ** 63n, 5n, 'x', null, true, new Date(0), new Uint8Array(1)];
  assert.is(
    inputs.map((input) => fromJavaScript(input).type.name).join(' '),
    'int bigint float numeric int unknown unknown boolean timestamp bytea',
  );
  for (const input of [undefined, new Map(), [new Map()], Symbol()]) refuses('22023', () => fromJavaScript(input));
  refuses('22021', () => fromJavaScript('\ud83d'));
  refuses('22007', () => fromJavaScript(new Date(NaN)));
  assert.is(toJavaScriptFor({ name: 'real' })(Math.fround(0.1)), 0.1);
});

test('values that are not plain numbers are quoted in SQL', () => {
  assert.equal(
    [1.5, NaN, -Infinity, -0, null].map((value) => valueToSql(value, { name: 'float' })),
    ['1.5', "'NaN'", "'-Infinity'", "'-0'", 'NULL'],
  );
  assert.is(valueToSql("it's\\", { name: 'text' }), "'it''s\\'");
});

test.run();
