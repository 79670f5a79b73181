/** From the names that SQL accepts to types, and from types to the names that RookDB writes. */
import { sqlError } from './error.js';
import { INTEGER_RANGES } from './integer.js';
import { didYouMean } from './names.js';
import { definitionOf, TYPE_DEFINITIONS, UNSUPPORTED_TYPES } from './registry.js';
import { arrayOf, type SqlType, type TypeName } from './sql-type.js';

const TYPES = new Map(
  Object.entries(TYPE_DEFINITIONS).flatMap(([name, { spellings }]) =>
    spellings.map((spelling) => [spelling, name as TypeName]),
  ),
);

/** What people bring from other databases. */
const FOREIGN = new Map([
  ['datetime', 'TIMESTAMP'],
  ['string', 'TEXT'],
  ['nvarchar', 'VARCHAR'],
  ['varchar2', 'VARCHAR'],
  ['clob', 'TEXT'],
  ['tinyint', 'SMALLINT'],
  ['number', 'NUMERIC'],
]);

/** Every accepted spelling, in lower case. */
export const TYPE_NAMES: readonly string[] = [...TYPES.keys()];

/** Whether a lower-case name is that of one of PostgreSQL's own types, which no enum or domain can hide. */
export function isBuiltInType(spelling: string): boolean {
  return TYPES.has(spelling.replace(/^_/, '')) || UNSUPPORTED_TYPES.has(spelling);
}

/** The type for a lower-case name and the numbers in parentheses after it. */
export function resolveType(spelling: string, numbers: readonly number[]): SqlType {
  const name = TYPES.get(spelling);
  // PostgreSQL's catalog calls an array of int4 `_int4`.
  if (!name && spelling[0] === '_' && TYPES.has(spelling.slice(1)))
    return arrayOf(resolveType(spelling.slice(1), numbers));
  if (!name) throw noSuchType(spelling);
  const { modifiers } = TYPE_DEFINITIONS[name];
  if (numbers.length > (modifiers?.maxCount ?? 1)) {
    throw sqlError('invalidParameterValue', `too many modifiers for type ${spelling}`);
  }
  const type = modifiers ? modifiers.resolve(numbers, spelling) : numbers.length === 0 && { name };
  if (!type) throw sqlError('syntaxError', `type modifier is not allowed for type "${spelling}"`);
  return type;
}

export function noSuchType(spelling: string, userTypes: readonly string[] = []): Error {
  if (UNSUPPORTED_TYPES.has(spelling)) {
    const hint = `use ${UNSUPPORTED_TYPES.get(spelling)}`;
    return sqlError('featureNotSupported', `type ${spelling} is not supported`, { hint });
  }
  const hint = FOREIGN.has(spelling)
    ? `use ${FOREIGN.get(spelling)}`
    : didYouMean(spelling, [...userTypes, ...TYPE_NAMES]);
  return sqlError('undefinedObject', `type "${spelling}" does not exist`, { hint });
}

/** The type as a column definition spells it, in a form that PostgreSQL reads too. */
export function typeToSql(type: SqlType): string {
  return definitionOf(type).names(type).sql;
}

/** Reads what `typeToSql` wrote. */
export function typeFromSql(text: string): SqlType {
  if (text.endsWith('[]')) return arrayOf(typeFromSql(text.slice(0, -2)));
  const [, name = text, modifiers] = /^([^(]+)\(([^)]+)\)$/.exec(text) ?? [];
  return resolveType(name.trim().toLowerCase(), modifiers?.split(',').map(Number) ?? []);
}

/** The type as PostgreSQL's messages and `information_schema` name it, without its length or precision. */
export function typeLabel(type: SqlType): string {
  return definitionOf(type).names(type).label;
}

/** The type's name in PostgreSQL's catalog, which is also the name of a column that is a cast to it. */
export function internalName(type: SqlType): string {
  return definitionOf(type).names(type).internal;
}

export function isIntegerType(type: SqlType): boolean {
  return type.name in INTEGER_RANGES;
}

export function isNumericType(type: SqlType): boolean {
  return definitionOf(type).category === 'number';
}

export function isTextType(type: SqlType): boolean {
  return definitionOf(type).category === 'string';
}
