/**
 * Where each column lies in a tuple. `tuple-codec.ts` reads and writes by this description, and
 * `tuple-source.ts` gives generated loops the same as source code. The bytes of each field are up to its type.
 *
 *   flags      a bit for "this is an overflow stub", then a bit for each column that is NULL
 *   fixed      the fixed-width columns in order, at constant offsets; zero when NULL
 *   variable   the other columns in order: a LEB128 length, then the bytes; length 0 when NULL
 *
 * The fixed layout is the same, except that each variable column is padded to the most that its type can need, and so
 * has a constant offset too.
 */
import { lengthSize } from '../../types/binary.js';
import { sqlError } from '../../types/error.js';
import { definitionOf } from '../../types/registry.js';
import type { Field, SqlType } from '../../types/sql-type.js';
import type { Storage } from '../../types/type-definition.js';

export interface ColumnLayout {
  readonly type: SqlType;
  readonly nullByte: number;
  readonly nullMask: number;
  /** How the field's bytes hold a value, as the type's definition says. */
  readonly storage: Storage['as'];
  /** Set when the field is an `i64` that stands for a Decimal of this scale. */
  readonly scale: number | undefined;
  /** The field's size in bytes. Unset for a variable column. */
  readonly width: number | undefined;
  /**
   * Where the field starts within the tuple; a variable field starts with its length. Unset when it starts where the
   * previous variable field ends, so the first variable column always has an offset.
   */
  readonly offset: number | undefined;
}

export interface TupleLayout {
  /** The flags and the fixed-width columns. */
  readonly fixedSize: number;
  /** The size of every tuple, in the fixed layout only. */
  readonly paddedSize?: number;
  readonly columns: readonly ColumnLayout[];
}

export const OVERFLOW_FLAG = 1;

const WIDTHS = { u8: 1, i16: 2, i32: 4, f32: 4, i64: 8, f64: 8, text: undefined };

/** The bytes that every value takes, unless that varies. */
export function widthOf({ as }: Storage): number | undefined {
  if (typeof as === 'string') return WIDTHS[as];
  return typeof as.size === 'number' ? as.size : undefined;
}

/** The bytes that the fixed layout gives a variable column. */
function paddedWidth(name: string, { maxSize, boundedForm }: Storage): number {
  if (maxSize !== undefined) return lengthSize(maxSize) + maxSize;
  const slotted = "use layout = 'slotted'";
  throw sqlError('invalidTableDefinition', `column "${name}" has no bounded size, which the fixed layout needs`, {
    hint: boundedForm ? `declare it as ${boundedForm}, or ${slotted}` : slotted,
  });
}

/** The bytes of flags at the start of a tuple with this many columns. */
export function flagsSize(columnCount: number): number {
  return Math.ceil((columnCount + 1) / 8);
}

export function layoutOf(columns: readonly Field[], kind: 'slotted' | 'fixed'): TupleLayout {
  const storages = columns.map(({ type }) => definitionOf(type).storage(type));
  let nextFixed = flagsSize(columns.length);
  const fixedSize = storages.reduce((size, storage) => size + (widthOf(storage) ?? 0), nextFixed);
  let nextVariable: number | undefined = fixedSize;

  const layouts = columns.map(({ name, type }, position): ColumnLayout => {
    const storage = storages[position];
    const width = widthOf(storage);
    const offset = width === undefined ? nextVariable : nextFixed;
    if (width !== undefined) nextFixed += width;
    else nextVariable = kind === 'fixed' && offset !== undefined ? offset + paddedWidth(name, storage) : undefined;
    const bit = position + 1;
    return {
      type,
      nullByte: bit >> 3,
      nullMask: 1 << (bit & 7),
      storage: storage.as,
      scale: storage.scale,
      width,
      offset,
    };
  });
  return { fixedSize, paddedSize: kind === 'fixed' ? nextVariable : undefined, columns: layouts };
}
