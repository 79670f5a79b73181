/**
 * Computes window functions over sorted partitions, a row at a time, in time that is linear, or n log n for a sliding
 * aggregate. A partition that outgrows `work_mem` is read back from disk.
 */
import type { ResolvedWindowFunction } from '../../../functions/catalog.js';
import type { Context } from '../../../planner/context.js';
import type { Row, Value } from '../../../types/value.js';
import { PagedRows, ROWS_FOR_SCANS } from '../paged-rows.js';
import { type OrderKey, rowComparator } from '../sort/row-order.js';
import { aggregateFrames } from './window-aggregate.js';
import { type Frame, FramedPartition, type PartitionRows, type WindowOrder } from './window-frame.js';

export interface WindowCall {
  readonly function: ResolvedWindowFunction;
  readonly argumentColumns: readonly number[];
  readonly filterColumn?: number;
  readonly frame: Frame;
}

/** Cuts sorted batches into whole partitions. */
export function* partitionsOf(
  context: Context,
  batches: Iterable<Row[]>,
  keys: readonly OrderKey[],
): Generator<PagedRows> {
  const compare = rowComparator(keys);
  const newPartition = () => new PagedRows(context, context.workMemory, ROWS_FOR_SCANS);
  let partition = newPartition();
  for (const batch of batches) {
    for (const row of batch) {
      if (partition.length > 0 && compare(partition.at(0), row) !== 0) {
        yield partition;
        partition = newPartition();
      }
      partition.add(row);
    }
  }
  if (partition.length > 0) yield partition;
}

/** Returns what gives the function's value for a row. It has to be called for every row, in order. */
export function startWindow(
  rows: PartitionRows,
  order: readonly WindowOrder[],
  call: WindowCall,
): (row: number) => Value {
  const { function: resolved, argumentColumns, filterColumn } = call;
  const partition = new FramedPartition(rows, order, argumentColumns, call.frame);
  if ('valueAt' in resolved) return (row) => resolved.valueAt(partition, row);
  const [first, second] = argumentColumns;
  return aggregateFrames(partition, resolved, (accumulator, index) => {
    const row = rows.at(index) as Row;
    if (filterColumn !== undefined && row[filterColumn] !== true) return;
    if (first === undefined) accumulator.add();
    else if (row[first] === null) return;
    else if (second === undefined) accumulator.add(row[first]);
    else accumulator.add(row[first], row[second]);
  });
}

/** The function's value for each row, in order. */
export function computeWindow(rows: readonly Row[], order: readonly WindowOrder[], call: WindowCall): Value[] {
  const valueAt = startWindow(rows, order, call);
  return rows.map((_, row) => valueAt(row));
}
