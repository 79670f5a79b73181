/** PostgreSQL's text format: tab-separated fields with no quoting, backslash escapes, and `\N` for NULL. */
import { formatterFor } from '../types/format-value.js';
import type { Field } from '../types/sql-type.js';
import type { DelimitedOptions } from './delimited-format.js';
import type { LineFormat } from './line-format.js';

export const TEXT_FORMAT_NULL = '\\N';

const LETTERS = 'bfnrtv';
const CONTROLS = '\b\f\n\r\t\v';
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|([^]))/g;

/** The bytes that a field stands for. Octal and hexadecimal escapes are bytes, so they may spell a UTF-8 sequence. */
export function unescapeText(field: Buffer): Buffer {
  const text = field.toString('latin1').replace(ESCAPE, (_, octal?: string, hex?: string, other = '') => {
    if (octal !== undefined) return String.fromCharCode(parseInt(octal, 8) & 0xff);
    return hex !== undefined ? String.fromCharCode(parseInt(hex, 16)) : (CONTROLS[LETTERS.indexOf(other)] ?? other);
  });
  return Buffer.from(text, 'latin1');
}

export function textFormat(fields: readonly Field[], options: DelimitedOptions): LineFormat {
  const { delimiter = '\t', nullText = TEXT_FORMAT_NULL } = options;
  const escaped = (text: string) => {
    const plain = text
      .replace(/[\\\b\f\n\r\t\v]/g, (found) => `\\${LETTERS[CONTROLS.indexOf(found)] ?? found}`)
      .replaceAll('\0', '\\000');
    return plain.includes(delimiter) ? plain.split(delimiter).join(`\\${delimiter}`) : plain;
  };
  const formatters = fields.map(({ type }) => formatterFor(type));
  return {
    opening: options.header ? `${fields.map(({ name }) => escaped(name)).join(delimiter)}\n` : '',
    line: (row) =>
      `${formatters.map((text, position) => (row[position] === null ? nullText : escaped(text(row[position])))).join(delimiter)}\n`,
  };
}
