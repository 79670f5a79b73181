/** SMALLINT, INT and BIGINT. A value is an `Integer`, which for the first two is always a number. */
import { sqlError } from '../error.js';
import { invalidInput, shown, trimSpace } from '../input-text.js';
import { fitsInteger, INTEGER_RANGES, type IntegerTypeName } from '../integer.js';
import { castBetweenNumbers } from './number-casts.js';
import { compareNatively, defineType, named, type TypeDefinition } from '../type-definition.js';
import { type Integer, toInteger } from '../value.js';

const SHORT_INTEGER = /^-?\d{1,15}$/;
const ANY_INTEGER = /^([+-]?)(\d[\d_]*|0x[\da-f_]+|0o[0-7_]+|0b[01_]+)$/i;
/** More digits than this overflow 64 bits in any base. */
const MAX_INTEGER_DIGITS = 80;

function parseInteger(text: string, type: IntegerTypeName): Integer {
  const value = SHORT_INTEGER.test(text) ? Number(text) + 0 : parseAnyInteger(text, type);
  if (value !== undefined && fitsInteger(value, type)) return value;
  throw sqlError(
    'numericValueOutOfRange',
    `value ${shown(text)} is out of range for type ${INTEGER_RANGES[type].label}`,
  );
}

/** Undefined when the number is too long to be worth reading. */
function parseAnyInteger(text: string, type: IntegerTypeName): Integer | undefined {
  const match = ANY_INTEGER.exec(trimSpace(text));
  if (!match || /__|_$/.test(match[2])) throw invalidInput(INTEGER_RANGES[type].label, text);
  const digits = match[2].replaceAll('_', '').replace(/^0+(?=\d)/, '');
  if (digits.length > MAX_INTEGER_DIGITS) return undefined;
  return toInteger(match[1] === '-' ? -BigInt(digits) : BigInt(digits));
}

type OrderAndStorage = Pick<TypeDefinition<Integer>, 'comparator' | 'hashKey' | 'sortableBytes' | 'comparesAs'> & {
  readonly storage: () => { as: 'i16' | 'i32' | 'i64' };
};

/** The order and storage of any type whose values are 64-bit integers, such as BIGINT and TIMESTAMP. */
export const AS_INT64: OrderAndStorage = {
  comparator: () => compareNatively,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => key.appendInt64(value),
  storage: () => ({ as: 'i64' }),
  comparesAs: 'integer',
};

/** The order and storage of any type whose values are 32-bit integers, such as INT and DATE. */
export const AS_INT32: OrderAndStorage = {
  ...AS_INT64,
  sortableBytes: () => (key, value) => key.appendInt32(value as number),
  storage: () => ({ as: 'i32' }),
  comparesAs: 'int32',
};

const AS_INT16: OrderAndStorage = {
  ...AS_INT32,
  sortableBytes: () => (key, value) => key.appendInt16(value as number),
  storage: () => ({ as: 'i16' }),
};

function integerType(name: IntegerTypeName, internalName: string, width: OrderAndStorage): TypeDefinition {
  const { label } = INTEGER_RANGES[name];
  return defineType<Integer>({
    ...width,
    spellings: [...new Set([label, name, internalName])],
    names: named(label, internalName, name.toUpperCase()),
    modifiers: null,
    category: 'number',
    isPreferred: false,
    cast: castBetweenNumbers,
    parse: (text) => parseInteger(text, name),
    formatter: () => String,
    isBareLiteral: () => true,
    toJavaScript: () => undefined,
    formatVersion: 1,
    hasPlainOutput: true,
  });
}

export const smallintType = integerType('smallint', 'int2', AS_INT16);
export const intType = integerType('int', 'int4', AS_INT32);
export const bigintType = integerType('bigint', 'int8', AS_INT64);
