import { doubled } from '../../types/quote.js';
import { isReserved } from './keywords.js';

/** Words that are names here, but that PostgreSQL takes as a table's or column's name only in quotes. */
const RESERVED_IN_POSTGRESQL = /^(authorization|binary|collation|freeze|system_user|verbose)$/i;

/** A name as SQL text, in quotes only if RookDB or PostgreSQL would not read it as a name without them. */
export function quoteName(name: string): string {
  const isPlain = /^[a-z_]\w*$/i.test(name) && !isReserved(name.toUpperCase()) && !RESERVED_IN_POSTGRESQL.test(name);
  return isPlain ? name : `"${doubled(name, '"')}"`;
}
