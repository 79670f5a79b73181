/** PostgreSQL's text format has no quoting: it has backslash escapes, and `\N` for NULL. */
import { BACKSLASH } from '../dialect.js';

export const TEXT_FORMAT_NULL = '\\N';

export const LETTERS = 'bfnrtv';
export const CONTROLS = '\b\f\n\r\t\v';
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
