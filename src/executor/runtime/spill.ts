/** Rows set aside on disk, and what rows cost while in memory. The format lasts for one statement only. */
import { Decimal } from '../../types/decimal.js';
import { Interval } from '../../types/interval.js';
import type { Integer, Row, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { decodeText } from './utf8.js';

const BLOCK_BYTES = 32 * 1024;
/** Room for a tag and the largest value of a fixed size. */
const FIXED_ROOM = 16;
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

/** Roughly what V8 spends on a value, with the slot that points to it. */
export function valueBytes(value: Value): number {
  if (typeof value === 'number') return (value | 0) === value ? 8 : 24;
  if (typeof value === 'string') return 32 + value.length;
  if (value === null || typeof value === 'boolean') return 8;
  return value instanceof Uint8Array ? 128 + value.length : 64;
}

export function rowBytes(row: Row): number {
  let bytes = 64;
  for (let i = 0; i < row.length; i++) bytes += valueBytes(row[i]);
  return bytes;
}

class BlockReader {
  private at = 0;
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  private int32(): number {
    return this.view.getInt32((this.at += 4) - 4, true);
  }

  private text(): string {
    const length = this.int32();
    return decodeText(this.bytes, (this.at += length) - length, length);
  }

  value(): Value {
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
      case BYTES: {
        const length = this.int32();
        return new Uint8Array(this.bytes.subarray(this.at, (this.at += length)));
      }
      default:
        return tag === NULL ? null : tag === TRUE;
    }
  }
}

/** A sequence of rows of one width in the statement's spill file. Write it all, then read it any number of times. */
export class SpilledRows {
  count = 0;
  private readonly blocks: { position: number; length: number; rows: number }[] = [];
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private pendingRows = 0;
  private width = 0;

  constructor(private readonly context: Context) {}

  add(row: Row): void {
    this.width = row.length;
    for (let i = 0; i < row.length; i++) this.write(row[i]);
    this.count++;
    this.pendingRows++;
    if (this.at >= BLOCK_BYTES / 2 || this.pendingRows >= BLOCK_BYTES) this.flush();
  }

  private reserve(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(BLOCK_BYTES, 2 * this.at + size));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }

  private tagged(tag: number, int32: number): void {
    this.bytes[this.at] = tag;
    this.view.setInt32(this.at + 1, int32, true);
    this.at += 5;
  }

  private writeText(tag: number, text: string): void {
    this.reserve(FIXED_ROOM + (text.length <= SHORT_TEXT ? text.length * 3 : Buffer.byteLength(text)));
    const start = this.at + 5;
    let length = 0;
    if (text.length <= SHORT_TEXT) {
      for (let unit; length < text.length && (unit = text.charCodeAt(length)) < 0x80;)
        this.bytes[start + length++] = unit;
    }
    if (length < text.length) length = this.bytes.write(text, start);
    this.tagged(tag, length);
    this.at += length;
  }

  private write(value: Value): void {
    this.reserve(FIXED_ROOM);
    if (typeof value === 'number') {
      if (Object.is(value | 0, value)) return this.tagged(INT32, value);
      this.bytes[this.at] = FLOAT64;
      this.view.setFloat64(this.at + 1, value, true);
      this.at += 9;
    } else if (typeof value === 'string') this.writeText(TEXT, value);
    else if (typeof value === 'bigint') this.writeText(BIG_INTEGER, value.toString());
    else if (value === null || typeof value === 'boolean')
      this.bytes[this.at++] = value === null ? NULL : value ? TRUE : FALSE;
    else if (value instanceof Uint8Array) {
      this.reserve(FIXED_ROOM + value.length);
      this.tagged(BYTES, value.length);
      this.bytes.set(value, this.at);
      this.at += value.length;
    } else {
      const isDecimal = value instanceof Decimal;
      this.bytes[this.at++] = isDecimal ? DECIMAL : INTERVAL;
      const parts = isDecimal ? [value.unscaled, value.scale] : [value.months, value.days, value.microseconds];
      for (const part of parts) this.write(part);
    }
  }

  private flush(): void {
    const file = this.context.spillFile();
    this.blocks.push({ position: file.size, length: this.at, rows: this.pendingRows });
    file.append(this.bytes.subarray(0, this.at));
    this.at = this.pendingRows = 0;
  }

  /** Ends the writing, and frees its buffer. */
  seal(): this {
    if (this.pendingRows > 0) this.flush();
    this.bytes = Buffer.alloc(0);
    this.view = new DataView(this.bytes.buffer);
    return this;
  }

  *batches(): Generator<Row[], void> {
    this.seal();
    let bytes = this.bytes;
    for (const { position, length, rows } of this.blocks) {
      if (bytes.length < length) bytes = Buffer.allocUnsafeSlow(Math.max(BLOCK_BYTES, length));
      this.context.spillFile().read(bytes, 0, length, position);
      this.context.tick();
      const reader = new BlockReader(bytes);
      const batch: Row[] = [];
      while (batch.length < rows) {
        const row = new Array<Value>(this.width);
        for (let i = 0; i < row.length; i++) row[i] = reader.value();
        batch.push(row);
      }
      yield batch;
    }
  }
}
