/**
 * NUMERIC. A value is a `Decimal`. With a precision of up to 18, it is stored and sorted as the 64-bit integer of its
 * digits. Any other has these forms:
 *
 *   in a tuple       the scale as LEB128, then the unscaled integer in two's complement, in the fewest bytes
 *   in a sort key    the sign (0, 1, 2), then the exponent (a 32-bit integer), the digits and a 0, flipped if negative
 */
import { lengthSize, readLength, writeLength } from '../binary.js';
import { Decimal } from '../decimal.js';
import { castBetweenNumbers } from './number-casts.js';
import type { SortKeyBuffer } from '../sort-key.js';
import { NUMERIC, type SqlType } from '../sql-type.js';
import { checkModifier, type Codec, defineType, type HashKey, named } from '../type-definition.js';
import { type Integer, toInteger } from '../value.js';

const MAX_PRECISION = 1000;
/** The most digits that always fit 64 bits. */
const MAX_INT64_PRECISION = 18;
/** The most bytes that Buffer reads as a number. */
const MAX_NUMBER_BYTES = 6;
/** Decimals of up to 15 digits all have different doubles. */
const DISTINCT_AS_DOUBLE = 1e15;
const MAX_DOUBLE_KEY_SCALE = 15;

function decimalKey(value: Decimal): HashKey {
  const normal = value.normalize();
  const { unscaled, scale } = normal;
  if (scale === 0) return unscaled;
  const isShort = scale <= MAX_DOUBLE_KEY_SCALE && unscaled < DISTINCT_AS_DOUBLE && unscaled > -DISTINCT_AS_DOUBLE;
  return isShort ? normal.toNumber() : normal.toString();
}

function signedSize(value: Integer): number {
  if (typeof value === 'number') {
    let size = 1;
    for (let limit = 128; value >= limit || value < -limit; limit *= 256) size++;
    return size;
  }
  const hex = (value < 0n ? ~value : value).toString(16);
  return Math.floor((hex.length + (hex[0] >= '8' ? 2 : 1)) / 2);
}

export const DECIMAL_CODEC: Codec<Decimal> = {
  size: (value) => lengthSize(value.scale) + signedSize(value.unscaled),
  read(bytes, start, length) {
    const scale = readLength(bytes, start);
    const from = start + lengthSize(scale);
    const size = start + length - from;
    if (size <= MAX_NUMBER_BYTES) return new Decimal(bytes.readIntLE(from, size), scale);
    const bigEndian = Buffer.from(bytes.subarray(from, from + size)).reverse();
    return new Decimal(toInteger(BigInt.asIntN(size * 8, BigInt(`0x${bigEndian.toString('hex')}`))), scale);
  },
  write(bytes, start, value) {
    const from = writeLength(bytes, start, value.scale);
    const size = signedSize(value.unscaled);
    if (size <= MAX_NUMBER_BYTES) return void bytes.writeIntLE(Number(value.unscaled), from, size);
    const hex = BigInt.asUintN(size * 8, BigInt(value.unscaled)).toString(16);
    bytes.set(Buffer.from(hex.padStart(size * 2, '0'), 'hex').reverse(), from);
  },
};

function appendDecimal(key: SortKeyBuffer, { unscaled, scale }: Decimal): void {
  key.appendByte(unscaled < 0 ? 0 : unscaled > 0 ? 2 : 1);
  if (unscaled === 0) return;
  const digits = String(unscaled < 0 ? -unscaled : unscaled);
  let significant = digits.length;
  while (digits[significant - 1] === '0') significant--;
  const start = key.length;
  key.appendInt32(digits.length - scale);
  key.appendText(digits.slice(0, significant));
  if (unscaled < 0) key.flipFrom(start);
}

function fitsInt64({ precision = Infinity }: SqlType): boolean {
  return precision <= MAX_INT64_PRECISION;
}

export const numericType = defineType<Decimal>({
  spellings: ['numeric', 'decimal', 'dec'],
  names: named('numeric'),
  modifiers: {
    maxCount: 2,
    resolve([digits, scale = 0]) {
      if (digits === undefined) return NUMERIC;
      const precision = checkModifier(digits, 1, MAX_PRECISION, 'NUMERIC precision');
      return { name: 'numeric', precision, scale: checkModifier(scale, 0, MAX_PRECISION, 'NUMERIC scale') };
    },
    fit: ({ precision, scale }) => (precision === undefined ? undefined : (value) => value.fit(precision, scale!)),
  },
  category: 'number',
  isPreferred: false,
  cast: castBetweenNumbers,
  parse: (text, { precision, scale }) =>
    precision === undefined ? Decimal.parse(text) : Decimal.parse(text).fit(precision, scale!),
  formatter: () => String,
  isBareLiteral: () => true,
  toJavaScript: () => String,
  comparator: () => (left, right) => left.compare(right),
  hashKey: () => decimalKey,
  sortableBytes: (type) =>
    fitsInt64(type) ? (key, value) => key.appendInt64(value.round(type.scale!).unscaled) : appendDecimal,
  storage(type) {
    const { precision, scale = 0 } = type;
    if (fitsInt64(type)) return { as: 'i64', scale };
    const maxSize = precision && lengthSize(scale) + Math.ceil((precision * Math.log2(10) + 1) / 8);
    return { as: DECIMAL_CODEC, maxSize, boundedForm: 'NUMERIC(p, s)' };
  },
  formatVersion: 1,
  hasPlainOutput: true,
});
