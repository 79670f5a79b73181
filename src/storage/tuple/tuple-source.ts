/**
 * The tuple format as pieces of JavaScript source, for the loops that are generated to scan, load and export tables.
 * Those loops know the format only through this file. Each string argument is an expression in the generated code.
 */
import { CONTINUATION_BIT, lengthSize, readInt64, readLength, writeInt64, writeLength } from '../../types/binary.js';
import type { NumberStorage } from '../../types/type-definition.js';

/** What the pieces call. A loop binds these names, or passes a `Namer` that gives its own. */
export const TUPLE_FUNCTIONS = { lengthSize, readInt64, readLength, writeInt64, writeLength };

type Namer = (value: unknown, usualName: string) => string;
const usualNames: Namer = (_, name) => name;

/** The variables that hold where a variable field's bytes start, and how many they are. */
export interface FieldSpan {
  readonly start: string;
  readonly length: string;
}

const VIEW_TYPES = { u8: 'Uint8', i16: 'Int16', i32: 'Int32', f32: 'Float32', f64: 'Float64' };

export function isNullSource(
  bytes: string,
  tuple: string,
  nullByte: string | number,
  nullMask: string | number,
): string {
  return `(${bytes}[${tuple} + ${nullByte}] & ${nullMask}) !== 0`;
}

export function readNumberSource(storage: NumberStorage, view: string, at: string, nameOf = usualNames): string {
  if (storage === 'i64') return `${nameOf(readInt64, 'readInt64')}(${view}, ${at})`;
  return `${view}.get${VIEW_TYPES[storage]}(${at}, true)`;
}

export function writeNumberSource(storage: NumberStorage, view: string, at: string, value: string): string {
  if (storage === 'i64') return `writeInt64(${view}, ${at}, ${value});`;
  return `${view}.set${VIEW_TYPES[storage]}(${at}, ${value}, true);`;
}

/**
 * Sets the span to that of the variable field at `at`. Most lengths take one byte, and need no call. `keyword` is `let `
 * where the span's variables have yet to be declared.
 */
export function findFieldSource(bytes: string, at: string, span: FieldSpan, keyword = '', nameOf = usualNames): string {
  return `${keyword}${span.length} = ${bytes}[${at}];
${keyword}${span.start} = ${at} + 1;
if (${span.length} >= ${CONTINUATION_BIT}) {
${span.length} = ${nameOf(readLength, 'readLength')}(${bytes}, ${at});
${span.start} = ${at} + ${nameOf(lengthSize, 'lengthSize')}(${span.length});
}`;
}

/** The room that a variable field of `length` bytes takes, with its length. */
export function fieldSizeSource(length: string): string {
  return `${length} + (${length} < ${CONTINUATION_BIT} ? 1 : lengthSize(${length}))`;
}

/** Writes a variable field's length at the variable `at`, and moves that past it. */
export function writeLengthSource(bytes: string, at: string, length: string): string {
  return `if (${length} < ${CONTINUATION_BIT}) ${bytes}[${at}++] = ${length}; else ${at} = writeLength(${bytes}, ${at}, ${length});`;
}
