/**
 * The fields of a tuple that DataView cannot read or write in one call. Generated code calls these too.
 *
 *   length     LEB128: seven bits a byte, low bits first, the top bit set on all bytes but the last
 *   interval   months (i32), days (i32), microseconds (i64)
 *   decimal    the scale as LEB128, then the unscaled integer in two's complement, in the fewest bytes
 */
import { Decimal } from '../../types/decimal.js';
import { Interval } from '../../types/interval.js';
import { toInteger, type Integer } from '../../types/value.js';
import { lengthSize } from './tuple-layout.js';

const TWO_TO_32 = 2 ** 32;
/** A high word of smaller magnitude leaves the whole a safe integer. */
const SAFE_HIGH_WORD = 2 ** 21;
/** The most bytes that Buffer reads as a number. */
const MAX_NUMBER_BYTES = 6;
const INTERVAL_DAYS = 4;
const INTERVAL_MICROSECONDS = 8;

export function readInt64(view: DataView, at: number): Integer {
  const high = view.getInt32(at + 4, true);
  if (high < SAFE_HIGH_WORD && high > -SAFE_HIGH_WORD) {
    const low = view.getInt32(at, true);
    return high === low >> 31 ? low : high * TWO_TO_32 + (low >>> 0);
  }
  return toInteger(view.getBigInt64(at, true));
}

export function writeInt64(view: DataView, at: number, value: Integer): void {
  if (typeof value === 'bigint') return view.setBigInt64(at, value, true);
  view.setUint32(at, value >>> 0, true);
  view.setInt32(at + 4, Math.floor(value / TWO_TO_32), true);
}

/** The length at `at`. It takes `lengthSize(length)` bytes. */
export function readLength(bytes: Uint8Array, at: number): number {
  let length = 0;
  for (let shift = 0; ; shift += 7) {
    const byte = bytes[at++];
    length |= (byte & 127) << shift;
    if (!(byte >= 128)) return length;
  }
}

/** Returns the offset after the length. */
export function writeLength(bytes: Uint8Array, at: number, length: number): number {
  for (; length >= 128; length >>>= 7) bytes[at++] = (length & 127) | 128;
  bytes[at] = length;
  return at + 1;
}

export function readInterval(view: DataView, at: number): Interval {
  return new Interval(
    view.getInt32(at, true),
    view.getInt32(at + INTERVAL_DAYS, true),
    readInt64(view, at + INTERVAL_MICROSECONDS),
  );
}

export function writeInterval(view: DataView, at: number, value: Interval): void {
  view.setInt32(at, value.months, true);
  view.setInt32(at + INTERVAL_DAYS, value.days, true);
  writeInt64(view, at + INTERVAL_MICROSECONDS, value.microseconds);
}

/** `start` and `length` are those of the field's bytes, after its length. */
export function readDecimal(bytes: Buffer, start: number, length: number): Decimal {
  const scale = readLength(bytes, start);
  const from = start + lengthSize(scale);
  const size = start + length - from;
  if (size <= MAX_NUMBER_BYTES) return new Decimal(bytes.readIntLE(from, size), scale);
  const bigEndian = Buffer.from(bytes.subarray(from, from + size)).reverse();
  return new Decimal(toInteger(BigInt.asIntN(size * 8, BigInt(`0x${bigEndian.toString('hex')}`))), scale);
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

/** The bytes that `writeDecimal` writes. */
export function decimalSize(value: Decimal): number {
  return lengthSize(value.scale) + signedSize(value.unscaled);
}

/** Writes the field's bytes, without its length, and returns the offset after them. */
export function writeDecimal(bytes: Buffer, at: number, value: Decimal): number {
  const from = writeLength(bytes, at, value.scale);
  const size = signedSize(value.unscaled);
  if (size <= MAX_NUMBER_BYTES) return bytes.writeIntLE(Number(value.unscaled), from, size);
  const hex = BigInt.asUintN(size * 8, BigInt(value.unscaled)).toString(16);
  bytes.set(Buffer.from(hex.padStart(size * 2, '0'), 'hex').reverse(), from);
  return from + size;
}
