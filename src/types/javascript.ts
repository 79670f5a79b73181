/** Values as they cross the library's boundary: results going out, and parameters coming in. */
import { isDate, isUint8Array } from 'node:util/types';
import { commonType } from './cast.js';
import { Decimal } from './decimal.js';
import { sqlError } from './error.js';
import { JAVASCRIPT_NUMBER } from './float.js';
import { UNZONED_INSTANT } from './instant.js';
import { fitsInteger, multiplyIntegers } from './integer.js';
import { definitionOf } from './registry.js';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  BYTEA,
  FLOAT,
  INT,
  JSONB,
  NUMERIC,
  settledType,
  type SqlType,
  UNKNOWN,
} from './sql-type.js';
import { isStructure, structureToJson } from './structured-parameter.js';
import { checkTextSize, checkValueSize } from './text.js';
import { checkTimestamp } from './timestamp.js';
import { typeToSql } from './type-names.js';
import { type Integer, toInteger, type Value } from './value.js';

interface TypedValue {
  value: Value;
  type: SqlType;
}

/** Converts values that are not NULL. Undefined when they go out as they are. */
export function toJavaScriptFor(type: SqlType): ((value: Value) => unknown) | undefined {
  return definitionOf(type).toJavaScript(type);
}

function fromInteger(value: Integer): TypedValue {
  if (fitsInteger(value, 'int')) return { value, type: INT };
  return fitsInteger(value, 'bigint') ? { value, type: BIGINT } : { value: new Decimal(value, 0), type: NUMERIC };
}

/** A prepared statement knows the types of its parameters by identity, so each is made once. */
const structureTypes = new Map<string, SqlType>();

/** Whether the arrays at each depth have one length, and those at the last depth hold only plain values. */
function isRectangular(array: readonly unknown[]): boolean {
  for (let items = array; items.some(isStructure); items = items.flat()) {
    const [first] = items;
    if (!Array.isArray(first) || first.length === 0) return false;
    if (!items.every((item) => Array.isArray(item) && item.length === first.length)) return false;
  }
  return true;
}

/** An array of values that have a type in common suggests an array of that type, and any other structure JSONB. */
function fromStructure(input: object): TypedValue {
  const types = new Set<SqlType>();
  const json = structureToJson(input, (scalar) => {
    if (scalar !== null) types.add(settledType(fromJavaScript(scalar).type));
  });
  const element = Array.isArray(input) && isRectangular(input) && commonType([...types]);
  const suggests = element ? arrayOf(element) : JSONB;
  const key = typeToSql(suggests);
  if (!structureTypes.has(key)) structureTypes.set(key, { name: 'unknown', suggests });
  return { value: checkTextSize(json), type: structureTypes.get(key)! };
}

/** Strings and null are UNKNOWN, like quoted literals, so that the place where they are used gives them a type. */
export function fromJavaScript(input: unknown): TypedValue {
  if (typeof input === 'number') {
    if (Number.isSafeInteger(input)) return fromInteger(input + 0);
    // NaN and the infinities are no decimals, and NUMERIC has no place for them.
    return { value: input, type: Number.isFinite(input) ? JAVASCRIPT_NUMBER : FLOAT };
  }
  if (typeof input === 'string') {
    if (input.isWellFormed()) return { value: checkTextSize(input), type: UNKNOWN };
    throw sqlError('characterNotInRepertoire', 'a parameter holds half of a surrogate pair, which UTF-8 cannot store');
  }
  if (input === null) return { value: null, type: UNKNOWN };
  if (typeof input === 'boolean') return { value: input, type: BOOLEAN };
  if (typeof input === 'bigint') return fromInteger(toInteger(input));
  // `instanceof` would refuse the objects of another realm, and test runners such as jest run each file in its own.
  if (isUint8Array(input)) {
    checkValueSize(input.length);
    return { value: new Uint8Array(input.buffer, input.byteOffset, input.length), type: BYTEA };
  }
  if (isDate(input)) {
    if (Number.isNaN(input.getTime())) throw sqlError('invalidDatetimeFormat', 'a parameter is an invalid Date');
    return { value: checkTimestamp(multiplyIntegers(input.getTime(), 1000)), type: UNZONED_INSTANT };
  }
  if (isStructure(input)) return fromStructure(input);
  const kind = input === undefined ? 'undefined' : `of type ${typeof input}`;
  throw sqlError('invalidParameterValue', `a parameter cannot be ${kind}`, {
    hint: 'pass a string, number, bigint, boolean, Date, Uint8Array, array, plain object or null',
  });
}
