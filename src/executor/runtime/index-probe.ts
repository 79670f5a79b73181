/**
 * Seeks an index for values that may be of a wider type than its columns, such as 2.5 on an INT. It finds every
 * matching row, and sometimes a neighbour: the scan checks its conditions on what it gets.
 */
import type { IndexDefinition } from '../../storage/catalog/definitions.js';
import type { IndexCursor, KeyRange, Table } from '../../storage/table/table.js';
import { castFor } from '../../types/cast.js';
import { type Comparator, comparatorFor } from '../../types/compare.js';
import { unlessRefused } from '../../types/error.js';
import { positionOf } from '../../types/named.js';
import type { SqlType } from '../../types/sql-type.js';
import { isTextType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';

/** Gives the column's nearest value, or undefined for one outside the column's range. */
type Narrowing = (value: Value) => Value | undefined;

function narrowing(from: SqlType, to: SqlType): Narrowing | undefined {
  // The keys of text and of arrays do not depend on the column's modifiers.
  const cast = isTextType(to) || to.element ? undefined : castFor(from, to, 'assignment');
  return cast && ((value) => unlessRefused(() => cast(value)));
}

export interface ProbeShape {
  readonly equal: readonly SqlType[];
  readonly among?: SqlType;
  readonly low?: { readonly type: SqlType; readonly inclusive: boolean };
  readonly high?: { readonly type: SqlType; readonly inclusive: boolean };
  readonly backward: boolean;
}

export class IndexProbe {
  readonly cursor: IndexCursor;
  private readonly narrowEqual: (Narrowing | undefined)[];
  private readonly narrowAmong?: Narrowing;
  private readonly narrowLow?: Narrowing;
  private readonly narrowHigh?: Narrowing;
  /** Sorts the values of an IN list so that the one to be sought first is last, where `pop` takes it. */
  private readonly lastFirst?: Comparator;
  private equal: Value[] = [];
  private remaining: Value[] = [];
  private seeking = false;

  constructor(
    table: Table,
    index: IndexDefinition,
    private readonly shape: ProbeShape,
  ) {
    const { columns } = table.definition;
    const types = index.columns.map(({ name, type }) => type ?? columns[positionOf(columns, name)].type);
    const next = shape.equal.length;
    this.cursor = table.indexCursor(index.name);
    this.narrowEqual = shape.equal.map((type, i) => narrowing(type, types[i]));
    this.narrowLow = shape.low && narrowing(shape.low.type, types[next]);
    this.narrowHigh = shape.high && narrowing(shape.high.type, types[next]);
    if (!shape.among) return;
    this.narrowAmong = narrowing(shape.among, types[next]);
    const compare = comparatorFor(types[next]);
    this.lastFirst =
      index.columns[next].descending === shape.backward ? (left, right) => compare(right, left) : compare;
  }

  /** Starts a search, and keeps and changes the array `equal`. A NULL matches nothing. */
  open(equal: Value[], among?: readonly Value[], low?: Value, high?: Value): void {
    this.seeking = false;
    if (this.remaining.length > 0) this.remaining = [];
    for (let i = 0; i < equal.length; i++) {
      const narrow = this.narrowEqual[i];
      const value = narrow && equal[i] !== null ? narrow(equal[i]) : equal[i];
      if (value === null || value === undefined) return;
      equal[i] = value;
    }
    this.equal = equal;
    if (among) this.remaining = this.inSeekOrder(among);
    else if (low !== null && high !== null) {
      this.cursor.seek(equal, this.range(low, high), this.shape.backward);
      this.seeking = true;
    }
  }

  private range(low: Value | undefined, high: Value | undefined): KeyRange | undefined {
    if (low === undefined && high === undefined) return undefined;
    const { narrowLow, narrowHigh, shape } = this;
    return {
      low: narrowLow && low !== undefined ? narrowLow(low) : low,
      lowInclusive: narrowLow !== undefined || shape.low?.inclusive,
      high: narrowHigh && high !== undefined ? narrowHigh(high) : high,
      highInclusive: narrowHigh !== undefined || shape.high?.inclusive,
    };
  }

  private inSeekOrder(values: readonly Value[]): Value[] {
    const { narrowAmong: narrow, lastFirst } = this;
    const keys = values.flatMap((value) => (value !== null && narrow ? narrow(value) : value) ?? []).sort(lastFirst);
    return keys.filter((key, i) => i === 0 || lastFirst?.(keys[i - 1], key) !== 0);
  }

  /** Moves `cursor` to its next batch. */
  next(): boolean {
    while (!this.seeking || !this.cursor.next()) {
      const value = this.remaining.pop();
      this.seeking = value !== undefined;
      if (value === undefined) return false;
      this.cursor.seek([...this.equal, value], undefined, this.shape.backward);
    }
    return true;
  }
}
