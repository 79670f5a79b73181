/** The order of rows by comparing their values. Windows find ties with it, and tests hold the radix sort equal to it. */
import { type Comparator, comparatorFor } from '../../../types/compare.js';
import type { SortOrder } from '../../../types/sort-key.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { Row, Value } from '../../../types/value.js';

export interface OrderKey extends SortOrder {
  /** A position in the row. */
  readonly column: number;
  readonly type: SqlType;
}

export type RowComparator = (left: Row, right: Row) => number;

/** The order of one key of an ORDER BY, NULLs included. */
export function keyComparator({ type, descending, nullsFirst }: OrderKey): Comparator {
  const compare = comparatorFor(type);
  return (left: Value, right: Value) => {
    if (left === right) return 0;
    if (left === null || right === null) return (left === null) === nullsFirst ? -1 : 1;
    return descending ? compare(right, left) : compare(left, right);
  };
}

export function rowComparator(keys: readonly OrderKey[]): RowComparator {
  const comparators = keys.map(keyComparator);
  return (left, right) => {
    let order = 0;
    for (let i = 0; order === 0 && i < keys.length; i++)
      order = comparators[i](left[keys[i].column], right[keys[i].column]);
    return order;
  };
}
