/**
 * Computes window functions over sorted partitions, a row at a time, in time that is linear, or n log n for a sliding
 * aggregate. A partition that outgrows `work_mem` is read back from disk.
 */
import type { ResolvedWindowFunction } from '../../../functions/catalog.js';
import type { Context } from '../../../planner/context.js';
import type { Row, Value } from '../../../types/value.js';
import { RowBuffer } from '../row-buffer.js';
import { type OrderKey, rowComparator } from '../sort/row-order.js';
import { aggregateWindowFrames } from './window-aggregate.js';
import { type WindowFrame, FramedPartition, type PartitionRows } from './window-frame.js';

export interface WindowCall {
  readonly function: ResolvedWindowFunction;
  readonly argumentColumns: readonly number[];
  readonly filterColumn?: number;
  readonly frame: WindowFrame;
}

/** Cuts sorted batches into whole partitions. */
export function* partitionsOf(
  context: Context,
  batches: Iterable<Row[]>,
  keys: readonly OrderKey[],
): Generator<RowBuffer> {
  const compare = rowComparator(keys);
  let partition = new RowBuffer(context);
  for (const batch of batches) {
    for (const row of batch) {
      if (partition.count > 0 && compare(partition.at(0), row) !== 0) {
        yield partition;
        partition = new RowBuffer(context);
      }
      partition.add(row);
    }
  }
  if (partition.count > 0) yield partition;
}

/** Returns a function from a row's number to the call's result. It has to be called for every row, in order. */
export function startWindow(rows: PartitionRows, order: readonly OrderKey[], call: WindowCall): (row: number) => Value {
  const { function: resolved, argumentColumns, filterColumn } = call;
  const partition = new FramedPartition(rows, order, argumentColumns, call.frame);
  if ('valueAt' in resolved) return (row) => resolved.valueAt(partition, row);
  const [first, second] = argumentColumns;
  return aggregateWindowFrames(partition, resolved, (accumulator, index) => {
    const row = rows.at(index);
    if (filterColumn !== undefined && row[filterColumn] !== true) return;
    if (first === undefined) accumulator.add();
    else if (row[first] === null && !resolved.takesNulls) return;
    else if (second === undefined) accumulator.add(row[first]);
    else accumulator.add(row[first], row[second]);
  });
}
