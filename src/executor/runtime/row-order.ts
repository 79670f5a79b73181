import { comparatorFor } from '../../types/compare.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';

export interface OrderKey {
  /** A position in the row. */
  readonly column: number;
  readonly type: SqlType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type RowComparator = (left: Row, right: Row) => number;

/** The order of ORDER BY, and the reference for the radix sort. */
export function rowComparator(keys: readonly OrderKey[]): RowComparator {
  const comparators = keys.map(({ type }) => comparatorFor(type));
  return (left, right) => {
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const first = left[key.column];
      const second = right[key.column];
      if (first === second) continue;
      if (first === null || second === null) return (first === null) === key.nullsFirst ? -1 : 1;
      const order = comparators[i](first, second);
      if (order !== 0) return key.descending ? -order : order;
    }
    return 0;
  };
}
