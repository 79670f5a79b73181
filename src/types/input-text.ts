/** What the readers of all types share: which spaces they ignore, and how they show text that they refuse. */
import { type Condition, type RookError, sqlError } from './error.js';

const SHOWN_CHARACTERS = 200;

export function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

/** Drops ASCII white space from both ends. `String.trim` would also drop Unicode's. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** The text in quotes, for a message. A value may be 128 MiB long, and a message should not be. */
export function shown(text: string): string {
  return `"${text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS).toWellFormed()}...` : text}"`;
}

export function invalidInput(
  label: string,
  text: string,
  condition: Condition = 'invalidTextRepresentation',
): RookError {
  return sqlError(condition, `invalid input syntax for type ${label}: ${shown(text)}`);
}
