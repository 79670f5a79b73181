/**
 * Answers `(a, b, ...) IN (rows)` by hashing, with SQL's three-valued logic. The answer is true if some row is equal in
 * every field. Otherwise it is NULL if some row is equal in every field where neither side is NULL, and else false.
 *
 * Rows are kept apart by which of their fields are NULL. Within one such group, every row is compared with the probing
 * row on the same fields, so a set of just those fields finds a match. Each such index is built when first needed.
 */
import type { Context } from '../../../planner/context.js';
import { hashKeyFor } from '../../../types/compare.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { HashKey } from '../../../types/type-definition.js';
import type { Row, Value } from '../../../types/value.js';
import { KeySet } from './key-set.js';
import { RowBuffer } from '../row-buffer.js';

/** Enough for every mix of NULLs in six fields. For further mixes a group is searched row by row, to bound memory. */
const MOST_INDEXES = 64;

/** A row whose values are their hash keys. */
type Keys = (HashKey | null)[];

/** Which fields are NULL, as a key for maps. It is empty when none is. */
function nullPattern(keys: Keys): string {
  let pattern = '';
  for (let i = 0; i < keys.length; i++) if (keys[i] === null) pattern += `${i},`;
  return pattern;
}

/** One key for some fields of a row. A text has its length in front, so that it cannot pass for two fields. */
function compositeKey(keys: Readonly<Row>, fields: readonly number[]): string {
  return fields
    .map((field) => {
      const key = keys[field] as HashKey;
      return typeof key === 'string' ? `${key.length}:${key}` : key;
    })
    .join();
}

/** The rows that are NULL in the same fields. */
class NullGroup {
  readonly rows: Pick<RowBuffer, 'add' | 'batches'>;
  private readonly presentFields: number[];
  /** For each NULL pattern of a probing row: the fields that are compared, and the rows' keys over those fields. */
  private readonly indexes = new Map<string, { readonly fields: readonly number[]; readonly set: KeySet }>();

  constructor(
    first: Keys,
    private readonly context?: Context,
  ) {
    const held: Row[] = [];
    this.rows = context ? new RowBuffer(context) : { add: (row) => held.push(row), batches: () => [held] };
    this.presentFields = first.flatMap((key, field) => (key === null ? [] : field));
  }

  /** Whether some row equals `keys` wherever neither is NULL. */
  hasMatch(keys: Keys, pattern: string): boolean {
    let index = this.indexes.get(pattern);
    if (!index) {
      const fields = this.presentFields.filter((field) => keys[field] !== null);
      if (fields.length === 0) return true;
      if (this.indexes.size >= MOST_INDEXES && pattern !== '') return this.search(keys, fields);
      index = { fields, set: new KeySet(this.context) };
      for (const batch of this.rows.batches()) for (const row of batch) index.set.add(compositeKey(row, fields));
      this.indexes.set(pattern, index);
    }
    return index.set.has(compositeKey(keys, index.fields));
  }

  private search(keys: Keys, fields: readonly number[]): boolean {
    // NaN equals itself in SQL.
    const isEqual = (row: Row) => fields.every((i) => row[i] === keys[i] || Object.is(row[i], keys[i]));
    for (const batch of this.rows.batches()) if (batch.some(isEqual)) return true;
    return false;
  }
}

/** All rows are added before the first test. */
export class RowSet {
  private readonly groups = new Map<string, NullGroup>();
  private readonly keyMakers: (((value: Value) => HashKey) | undefined)[];

  /** With a `context`, what does not fit in memory goes to disk. */
  constructor(
    types: readonly SqlType[],
    private readonly context?: Context,
  ) {
    this.keyMakers = types.map(hashKeyFor);
  }

  private keysOf(row: Row): Keys {
    return row.map((value, i) => (value === null ? null : (this.keyMakers[i]?.(value) ?? (value as HashKey))));
  }

  add(row: Row): void {
    const keys = this.keysOf(row);
    const pattern = nullPattern(keys);
    let group = this.groups.get(pattern);
    if (!group) this.groups.set(pattern, (group = new NullGroup(keys, this.context)));
    group.rows.add(keys);
  }

  test(row: Row): boolean | null {
    const keys = this.keysOf(row);
    const pattern = nullPattern(keys);
    const complete = pattern === '' ? this.groups.get('') : undefined;
    if (complete?.hasMatch(keys, pattern)) return true;
    for (const group of this.groups.values()) if (group !== complete && group.hasMatch(keys, pattern)) return null;
    return false;
  }
}
