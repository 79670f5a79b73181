/** Values as SQL text that RookDB and PostgreSQL both read back. */
import { formatterFor } from './format-value.js';
import { definitionOf } from './registry.js';
import type { SqlType } from './sql-type.js';
import type { Value } from './value.js';

const UNITS_PER_PIECE = 1 << 16;

/** Writes each `mark` twice. Long text goes a piece at a time, since V8 spends dozens of bytes on each match at once. */
export function doubled(text: string, mark: string): string {
  if (text.length <= UNITS_PER_PIECE) return text.replaceAll(mark, mark + mark);
  let result = '';
  for (let at = 0; at < text.length; at += UNITS_PER_PIECE)
    result += text
      .slice(at, at + UNITS_PER_PIECE)
      .split(mark)
      .join(mark + mark);
  return result;
}

/** Backslashes stay as they are: they mean nothing in a standard string. */
export function quoteLiteral(text: string): string {
  return `'${doubled(text, "'")}'`;
}

/** A literal that gives the same value when it is assigned to a column of the type. */
export function valueToSql(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  const text = formatterFor(type)(value);
  return definitionOf(type).isBareLiteral(text) ? text : quoteLiteral(text);
}
