/** The output text of a value. It is PostgreSQL's, but for booleans, and `parseValue` reads it back unchanged. */
import { formatBooleanLetter } from './definitions/boolean-type.js';
import { definitionOf } from './registry.js';
import type { SqlType } from './sql-type.js';
import type { Value } from './value.js';

export type Formatter = (value: Value) => string;

/** The formatter takes values that are not NULL. */
export function formatterFor(type: SqlType): Formatter {
  return definitionOf(type).formatter(type);
}

/** As `formatterFor`, with booleans as PostgreSQL writes them too. */
export function postgresFormatterFor(type: SqlType): Formatter {
  return type.name === 'boolean' ? formatBooleanLetter : formatterFor(type);
}
