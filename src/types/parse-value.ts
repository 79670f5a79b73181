/** Text to a value of any type, by PostgreSQL's input rules. What does not read or does not fit is an error. */
import { definitionOf } from './registry.js';
import type { SqlType } from './sql-type.js';
import type { Value } from './value.js';

/** Applies the type's length or precision as an assignment does. */
export function parseValue(text: string, type: SqlType): Value {
  return definitionOf(type).parse(text, type);
}
