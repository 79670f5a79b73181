/** A stable external sort: rows past `work_mem` go to disk as sorted runs, which are then merged. */
import type { Row, Value } from '../../types/value.js';
import { sortedOrder } from './radix-sort.js';
import { type OrderKey, type RowComparator, rowComparator } from './row-order.js';
import type { Context } from '../context.js';
import { SpilledRows, valueBytes } from './spill.js';

const MOST_RUNS_PER_MERGE = 256;
const ROWS_PER_BATCH = 1024;
/** How many rows past twice the limit may gather before the worst are dropped. */
const TOP_SLACK = 1024;
/** What the radix sort takes for each row. */
const SORT_BYTES_PER_ROW = 28;

/** Each run leaves its rows behind as garbage, of which V8 lets several runs' worth pile up. So later runs are smaller. */
const LATER_RUN_SHARE = 1 / 3;

interface Head {
  readonly runNumber: number;
  readonly batches: Iterator<Row[], void>;
  batch: Row[];
  at: number;
}

/** Merges through a binary heap of the runs, by their next row. A tie goes to the earlier run. */
function* merge(runs: readonly SpilledRows[], compare: RowComparator): Generator<Row[]> {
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
    if (merged.length < ROWS_PER_BATCH && heap.length > 0) continue;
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
  private bytes = 0;
  private runs: SpilledRows[] = [];

  /** Only the first `wanted` rows of the result are sure to be there. */
  constructor(
    private readonly context: Context,
    width: number,
    private readonly keys: readonly OrderKey[],
    private readonly wanted: number,
  ) {
    while (this.columns.length < width) this.columns.push([]);
  }

  added(bytes: number): void {
    this.count++;
    this.bytes += bytes + SORT_BYTES_PER_ROW;
    if (this.bytes > this.context.workMemory * (this.runs.length === 0 ? 1 : LATER_RUN_SHARE)) this.spill();
    else if (this.count > 2 * this.wanted + TOP_SLACK) this.dropUnwanted();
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
    this.bytes = this.count * SORT_BYTES_PER_ROW;
    for (const column of this.columns) {
      const kept = Array.from(order, (number) => column[number]);
      kept.forEach((value, i) => (this.bytes += valueBytes((column[i] = value))));
      column.length = this.count;
    }
  }

  private *sortedBatches(): Generator<Row[]> {
    const { columns } = this;
    const order = this.order();
    for (let from = 0; from < order.length; from += ROWS_PER_BATCH) {
      const batch: Row[] = [];
      const size = Math.min(ROWS_PER_BATCH, order.length - from);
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
    this.count = this.bytes = 0;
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
    while (this.runs.length > MOST_RUNS_PER_MERGE) {
      const shorter = this.runs;
      this.runs = [];
      while (shorter.length > 0) this.runs.push(this.written(merge(shorter.splice(0, MOST_RUNS_PER_MERGE), compare)));
    }
    return merge(this.runs, compare);
  }
}
