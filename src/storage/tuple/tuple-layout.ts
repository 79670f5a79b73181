/**
 * Where each column lies in a tuple. The executor generates its readers and writers from this description.
 *
 *   flags      a bit for "this is an overflow stub", then a bit for each column that is NULL
 *   fixed      the fixed-width columns in order, at constant offsets; zero when NULL
 *   variable   the other columns in order: a LEB128 length, then the bytes; length 0 when NULL
 *
 * The fixed layout is the same, except that each variable column is padded to the most that its type can need, and so
 * has a constant offset too.
 */
import { sqlError } from '../../types/error.js';
import type { Field, SqlType } from '../../types/sql-type.js';

type FixedStorage = 'i16' | 'i32' | 'i64' | 'f32' | 'f64' | 'u8' | 'interval';
export type ColumnStorage = FixedStorage | 'text' | 'bytes' | 'decimal';

export interface ColumnLayout {
  readonly type: SqlType;
  readonly nullByte: number;
  readonly nullMask: number;
  readonly storage: ColumnStorage;
  /**
   * From the tuple's start; for a variable column, of its length. Unset when the column starts where the previous
   * variable column ends, so the first variable column always has one.
   */
  readonly offset?: number;
}

export interface TupleLayout {
  /** The flags and the fixed-width columns. */
  readonly fixedSize: number;
  /** The size of every tuple, in the fixed layout only. */
  readonly paddedSize?: number;
  readonly columns: readonly ColumnLayout[];
}

export const OVERFLOW_FLAG = 1;

/** The most digits that always fit 64 bits. */
const MAX_INT64_PRECISION = 18;
const MAX_UTF8_BYTES_PER_CHARACTER = 4;
const FIXED_WIDTHS: Partial<Record<ColumnStorage, number>> = {
  u8: 1,
  i16: 2,
  i32: 4,
  f32: 4,
  i64: 8,
  f64: 8,
  interval: 16,
};

function storageOf(type: SqlType): ColumnStorage {
  switch (type.name) {
    case 'boolean':
      return 'u8';
    case 'smallint':
      return 'i16';
    case 'int':
    case 'date':
      return 'i32';
    case 'bigint':
    case 'time':
    case 'timestamp':
    case 'tid':
      return 'i64';
    case 'real':
      return 'f32';
    case 'float':
      return 'f64';
    case 'interval':
      return 'interval';
    case 'numeric':
      return (type.precision ?? Infinity) <= MAX_INT64_PRECISION ? 'i64' : 'decimal';
    case 'bytea':
      return 'bytes';
    case 'text':
    case 'varchar':
    case 'char':
    case 'unknown':
      return 'text';
  }
}

/** Bytes that a column of this storage takes, unless that varies. */
export function fixedWidth(storage: ColumnStorage): number | undefined {
  return FIXED_WIDTHS[storage];
}

/** Bytes that LEB128 needs for `length`. */
export function lengthSize(length: number): number {
  let size = 1;
  for (let rest = length; rest >= 128; rest = Math.floor(rest / 128)) size++;
  return size;
}

function paddedWidth({ name, type }: Field): number {
  let bytes: number;
  if (type.name === 'numeric' && type.precision !== undefined) {
    bytes = lengthSize(type.scale ?? 0) + Math.ceil((type.precision * Math.log2(10) + 1) / 8);
  } else if (type.length !== undefined) {
    bytes = type.length * MAX_UTF8_BYTES_PER_CHARACTER;
  } else {
    const bounded = type.name === 'numeric' ? 'NUMERIC(p, s)' : 'VARCHAR(n)';
    const slotted = "use layout = 'slotted'";
    throw sqlError('invalidTableDefinition', `column "${name}" has no bounded size, which the fixed layout needs`, {
      hint: type.name === 'bytea' ? slotted : `declare it as ${bounded}, or ${slotted}`,
    });
  }
  return lengthSize(bytes) + bytes;
}

export function layoutOf(columns: readonly Field[], kind: 'slotted' | 'fixed'): TupleLayout {
  const storages = columns.map((column) => storageOf(column.type));
  let nextFixed = Math.ceil((columns.length + 1) / 8);
  const fixedSize = storages.reduce((size, storage) => size + (fixedWidth(storage) ?? 0), nextFixed);
  let nextVariable: number | undefined = fixedSize;

  const layouts = columns.map((column, position): ColumnLayout => {
    const storage = storages[position];
    const width = fixedWidth(storage);
    const offset = width === undefined ? nextVariable : nextFixed;
    if (width !== undefined) nextFixed += width;
    else nextVariable = kind === 'fixed' && offset !== undefined ? offset + paddedWidth(column) : undefined;
    const bit = position + 1;
    return { type: column.type, nullByte: bit >> 3, nullMask: 1 << (bit & 7), storage, offset };
  });
  return { fixedSize, paddedSize: kind === 'fixed' ? nextVariable : undefined, columns: layouts };
}
