/** SQL values as JSON. Numbers, booleans, arrays and rows have JSON's own forms, and any other value is a string. */
import type { SqlArray } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { isUnzonedInstant, TIMESTAMPTZ } from '../../types/instant.js';
import { checkLimits, elementsOf, enclose, membersOf, quoteJson } from '../../types/json/json-text.js';
import { parseJsonb } from '../../types/json/parse-json.js';
import type { SqlType } from '../../types/sql-type.js';
import { isNumericType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import type { JsonTypeName } from './path.js';

type Writer = (value: Value) => string;

/** JSON has no NaN or Infinity, so those are strings. */
const NOT_FINITE = /^-?[IN]/;
/** The end of a timestamp whose offset is a whole number of hours. */
const OFFSET_IN_HOURS = /(:[\d.]+[+-]\d\d)( BC)?$/;

function holdsJson({ name }: SqlType): boolean {
  return name === 'json' || name === 'jsonb' || name === 'record';
}

/** The type's output, but a timestamp is in ISO 8601's form, with a `T` and with the minutes of its offset. */
function textWriterFor(type: SqlType): Writer {
  // `now()` is an instant here, also where it would be a TIMESTAMP as a column of a result.
  const format = formatterFor(isUnzonedInstant(type) ? TIMESTAMPTZ : type);
  if (!type.name.startsWith('timestamp')) return format;
  return (value) => format(value).replace(' ', 'T').replace(OFFSET_IN_HOURS, '$1:00$2');
}

function writerOfValues(type: SqlType, target: JsonTypeName): Writer {
  if (type.element) {
    const ofElement = jsonWriterFor(type.element, target);
    const join = (parts: string[]) => enclose('[]', parts, target === 'jsonb' ? ', ' : ',');
    return (array) => checkLimits((array as SqlArray).fold(ofElement, join));
  }
  const text = textWriterFor(type);
  if (holdsJson(type)) return target === 'json' || type.name === 'jsonb' ? text : (value) => parseJsonb(text(value));
  if (type.name === 'boolean') return text;
  if (!isNumericType(type)) return (value) => quoteJson(text(value));
  return (value) => {
    const number = text(value);
    if (NOT_FINITE.test(number)) return `"${number}"`;
    return target === 'jsonb' && (number.includes('e') || number === '-0') ? parseJsonb(number) : number;
  };
}

/** Writes the values of a type as the text of a JSON or a JSONB. NULL is `null`. */
export function jsonWriterFor(type: SqlType, target: JsonTypeName): Writer {
  const write = writerOfValues(type, target);
  return (value) => (value === null ? 'null' : write(value));
}

/** Writes the values of a type as keys, without quotes. */
export function keyWriterFor(type: SqlType, target: JsonTypeName): Writer {
  const text = textWriterFor(type);
  const isScalar = !type.element && !holdsJson(type);
  return (value) => {
    if (value === null)
      throw sqlError(
        target === 'json' ? 'nullValueNotAllowed' : 'invalidParameterValue',
        'null value not allowed for object key',
      );
    if (isScalar) return text(value);
    throw sqlError('invalidParameterValue', 'key value must be scalar, not array, composite, or json');
  };
}

/** Puts each element of an array, or each member of an object, on a line of its own. */
export function withLineFeeds(text: string): string {
  if (text.startsWith('[')) return enclose('[]', [...elementsOf(text)], ',\n ');
  const members = Array.from(membersOf(text), ([key, value]) => `${quoteJson(key)}:${value}`);
  return enclose('{}', members, ',\n ');
}
