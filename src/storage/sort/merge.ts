/** The k-way merge of sorted runs: a binary heap holds a reader for each run, ordered by its current record. */
import type { TemporaryFile } from '../file/temporary-file.js';
import { SortKeyBuffer } from '../../types/sort-key.js';
import { SORT_PADDING, precedes } from './radix-sort.js';
import { BATCH_RECORDS, LENGTH_SIZE, appendRecord } from './record-sort.js';

/** Bytes that are read or written at a time, when there is memory enough. */
export const IO_SIZE = 256 * 1024;

/** Where a sorted run of records lies in the temporary file. */
export interface SortedRun {
  readonly start: number;
  readonly end: number;
}

class RunReader {
  readonly buffer = new SortKeyBuffer();
  /** Where the current record starts in `buffer`. */
  start = 0;
  private length = 0;

  constructor(
    private readonly file: TemporaryFile,
    private position: number,
    private readonly end: number,
    private readonly readSize: number,
  ) {}

  /** Moves to the next record, and returns whether there is one. */
  advance(): boolean {
    this.start += this.length;
    if (!this.fill(LENGTH_SIZE)) return false;
    this.length = this.buffer.view.getInt32(this.start, true);
    const isWhole = this.fill(LENGTH_SIZE + this.length);
    this.start += LENGTH_SIZE;
    return isWhole;
  }

  precedes(other: RunReader): boolean {
    return precedes(this.buffer.view, this.start, other.buffer.view, other.start, 0);
  }

  /** Reads on until `size` bytes from `start` are in the buffer. Returns false if the run ends first. */
  private fill(size: number): boolean {
    const { buffer } = this;
    if (this.start + size <= buffer.length) return true;
    buffer.bytes.copyWithin(0, this.start, buffer.length);
    buffer.length -= this.start;
    this.start = 0;
    const wanted = Math.min(Math.max(size, this.readSize) - buffer.length, this.end - this.position);
    buffer.reserve(wanted + SORT_PADDING);
    buffer.length += this.file.read(buffer.bytes, buffer.length, wanted, this.position);
    this.position += wanted;
    return size <= buffer.length;
  }
}

function siftDown(heap: RunReader[], from: number): void {
  const reader = heap[from];
  let at = from;
  for (let child = 2 * at + 1; child < heap.length; at = child, child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1].precedes(heap[child])) child++;
    if (reader.precedes(heap[child])) break;
    heap[at] = heap[child];
  }
  heap[at] = reader;
}

/** Fills `into` with the least records of the runs, and returns where they start. */
function mergeBatch(heap: RunReader[], into: SortKeyBuffer, starts: Int32Array): Int32Array {
  let count = (into.length = 0);
  while (heap.length > 0 && count < starts.length && into.length < IO_SIZE) {
    starts[count++] = appendRecord(into, heap[0].buffer, heap[0].start);
    if (!heap[0].advance()) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 1) siftDown(heap, 0);
  }
  return starts.subarray(0, count);
}

/** Puts one batch of records after another in `into`, in order, and yields where they start. The readers share `memory`. */
export function* mergeRuns(
  file: TemporaryFile,
  runs: readonly SortedRun[],
  memory: number,
  into: SortKeyBuffer,
): Generator<Int32Array> {
  const readSize = Math.min(IO_SIZE, Math.floor(memory / runs.length));
  const heap = runs.map(({ start, end }) => new RunReader(file, start, end, readSize)).filter((run) => run.advance());
  for (let at = (heap.length >> 1) - 1; at >= 0; at--) siftDown(heap, at);
  const starts = new Int32Array(BATCH_RECORDS);
  while (heap.length > 0) yield mergeBatch(heap, into, starts);
}
