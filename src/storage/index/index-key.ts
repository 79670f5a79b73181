/**
 * Index keys, encoded so that comparing their bytes compares their values, and so that no key is a prefix of another.
 * An entry is a key, then its row's tid (six bytes, big-endian), which makes every entry distinct.
 *
 * Each column is a marker byte (0 for a NULL that sorts first, 1 for a value, 2 for a NULL that sorts last), then:
 *
 *   integers, dates, times    big-endian, with the sign bit flipped; NUMERIC(p <= 18, s) as its unscaled integer
 *   REAL, FLOAT               a big-endian double: the sign bit flipped if positive, all bits if negative; NaN last
 *   text, BYTEA               the bytes, with 0 as 1 1 and 1 as 1 2, then a 0; CHAR without its padding
 *   other NUMERIC             sign (0, 1, 2), the exponent (u32, biased), the digits, a 0; all flipped if negative
 *   INTERVAL                  its length in microseconds, as a 12-byte integer
 *
 * In a descending column every bit of the value is flipped.
 */
import type { Decimal } from '../../types/decimal.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import type { IndexColumn } from '../catalog/definitions.js';
import type { Page } from '../page/page.js';
import { readDecimal, readInterval, readLength } from '../tuple/field-codec.js';
import { viewOf } from '../tuple/tuple-codec.js';
import { lengthSize, type ColumnLayout } from '../tuple/tuple-layout.js';
import { SIGN_BIT, copyKey } from './key-words.js';

export const TID_SIZE = 6;
export const TID_SLOT = 4;
const NULL_FIRST = 0;
export const NOT_NULL = 1;
const NULL_LAST = 2;
const ESCAPE = 1;
const SPACE = 0x20;
const INTERVAL_BITS = 96;
/** Room for any column's marker and fixed-width value, and a tid after it. */
const COLUMN_ROOM = 32;
const INITIAL_CAPACITY = 256;

/** The tid of the entry that ends at `end`. */
export function tidBefore(view: DataView, end: number): number {
  return view.getUint32(end - TID_SIZE) * SLOTS_PER_TID_PAGE + view.getUint16(end - TID_SIZE + TID_SLOT);
}

/** Keys under construction, one after another in a buffer that grows. */
export class KeyBuffer {
  bytes: Buffer = Buffer.allocUnsafeSlow(INITIAL_CAPACITY);
  view = viewOf(this.bytes);
  length = 0;
  private capacity = INITIAL_CAPACITY;

  /** Makes room for `size` more bytes. */
  reserve(size: number): void {
    if (this.length + size > this.capacity) this.grow(this.length + size);
  }

  appendNull(order: IndexColumn): void {
    this.appendByte(order.nullsFirst ? NULL_FIRST : NULL_LAST);
  }

  /** The prefix of every value that is not NULL. */
  appendNotNull(): void {
    this.appendByte(NOT_NULL);
  }

  /** Appends the field of a tuple that starts at `at` and is not NULL. */
  appendField(column: ColumnLayout, order: IndexColumn, source: Page, at: number): void {
    this.reserve(COLUMN_ROOM);
    const { view } = this;
    this.bytes[this.length] = NOT_NULL;
    const start = ++this.length;
    switch (column.storage) {
      case 'i32':
        view.setInt32(start, source.view.getInt32(at, true) ^ SIGN_BIT);
        this.length += 4;
        break;
      case 'i64':
        view.setInt32(start, source.view.getInt32(at + 4, true) ^ SIGN_BIT);
        view.setInt32(start + 4, source.view.getInt32(at, true));
        this.length += 8;
        break;
      case 'i16':
        view.setInt16(start, source.view.getInt16(at, true) ^ (SIGN_BIT >> 16));
        this.length += 2;
        break;
      case 'u8':
        this.bytes[this.length++] = source.bytes[at];
        break;
      case 'f32':
        this.appendFloat(source.view.getFloat32(at, true));
        break;
      case 'f64':
        this.appendFloat(source.view.getFloat64(at, true));
        break;
      case 'interval':
        this.appendSpan(BigInt(readInterval(source.view, at).span()));
        break;
      default:
        this.appendVariable(column, source.bytes, at);
    }
    if (order.descending) this.flipFrom(start);
  }

  appendTid(tid: number): void {
    this.reserve(TID_SIZE);
    this.view.setUint32(this.length, Math.floor(tid / SLOTS_PER_TID_PAGE));
    this.view.setUint16(this.length + TID_SLOT, tid & (SLOTS_PER_TID_PAGE - 1));
    this.length += TID_SIZE;
  }

  /** Replaces what the buffer holds. */
  set(source: Page, start: number, length: number): void {
    this.length = 0;
    this.reserve(length);
    copyKey(source, start, length, this, 0);
    this.length = length;
  }

  private grow(needed: number): void {
    this.capacity = Math.max(2 * this.capacity, needed);
    const bytes = Buffer.allocUnsafeSlow(this.capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }

  private appendByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  private appendFloat(value: number): void {
    const start = this.length;
    this.length += 8;
    if (Number.isNaN(value)) return void this.bytes.fill(0xff, start, this.length);
    // Adding zero turns -0 into 0, which it equals.
    this.view.setFloat64(start, value + 0);
    if (value < 0) this.flipFrom(start);
    else this.bytes[start] |= 0x80;
  }

  private appendSpan(microseconds: bigint): void {
    const biased = microseconds + (1n << BigInt(INTERVAL_BITS - 1));
    this.length += this.bytes.write(biased.toString(16).padStart(INTERVAL_BITS / 4, '0'), this.length, 'hex');
  }

  private appendVariable(column: ColumnLayout, source: Buffer, at: number): void {
    const size = readLength(source, at);
    const start = at + lengthSize(size);
    if (column.storage === 'decimal') return this.appendDecimal(readDecimal(source, start, size));
    let end = start + size;
    if (column.type.name === 'char') while (end > start && source[end - 1] === SPACE) end--;

    this.reserve(2 * size + 1);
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

  private appendDecimal({ unscaled, scale }: Decimal): void {
    this.appendByte(unscaled < 0 ? 0 : unscaled > 0 ? 2 : 1);
    if (unscaled === 0) return;
    const digits = String(unscaled < 0 ? -unscaled : unscaled);
    let significant = digits.length;
    while (digits[significant - 1] === '0') significant--;
    this.reserve(significant + COLUMN_ROOM);
    const start = this.length;
    this.view.setInt32(start, (digits.length - scale) ^ SIGN_BIT);
    this.length += 4;
    this.length += this.bytes.write(digits, this.length, significant, 'latin1');
    this.appendByte(0);
    if (unscaled < 0) this.flipFrom(start);
  }

  private flipFrom(start: number): void {
    for (let at = start; at < this.length; at++) this.bytes[at] ^= 0xff;
  }
}
