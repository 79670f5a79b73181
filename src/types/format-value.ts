/** The output text of each type. It is PostgreSQL's, but for booleans, and `parseValue` reads it back unchanged. */
import { formatBytea } from './bytea.js';
import { formatFloat, formatReal } from './float.js';
import type { SqlType, TypeName } from './sql-type.js';
import { formatDate, formatTime, formatTimestamp } from './timestamp.js';
import { SLOTS_PER_TID_PAGE, type Value } from './value.js';

export type Formatter = (value: Value) => string;

function formatTid(tid: number): string {
  return `(${Math.floor(tid / SLOTS_PER_TID_PAGE)},${tid % SLOTS_PER_TID_PAGE})`;
}

const FORMATTERS: Partial<Record<TypeName, (value: never) => string>> = {
  real: formatReal,
  float: formatFloat,
  date: formatDate,
  time: formatTime,
  timestamp: formatTimestamp,
  bytea: formatBytea,
  tid: formatTid,
};

/** For values that are not NULL. */
export function formatterFor(type: SqlType): Formatter {
  return (FORMATTERS[type.name] ?? String) as Formatter;
}
