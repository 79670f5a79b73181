/** What must hold for every registered type. A new type fails here until it has samples. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { SpilledRows } from '../../src/executor/runtime/spill.js';
import { KeyBuffer, keyField } from '../../src/storage/index/index-key.js';
import { pageOver } from '../../src/storage/page/page.js';
import { decodeTuple, encodeTuple, isWellFormed } from '../../src/storage/tuple/tuple-codec.js';
import { layoutOf } from '../../src/storage/tuple/tuple-layout.js';
import { SqlArray } from '../../src/types/array.js';
import { comparatorFor, hashKeyFor, sortableWriterFor } from '../../src/types/compare.js';
import { enumerationOf, enumTypeOf } from '../../src/types/definitions/enum-type.js';
import { formatterFor } from '../../src/types/format-value.js';
import { parseValue } from '../../src/types/parse-value.js';
import { definitionOf, TYPE_DEFINITIONS } from '../../src/types/registry.js';
import { arrayOf, TEXT, UNKNOWN } from '../../src/types/sql-type.js';
import { typeFromSql, typeToSql } from '../../src/types/type-names.js';
import { VALUES } from '../storage/support/values.js';
import { suite } from '../support/suite.js';

const test = suite('every type');

const parsed = (sql, texts) => texts.map((text) => parseValue(text, typeFromSql(sql)));
/** Different values that are equal, and near neighbours, which random ones would hardly ever be. */
const withTies = (sql, ...texts) => fc.oneof(VALUES[sql], parsed(sql, fc.constantFrom(...texts)));

const SAMPLES = {
  ...VALUES,
  FLOAT: withTies('FLOAT', '0', '-0', 'NaN', 'Infinity'),
  NUMERIC: withTies('NUMERIC', '1.5', '1.50', '-100', '-100.0', '0', '0.00'),
  INTERVAL: withTies('INTERVAL', '1 mon', '30 days', '720:00:00', '-1 day', '-24:00:00'),
  BPCHAR: fc.constantFrom('', ' ', 'a', 'a  ', 'a\x01', 'é '),
  CITEXT: fc.constantFrom('', 'a', 'A', 'B', 'ab', 'É', 'é', '_'),
  INET: parsed('INET', fc.oneof(fc.ipV4(), fc.ipV6(), fc.constantFrom('10.0.0.0/8', '10.0.0.1/8', '10.0.0.0/9'))),
  CIDR: parsed('CIDR', fc.oneof(fc.ipV4(), fc.constantFrom('10', '10.0/9', '::/0'))),
  TIME: fc.nat(86_400).map((seconds) => seconds * 999_999),
  TIMESTAMP: fc.oneof(
    fc.integer(),
    parsed('TIMESTAMP', fc.constantFrom('4000-01-01 BC', '9999-12-31 23:59:59.999999')),
  ),
  TIMESTAMPTZ: fc.oneof(fc.integer(), parsed('TIMESTAMPTZ', fc.constantFrom('infinity', '-infinity', '4000-01-01 BC'))),
  JSON: fc.json({ maxDepth: 2 }),
  JSONB: parsed(
    'JSONB',
    fc.oneof(
      fc.json({ maxDepth: 2, stringUnit: fc.constantFrom(...'a"\\\x01é😀') }),
      fc.constantFrom('[]', '[[]]', 'null', '1.0', '1', '10', '"1.0"', '[1.50, {"a": 0.0}]', '[1.5, {"a": 0}]'),
    ),
  ),
  TID: fc.nat(),
  UUID: parsed('UUID', fc.oneof(fc.uuid(), fc.constantFrom('0'.repeat(32), '0'.repeat(31) + '1', 'F'.repeat(32)))),
};
/** Arrays of up to two dimensions, from few elements, so that many differ only in their shape or in a NULL. */
function arraysOf(elements) {
  const few = fc.constantFrom(null, ...fc.sample(elements, { seed: 1, numRuns: 3 }));
  const shapes = fc.array(fc.record({ length: fc.nat(2), lower: fc.constantFrom(1, 1, -2) }), { maxLength: 2 });
  return fc.tuple(shapes, fc.array(few, { minLength: 4, maxLength: 4 })).map(([shape, values]) => {
    const lengths = shape.map(({ length }) => length);
    const count = lengths.reduce((product, length) => product * length, Math.sign(shape.length));
    return SqlArray.shaped(
      values.slice(0, count),
      lengths,
      shape.map(({ lower }) => lower),
    );
  });
}
const AWKWARD_ELEMENTS = fc.constantFrom('', 'NULL', ' a', '{"\\,}');
const MOOD = enumerationOf('mood', ['sad', '', 'a "b", c', 'NULL', 'happy']);

