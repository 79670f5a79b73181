/** Values as SQL text that RookDB and PostgreSQL both read back. */
import { formatterFor } from './format-value.js';
import type { SqlType } from './sql-type.js';
import { isNumericType } from './type-names.js';
import type { Value } from './value.js';

/** Backslashes stay as they are: they mean nothing in a standard string. */
export function quoteLiteral(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A literal that gives the same value when it is assigned to a column of the type. */
export function valueToSql(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  const text = formatterFor(type)(value);
  // Unquoted, NaN and Infinity would be names, and -0 would be the integer 0.
  const isPlainNumber = isNumericType(type) && /\d$/.test(text) && text !== '-0';
  return isPlainNumber || type.name === 'boolean' ? text : quoteLiteral(text);
}
