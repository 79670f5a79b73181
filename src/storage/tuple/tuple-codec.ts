/**
 * Rows to tuples and back, a column at a time. This is the plain version: the loops that the executor generates for
 * scans and loads must agree with it. Values are taken to fit their columns already.
 */
import { isUtf8 } from 'node:buffer';
import { CONTINUATION_BIT, lengthSize, readInt64, readLength, writeInt64, writeLength } from '../../types/binary.js';
import { Decimal } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { MAX_VALUE_BYTES } from '../../types/limits.js';
import type { Integer, Row, Value } from '../../types/value.js';
import type { ColumnLayout, TupleLayout } from './tuple-layout.js';

/** Up to this many characters, a loop beats the call into Node. */
const SHORT_TEXT = 32;
const FIRST_NON_ASCII = 0x80;
const INITIAL_CAPACITY = 1024;
/** A buffer that grew past this for one large row is not kept for the next. */
const RETAINED_CAPACITY = 1 << 20;
const MAX_TUPLE_BYTES = 2 ** 30;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function isVariable(column: ColumnLayout): boolean {
  return column.width === undefined;
}

/** Whether the column is NULL in the tuple that starts at `start`. */
export function isNullAt(column: ColumnLayout, bytes: Uint8Array, start: number): boolean {
  return (bytes[start + column.nullByte] & column.nullMask) !== 0;
}

/** Encodes one row after another into the start of `bytes`, which it reuses. */
export class TupleEncoder {
  bytes = Buffer.allocUnsafeSlow(INITIAL_CAPACITY);
  view = viewOf(this.bytes);

  /** Returns the tuple's length. */
  encode(layout: TupleLayout, row: Row): number {
    const zeroed = layout.paddedSize ?? layout.fixedSize;
    if (this.bytes.length > RETAINED_CAPACITY) this.resize(INITIAL_CAPACITY, 0);
    this.reserve(0, zeroed);
    for (let at = 0, bytes = this.bytes; at < zeroed; at++) bytes[at] = 0;

    let end = layout.fixedSize;
    const { columns } = layout;
    for (let position = 0; position < columns.length; position++) {
      const column = columns[position];
      const value = row[position];
      const at = column.offset ?? end;
      if (value === null) this.bytes[column.nullByte] |= column.nullMask;
      if (isVariable(column)) end = this.writeVariable(column, at, value, layout.paddedSize ?? 0);
      else if (value !== null) writeFixed(column, this.bytes, this.view, at, value);
    }
    return layout.paddedSize ?? end;
  }

  private writeVariable(column: ColumnLayout, at: number, value: Value, keep: number): number {
    if (value === null) return this.startField(at, 0, keep);
    const { storage } = column;
    if (typeof storage === 'string') return this.writeText(at, value as string, keep);
    const size = typeof storage.size === 'number' ? storage.size : storage.size(value);
    const start = this.startField(at, size, keep);
    storage.write(this.bytes, start, value, this.view);
    return start + size;
  }

  private writeText(at: number, value: string, keep: number): number {
    if (value.length <= SHORT_TEXT) {
      const start = this.startField(at, value.length, keep);
      const { bytes } = this;
      let allCodes = 0;
      for (let i = 0; i < value.length; i++) allCodes |= bytes[start + i] = value.charCodeAt(i);
      if (allCodes < FIRST_NON_ASCII) return start + value.length;
    }
    const start = this.startField(at, Buffer.byteLength(value), keep);
    return start + this.bytes.write(value, start);
  }

  /** Makes room for a field, writes its length, and returns where its bytes go. The first `keep` bytes are in use. */
  private startField(at: number, length: number, keep: number): number {
    if (length > MAX_VALUE_BYTES) {
      throw sqlError('programLimitExceeded', `a value of ${length} bytes exceeds the limit of 128 MiB`);
    }
    this.reserve(Math.max(at, keep), at + lengthSize(length) + length);
    return writeLength(this.bytes, at, length);
  }

