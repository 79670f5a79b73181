/** Makes arrays and objects out of SQL values. For the JSON type, the spacing is that of PostgreSQL's same function. */
import { sqlError } from '../../types/error.js';
import { checkLimits, enclose, jsonbArray, jsonbObject, type Member, quoteJson } from '../../types/json/json-text.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { JsonTypeName } from './path.js';
import { jsonWriterFor, keyWriterFor } from './to-json.js';

export function arrayOf(type: JsonTypeName, elements: readonly string[]): string {
  return checkLimits(type === 'jsonb' ? jsonbArray(elements) : enclose('[]', elements, ', '));
}

export function objectOf(type: JsonTypeName, members: readonly Member[]): string {
  if (type === 'jsonb') return checkLimits(jsonbObject(members));
  const written = members.map(([key, value]) => `${quoteJson(key)} : ${value}`);
  return checkLimits(enclose('{}', written, ', '));
}

export function arrayBuilder(type: JsonTypeName, types: readonly SqlType[]): (...values: Value[]) => string {
  const writers = types.map((each) => jsonWriterFor(each, type));
  return (...values) =>
    arrayOf(
      type,
      values.map((value, i) => writers[i](value)),
    );
}

export function objectBuilder(type: JsonTypeName, types: readonly SqlType[]): (...values: Value[]) => string {
  const writers = types.map((each, i) => (i % 2 === 0 ? keyWriterFor(each, type) : jsonWriterFor(each, type)));
  return (...values) => {
    if (values.length % 2 === 1) {
      const hint = `the arguments of ${type}_build_object are keys and values in turn`;
      throw sqlError('invalidParameterValue', 'argument list must have even number of elements', { hint });
    }
    const members: Member[] = [];
    for (let i = 0; i < values.length; i += 2) members.push([writers[i](values[i]), writers[i + 1](values[i + 1])]);
    return objectOf(type, members);
  };
}

/** Takes the values of a row's columns, and gives the `record` that holds them. */
export function recordBuilder(names: readonly string[], types: readonly SqlType[]): (...values: Value[]) => string {
  const keys = names.map((name) => `${quoteJson(name)}:`);
  const writers = types.map((type) => jsonWriterFor(type, 'json'));
  return (...values) => {
    const members = values.map((value, i) => keys[i] + writers[i](value));
    return checkLimits(enclose('{}', members, ','));
  };
}

/** The object of `json_object`, whose values are all strings. */
export function objectOfTexts(type: JsonTypeName, keys: readonly Value[], values: readonly Value[]): string {
  if (keys.includes(null)) throw sqlError('nullValueNotAllowed', 'null value not allowed for object key');
  const written = (value: Value) => (value === null ? 'null' : quoteJson(value as string));
  return objectOf(
    type,
    keys.map((key, i) => [key as string, written(values[i])]),
  );
}
