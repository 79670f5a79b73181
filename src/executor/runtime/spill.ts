/** Rows set aside on disk. The format lasts for one statement only. */
import type { Context } from '../../planner/context.js';
import { pageOver } from '../../storage/page/page.js';
import { SortKeyBuffer } from '../../types/sort-key.js';
import type { Row } from '../../types/value.js';
import { RowReader, writeValue } from './row-codec.js';

const BLOCK_BYTES = 32 * 1024;
/** Narrow rows take far more room in memory than on disk, so a block is bounded in rows too. */
const ROWS_PER_BLOCK = 512;
const BYTES_PER_TICK = 64 * 1024;
const LARGEST_KEPT_BUFFER = 8 * BLOCK_BYTES;

/** Every block but one of very wide rows is read through this buffer. */
let readBuffer: Buffer | undefined;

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
  /** The block that is being filled. */
  private pending?: SortKeyBuffer;
  private width = 0;

  constructor(
    private readonly context: Context,
    private readonly rowsPerBlock = ROWS_PER_BLOCK,
  ) {}

  add(row: Row): void {
    this.width = row.length;
    const pending = (this.pending ??= new SortKeyBuffer());
    for (let i = 0; i < row.length; i++) writeValue(pending, row[i]);
    this.count++;
    this.pendingRows++;
    if (pending.length >= BLOCK_BYTES / 2 || this.pendingRows >= this.rowsPerBlock) this.flush(pending);
  }

  private flush(pending: SortKeyBuffer): void {
    const file = this.context.spillFile();
    if (3 * this.blockCount === this.blocks.length) {
      const blocks = new Float64Array(2 * this.blocks.length);
      blocks.set(this.blocks);
      this.blocks = blocks;
    }
    this.blocks.set([file.size, pending.length, this.count], 3 * this.blockCount);
    this.largestBlockBytes = Math.max(this.largestBlockBytes, this.bytesInMemory(this.blockCount++));
    file.append(pending.bytes.subarray(0, pending.length));
    pending.length = this.pendingRows = 0;
    if (pending.bytes.length > LARGEST_KEPT_BUFFER) this.seal();
  }

  /** Ends the writing, and frees its buffer. */
  seal(): this {
    if (this.pending && this.pendingRows > 0) this.flush(this.pending);
    this.pending = undefined;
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
    const reader = new RowReader(pageOver(bytes));
    const batch: Row[] = [];
    while (batch.length < rows) batch.push(reader.row(this.width));
    return batch;
  }

  *batches(): Generator<Row[], void> {
    this.seal();
    for (let block = 0; block < this.blockCount; block++) yield this.readBlock(block);
  }
}
