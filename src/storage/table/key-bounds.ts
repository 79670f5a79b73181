/** Turns the values of a search into the two key prefixes that it runs between. */
import { Decimal } from '../../types/decimal.js';
import { INTEGER_RANGES } from '../../types/integer.js';
import { NOT_NULL } from '../../types/sort-key.js';
import type { Integer, Value } from '../../types/value.js';
import { KeyBuffer } from '../index/index-key.js';
import type { KeyColumn } from '../index/table-index.js';
import type { ColumnLayout } from '../tuple/tuple-layout.js';
import type { KeyRange } from './table.js';

/** The nearest value that the column can hold, and whether that is below (-1), equal to (0) or above (1) the given one. */
function nearestStorable({ storage, scale = 0 }: ColumnLayout, value: Value): [Value, number] {
  const integerType = storage === 'i16' ? 'smallint' : storage === 'i32' ? 'int' : storage === 'i64' && 'bigint';
  if (!integerType) return [value, 0];
  const { minimum, maximum } = INTEGER_RANGES[integerType];
  const clamp = (integer: Integer) => (integer < minimum ? minimum : integer > maximum ? maximum : integer);
  if (!(value instanceof Decimal)) {
    const nearest = clamp(value as Integer);
    return [nearest, nearest === value ? 0 : nearest === minimum ? 1 : -1];
  }
  const nearest = new Decimal(clamp(value.round(scale).unscaled), scale);
  return [nearest, nearest.compare(value)];
}

/** One end of a search: the entries that start with `key` are within it if it is inclusive. */
export class KeyBound {
  readonly key = new KeyBuffer();
  inclusive = true;

  /** Appends a value, or the nearest that the column can hold. Returns how that compares with the value. */
  append({ field, write, order }: KeyColumn, value: Value): number {
    let excess = 0;
    const surelyFits =
      value === null || (typeof value === 'number' && field.storage === 'i32' && (value | 0) === value);
    if (!surelyFits) [value, excess] = nearestStorable(field, value);
    this.key.appendColumn(write, order, value);
    return excess;
  }

  /** Sets the bound to the leading columns' values, and says whether a key can have them. */
  setEqual(columns: readonly KeyColumn[], equal: readonly Value[]): boolean {
    this.key.length = 0;
    this.inclusive = true;
    for (let i = 0; i < equal.length; i++) if (this.append(columns[i], equal[i]) !== 0) return false;
    return true;
  }

  /** Narrows the bound to one end of a range on the next column, and says whether any value can be within it. */
  narrow(column: KeyColumn, range: KeyRange, end: 'low' | 'high'): boolean {
    const value = range[end];
    if (value === null) return false;
    if (value === undefined) {
      this.key.appendByte(NOT_NULL);
      return true;
    }
    const excess = this.append(column, value);
    if (end === 'low') this.inclusive = excess === 0 ? range.lowInclusive === true : excess > 0;
    else this.inclusive = excess === 0 ? range.highInclusive === true : excess < 0;
    return true;
  }
}
