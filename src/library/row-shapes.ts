/** Turns the engine's rows into the caller's arrays or objects. */
import { CodeWriter } from '../types/code-writer.js';
import { postgresFormatterFor } from '../types/format-value.js';
import { noteAllocation } from '../types/heap-guard.js';
import { toJavaScriptFor } from '../types/javascript.js';
import { type Field, TEXT } from '../types/sql-type.js';
import type { Row } from '../types/value.js';

export type RowShape = (row: Row) => unknown;

const objectShapes = new WeakMap<readonly Field[], RowShape>();

/** About what a converted value takes, such as a Date. */
const BYTES_PER_VALUE = 64;

/** Each shaped row takes the place of its source, so that a large result is not in the heap twice. */
export function shapeInPlace(rows: Row[], shape: RowShape): unknown[] {
  const shaped: unknown[] = rows;
  for (let i = 0; i < rows.length; i++) {
    noteAllocation(rows[i].length * BYTES_PER_VALUE);
    shaped[i] = shape(rows[i]);
  }
  return shaped;
}

export function arrayShape(fields: readonly Field[]): RowShape {
  const converters = fields.map(({ type }) => toJavaScriptFor(type));
  if (converters.every((convert) => !convert)) return (row) => row;
  return (row) => row.map((value, i) => (value === null || !converters[i] ? value : converters[i](value)));
}

/** Replaces each value with the text that PostgreSQL sends for it, and returns the fields that the rows then have. */
export function convertToText(rows: Row[], fields: readonly Field[]): Field[] {
  const formatters = fields.map(({ type }) => postgresFormatterFor(type));
  shapeInPlace(rows, (row) => row.map((value, i) => (value === null ? null : formatters[i](value))));
  return fields.map(({ name }) => ({ name, type: TEXT }));
}

/** One object literal gives all the rows one hidden class. The names are computed keys, so they stay data, `__proto__` too. */
function compileObjectShape(fields: readonly Field[]): RowShape {
  const entries = fields.map((_, i) => `[names[${i}]]: values[${i}]`);
  const source = `(row) => { const values = toArray(row); return { ${entries.join(', ')} }; }`;
  return new CodeWriter().link(source, { names: fields.map(({ name }) => name), toArray: arrayShape(fields) });
}

export function objectShape(fields: readonly Field[]): RowShape {
  let shape = objectShapes.get(fields);
  if (!shape) objectShapes.set(fields, (shape = compileObjectShape(fields)));
  return shape;
}
