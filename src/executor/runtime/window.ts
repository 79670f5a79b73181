/**
 * Computes one window function over one sorted partition, in time that is linear, or n log n for a sliding aggregate.
 */
import type { Row, Value } from '../../types/value.js';
import type { ResolvedWindowFunction } from '../functions/catalog.js';
import { aggregateFrames } from './window-aggregate.js';
import { type Frame, FramedPartition, type WindowOrder } from './window-frame.js';

export { rangeOffsetType } from './window-frame.js';

export interface WindowCall {
  readonly function: ResolvedWindowFunction;
  readonly argumentColumns: readonly number[];
  readonly filterColumn?: number;
  readonly frame: Frame;
}

/** The function's value for each row, in order. */
export function computeWindow(rows: readonly Row[], order: readonly WindowOrder[], call: WindowCall): Value[] {
  const { function: resolved, argumentColumns, filterColumn } = call;
  const partition = new FramedPartition(rows, order, argumentColumns, call.frame);
  if ('valueAt' in resolved) return rows.map((_, row) => resolved.valueAt(partition, row));
  const [first, second] = argumentColumns;
  return aggregateFrames(partition, resolved, (accumulator, index) => {
    const row = rows[index];
    if (filterColumn !== undefined && row[filterColumn] !== true) return;
    if (first === undefined) accumulator.add();
    else if (row[first] === null) return;
    else if (second === undefined) accumulator.add(row[first]);
    else accumulator.add(row[first], row[second]);
  });
}
