/**
 * Sort keys: values encoded so that comparing their bytes compares the values, and so that no key is a prefix of
 * another. The technique is known as key normalization. Indexes store these keys, and sorts order rows by them.
 *
 * Each column is a marker byte (0 for a NULL that sorts first, 1 for a value, 2 for a NULL that sorts last), and then
 * the `sortableBytes` of its type, with every bit flipped in a descending column. Most types use one of these forms:
 *
 *   an integer        big-endian, with the sign bit flipped
 *   a float           a big-endian double: the sign bit flipped if positive, all bits if negative; NaN last
 *   text or bytes     the bytes, with 0 as 1 1 and 1 as 1 2, then a 0
 */
import type { Integer, Value } from './value.js';

export const NOT_NULL = 1;
const NULL_FIRST = 0;
const NULL_LAST = 2;
const ESCAPE = 1;
const SIGN_BIT = 1 << 31;
const FIRST_NON_ASCII = 0x80;
const SHORT_TEXT = 64;
const MAX_UTF8_PER_UNIT = 3;
const INITIAL_CAPACITY = 256;

export interface SortOrder {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** What a type's `sortableBytes` returns. */
export type SortableWriter = (key: SortKeyBuffer, value: Value) => void;

/** Keys under construction, one after another in a buffer that grows. */
export class SortKeyBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(INITIAL_CAPACITY);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  private capacity = INITIAL_CAPACITY;

  /** Appends one column of a key: its marker, and the value unless that is NULL. */
  appendColumn(write: SortableWriter, order: SortOrder, value: Value): void {
    if (value === null) return this.appendNull(order);
    this.appendByte(NOT_NULL);
    const start = this.length;
    write(this, value);
    if (order.descending) this.flipFrom(start);
  }

  appendNull(order: SortOrder): void {
    this.appendByte(order.nullsFirst ? NULL_FIRST : NULL_LAST);
  }

  /** Makes room for `size` more bytes. This may replace `bytes` and `view`. */
  reserve(size: number): void {
    if (this.length + size > this.capacity) this.grow(this.length + size);
  }

  /** Adds `size` bytes for the caller to fill, and returns where they start. This may replace `bytes` and `view`. */
  extend(size: number): number {
    this.reserve(size);
    return (this.length += size) - size;
  }

  appendByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  appendInt16(value: number): void {
    const at = this.extend(2);
    this.view.setInt16(at, value ^ (SIGN_BIT >> 16));
  }

  appendInt32(value: number): void {
    const at = this.extend(4);
    this.view.setInt32(at, value ^ SIGN_BIT);
  }

  appendInt64(value: Integer): void {
    if (typeof value === 'number') this.appendWords(Math.floor(value / 2 ** 32), value | 0);
    else this.appendWords(Number(value >> 32n), Number(BigInt.asIntN(32, value)));
  }

  /** Appends a 64-bit integer that is given as its two halves. */
  appendWords(high: number, low: number): void {
    const at = this.extend(8);
    this.view.setInt32(at, high ^ SIGN_BIT);
    this.view.setInt32(at + 4, low);
  }

  appendFloat(value: number): void {
    const at = this.extend(8);
    if (Number.isNaN(value)) return void this.bytes.fill(0xff, at, this.length);
    // Adding zero turns -0 into 0, which it equals.
    this.view.setFloat64(at, value + 0);
    if (value < 0) this.flipFrom(at);
    else this.bytes[at] |= 0x80;
  }

  appendBytes(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(2 * (end - start) + 1);
    const { bytes } = this;
    let { length } = this;
    for (let i = start; i < end; i++) {
      const byte = source[i];
      if (byte <= ESCAPE) bytes[length++] = ESCAPE;
      bytes[length++] = byte <= ESCAPE ? byte + 1 : byte;
    }
    bytes[length] = 0;
    this.length = length + 1;
  }

  /** Appends the text's UTF-8, which sorts by code point. Short ASCII is copied here, which beats a call into Node. */
  appendText(text: string): void {
    const isShort = text.length <= SHORT_TEXT;
    this.reserve(isShort ? MAX_UTF8_PER_UNIT * text.length : Buffer.byteLength(text));
    const { bytes, length } = this;
    let size = 0;
    for (; isShort && size < text.length; size++) {
      const unit = text.charCodeAt(size);
      if (unit <= ESCAPE || unit >= FIRST_NON_ASCII) break;
      bytes[length + size] = unit;
    }
    if (size < text.length) {
      if (text.includes('\0') || text.includes('\x01')) return this.appendBytes(Buffer.from(text));
      size = bytes.write(text, length);
    }
    this.length += size;
    this.appendByte(0);
  }

  /** Reverses the order of what has been appended since `start`. */
  flipFrom(start: number): void {
    const { bytes, view, length } = this;
    let at = start;
    for (; at + 4 <= length; at += 4) view.setInt32(at, ~view.getInt32(at));
    for (; at < length; at++) bytes[at] ^= 0xff;
  }

  private grow(needed: number): void {
    this.capacity = Math.max(2 * this.capacity, needed);
    const bytes = Buffer.allocUnsafeSlow(this.capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
