/** The names of types: those that SQL accepts, the one that RookDB writes, and the one that messages use. */
import { sqlError } from './error.js';
import { MAX_VALUE_BYTES } from './limits.js';
import { didYouMean } from './names.js';
import { FLOAT, REAL, type SqlType, type TypeName } from './sql-type.js';
import { FRACTION_DIGITS } from './timestamp.js';

const MAX_NUMERIC_PRECISION = 1000;
const [REAL_BITS, FLOAT_BITS] = [24, 53];

/** For each type, its label in messages and then its other spellings. */
const SPELLINGS: Record<Exclude<TypeName, 'unknown'>, readonly string[]> = {
  smallint: ['smallint', 'int2'],
  int: ['integer', 'int', 'int4'],
  bigint: ['bigint', 'int8'],
  real: ['real', 'float4'],
  float: ['double precision', 'double', 'float', 'float8'],
  numeric: ['numeric', 'decimal', 'dec'],
  boolean: ['boolean', 'bool'],
  text: ['text'],
  varchar: ['character varying', 'varchar', 'char varying'],
  char: ['character', 'char', 'bpchar', 'nchar'],
  date: ['date'],
  time: ['time without time zone', 'time'],
  timestamp: ['timestamp without time zone', 'timestamp'],
  interval: ['interval'],
  bytea: ['bytea', 'blob'],
  tid: ['tid'],
};

const TYPES = new Map(
  Object.entries(SPELLINGS).flatMap(([name, spellings]) => spellings.map((spelling) => [spelling, name as TypeName])),
);

/** PostgreSQL's types that RookDB lacks, and what to use in their place. */
const UNSUPPORTED = new Map([
  ['timestamptz', 'TIMESTAMP, with times in UTC'],
  ['timestamp with time zone', 'TIMESTAMP, with times in UTC'],
  ['timetz', 'TIME'],
  ['time with time zone', 'TIME'],
  ['json', 'TEXT'],
  ['jsonb', 'TEXT'],
  ['xml', 'TEXT'],
  ['uuid', 'TEXT or CHAR(36)'],
  ['inet', 'TEXT'],
  ['money', 'NUMERIC(19, 2)'],
  ['bit', 'BOOLEAN or BYTEA'],
]);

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

/** The type for a lower-case name and the numbers in parentheses after it. */
export function resolveType(spelling: string, modifiers: readonly number[]): SqlType {
  const name = TYPES.get(spelling);
  if (!name) throw unknownType(spelling);
  if (modifiers.length === 0) return name === 'char' && spelling !== 'bpchar' ? { name, length: 1 } : { name };
  if (modifiers.length > (name === 'numeric' ? 2 : 1)) {
    throw sqlError('invalidParameterValue', `too many modifiers for type ${spelling}`);
  }
  const [first, scale = 0] = modifiers;
  if (name === 'varchar' || name === 'char') {
    return { name, length: checkModifier(first, 1, MAX_VALUE_BYTES, `length for type ${name}`) };
  }
  if (name === 'numeric') {
    const precision = checkModifier(first, 1, MAX_NUMERIC_PRECISION, 'NUMERIC precision');
    return { name, precision, scale: checkModifier(scale, 0, MAX_NUMERIC_PRECISION, 'NUMERIC scale') };
  }
  if (name === 'time' || name === 'timestamp') {
    return {
      name,
      precision: checkModifier(Math.min(first, FRACTION_DIGITS), 0, FRACTION_DIGITS, `${name} precision`),
    };
  }
  if (spelling === 'float') return checkModifier(first, 1, FLOAT_BITS, 'FLOAT precision') <= REAL_BITS ? REAL : FLOAT;
  if (name === 'interval') throw sqlError('featureNotSupported', 'a precision for INTERVAL is not supported');
  throw sqlError('syntaxError', `type modifier is not allowed for type "${spelling}"`);
}

function unknownType(spelling: string): Error {
  if (UNSUPPORTED.has(spelling)) {
    const hint = `use ${UNSUPPORTED.get(spelling)}`;
    return sqlError('featureNotSupported', `type ${spelling} is not supported`, { hint });
  }
  const hint = FOREIGN.has(spelling) ? `use ${FOREIGN.get(spelling)}` : didYouMean(spelling, TYPE_NAMES);
  return sqlError('undefinedObject', `type "${spelling}" does not exist`, { hint });
}

function checkModifier(value: number, minimum: number, maximum: number, what: string): number {
  if (Number.isInteger(value) && value >= minimum && value <= maximum) return value;
  throw sqlError('invalidParameterValue', `${what} must be between ${minimum} and ${maximum}`);
}

function modifiersOf({ length, precision, scale }: SqlType): string {
  const modifiers = [length, precision, scale].filter((modifier) => modifier !== undefined);
  return modifiers.length === 0 ? '' : `(${modifiers.join(',')})`;
}

/** The type as a column definition spells it, in a form that PostgreSQL reads too. */
export function typeToSql(type: SqlType): string {
  if (type.name === 'float') return 'DOUBLE PRECISION';
  if (type.name === 'unknown') return 'TEXT';
  if (type.name === 'char' && type.length === undefined) return 'BPCHAR';
  return type.name.toUpperCase() + modifiersOf(type);
}

/** Reads what `typeToSql` wrote. */
export function typeFromSql(text: string): SqlType {
  const [, name = text, modifiers] = /^([^(]+)\(([^)]+)\)$/.exec(text) ?? [];
  return resolveType(name.trim().toLowerCase(), modifiers?.split(',').map(Number) ?? []);
}

/** The type as PostgreSQL's messages and `information_schema` name it, without its length or precision. */
export function typeLabel(type: SqlType): string {
  return type.name === 'unknown' ? 'unknown' : SPELLINGS[type.name][0];
}

export function isIntegerType({ name }: SqlType): boolean {
  return name === 'int' || name === 'bigint' || name === 'smallint';
}

export function isNumericType(type: SqlType): boolean {
  return isIntegerType(type) || type.name === 'numeric' || type.name === 'float' || type.name === 'real';
}

export function isTextType({ name }: SqlType): boolean {
  return name === 'text' || name === 'varchar' || name === 'char';
}

const INTERNAL_NAMES: Partial<Record<TypeName, string>> = {
  smallint: 'int2',
  int: 'int4',
  bigint: 'int8',
  real: 'float4',
  float: 'float8',
  boolean: 'bool',
  char: 'bpchar',
};

/** The type's name in PostgreSQL's catalog, which is also the name of a column that is a cast to it. */
export function internalName({ name }: SqlType): string {
  return INTERNAL_NAMES[name] ?? name;
}
