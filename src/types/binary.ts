/** Two encodings of integers that tuples and the codecs of types share. Generated code calls these too. */
import { type Integer, toInteger } from './value.js';

const TWO_TO_32 = 2 ** 32;
/** A high word of smaller magnitude leaves the whole a safe integer. */
const SAFE_HIGH_WORD = 2 ** 21;

/**
 * A length is LEB128: seven bits a byte, low bits first, with this bit set on every byte but the last. So a length
 * below this number is a single byte, which is the length itself.
 */
export const CONTINUATION_BIT = 0x80;
const LOW_SEVEN_BITS = CONTINUATION_BIT - 1;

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
    length |= (byte & LOW_SEVEN_BITS) << shift;
    if (!(byte >= CONTINUATION_BIT)) return length;
  }
}

/** Returns the offset after the length. */
export function writeLength(bytes: Uint8Array, at: number, length: number): number {
  for (; length >= CONTINUATION_BIT; length >>>= 7) bytes[at++] = (length & LOW_SEVEN_BITS) | CONTINUATION_BIT;
  bytes[at] = length;
  return at + 1;
}

/** The bytes that `writeLength` writes. */
export function lengthSize(length: number): number {
  let size = 1;
  for (let rest = length; rest >= CONTINUATION_BIT; rest = Math.floor(rest / CONTINUATION_BIT)) size++;
  return size;
}
