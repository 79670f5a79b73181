/**
 * Sorts index entries in bounded memory. They are gathered in one buffer, each after its length (u32). When that is
 * full it is sorted and written to a temporary file as a run, and in the end the runs are merged.
 */
import type { TemporaryFile } from '../file/temporary-file.js';
import { copyBytes, type Page } from '../page/page.js';
import type { PageStore } from '../table/page-store.js';
import { KeyBuffer, sharedPrefix } from './index-key.js';
import { SORT_PADDING, precedes, sortEntries } from './radix-sort.js';

const LENGTH_SIZE = 4;
/** The four typed arrays of the sort. */
const SORT_BYTES_PER_ENTRY = 16;
const MIN_MEMORY = 64 * 1024;
/** Offsets are 32-bit. */
const MAX_MEMORY = 2 ** 30;
const IO_SIZE = 256 * 1024;
const MIN_IO_SIZE = 8 * 1024;

/** The bytes are good until the visitor returns. */
export type EntryVisitor = (source: Page, start: number, length: number) => void;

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
    this.start += LENGTH_SIZE;
    return this.have(this.length);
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

export class EntrySorter {
  /** Append an entry to this between `begin` and `end`. */
  entries = new KeyBuffer();
  /** In all runs. */
  total = 0;
  private count = 0;
  private lastStart = 0;
  private isSorted = true;
  private commonPrefix = 0;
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
    this.entries.reserve(LENGTH_SIZE);
    return (this.entries.length += LENGTH_SIZE);
  }

  end(start: number): void {
    const { entries } = this;
    entries.reserve(SORT_PADDING);
    const { bytes, view } = entries;
    view.setInt32(start - LENGTH_SIZE, entries.length - start, true);
    if (this.count === 0) {
      this.commonPrefix = entries.length - start;
    } else {
      this.commonPrefix = sharedPrefix(bytes, this.lastStart, bytes, start, this.commonPrefix);
      this.isSorted &&= precedes(view, this.lastStart, view, start, this.commonPrefix);
    }
    this.lastStart = start;
    this.total++;
    if (entries.length + ++this.count * SORT_BYTES_PER_ENTRY > this.memory) this.writeRun();
  }

  /** Shows every entry in order. After this the sorter is spent. */
  drain(visit: EntryVisitor): void {
    if (!this.file) return this.drainMemory(visit);
    this.writeRun();
    this.entries = new KeyBuffer();
    const { file, runEnds } = this;
    const readSize = Math.max(MIN_IO_SIZE, Math.min(IO_SIZE, Math.floor(this.memory / runEnds.length)));
    const readers = runEnds.map((end, run) => new RunReader(file, runEnds[run - 1] ?? 0, end, readSize));
    const heap = readers.filter((reader) => reader.advance());
    for (let at = (heap.length >> 1) - 1; at >= 0; at--) siftDown(heap, at);
    while (heap.length > 0) {
      const least = heap[0];
      visit(least.buffer, least.start, least.length);
      if (!least.advance()) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      if (heap.length > 1) siftDown(heap, 0);
    }
    file.close();
  }

  private drainMemory(visit: EntryVisitor): void {
    const { entries, count } = this;
    const { view } = entries;
    const offsets = new Int32Array(count);
    for (let i = 0, at = LENGTH_SIZE; i < count; i++) {
      offsets[i] = at;
      at += view.getInt32(at - LENGTH_SIZE, true) + LENGTH_SIZE;
    }
    if (!this.isSorted) sortEntries(view, offsets, this.commonPrefix);
    for (let i = 0; i < count; i++) visit(entries, offsets[i], view.getInt32(offsets[i] - LENGTH_SIZE, true));
    entries.length = this.count = 0;
    this.isSorted = true;
  }

  private writeRun(): void {
    const file = (this.file ??= this.store.createTemporaryFile('transaction'));
    const output = new KeyBuffer();
    const flush = () => {
      this.store.monitor.onWork?.();
      file.append(output.bytes.subarray(0, output.length));
      output.length = 0;
    };
    this.drainMemory(({ bytes }, start, length) => {
      output.reserve(LENGTH_SIZE + length);
      copyBytes(bytes, start - LENGTH_SIZE, LENGTH_SIZE + length, output.bytes, output.length);
      output.length += LENGTH_SIZE + length;
      if (output.length >= IO_SIZE) flush();
    });
    flush();
    this.runEnds.push(file.size);
  }
}
