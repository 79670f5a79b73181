/** PostgreSQL's text format: tab-separated fields with no quoting, backslash escapes, and `\N` for NULL. */
import { formatterFor } from '../types/format-value.js';
import type { Field } from '../types/sql-type.js';
import type { DelimitedOptions } from './delimited-format.js';
import { BACKSLASH } from './dialect.js';
import { type LineFormat, replaceInPieces } from './line-format.js';

export const TEXT_FORMAT_NULL = '\\N';

const LETTERS = 'bfnrtv';
const CONTROLS = '\b\f\n\r\t\v';
const NUMERIC_ESCAPE = /^(?:([0-7]{1,3})|x([\da-fA-F]{1,2}))/;
const LONGEST_ESCAPE = 3;

/** One character that could not be part of an escape. */
export function isTextDelimiter(delimiter: string): boolean {
  return /^[^\\.a-zN\d]$/.test(delimiter);
}

/** The bytes that a field stands for. Octal and hexadecimal escapes are bytes, so they may spell a UTF-8 sequence. */
export function unescapeText(field: Buffer): Buffer {
  const bytes = Buffer.allocUnsafe(field.length);
  let length = 0;
  for (let at = 0; at < field.length; at++) {
    if (field[at] !== BACKSLASH || at + 1 === field.length) {
      bytes[length++] = field[at];
      continue;
    }
    const next = String.fromCharCode(field[at + 1]);
    const number = /[0-7x]/.test(next)
      ? NUMERIC_ESCAPE.exec(field.toString('latin1', at + 1, at + 1 + LONGEST_ESCAPE))
      : null;
    bytes[length++] = number
      ? parseInt(number[1] ?? number[2], number[1] ? 8 : 16)
      : (CONTROLS[LETTERS.indexOf(next)] ?? next).charCodeAt(0);
    at += number?.[0].length ?? 1;
  }
  return bytes.subarray(0, length);
}

export function textFormat(fields: readonly Field[], options: DelimitedOptions): LineFormat {
  const { delimiter = '\t', nullText = TEXT_FORMAT_NULL } = options;
  // At the start of a file, a bare U+FEFF would be taken for a byte-order mark.
  const needsEscape = new RegExp(`[\\\\\\0${CONTROLS}\ufeff\\u{${delimiter.codePointAt(0)!.toString(16)}}]`, 'gu');
  const escape = (found: string) => `\\${found === '\0' ? '000' : (LETTERS[CONTROLS.indexOf(found)] ?? found)}`;
  const escaped = (text: string) => replaceInPieces(text, needsEscape, escape);
  const formatters = fields.map(({ type }) => formatterFor(type));
  return {
    opening: options.header ? `${fields.map(({ name }) => escaped(name)).join(delimiter)}\n` : '',
    line: (row) =>
      `${formatters.map((text, position) => (row[position] === null ? nullText : escaped(text(row[position])))).join(delimiter)}\n`,
  };
}
