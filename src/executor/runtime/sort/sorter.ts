/**
 * The stable sort of a query's rows. While they fit in `work_mem` they stay JavaScript values, and only their keys are
 * sorted. Past that, each row becomes a record for the external merge sort that index builds use:
 *
 *   the sort key | the row's serial number (8 bytes) | the row's values | the offset of those values (4 bytes)
 *
 * Serial numbers differ, so no comparison reaches the values, and rows that tie keep their order.
 */
import type { Context } from '../../../planner/context.js';
import type { Page } from '../../../storage/page/page.js';
import { ExternalSorter } from '../../../storage/sort/external-sorter.js';
import { SIGN_BIT, WORD_SIZE } from '../../../storage/sort/key-words.js';
import { recordLength } from '../../../storage/sort/record-sort.js';
import { SortKeyBuffer } from '../../../types/sort-key.js';
import type { Row, Value } from '../../../types/value.js';
import { BATCH_BYTES, MemoryBudget, valueBytes } from '../memory-budget.js';
import { RowReader, writeValue } from '../row-codec.js';
import { keyComparator, type OrderKey } from './row-order.js';
import { keyTextBytes, keyWriter, sortedOrder } from './sort-keys.js';

const ROWS_PER_BATCH = 1024;
/** How many rows past twice the limit may gather before the worst are dropped. */
const TOP_SLACK = 1024;
/** What the sort in memory takes for each row, with a short key. */
const SORT_BYTES_PER_ROW = 28;
/** A column of numbers holds them unboxed. */
const BYTES_PER_NUMBER = 10;
/** The rows that first filled the memory stay for a while as garbage, so the external sort gets only this share of it. */
const EXTERNAL_SHARE = 1 / 2;

/** Makes the `size` rows whose numbers stand in `order` from `from` on. */
function gatherRows(columns: readonly Value[][], order: Int32Array, from: number, size: number): Row[] {
  const rows = new Array<Row>(size);
  // V8 may decide that arrays made by `new` here live long, and put them all in its old space. It never does for copies.
  const blank: Row = columns.map(() => null);
  for (let i = 0; i < size; i++) rows[i] = blank.slice();
  // A column at a time, the reads do not wait for one another.
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position];
    for (let i = 0; i < size; i++) rows[i][position] = column[order[from + i]];
  }
  return rows;
}

function readRows(records: Page, starts: Int32Array, width: number): Row[] {
  const { view } = records;
  const reader = new RowReader(records);
  const rows: Row[] = [];
  for (let i = 0; i < starts.length; i++) {
    const end = starts[i] + recordLength(view, starts[i]);
    reader.at = starts[i] + (view.getInt32(end - WORD_SIZE) ^ SIGN_BIT);
    rows.push(reader.row(width));
  }
  return rows;
}

/** Holds its rows by column, which keeps numbers unboxed and gives the garbage collector little to move. */
export class Sorter {
  /** Generated code pushes a row's values here, and then calls `added`. */
  readonly columns: Value[][] = [];
  /** In a top-N sort: the first key of a row that enough others already beat. Nothing that sorts after it need be added. */
  cutoff: Value = null;
  private count = 0;
  private readonly budget: MemoryBudget;
  private widestRowBytes = 0;
  /** Once this is set, `columns` only gathers the next few rows for it. */
  private external?: ExternalSorter<SortKeyBuffer>;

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

  /** Counts a row whose values have been pushed, and which take `bytes`. */
  added(bytes: number): void {
    this.count++;
    if (bytes > this.widestRowBytes) this.widestRowBytes = bytes;
    const isFull = this.budget.take(bytes + SORT_BYTES_PER_ROW + keyTextBytes(this.columns, this.keys, this.count - 1));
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

  /**
   * The numbers of the rows that may be wanted, by one partition step as in quickselect. The pivot is the worst first key
   * among the newest rows. Rows that come in the reverse of the order all pass `cutoff`, and this spares sorting them.
   */
  private contenders(): number[] {
    const values = this.columns[this.keys[0].column];
    const compare = keyComparator(this.keys[0]);
    const pivot = values.slice(-this.wanted - 1).reduce((worst, value) => (compare(value, worst) > 0 ? value : worst));
    const rows: number[] = [];
    for (let row = 0; row < this.count; row++) if (compare(values[row], pivot) <= 0) rows.push(row);
    return rows;
  }

  private keepOnly(rows: ArrayLike<number>): void {
    this.count = rows.length;
    for (const column of this.columns) {
      const before = column.slice();
      for (let i = 0; i < rows.length; i++) column[i] = before[rows[i]];
      column.length = this.count;
    }
  }

  private dropUnwanted(): void {
    if (this.wanted < TOP_SLACK) this.keepOnly(this.contenders());
    this.keepOnly(this.order());
    let bytes = 0;
    for (let row = 0; row < this.count; row++) {
      bytes += SORT_BYTES_PER_ROW + keyTextBytes(this.columns, this.keys, row);
      for (const column of this.columns) bytes += valueBytes(column[row]);
    }
    this.budget.reset();
    if (this.budget.take(bytes)) this.spill();
  }

  private *sortedBatches(): Generator<Row[]> {
    const { columns, rowsPerBatch } = this;
    const order = this.order();
    for (let from = 0; from < order.length; from += rowsPerBatch) {
      yield gatherRows(columns, order, from, Math.min(rowsPerBatch, order.length - from));
    }
  }

  /** Moves the rows of `columns` to the external sort. */
  private spill(): void {
    const { columns, context } = this;
    const external = (this.external ??= new ExternalSorter(context, this.budget.bytes * EXTERNAL_SHARE, SortKeyBuffer));
    const { records } = external;
    const appendKey = keyWriter(columns, this.keys);
    for (let row = 0; row < this.count; row++) {
      const start = external.begin();
      appendKey(records, row);
      records.appendInt64(external.total);
      const valuesOffset = records.length - start;
      for (let i = 0; i < columns.length; i++) writeValue(records, columns[i][row]);
      records.appendInt32(valuesOffset);
      external.end(start);
    }
    for (const column of columns) column.length = 0;
    this.count = 0;
    this.budget.reset(Math.min(context.workMemory, BATCH_BYTES));
  }

  private *externalBatches(external: ExternalSorter<SortKeyBuffer>): Generator<Row[]> {
    this.spill();
    const { rowsPerBatch } = this;
    for (const starts of external.batches()) {
      for (let from = 0; from < starts.length; from += rowsPerBatch) {
        this.context.tick();
        yield readRows(external.records, starts.subarray(from, from + rowsPerBatch), this.columns.length);
      }
    }
  }

  batches(): Iterable<Row[]> {
    return this.external ? this.externalBatches(this.external) : this.sortedBatches();
  }
}
