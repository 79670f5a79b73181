/** Rows as JSON objects: in one array, or one to a line. Numbers keep every digit. */
import type { SqlArray } from '../types/array.js';
import { formatterFor } from '../types/format-value.js';
import type { Field, SqlType } from '../types/sql-type.js';
import { isNumericType } from '../types/type-names.js';
import type { Value } from '../types/value.js';
import { distinctNames } from './column-names.js';
import type { LineFormat } from './line-format.js';

/** JSON has no NaN or Infinity, so those are strings. */
const NOT_FINITE = /^-?[IN]/;

/** JSON has its own booleans, numbers and arrays, and embeds JSON. A value of any other type is a string, of the text that its definition gives. */
function jsonFor(type: SqlType): (value: Value) => string {
  if (type.element) {
    const ofElement = jsonFor(type.element);
    return (array) =>
      (array as SqlArray).fold(
        (element) => (element === null ? 'null' : ofElement(element)),
        (parts) => `[${parts.join(',')}]`,
      );
  }
  const text = formatterFor(type);
  if (type.name === 'boolean' || type.name === 'jsonb') return text;
  // In valid JSON a line break is only white space, and NDJSON cannot have one.
  if (type.name === 'json') return (value) => text(value).replace(/[\r\n]/g, ' ');
  if (!isNumericType(type)) return (value) => JSON.stringify(text(value));
  return (value) => {
    const number = text(value);
    return NOT_FINITE.test(number) ? `"${number}"` : number;
  };
}

export function jsonFormat(format: 'json' | 'ndjson', fields: readonly Field[]): LineFormat {
  // A JSON reader keeps only one of two equal keys.
  const names = distinctNames(
    fields.map(({ name }) => name),
    (name) => name,
  );
  const keys = names.map((name, position) => `${position > 0 ? ',' : ''}${JSON.stringify(name)}:`);
  const values = fields.map(({ type }) => jsonFor(type));
  let isFirst = true;
  return {
    opening: format === 'json' ? '[' : '',
    line(row) {
      let object = '{';
      for (let position = 0; position < keys.length; position++) {
        object += keys[position] + (row[position] === null ? 'null' : values[position](row[position]));
      }
      if (format === 'ndjson') return `${object}}\n`;
      const before = isFirst ? '' : ',\n';
      isFirst = false;
      return `${before}${object}}`;
    },
    closing: () => (format === 'json' ? ']\n' : ''),
  };
}
