/** Generators of values of every type, with the awkward ones likely. */
import fc from 'fast-check';
import { Decimal } from '../../../src/types/decimal.js';
import { Interval } from '../../../src/types/interval.js';
import { toInteger } from '../../../src/types/value.js';

const integer = (bits) =>
  fc.oneof(fc.bigInt(-3n, 3n), fc.bigInt(-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n)).map(toInteger);
const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\0', '\x01', 'é', '\uffff', '😀'), maxLength });
const decimal = (bits, scale) => fc.tuple(integer(bits), scale).map((parts) => new Decimal(...parts));

export const VALUES = {
  SMALLINT: integer(16n),
  INT: integer(32n),
  BIGINT: integer(64n),
  REAL: fc.float(),
  FLOAT: fc.double(),
  BOOLEAN: fc.boolean(),
  DATE: integer(20n),
  TIMESTAMP: integer(58n),
  'NUMERIC(12,2)': decimal(36n, fc.constant(2)),
  'NUMERIC(30,4)': decimal(98n, fc.constant(4)),
  NUMERIC: fc.oneof(decimal(12n, fc.nat(3)), decimal(200n, fc.nat(200))),
  INTERVAL: fc.tuple(integer(32n), integer(32n), integer(64n)).map((parts) => new Interval(...parts)),
  'VARCHAR(6)': text(6),
  'CHAR(4)': text(4).map((value) => value + ' '.repeat(4 - [...value].length)),
  TEXT: fc.oneof(
    text(4),
    text(4).map((value) => 'a'.repeat(600) + value),
  ),
  BYTEA: fc.uint8Array({ maxLength: 200 }),
};

export const UNBOUNDED_TYPES = ['NUMERIC', 'TEXT', 'BYTEA'];

/** Column types, and rows of them. */
export function tables(typeNames, maxColumns, maxRows) {
  return fc.array(fc.constantFrom(...typeNames), { minLength: 1, maxLength: maxColumns }).chain((types) => {
    const row = fc.tuple(...types.map((type) => fc.option(VALUES[type], { freq: 8 })));
    const columns = Object.fromEntries(types.map((type, position) => [`c${position}`, type]));
    return fc.record({
      columns: fc.constant(columns),
      rows: fc.array(row, { minLength: 1, maxLength: maxRows, size: 'max' }),
    });
  });
}
