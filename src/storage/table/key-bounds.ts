/** Turns the values of a search into the two key prefixes that it runs between. */
import { Decimal } from '../../types/decimal.js';
import { INTEGER_RANGES, type IntegerTypeName } from '../../types/integer.js';
import type { Integer, Row, Value } from '../../types/value.js';
import { KeyBuffer } from '../index/index-key.js';
import type { KeyColumn } from '../index/table-index.js';
import { TupleEncoder } from '../tuple/tuple-codec.js';
import type { ColumnLayout, ColumnStorage } from '../tuple/tuple-layout.js';
import type { KeyRange } from './table.js';

const INTEGER_STORAGE: Partial<Record<ColumnStorage, IntegerTypeName>> = { i16: 'smallint', i32: 'int', i64: 'bigint' };

let encoder: TupleEncoder | undefined;
const probeRow: Row = [null];

/** The column's value nearest to one that it may be unable to hold, and the sign of the difference to that one. */
function nearestStorable({ storage, type }: ColumnLayout, value: Value): [Value, number] {
  const integerType = INTEGER_STORAGE[storage];
  if (!integerType) return [value, 0];
  const { minimum, maximum } = INTEGER_RANGES[integerType];
  const clamp = (integer: Integer) => (integer < minimum ? minimum : integer > maximum ? maximum : integer);
  if (!(value instanceof Decimal)) {
    const nearest = clamp(value as Integer);
    return [nearest, nearest === value ? 0 : nearest === minimum ? 1 : -1];
  }
  const scale = type.scale ?? 0;
  const nearest = new Decimal(clamp(value.round(scale).unscaled), scale);
  return [nearest, nearest.compare(value)];
}

/** One end of a search: the entries that start with `key` are within it if it is inclusive. */
export class KeyBound {
  readonly key = new KeyBuffer();
  inclusive = true;

  /** Appends a value, or the nearest that the column can hold. Returns the sign of that one's excess. */
  append(column: KeyColumn, value: Value): number {
    if (value === null) {
      this.key.appendNull(column.order);
      return 0;
    }
    const [field] = column.probeLayout.columns;
    let excess = 0;
    if (typeof value === 'number' && field.storage === 'i32' && (value | 0) === value) probeRow[0] = value;
    else [probeRow[0], excess] = nearestStorable(field, value);
    encoder ??= new TupleEncoder();
    encoder.encode(column.probeLayout, probeRow);
    this.key.appendField(field, column.order, encoder, field.offset as number);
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
      this.key.appendNotNull();
      return true;
    }
    const excess = this.append(column, value);
    if (end === 'low') this.inclusive = excess === 0 ? range.lowInclusive === true : excess > 0;
    else this.inclusive = excess === 0 ? range.highInclusive === true : excess < 0;
    return true;
  }
}
