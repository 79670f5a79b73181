/** Reads a JSON object as a row: each column takes the value of the key that has its name. */
import { SqlArray, tooManyDimensions } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { asText, elementsOf, kindOf, membersOf } from '../../types/json/json-text.js';
import { MAX_ARRAY_DIMENSIONS } from '../../types/limits.js';
import { parseValue } from '../../types/parse-value.js';
import type { Field, SqlType } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';

/** The first elements set the array's shape, which all the others must have too. */
function readArray(text: string, element: SqlType): SqlArray {
  const malformed = (hint: string) => sqlError('invalidTextRepresentation', 'malformed JSON array', { hint });
  const lengths: number[] = [];
  let level = [text];
  do {
    if (lengths.length === MAX_ARRAY_DIMENSIONS) throw tooManyDimensions(lengths.length + 1);
    if (level.some((part) => kindOf(part) !== 'array')) throw malformed('expected a JSON array');
    const arrays = level.map((part) => [...elementsOf(part)]);
    if (arrays.some(({ length }) => length !== arrays[0].length))
      throw malformed('the arrays of one dimension must have the same length');
    lengths.push(arrays[0].length);
    level = arrays.flat();
  } while (level.length > 0 && kindOf(level[0]) === 'array');
  return SqlArray.shaped(
    level.map((part) => readValue(part, element)),
    lengths,
  );
}

function readValue(text: string, type: SqlType): Value {
  if (text === 'null') return null;
  if (type.element && kindOf(text) !== 'string') return readArray(text, type.element);
  return parseValue(type.name === 'json' || type.name === 'jsonb' ? text : asText(text)!, type);
}

/** `detach` keeps a piece of the object's text from holding all of it in memory. */
export function recordReader(
  fields: readonly Field[],
  detach: (piece: string, object: string) => string | null,
): (object: string) => Row {
  return (object) => {
    if (kindOf(object) !== 'object') throw sqlError('invalidParameterValue', 'only a JSON object can become a row');
    const members = new Map(membersOf(object));
    return fields.map(({ name, type }) => readValue(detach(members.get(name) ?? 'null', object)!, type));
  };
}
