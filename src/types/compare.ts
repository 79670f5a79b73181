/** Order and equality within each type, for values that are not NULL. Sorts, indexes and hash tables all agree by it. */
import { definitionOf } from './registry.js';
import type { SortableWriter } from './sort-key.js';
import type { SqlType } from './sql-type.js';
import type { HashKey } from './type-definition.js';
import type { Value } from './value.js';

export type Comparator = (left: Value, right: Value) => number;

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
