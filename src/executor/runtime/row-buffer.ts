/**
 * Rows in the order that they were added, as in PostgreSQL's tuplestore. The first stay in memory, and the rest go to
 * disk in blocks. They can be read from start to end, or by their number while more are still being added.
 */
import type { Context } from '../../planner/context.js';
import type { Row } from '../../types/value.js';
import { MemoryBudget, rowBytes } from './memory-budget.js';
import { SpilledRows } from './spill.js';

/** The cache of blocks gets `work_mem` within these bounds. The least holds the few places that a window reads at once. */
const LEAST_CACHE_BYTES = 2 * 1024 * 1024;
const MOST_CACHE_BYTES = 8 * 1024 * 1024;
/** A block this small keeps it cheap to read one row at random. */
export const ROWS_FOR_LOOKUPS = 16;
const ROWS_FOR_SCANS = 256;
const NO_ROWS: readonly Row[] = [];

export class RowBuffer {
  count = 0;
  private readonly resident: Row[] = [];
  private readonly budget: MemoryBudget;
  private spilled?: SpilledRows;
  /** The rows of the block that is being filled, which cannot be read from disk yet. */
  private tail?: Row[];
  /** Blocks that were read lately, by their number. */
  private cache?: Map<number, Row[]>;
  private cachedBytes = 0;
  /** The block read last, and the number of its first row among the spilled ones. */
  private block = NO_ROWS;
  private blockStart = 0;

  /** @param residentBytes how much memory the rows may take before further ones go to disk */
  constructor(
    private readonly context: Context,
    residentBytes = context.workMemory,
    private readonly rowsPerBlock = ROWS_FOR_SCANS,
  ) {
    this.budget = new MemoryBudget(residentBytes);
  }

  add(row: Row): void {
    this.count++;
    if (this.spilled) {
      if (!this.tail || this.spilled.pendingRows === 0) this.tail = [];
      this.tail.push(row);
      return this.spilled.add(row);
    }
    this.resident.push(row);
    if (this.budget.take(rowBytes(row))) this.spilled = new SpilledRows(this.context, this.rowsPerBlock);
  }

  addAll(batches: Iterable<Row[]>): this {
    for (const batch of batches) for (const row of batch) this.add(row);
    return this;
  }

  batches(): Iterable<Row[]> {
    return this.spilled ? this.residentThen(this.spilled) : [this.resident];
  }

  at(number: number): Row {
    const { resident } = this;
    return number < resident.length ? resident[number] : this.spilledAt(number - resident.length);
  }

  private *residentThen(spilled: SpilledRows): Generator<Row[]> {
    yield this.resident;
    yield* spilled.batches();
  }

  private spilledAt(number: number): Row {
    const offset = number - this.blockStart;
    if (offset >= 0 && offset < this.block.length) return this.block[offset];
    const spilled = this.spilled as SpilledRows;
    const written = spilled.count - spilled.pendingRows;
    if (number >= written) return (this.tail as Row[])[number - written];
    const index = spilled.blockOf(number);
    this.block = this.cache?.get(index) ?? this.load(spilled, index);
    this.blockStart = spilled.firstRowOf(index);
    return this.block[number - this.blockStart];
  }

  /** A full cache is emptied. That costs one more read for each block in use, and needs no bookkeeping. */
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
