/**
 * The external merge sort, which index builds and queries share. It sorts records (see record-sort.ts) in bounded
 * memory. They are gathered in one buffer. When that is full it is sorted and written to a temporary file as a run, and
 * in the end the runs are merged: in one pass if a piece of each fits in memory, and otherwise in several.
 */
import type { TemporaryFile } from '../file/temporary-file.js';
import { SortKeyBuffer } from '../../types/sort-key.js';
import { IO_SIZE, type SortedRun, mergeRuns } from './merge.js';
import { BATCH_RECORDS, LENGTH_SIZE, appendRecord, beginRecord, endRecord, sortRecords } from './record-sort.js';

/** What the radix sort's four typed arrays take for each record, at most. */
const SORT_BYTES_PER_RECORD = 16;
const MIN_MEMORY = 64 * 1024;
/** Offsets are 32-bit. */
const MAX_MEMORY = 2 ** 30;
const MAX_RESERVATION = 64 * 1024 * 1024;
/** A merge gets this much however little the sort has, since every further pass costs a copy of all the data. */
const MIN_MERGE_MEMORY = 4 * 1024 * 1024;
const MIN_READ_SIZE = 8 * 1024;

/** What a sort needs from the work that it is part of. */
export interface SortOwner {
  /** Returns the same file each time. Others may append to it between runs, and the owner closes it. */
  spillFile(): TemporaryFile;
  /** Is called regularly while runs are written, and may throw to cancel the sort. */
  tick(): void;
}

export class ExternalSorter<Records extends SortKeyBuffer> {
  /** Append a record's bytes to this between `begin` and `end`. Sorted batches lie here too. */
  records: Records;
  /** How many records have been added, and how many of them are still in `records`. */
  total = 0;
  private count = 0;
  private readonly memory: number;
  private readonly runs: SortedRun[] = [];
  /** A merge has to hold this much of each run: its longest record, and enough to be worth a read. */
  private bytesPerRun = MIN_READ_SIZE;

  /** @param BufferClass the class of `records`, whose methods the owner writes its records with */
  constructor(
    private readonly owner: SortOwner,
    memory: number,
    private readonly BufferClass: new () => Records,
  ) {
    this.records = new BufferClass();
    this.memory = Math.min(Math.max(memory, MIN_MEMORY), MAX_MEMORY);
  }

  /** Starts a record, and returns what to pass to `end`. */
  begin(): number {
    return beginRecord(this.records);
  }

  end(start: number): void {
    endRecord(this.records, start);
    this.appended(1);
  }

  /** Counts records that have been appended whole, each after its length. */
  appended(count: number): void {
    const { records } = this;
    // Memory costs nothing until it is touched, so a sort that is not small takes all it may at once, and never copies.
    if (this.total < BATCH_RECORDS && this.total + count >= BATCH_RECORDS) {
      records.reserve(Math.min(this.memory, MAX_RESERVATION));
    }
    this.total += count;
    this.count += count;
    if (records.length + this.count * SORT_BYTES_PER_RECORD > this.memory) this.spill();
  }

  /** Ends the sort. Each batch says where the next records start in `records`, and is good until the next is asked for. */
  batches(): Iterable<Int32Array> {
    const { runs } = this;
    if (runs.length === 0) return sortRecords(this.records.view, this.count);
    this.spill();
    // The memory of the full buffer goes to the merge.
    this.records = new this.BufferClass();
    const memory = Math.max(this.memory, MIN_MERGE_MEMORY);
    const fanIn = Math.max(2, Math.floor(memory / this.bytesPerRun));
    const merge = (count: number) => mergeRuns(this.owner.spillFile(), runs.splice(0, count), memory, this.records);
    // No more runs are merged early than it takes to leave few enough for the last pass.
    while (runs.length > fanIn) this.writeRun(merge(Math.min(fanIn, runs.length - fanIn + 1)));
    return merge(runs.length);
  }

  private spill(): void {
    this.writeRun(sortRecords(this.records.view, this.count));
    this.records.length = this.count = 0;
  }

  private writeRun(batches: Iterable<Int32Array>): void {
    const file = this.owner.spillFile();
    const start = file.size;
    const output = new SortKeyBuffer();
    for (const starts of batches) this.writeBatch(starts, output);
    this.flush(output);
    this.runs.push({ start, end: file.size });
  }

  private writeBatch(starts: Int32Array, output: SortKeyBuffer): void {
    for (let i = 0; i < starts.length; i++) {
      const start = appendRecord(output, this.records, starts[i]);
      this.bytesPerRun = Math.max(this.bytesPerRun, LENGTH_SIZE + output.length - start);
      if (output.length >= IO_SIZE) this.flush(output);
    }
  }

  private flush(output: SortKeyBuffer): void {
    this.owner.tick();
    this.owner.spillFile().append(output.bytes.subarray(0, output.length));
    output.length = 0;
  }
}
