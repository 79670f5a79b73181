/** The ranking and offset functions. Each reads its answer for one row from a view of that row's partition. */
import { sqlError } from '../types/error.js';
import type { Value } from '../types/value.js';
import { define, type WindowOverload } from './definition.js';

/** Rows `start` up to, but not including, `end`. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

/**
 * A sorted partition. Rows and groups count from 0. Peers are rows that the window's ORDER BY finds equal.
 * Peers and frames must be asked for in the order of the rows.
 */
export interface WindowPartition {
  readonly size: number;
  /** Undefined when the call has no such argument. */
  argument(position: number, row: number): Value | undefined;
  groupOf(row: number): number;
  peersOf(row: number): RowRange;
  /**
   * The row's window frame, as ranges that are in order and never empty. EXCLUDE may cut a frame into as many as three.
   */
  frameOf(row: number): RowRange[];
}

function windowed(signature: string, valueAt: WindowOverload['valueAt']): WindowOverload {
  return { signature, valueAt };
}

/** Any rows left over go one each to the first buckets. */
function bucketOf(partition: WindowPartition, row: number): Value {
  const buckets = partition.argument(0, 0) as number | null;
  if (buckets === null) return null;
  if (buckets <= 0) throw sqlError('invalidArgumentForNtile', 'argument of ntile must be greater than zero');
  const smallSize = Math.floor(partition.size / buckets);
  const largeBuckets = partition.size % buckets;
  const isInLarge = row < largeBuckets * (smallSize + 1);
  return 1 + Math.floor(isInLarge ? row / (smallSize + 1) : (row - largeBuckets) / smallSize);
}

function shifted(direction: 1 | -1): WindowOverload[] {
  const valueAt: WindowOverload['valueAt'] = (partition, row) => {
    const offset = partition.argument(1, row) as number | null | undefined;
    if (offset === null) return null;
    const target = row + direction * (offset ?? 1);
    return (
      (target >= 0 && target < partition.size ? partition.argument(0, target) : partition.argument(2, row)) ?? null
    );
  };
  return ['any -> any', 'any, int -> any', 'any, int, any -> any'].map((signature) => windowed(signature, valueAt));
}

function nthInFrame(partition: WindowPartition, row: number, nth: number | null): Value {
  if (nth === null) return null;
  if (nth <= 0) throw sqlError('invalidArgumentForNthValue', 'argument of nth_value must be greater than zero');
  let skip = nth - 1;
  for (const { start, end } of partition.frameOf(row)) {
    if (start + skip < end) return partition.argument(0, start + skip) ?? null;
    skip -= end - start;
  }
  return null;
}

function lastInFrame(partition: WindowPartition, row: number): Value {
  const last = partition.frameOf(row).at(-1);
  return last ? (partition.argument(0, last.end - 1) ?? null) : null;
}

export const windowFunctions = () => [
  define(
    'row_number',
    "The row's number in its partition, from 1.",
    'row_number() OVER (ORDER BY y)',
    windowed(' -> bigint', (_, row) => row + 1),
  ),
  define(
    'rank',
    'The number of the first row that ties with this one, so ties leave gaps.',
    'rank() OVER (ORDER BY x)',
    windowed(' -> bigint', (partition, row) => partition.peersOf(row).start + 1),
  ),
  define(
    'dense_rank',
    'The rank without gaps.',
    'dense_rank() OVER (ORDER BY x)',
    windowed(' -> bigint', (partition, row) => partition.groupOf(row) + 1),
  ),
  define(
    'percent_rank',
    'The rank scaled to run from 0 to 1.',
    'percent_rank() OVER (ORDER BY x)',
    windowed(' -> float', (partition, row) => partition.peersOf(row).start / Math.max(partition.size - 1, 1)),
  ),
  define(
    'cume_dist',
    'The share of rows that come before this one or tie with it.',
    'cume_dist() OVER (ORDER BY x)',
    windowed(' -> float', (partition, row) => partition.peersOf(row).end / partition.size),
  ),
  define(
    'ntile',
    "The row's bucket, when the partition is cut into this many of nearly equal size.",
    'ntile(2) OVER (ORDER BY y)',
    windowed('int -> int', bucketOf),
  ),
  define(
    'lag',
    'The value some rows earlier, by default one. If there is no such row, the third argument or NULL.',
    'lag(y) OVER (ORDER BY y)',
    ...shifted(-1),
  ),
  define('lead', 'As `lag`, but some rows later.', 'lead(y, 2, 0) OVER (ORDER BY y)', ...shifted(1)),
  define(
    'first_value',
    'The value in the first row of the frame.',
    'first_value(label) OVER (ORDER BY y)',
    windowed('any -> any', (partition, row) => nthInFrame(partition, row, 1)),
  ),
  define(
    'last_value',
    'The value in the last row of the frame.',
    'last_value(label) OVER (ORDER BY y ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING)',
    windowed('any -> any', lastInFrame),
  ),
  define(
    'nth_value',
    'The value in a given row of the frame, counted from 1.',
    'nth_value(label, 2) OVER (ORDER BY y)',
    windowed('any, int -> any', (partition, row) =>
      nthInFrame(partition, row, partition.argument(1, row) as number | null),
    ),
  ),
];
