/** A stable external sort: rows past `work_mem` go to disk as sorted runs, which are then merged. */
import type { Row } from '../../types/value.js';
import { sortRows } from './radix-sort.js';
import { type OrderKey, type RowComparator, rowComparator } from './row-order.js';
import type { Context } from '../context.js';
import { rowBytes, SpilledRows } from './spill.js';

const MOST_RUNS_PER_MERGE = 128;
const MERGED_BATCH_ROWS = 1024;
/** How many rows past twice the limit may gather before the worst are dropped. */
const TOP_SLACK = 256;
/** What the radix sort takes for each row. */
const SORT_BYTES_PER_ROW = 32;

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
    if (merged.length < MERGED_BATCH_ROWS && heap.length > 0) continue;
    yield merged;
    merged = [];
  }
}

export class Sorter {
  /** With a limit: a row that enough others already beat or equal. Nothing that sorts after it need be added. */
  cutoff: Row | null = null;
  private rows: Row[] = [];
  private bytes = 0;
  private runs: SpilledRows[] = [];

  /** Only the first `wanted` rows of the result are sure to be there. */
  constructor(
    private readonly context: Context,
    private readonly keys: readonly OrderKey[],
    private readonly wanted = Infinity,
  ) {}

  add(row: Row): void {
    this.rows.push(row);
    this.bytes += rowBytes(row) + SORT_BYTES_PER_ROW;
    if (this.bytes > this.context.workMemory) this.spill();
    else if (this.rows.length > 2 * this.wanted + TOP_SLACK) {
      this.sort();
      this.bytes = this.rows.reduce((bytes, kept) => bytes + rowBytes(kept) + SORT_BYTES_PER_ROW, 0);
    }
  }

  private sort(): void {
    this.rows = sortRows(this.rows, this.keys, () => this.context.tick());
    if (this.rows.length <= this.wanted) return;
    this.cutoff = this.rows[this.wanted];
    this.rows.length = this.wanted;
  }

  private spill(): void {
    this.sort();
    if (this.rows.length > 0) this.runs.push(this.written([this.rows]));
    this.rows = [];
    this.bytes = 0;
  }

  private written(batches: Iterable<Row[]>): SpilledRows {
    const run = new SpilledRows(this.context);
    for (const batch of batches) for (const row of batch) run.add(row);
    return run.seal();
  }

  batches(): Iterable<Row[]> {
    if (this.runs.length === 0) {
      this.sort();
      return [this.rows];
    }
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
