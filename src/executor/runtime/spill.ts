/** Rows set aside on disk. The format lasts for one statement only. */
import type { Context } from '../../planner/context.js';
import { Decimal } from '../../types/decimal.js';
import { Interval } from '../../types/interval.js';
import type { Integer, Row, Value } from '../../types/value.js';
import { decodeText } from './text/utf8.js';

const BLOCK_BYTES = 32 * 1024;
/** Narrow rows take far more room in memory than on disk, so a block is bounded in rows too. */
const ROWS_PER_BLOCK = 512;
const BYTES_PER_TICK = 64 * 1024;
/** Room for a tag and the largest value of a fixed size. */
const FIXED_ROOM = 16;
const LARGEST_KEPT_BUFFER = 8 * BLOCK_BYTES;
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

/** Every block but one of very wide rows is read through this buffer. */
let readBuffer: Buffer | undefined;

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

/** A sequence of rows of one width in the statement's spill file. It is written, and read back, in blocks. */
export class SpilledRows {
  count = 0;
  /** How many of the last rows are in no block yet. */
  pendingRows = 0;
  /** The memory that the largest block takes once it is read. */
  largestBlockBytes = 0;
  /** Three numbers for each block: its position in the file, its length, and the number of the row after its last. */
  private blocks = new Float64Array(6);
  private blockCount = 0;
  private bytesSinceTick = 0;
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private width = 0;

  constructor(
    private readonly context: Context,
    private readonly rowsPerBlock = ROWS_PER_BLOCK,
  ) {}

  add(row: Row): void {
    this.width = row.length;
    for (let i = 0; i < row.length; i++) this.write(row[i]);
    this.count++;
    this.pendingRows++;
    if (this.at >= BLOCK_BYTES / 2 || this.pendingRows >= this.rowsPerBlock) this.flush();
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
    if (3 * this.blockCount === this.blocks.length) {
      const blocks = new Float64Array(2 * this.blocks.length);
      blocks.set(this.blocks);
      this.blocks = blocks;
    }
    this.blocks.set([file.size, this.at, this.count], 3 * this.blockCount);
    this.largestBlockBytes = Math.max(this.largestBlockBytes, this.bytesInMemory(this.blockCount++));
    file.append(this.bytes.subarray(0, this.at));
    this.at = this.pendingRows = 0;
    if (this.bytes.length > LARGEST_KEPT_BUFFER) this.seal();
  }

  /** Ends the writing, and frees its buffer. */
  seal(): this {
    if (this.pendingRows > 0) this.flush();
    this.bytes = Buffer.alloc(0);
    this.view = new DataView(this.bytes.buffer);
    return this;
  }

  firstRowOf(block: number): number {
    return block === 0 ? 0 : this.blocks[3 * block - 1];
  }

  private rowsIn(block: number): number {
    return this.firstRowOf(block + 1) - this.firstRowOf(block);
  }

  /** Roughly what the block's rows take once they are read. */
  bytesInMemory(block: number): number {
    return this.rowsIn(block) * (64 + 24 * this.width) + this.blocks[3 * block + 1];
  }

  /** The block that holds the row with this number. */
  blockOf(row: number): number {
    let [low, high] = [0, this.blockCount - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.firstRowOf(middle + 1) <= row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  readBlock(block: number): Row[] {
    const [position, length, rows] = [this.blocks[3 * block], this.blocks[3 * block + 1], this.rowsIn(block)];
    const bytes =
      length > BLOCK_BYTES ? Buffer.allocUnsafeSlow(length) : (readBuffer ??= Buffer.allocUnsafeSlow(BLOCK_BYTES));
    // Ticking calls the host, so it comes before the shared buffer is filled.
    if ((this.bytesSinceTick += this.bytesInMemory(block)) >= BYTES_PER_TICK) {
      this.bytesSinceTick = 0;
      this.context.tick();
    }
    this.context.spillFile().read(bytes, 0, length, position);
    const reader = new BlockReader(bytes);
    const batch: Row[] = [];
    while (batch.length < rows) {
      const row = new Array<Value>(this.width);
      for (let i = 0; i < row.length; i++) row[i] = reader.value();
      batch.push(row);
    }
    return batch;
  }

  *batches(): Generator<Row[], void> {
    this.seal();
    for (let block = 0; block < this.blockCount; block++) yield this.readBlock(block);
  }
}
