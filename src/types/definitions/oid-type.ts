/**
 * The type of the object identifiers in PostgreSQL's catalog tables. RookDB's catalog goes by names, so an identifier is
 * a hash of its object's name. That is also how the text `'public.birds'::regclass` can be read as one. No column of
 * a table can have this type.
 */
import { nameKey } from '../names.js';
import { defineType, named } from '../type-definition.js';
import { AS_INT64 } from './integer-types.js';

const HASH_BYTES = 6;

export function objectIdOf(name: string): number {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  return hash.update(nameKey(name)).digest().readUIntBE(0, HASH_BYTES);
}

/** Text that holds a name as SQL would spell it: perhaps quoted, and perhaps after `public.`. */
export function unqualifiedName(text: string): string {
  const name = text.trim().replace(/^(public|"public")\./i, '');
  return /^".*"$/s.test(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
}

export const oidType = defineType<number>({
  ...AS_INT64,
  spellings: [],
  names: named('oid'),
  modifiers: null,
  category: 'oid',
  isPreferred: false,
  cast: (from, to) => (from.name === 'int' && to.name === 'oid' ? { context: 'implicit' } : undefined),
  parse: (text) => (/^\d{1,15}$/.test(text) ? Number(text) : objectIdOf(unqualifiedName(text))),
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => undefined,
  formatVersion: 2,
});
