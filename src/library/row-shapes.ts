/** Turns the engine's rows into the caller's arrays or objects. */
import { toJavaScriptFor } from '../types/javascript.js';
import type { Field } from '../types/sql-type.js';
import type { Row } from '../types/value.js';

export type RowShape = (row: Row) => unknown;

const objectShapes = new WeakMap<readonly Field[], RowShape>();

export function arrayShape(fields: readonly Field[]): RowShape {
  const converters = fields.map(({ type }) => toJavaScriptFor(type));
  if (converters.every((convert) => !convert)) return (row) => row;
  return (row) => row.map((value, i) => (value === null ? null : (converters[i]?.(value) ?? value)));
}

/** One object literal gives all the rows one hidden class. The names are computed keys, so they stay data, `__proto__` too. */
function compileObjectShape(fields: readonly Field[]): RowShape {
  const entries = fields.map((_, i) => `[names[${i}]]: values[${i}]`);
  const create = new Function(
    'names',
    'toArray',
    `return (row) => { const values = toArray(row); return { ${entries.join(', ')} }; };`,
  );
  return create(
    fields.map(({ name }) => name),
    arrayShape(fields),
  ) as RowShape;
}

export function objectShape(fields: readonly Field[]): RowShape {
  let shape = objectShapes.get(fields);
  if (!shape) objectShapes.set(fields, (shape = compileObjectShape(fields)));
  return shape;
}
