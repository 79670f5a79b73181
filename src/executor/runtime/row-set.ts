/**
 * Answers `(a, b, ...) IN (rows)` by hashing, with SQL's three-valued logic. The answer is true if some row is equal in
 * every field. Otherwise it is NULL if some row is equal in every field where neither side is NULL, and else false.
 *
 * Rows are kept apart by which of their fields are NULL. Within one such group, every row is compared with the probing
 * row on the same fields, so a hash index on just those fields finds a match. Each index is built when first needed.
 */
import { type HashKey, hashKeyFor } from '../../types/compare.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';
import { hashKey, mixHash } from './hash-tables.js';

/** A group of fewer rows than this is searched row by row. */
const FEWEST_INDEXED_ROWS = 8;
/** Enough for every mix of NULLs in six fields. For further mixes a group is searched row by row, to bound memory. */
const MOST_INDEXES = 64;
const EMPTY_SLOT = -1;

type Keys = readonly (HashKey | null)[];

/** Which fields are NULL, as a key for maps. It is empty when none is. */
function nullPattern(keys: Keys): string {
  let pattern = '';
  for (let i = 0; i < keys.length; i++) if (keys[i] === null) pattern += `${i},`;
  return pattern;
}

function sameKey(left: HashKey | null, right: HashKey | null): boolean {
  // NaN equals itself in SQL.
  return left === right || (left !== left && right !== right);
}

function hashOf(keys: Keys, fields: readonly number[]): number {
  let hash = 0;
  for (const field of fields) hash = mixHash(hash, hashKey(keys[field] as HashKey));
  return hash;
}

/** Row numbers by open addressing, one for each distinct value of `fields`. */
interface Index {
  readonly fields: readonly number[];
  readonly slots: Int32Array;
}

/** The rows that are NULL in the same fields. */
class Group {
  private count = 0;
  private readonly columns: (HashKey | null)[][];
  private readonly presentFields: number[];
  /** By the NULL pattern of the probing row. */
  private readonly indexes = new Map<string, Index>();

  constructor(first: Keys) {
    this.columns = first.map(() => []);
    this.presentFields = first.flatMap((key, field) => (key === null ? [] : field));
  }

  add(keys: Keys): void {
    for (const field of this.presentFields) this.columns[field].push(keys[field]);
    this.count++;
  }

  /** Whether some row equals `keys` wherever neither is NULL. */
  hasMatch(keys: Keys, pattern: string): boolean {
    let index = this.indexes.get(pattern);
    if (!index) {
      const fields = this.presentFields.filter((field) => keys[field] !== null);
      if (fields.length === 0) return true;
      const isFull = this.indexes.size >= MOST_INDEXES && pattern !== '';
      if (this.count < FEWEST_INDEXED_ROWS || isFull) return this.search(keys, fields);
      this.indexes.set(pattern, (index = this.indexOn(fields)));
    }
    return index.slots[this.slotOf(keys, index)] !== EMPTY_SLOT;
  }

  private equals(row: number, keys: Keys, fields: readonly number[]): boolean {
    for (const field of fields) if (!sameKey(this.columns[field][row], keys[field])) return false;
    return true;
  }

  private search(keys: Keys, fields: readonly number[]): boolean {
    for (let row = 0; row < this.count; row++) if (this.equals(row, keys, fields)) return true;
    return false;
  }

  /** The slot that holds a row equal to `keys`, or the empty one where such a row belongs. */
  private slotOf(keys: Keys, { fields, slots }: Index): number {
    const mask = slots.length - 1;
    let slot = hashOf(keys, fields) & mask;
    while (slots[slot] !== EMPTY_SLOT && !this.equals(slots[slot], keys, fields)) slot = (slot + 1) & mask;
    return slot;
  }

  private indexOn(fields: readonly number[]): Index {
    // Probes that are NULL in a field that this group lacks anyway compare the same fields.
    const name = fields.join();
    for (const index of this.indexes.values()) if (index.fields.join() === name) return index;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count))).fill(EMPTY_SLOT);
    const index = { fields, slots };
    const keys: (HashKey | null)[] = this.columns.map(() => null);
    for (let row = 0; row < this.count; row++) {
      for (const field of fields) keys[field] = this.columns[field][row];
      slots[this.slotOf(keys, index)] = row;
    }
    return index;
  }
}

/** All rows are added before the first test. */
export class RowSet {
  private readonly groups = new Map<string, Group>();
  private readonly keyMakers: (((value: Value) => HashKey) | undefined)[];

  constructor(types: readonly SqlType[]) {
    this.keyMakers = types.map(hashKeyFor);
  }

  private keysOf(row: Row): Keys {
    return row.map((value, i) => (value === null ? null : (this.keyMakers[i]?.(value) ?? (value as HashKey))));
  }

  add(row: Row): void {
    const keys = this.keysOf(row);
    const pattern = nullPattern(keys);
    let group = this.groups.get(pattern);
    if (!group) this.groups.set(pattern, (group = new Group(keys)));
    group.add(keys);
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
