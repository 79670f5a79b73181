import type { Context } from '../../planner/context.js';
import type { Row } from '../../types/value.js';
import { MemoryBudget, rowBytes } from './memory-budget.js';
import { SpilledRows } from './spill.js';

/** Enough for the few places that a window's frames read at once. */
const LEAST_CACHE_BYTES = 2 * 1024 * 1024;
const MOST_CACHE_BYTES = 8 * 1024 * 1024;
/** Few enough rows that reading one of them at random stays cheap. */
export const ROWS_FOR_LOOKUPS = 16;
export const ROWS_FOR_SCANS = 256;

/**
 * Rows that are read by their number, even while more are added. The first stay in memory. The rest go to disk in
 * blocks, of which those read last are cached.
 */
export class PagedRows {
  length = 0;
  private readonly resident: Row[] = [];
  private readonly budget: MemoryBudget;
  private spilled?: SpilledRows;
  /** The last rows, which do not fill a block yet. */
  private tail: Row[] = [];
  private cache?: Map<number, Row[]>;
  private cachedBytes = 0;
  /** The block read last, and the number of its first row among the spilled ones. */
  private block: Row[] = this.tail;
  private blockStart = Infinity;

  constructor(
    private readonly context: Context,
    residentBytes: number,
    private readonly rowsPerBlock: number,
  ) {
    this.budget = new MemoryBudget(residentBytes);
  }

  add(row: Row): void {
    this.length++;
    if (this.spilled) {
      this.tail.push(row);
      this.spilled.add(row);
      if (this.spilled.pendingRows === 0) this.tail = [];
      return;
    }
    this.resident.push(row);
    if (this.budget.take(rowBytes(row))) this.spilled = new SpilledRows(this.context, this.rowsPerBlock);
  }

  at(number: number): Row {
    const { resident } = this;
    return number < resident.length ? resident[number] : this.spilledAt(number - resident.length);
  }

  private spilledAt(number: number): Row {
    const offset = number - this.blockStart;
    if (offset >= 0 && offset < this.block.length) return this.block[offset];
    const spilled = this.spilled as SpilledRows;
    const written = spilled.count - this.tail.length;
    if (number >= written) return this.tail[number - written];
    const index = spilled.blockOf(number);
    this.block = this.cache?.get(index) ?? this.load(spilled, index);
    this.blockStart = spilled.firstRowOf(index);
    return this.block[number - this.blockStart];
  }

  /** A full cache is emptied. That costs each place being read one more read, and needs no bookkeeping. */
  private load(spilled: SpilledRows, index: number): Row[] {
    const room = Math.min(Math.max(this.context.workMemory, LEAST_CACHE_BYTES), MOST_CACHE_BYTES);
    if (!this.cache || this.cachedBytes > room) {
      this.cache = new Map();
      this.cachedBytes = 0;
    }
    const block = spilled.readBlock(index);
    this.cachedBytes += spilled.bytesInMemory(index);
    this.cache.set(index, block);
    return block;
  }
}