  private reserve(used: number, needed: number): void {
    if (needed <= this.bytes.length) return;
    if (needed > MAX_TUPLE_BYTES) throw sqlError('programLimitExceeded', 'a row exceeds the limit of 1 GiB');
    this.resize(Math.max(needed + INITIAL_CAPACITY, 2 * used), used);
  }

  private resize(capacity: number, used: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, used);
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }
}

function writeFixed({ storage, scale }: ColumnLayout, bytes: Buffer, view: DataView, at: number, value: Value): void {
  switch (storage) {
    case 'i32':
      return view.setInt32(at, value as number, true);
    case 'i64':
      return writeInt64(view, at, scale === undefined ? (value as Integer) : (value as Decimal).round(scale).unscaled);
    case 'f64':
      return view.setFloat64(at, value as number, true);
    case 'u8':
      return view.setUint8(at, value ? 1 : 0);
    case 'i16':
      return view.setInt16(at, value as number, true);
    case 'f32':
      return view.setFloat32(at, value as number, true);
  }
  if (storage !== 'text') storage.write(bytes, at, value, view);
}

let sharedEncoder: TupleEncoder | undefined;

/** The tuple of a row, in a buffer of its own. */
export function encodeTuple(layout: TupleLayout, row: Row): Buffer {
  sharedEncoder ??= new TupleEncoder();
  const length = sharedEncoder.encode(layout, row);
  return Buffer.from(sharedEncoder.bytes.subarray(0, length));
}

/** The value of a column that is not NULL, and whose field starts at `at`. */
export function readField({ storage, scale, width }: ColumnLayout, bytes: Buffer, view: DataView, at: number): Value {
  switch (storage) {
    case 'i32':
      return view.getInt32(at, true);
    case 'i64':
      return scale === undefined ? readInt64(view, at) : new Decimal(readInt64(view, at), scale);
    case 'f64':
      return view.getFloat64(at, true);
    case 'u8':
      return bytes[at] !== 0;
    case 'i16':
      return view.getInt16(at, true);
    case 'f32':
      return view.getFloat32(at, true);
  }
  const length = width ?? readLength(bytes, at);
  const start = width === undefined ? at + lengthSize(length) : at;
  return storage === 'text' ? bytes.toString('utf8', start, start + length) : storage.read(bytes, start, length, view);
}

/** The offset after the variable field that starts at `at`. */
export function skipField(bytes: Uint8Array, at: number): number {
  if (bytes[at] < CONTINUATION_BIT) return at + 1 + bytes[at];
  const length = readLength(bytes, at);
  return at + lengthSize(length) + length;
}

/** The row of the tuple that starts at `start`. `view` is over the same bytes. */
export function decodeTuple(layout: TupleLayout, bytes: Buffer, start = 0, view = viewOf(bytes)): Row {
  const row: Row = [];
  let next = 0;
  for (const column of layout.columns) {
    const at = column.offset === undefined ? next : start + column.offset;
    if (isVariable(column)) next = skipField(bytes, at);
    row.push(isNullAt(column, bytes, start) ? null : readField(column, bytes, view, at));
  }
  return row;
}

/** The length of the tuple that starts at `start`. */
export function tupleLength(layout: TupleLayout, bytes: Uint8Array, start: number): number {
  if (layout.paddedSize !== undefined) return layout.paddedSize;
  let end = start + layout.fixedSize;
  for (const column of layout.columns) if (isVariable(column)) end = skipField(bytes, end);
  return end - start;
}

function isText(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] >= FIRST_NON_ASCII) return isUtf8(bytes.subarray(at, end));
  return true;
}

/** Whether these bytes are a tuple of the layout. */
export function isWellFormed(layout: TupleLayout, bytes: Buffer, start: number, length: number): boolean {
  let end = start + layout.fixedSize;
  for (const column of layout.columns) {
    if (!isVariable(column)) continue;
    const at = column.offset === undefined ? end : start + column.offset;
    const size = readLength(bytes, at);
    if (size < 0 || at < end) return false;
    end = at + lengthSize(size) + size;
    if (end > start + length || (column.storage === 'text' && !isText(bytes, end - size, end))) return false;
  }
  return end === start + length || layout.paddedSize !== undefined;
}
