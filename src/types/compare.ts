/** Order and equality within each type, for values that are not NULL. Sorts, indexes and hash tables all agree by it. */
import { sqlError } from './error.js';
import { definitionOf } from './registry.js';
import type { SortableWriter } from './sort-key.js';
import type { SqlType } from './sql-type.js';
import type { HashKey } from './type-definition.js';
import { typeLabel } from './type-names.js';
import type { Value } from './value.js';

export type Comparator = (left: Value, right: Value) => number;

export function hasEquality(type: SqlType): boolean {
  return !definitionOf(type.element ?? type).lacksEquality;
}

/** Call where SQL asks for values to be grouped or sorted. */
export function requireEquality(type: SqlType, at?: number): void {
  if (hasEquality(type)) return;
  const message = `could not identify an equality operator for type ${typeLabel(type)}`;
  throw sqlError('undefinedFunction', message, { at, hint: 'cast it to JSONB or to text' });
}

/** The comparator's result is negative, zero or positive. */
export function comparatorFor(type: SqlType): Comparator {
  return definitionOf(type).comparator(type);
}

/** Makes keys that a Map finds equal exactly when the values are. Undefined when the value is its own key. */
export function hashKeyFor(type: SqlType): ((value: Value) => HashKey) | undefined {
  return definitionOf(type).hashKey(type);
}

/** Writes values as bytes that sort as they do. Give it to `SortKeyBuffer.appendColumn`. */
export function sortableWriterFor(type: SqlType): SortableWriter {
  return definitionOf(type).sortableBytes(type);
}
