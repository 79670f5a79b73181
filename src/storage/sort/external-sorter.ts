/**
 * Sorts index entries in bounded memory. They are gathered in one buffer, each after its length (u32). When that is
 * full it is sorted and written to a temporary file as a run, and in the end the runs are merged.
 */
import type { TemporaryFile } from '../file/temporary-file.js';
import type { Page } from '../page/page.js';
import type { PageStore } from '../pager/page-store.js';
import { KeyBuffer } from '../index/index-key.js';
import { copyKey } from './key-words.js';
import { SORT_PADDING, precedes } from './radix-sort.js';
import { LENGTH_SIZE, entryLength, sortRecords } from './record-sort.js';

/** The four typed arrays of the sort, at their largest. */
const SORT_BYTES_PER_ENTRY = 16;
const MIN_MEMORY = 64 * 1024;
/** Offsets are 32-bit. */
const MAX_MEMORY = 2 ** 30;
const MAX_RESERVATION = 64 * 1024 * 1024;
const IO_SIZE = 256 * 1024;
const MIN_IO_SIZE = 8 * 1024;
/** Few enough to stay in the processor's cache. */
const BATCH_ENTRIES = 1024;

/** Takes the next entries in order, by where they start and how long they are. The bytes are good until it returns. */
type BatchVisitor = (source: Page, starts: Int32Array, lengths: Int32Array) => void;

function readLengths(source: Page, starts: Int32Array, into: Int32Array): Int32Array {
  for (let i = 0; i < starts.length; i++) into[i] = entryLength(source.view, starts[i]);
  return into;
}

/** Appends an entry with its length, and returns where it starts. */
function appendEntry(into: KeyBuffer, source: Page, start: number): number {
  const size = LENGTH_SIZE + entryLength(source.view, start);
  into.reserve(size);
  copyKey(source, start - LENGTH_SIZE, size, into, into.length);
  into.length += size;
  return into.length - size + LENGTH_SIZE;
}

/** Reads one run, an entry at a time. */
class RunReader {
  readonly buffer = new KeyBuffer();
  start = 0;
  length = 0;

  constructor(
    private readonly file: TemporaryFile,
    private position: number,
    private readonly end: number,
    private readonly readSize: number,
  ) {}

  advance(): boolean {
    this.start += this.length;
    if (!this.have(LENGTH_SIZE)) return false;
    this.length = this.buffer.view.getInt32(this.start, true);
    const isWhole = this.have(LENGTH_SIZE + this.length);
    this.start += LENGTH_SIZE;
    return isWhole;
  }

  precedes(other: RunReader): boolean {
    return precedes(this.buffer.view, this.start, other.buffer.view, other.start, 0);
  }

  private have(size: number): boolean {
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

/** Takes the least entries from a heap of runs, and returns how many. */
function mergeBatch(heap: RunReader[], into: KeyBuffer, starts: Int32Array): number {
  let count = (into.length = 0);
  while (heap.length > 0 && count < starts.length && into.length < IO_SIZE) {
    starts[count++] = appendEntry(into, heap[0].buffer, heap[0].start);
    if (!heap[0].advance()) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 1) siftDown(heap, 0);
  }
  return count;
}

export class EntrySorter {
  /** Append an entry to this between `begin` and `end`. */
  entries = new KeyBuffer();
  /** In all runs. */
  total = 0;
  private count = 0;
  private readonly lengths = new Int32Array(BATCH_ENTRIES);
  private readonly memory: number;
  private file: TemporaryFile | undefined;
  private readonly runEnds: number[] = [];

  constructor(
    private readonly store: PageStore,
    memory: number,
  ) {
    this.memory = Math.min(Math.max(memory, MIN_MEMORY), MAX_MEMORY);
  }

  /** Returns what to pass to `end`. */
  begin(): number {
    const { entries } = this;
    entries.reserve(LENGTH_SIZE);
    return (entries.length += LENGTH_SIZE);
  }

  end(start: number): void {
    const { entries } = this;
    entries.reserve(SORT_PADDING);
    entries.view.setInt32(start - LENGTH_SIZE, entries.length - start, true);
    this.appended(1);
  }

  /** Counts entries that have been appended whole, each after its length. */
  appended(count: number): void {
    const { entries } = this;
    // Memory costs nothing until it is touched, so a sort that is not small takes all it may at once, and never copies.
    if (this.total < BATCH_ENTRIES && this.total + count >= BATCH_ENTRIES) {
      entries.reserve(Math.min(this.memory, MAX_RESERVATION));
    }
    this.total += count;
    this.count += count;
    if (entries.length + this.count * SORT_BYTES_PER_ENTRY > this.memory) this.writeRun();
  }

  /** Shows every entry in order. After this the sorter is spent. */
  drain(visit: BatchVisitor): void {
    if (!this.file) return this.drainMemory(visit);
    this.writeRun();
    this.entries = new KeyBuffer();
    const { file, runEnds } = this;
    const readSize = Math.max(MIN_IO_SIZE, Math.min(IO_SIZE, Math.floor(this.memory / runEnds.length)));
    const readers = runEnds.map((end, run) => new RunReader(file, runEnds[run - 1] ?? 0, end, readSize));
    const heap = readers.filter((reader) => reader.advance());
    for (let at = (heap.length >> 1) - 1; at >= 0; at--) siftDown(heap, at);
    const starts = new Int32Array(BATCH_ENTRIES);
    while (heap.length > 0) this.show(starts.subarray(0, mergeBatch(heap, this.entries, starts)), visit);
    file.close();
  }

  private show(starts: Int32Array, visit: BatchVisitor): void {
    visit(this.entries, starts, readLengths(this.entries, starts, this.lengths));
  }

  private drainMemory(visit: BatchVisitor): void {
    const { entries } = this;
    sortRecords(entries.view, this.count, BATCH_ENTRIES, (starts) => this.show(starts, visit));
    entries.length = this.count = 0;
  }

  private writeRun(): void {
    const file = (this.file ??= this.store.createTemporaryFile('transaction'));
    const output = new KeyBuffer();
    const flush = () => {
      this.store.monitor.onWork?.();
      file.append(output.bytes.subarray(0, output.length));
      output.length = 0;
    };
    this.drainMemory((source, starts) => {
      for (let i = 0; i < starts.length; i++) appendEntry(output, source, starts[i]);
      if (output.length >= IO_SIZE) flush();
    });
    flush();
    this.runEnds.push(file.size);
  }
}