const CASES = [
  { sql: 'an enum', type: enumTypeOf(MOOD), values: fc.constantFrom(...MOOD.labels) },
  { sql: 'an enum[]', type: enumTypeOf(MOOD, true), values: arraysOf(fc.constantFrom(...MOOD.labels)) },
  { sql: 'awkward TEXT[]', type: arrayOf(TEXT), values: fc.array(AWKWARD_ELEMENTS).map(SqlArray.of) },
  ...Object.entries(SAMPLES).map(([sql, values]) => ({
    sql: `${sql}[]`,
    type: typeFromSql(`${sql}[]`),
    values: arraysOf(values),
  })),
  ...Object.entries(SAMPLES).map(([sql, values]) => ({ sql, type: typeFromSql(sql), values })),
  { sql: 'a whole row', type: { name: 'record' }, values: SAMPLES.JSON },
  { sql: 'an oid', type: { name: 'oid' }, values: fc.nat() },
  { sql: 'a literal', type: UNKNOWN, values: VALUES.TEXT },
];
const ORDERS = [false, true].map((descending) => ({ descending, nullsFirst: descending }));

const forAll = (arbitrary, check) => fc.assert(fc.property(arbitrary, check), { seed: 1, numRuns: 200 });
/** `assert.equal` takes -0 for 0, and a Buffer for another kind of thing than a Uint8Array. */
function exactly(value) {
  if (value instanceof SqlArray) return value.map(exactly);
  return value instanceof Uint8Array ? [...value] : Object.is(value, -0) ? '-0' : value;
}

function keyMadeBy(append) {
  const key = new KeyBuffer();
  append(key);
  return key.bytes.subarray(0, key.length);
}

function spillAndReadBack(rows) {
  let bytes = Buffer.alloc(0);
  const file = {
    size: 0,
    append: (more) => (file.size = (bytes = Buffer.concat([bytes, more])).length),
    read: (into, at, length, position) => bytes.copy(into, at, position, position + length),
  };
  const spilled = new SpilledRows({ spillFile: () => file, tick() {} });
  for (const row of rows) spilled.add(row);
  return [...spilled.batches()].flat();
}

test('each has samples here', () => {
  assert.equal([...new Set(CASES.map(({ type }) => type.name))].sort(), Object.keys(TYPE_DEFINITIONS).sort());
});

test('each spelling names one type, which the catalog can write and read back', () => {
  for (const [name, { spellings }] of Object.entries(TYPE_DEFINITIONS)) {
    for (const type of spellings.map(typeFromSql)) {
      assert.is(type.name, name);
      assert.equal(typeFromSql(typeToSql(type)), type);
    }
  }
});

for (const { sql, type, values } of CASES) {
  const definition = definitionOf(type);
  const sortKey = (order, value) => keyMadeBy((key) => key.appendColumn(sortableWriterFor(type), order, value));

  test(`${sql} comes back from its text`, () => {
    forAll(values, (value) => {
      const text = formatterFor(type)(value);
      assert.equal(exactly(parseValue(text, type)), exactly(value));
      if (definition.hasPlainOutput) assert.not.match(text, /[^ -~]|[,"]/);
    });
  });

  test(`${sql} comes back from a tuple and from a spill`, () => {
    const columns = [type, { ...TEXT, length: 1 }, type].map((each) => ({ name: 'c', type: each }));
    const isBounded = layoutOf(columns, 'slotted').columns[0].width ?? definition.storage(type).maxSize;
    const layouts = ['slotted', ...(isBounded ? ['fixed'] : [])].map((kind) => layoutOf(columns, kind));
    forAll(fc.tuple(fc.option(values), fc.constant('x'), values), (row) => {
      for (const layout of layouts) {
        const tuple = encodeTuple(layout, row);
        assert.ok(isWellFormed(layout, tuple, 0, tuple.length));
        const decoded = decodeTuple(layout, tuple);
        tuple.fill(0);
        assert.equal(decoded.map(exactly), row.map(exactly));
      }
      assert.equal(spillAndReadBack([row])[0].map(exactly), row.map(exactly));
    });
  });

  test(`${sql} has the same key from a tuple as from a value`, () => {
    const layout = layoutOf([{ name: 'c', type }], 'slotted');
    const [field] = layout.columns;
    forAll(fc.tuple(values, fc.constantFrom(...ORDERS)), ([value, order]) => {
      const tuple = pageOver(encodeTuple(layout, [value]));
      const fromTuple = keyMadeBy((key) => key.appendField(keyField(field, order), tuple, field.offset));
      assert.is(fromTuple.toString('hex'), sortKey(order, value).toString('hex'));
    });
  });

  test(`${sql} is ordered alike by its comparator, sortable bytes and hash key`, () => {
    const hashKey = hashKeyFor(type) ?? ((value) => value);
    forAll(fc.tuple(values, values), ([left, right]) => {
      const sign = Math.sign(comparatorFor(type)(left, right));
      assert.is(new Set([hashKey(left), hashKey(right)]).size === 1, sign === 0);
      for (const order of ORDERS) {
        const [first, second] = [sortKey(order, left), sortKey(order, right)];
        assert.is(Buffer.compare(first, second), order.descending ? 0 - sign : sign);
        assert.is(second.subarray(0, first.length).equals(first), sign === 0, 'one key is a prefix of another');
      }
      if (definition.comparesAs === 'text') assert.is(left === right, sign === 0);
      if (['boolean', 'int32', 'integer'].includes(definition.comparesAs)) assert.is(left < right, sign < 0);
    });
  });
}

test.run();
