/** A stable external sort: rows past `work_mem` go to disk as sorted runs, which are then merged. */
import type { Context } from '../../../planner/context.js';
import { heapLimit } from '../../../types/heap-guard.js';
import type { Row, Value } from '../../../types/value.js';
import { BATCH_BYTES, MemoryBudget, valueBytes } from '../memory-budget.js';
import { sortedOrder } from './sort-keys.js';
import { type OrderKey, type RowComparator, rowComparator } from './row-order.js';
import { SpilledRows } from '../spill.js';

const MOST_RUNS_PER_MERGE = 256;
/** A merge holds a block of each run. It gets `work_mem` for them, within these bounds. */
const LEAST_MERGE_BYTES = 4 * 1024 * 1024;
const MERGE_HEAP_SHARE = 1 / 16;
const ROWS_PER_BATCH = 1024;
/** How many rows past twice the limit may gather before the worst are dropped. */
const TOP_SLACK = 1024;
/** What the radix sort takes for each row. */
const SORT_BYTES_PER_ROW = 28;
/** A column of numbers holds them unboxed. */
const BYTES_PER_NUMBER = 10;

/** Each run leaves its rows behind as garbage, of which V8 lets several runs' worth pile up. So later runs are smaller. */
const LATER_RUN_SHARE = 1 / 3;

interface Head {
  readonly runNumber: number;
  readonly batches: Iterator<Row[], void>;
  batch: Row[];
  at: number;
}

/** Merges through a binary heap of the runs, by their next row. A tie goes to the earlier run. */
function* merge(runs: readonly SpilledRows[], compare: RowComparator, rowsPerBatch: number): Generator<Row[]> {
  const heap = runs.map((run, runNumber): Head => {
    const batches = run.batches();
    return { runNumber, batches, batch: batches.next().value ?? [], at: 0 };
  });
  const order = (left: Head, right: Head) =>
    compare(left.batch[left.at], right.batch[right.at]) || left.runNumber - right.runNumber;
  heap.sort(order);
  let merged: Row[] = [];
  while (heap.length > 0) {
    let head = heap[0];
    merged.push(head.batch[head.at++]);
    if (head.at === head.batch.length) {
      head.batch = head.batches.next().value ?? [];
      head.at = 0;
      if (head.batch.length === 0) head = heap.pop() as Head;
    }
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && order(heap[child + 1], heap[child]) < 0) child++;
      if (order(head, heap[child]) < 0) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = head;
    if (merged.length < rowsPerBatch && heap.length > 0) continue;
    yield merged;
    merged = [];
  }
}

/** Holds its rows by column, which keeps numbers unboxed and gives the garbage collector little to move. */
export class Sorter {
  /** Generated code pushes a row's values here, and then calls `added`. */
  readonly columns: Value[][] = [];
  /** With a limit: the first key of a row that enough others already beat. Nothing that sorts after it need be added. */
  cutoff: Value = null;
  private count = 0;
  private readonly budget: MemoryBudget;
  private widestRowBytes = 0;
  private runs: SpilledRows[] = [];

  /** Only the first `wanted` rows of the result are sure to be there. */
  constructor(
    private readonly context: Context,
    width: number,
    private readonly keys: readonly OrderKey[],
    private readonly wanted: number,
  ) {
    this.budget = new MemoryBudget(context.workMemory);
    while (this.columns.length < width) this.columns.push([]);
  }

  add(row: Row): void {
    let bytes = 0;
    for (let i = 0; i < row.length; i++) {
      const value = row[i];
      this.columns[i].push(value);
      bytes += typeof value === 'number' ? BYTES_PER_NUMBER : valueBytes(value);
    }
    this.added(bytes);
  }

  added(bytes: number): void {
    this.count++;
    if (bytes > this.widestRowBytes) this.widestRowBytes = bytes;
    const isFull = this.budget.take(bytes + SORT_BYTES_PER_ROW);
    if (this.count > 2 * this.wanted + (isFull ? 0 : TOP_SLACK)) this.dropUnwanted();
    else if (isFull) this.spill();
  }

  private get rowsPerBatch(): number {
    return Math.min(ROWS_PER_BATCH, Math.ceil(BATCH_BYTES / this.widestRowBytes));
  }

  /** The numbers of the wanted rows, in order. */
  private order(): Int32Array {
    const order = sortedOrder(this.columns, this.count, this.keys, () => this.context.tick());
    if (this.count <= this.wanted) return order;
    this.cutoff = this.columns[this.keys[0].column][order[this.wanted]];
    return order.subarray(0, this.wanted);
  }

  private dropUnwanted(): void {
    const order = this.order();
    this.count = order.length;
    let bytes = this.count * SORT_BYTES_PER_ROW;
    for (const column of this.columns) {
      const kept = Array.from(order, (number) => column[number]);
      kept.forEach((value, i) => (bytes += valueBytes((column[i] = value))));
      column.length = this.count;
    }
    this.budget.reset();
    if (this.budget.take(bytes)) this.spill();
  }

  private *sortedBatches(): Generator<Row[]> {
    const { columns, rowsPerBatch } = this;
    const order = this.order();
    for (let from = 0; from < order.length; from += rowsPerBatch) {
      const batch: Row[] = [];
      const size = Math.min(rowsPerBatch, order.length - from);
      while (batch.length < size) batch.push(new Array<Value>(columns.length));
      // A column at a time, the reads do not wait for one another.
      columns.forEach((column, position) => {
        for (let i = 0; i < size; i++) batch[i][position] = column[order[from + i]];
      });
      yield batch;
    }
  }

  private spill(): void {
    const run = this.written(this.sortedBatches());
    if (run.count > 0) this.runs.push(run);
    for (const column of this.columns) column.length = 0;
    this.count = 0;
    this.budget.reset(this.context.workMemory * LATER_RUN_SHARE);
  }

  private written(batches: Iterable<Row[]>): SpilledRows {
    const run = new SpilledRows(this.context);
    for (const batch of batches) for (const row of batch) run.add(row);
    return run.seal();
  }

  batches(): Iterable<Row[]> {
    if (this.runs.length === 0) return this.sortedBatches();
    this.spill();
    const compare = rowComparator(this.keys);
    const { rowsPerBatch } = this;
    const fanIn = this.fanIn();
    while (this.runs.length > fanIn) {
      const shorter = this.runs;
      this.runs = [];
      while (shorter.length > 0) {
        // Runs are left as they are once the final merge can take them all.
        const excess = this.runs.length + shorter.length - fanIn;
        const runs = shorter.splice(0, Math.max(1, Math.min(fanIn, excess + 1)));
        this.runs.push(runs.length === 1 ? runs[0] : this.written(merge(runs, compare, rowsPerBatch)));
      }
    }
    return merge(this.runs, compare, rowsPerBatch);
  }

  /** How many runs one merge can hold a block of. */
  private fanIn(): number {
    const room = Math.min(Math.max(this.context.workMemory, LEAST_MERGE_BYTES), heapLimit() * MERGE_HEAP_SHARE);
    const blockBytes = this.runs.reduce((most, run) => Math.max(most, run.largestBlockBytes), 1);
    return Math.max(2, Math.min(MOST_RUNS_PER_MERGE, Math.floor(room / blockBytes)));
  }
}
