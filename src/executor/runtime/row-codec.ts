/**
 * Rows as bytes, for the spill file. Each value is a tag byte, which says how JavaScript holds it, and then its
 * contents. So the codec needs no SQL types. The format lasts for one statement only.
 */
import type { SortKeyBuffer } from '../../types/sort-key.js';
import type { Page } from '../../storage/page/page.js';
import { SqlArray } from '../../types/array.js';
import { Decimal } from '../../types/decimal.js';
import { Interval } from '../../types/interval.js';
import type { Integer, Row, Value } from '../../types/value.js';
import { decodeText } from './text/utf8.js';

/** Room for a tag and the largest value of a fixed size. */
const FIXED_ROOM = 16;
/** A tag, and an int32 that is the value or its length. */
const HEADER_SIZE = 5;
const SHORT_TEXT = 64;

const NULL = 0;
const FALSE = 1;
const TRUE = 2;
const INT32 = 3;
const FLOAT64 = 4;
const TEXT = 5;
const BIG_INTEGER = 6;
const DECIMAL = 7;
const INTERVAL = 8;
const BYTES = 9;
const ARRAY = 10;

function writeHeader(into: SortKeyBuffer, tag: number, int32: number): void {
  into.bytes[into.length] = tag;
  into.view.setInt32(into.length + 1, int32, true);
  into.length += HEADER_SIZE;
}

function writeText(into: SortKeyBuffer, tag: number, text: string): void {
  into.reserve(FIXED_ROOM + (text.length <= SHORT_TEXT ? text.length * 3 : Buffer.byteLength(text)));
  const { bytes } = into;
  const start = into.length + HEADER_SIZE;
  let length = 0;
  if (text.length <= SHORT_TEXT) {
    for (let unit; length < text.length && (unit = text.charCodeAt(length)) < 0x80;) bytes[start + length++] = unit;
  }
  if (length < text.length) length = bytes.write(text, start);
  writeHeader(into, tag, length);
  into.length += length;
}

export function writeValue(into: SortKeyBuffer, value: Value): void {
  into.reserve(FIXED_ROOM);
  if (typeof value === 'number') {
    if (Object.is(value | 0, value)) return writeHeader(into, INT32, value);
    into.bytes[into.length] = FLOAT64;
    into.view.setFloat64(into.length + 1, value, true);
    into.length += 9;
  } else if (typeof value === 'string') writeText(into, TEXT, value);
  else if (typeof value === 'bigint') writeText(into, BIG_INTEGER, value.toString());
  else if (value === null || typeof value === 'boolean')
    into.bytes[into.length++] = value === null ? NULL : value ? TRUE : FALSE;
  else if (value instanceof Uint8Array) {
    into.reserve(FIXED_ROOM + value.length);
    writeHeader(into, BYTES, value.length);
    into.bytes.set(value, into.length);
    into.length += value.length;
  } else if (value instanceof SqlArray) {
    writeHeader(into, ARRAY, value.dimensions);
    for (const number of [...value.lengths, ...value.lowerBounds, value.elements.length]) writeValue(into, number);
    for (const element of value.elements) writeValue(into, element);
  } else {
    const isDecimal = value instanceof Decimal;
    into.bytes[into.length++] = isDecimal ? DECIMAL : INTERVAL;
    const parts = isDecimal ? [value.unscaled, value.scale] : [value.months, value.days, value.microseconds];
    for (const part of parts) writeValue(into, part);
  }
}

export class RowReader {
  /** Where the next row starts. */
  at = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;

  constructor({ bytes, view }: Page) {
    this.bytes = bytes;
    this.view = view;
  }

  row(width: number): Row {
    const row = new Array<Value>(width);
    for (let i = 0; i < width; i++) row[i] = this.value();
    return row;
  }

  private int32(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  private text(): string {
    const length = this.int32();
    return decodeText(this.bytes, (this.at += length) - length, length);
  }

  private value(): Value {
    const tag = this.bytes[this.at++];
    switch (tag) {
      case INT32:
        return this.int32();
      case FLOAT64:
        return this.view.getFloat64((this.at += 8) - 8, true);
      case TEXT:
        return this.text();
      case BIG_INTEGER:
        return BigInt(this.text());
      case DECIMAL:
        return new Decimal(this.value() as Integer, this.value() as number);
      case INTERVAL:
        return new Interval(this.value() as number, this.value() as number, this.value() as Integer);
      case ARRAY: {
        const dimensions = this.int32();
        const [lengths, lowerBounds] = [this.row(dimensions), this.row(dimensions)] as number[][];
        return SqlArray.shaped(this.row(this.value() as number), lengths, lowerBounds);
      }
      case BYTES: {
        const length = this.int32();
        return new Uint8Array(this.bytes.subarray(this.at, (this.at += length)));
      }
      default:
        return tag === NULL ? null : tag === TRUE;
    }
  }
}
