/**
 * Takes apart and puts together JSON text that is known to be valid. A value of either JSON type is its text, and any
 * part of a JSONB's text is again in JSONB's form, so finding a field is a scan that skips the others and builds nothing.
 */
import { type RookError, sqlError } from '../error.js';
import { noteAllocation } from '../heap-guard.js';
import { checkTextSize, checkValueSize, compareText } from '../text.js';

/** Arrays and objects inside one another. Every value is held to it, so code may recurse once for each level. */
export const MAX_JSON_DEPTH = 1000;
/** About what one element or member takes in memory while a value is worked on. */
export const BYTES_PER_PART = 64;

export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';
/** A key without its quotes and escapes, and the text of its value. */
export type Member = readonly [key: string, value: string];

export const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

const opens = (code: number) => code === OPEN_ARRAY || code === OPEN_OBJECT;
const closes = (code: number) => code === CLOSE_ARRAY || code === CLOSE_OBJECT;
const isSpace = (code: number) => code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09;
const isPunctuation = (code: number) => code === COMMA || code === COLON || opens(code) || closes(code);

export function skipSpace(text: string, at: number): number {
  while (isSpace(text.charCodeAt(at))) at++;
  return at;
}

function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(quote - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}

/** Where the string, number, word or punctuation mark at `start` ends. */
export function endOfToken(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === QUOTE) return endOfString(text, start);
  let at = start + 1;
  if (isPunctuation(first)) return at;
  while (at < text.length && !isPunctuation(text.charCodeAt(at)) && !isSpace(text.charCodeAt(at))) at++;
  return at;
}

export function* tokensOf(text: string): Generator<string> {
  for (let at = skipSpace(text, 0), end; at < text.length; at = skipSpace(text, end)) {
    end = endOfToken(text, at);
    yield text.slice(at, end);
  }
}

export function nestedTooDeeply(): RookError {
  return sqlError('statementTooComplex', `JSON is nested past the limit of ${MAX_JSON_DEPTH}`);
}

function endOfValue(text: string, start: number): number {
  if (!opens(text.charCodeAt(start))) return endOfToken(text, start);
  for (let at = start, depth = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at) - 1;
    else if (closes(code) && --depth === 0) return at + 1;
    else if (opens(code) && ++depth > MAX_JSON_DEPTH) throw nestedTooDeeply();
  }
  return text.length;
}

/** Returns a value that was put together from others, if it is within the limits of size and depth. */
export function checkLimits(text: string): string {
  checkTextSize(text);
  if (text.length > 2 * MAX_JSON_DEPTH) endOfValue(text, skipSpace(text, 0));
  return text;
}

const KINDS: Readonly<Record<string, JsonKind | undefined>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
};

export function kindOf(text: string): JsonKind {
  return KINDS[text[skipSpace(text, 0)]] ?? 'number';
}

export function isScalar(text: string): boolean {
  return !opens(text.charCodeAt(skipSpace(text, 0)));
}

/** JavaScript escapes the same characters as PostgreSQL does, in the same way. */
export function quoteJson(text: string): string {
  checkValueSize(text.length);
  if (text.length > MAX_QUOTED_AT_ONCE) checkValueSize(escapedLength(text));
  return JSON.stringify(text);
}

/** Escapes can make a text six times as long, which past this length is more than a JavaScript string holds. */
const MAX_QUOTED_AT_ONCE = 2 ** 24;

function escapedLength(text: string): number {
  let length = 0;
  for (let at = 0; at < text.length; at += MAX_QUOTED_AT_ONCE)
    length += JSON.stringify(text.slice(at, at + MAX_QUOTED_AT_ONCE)).length;
  return length;
}

/** The text that a JSON string stands for. Escapes can spell what no text can hold. */
export function unquoteJson(token: string): string {
  if (!token.includes('\\')) return token.slice(1, -1);
  const text = JSON.parse(token) as string;
  if (text.includes('\0')) {
    const hint = '\\u0000 cannot be converted to text';
    throw sqlError('untranslatableCharacter', 'unsupported Unicode escape sequence', { hint });
  }
  if (text.isWellFormed()) return text;
  const hint = 'a Unicode high surrogate must be followed by a low surrogate';
  throw sqlError('invalidTextRepresentation', 'invalid input syntax for type json', { hint });
}

/** A value as `->>` gives it: a string without its quotes, NULL for null, and anything else as it is written. */
export function asText(text: string | null): string | null {
  if (text === null || text === 'null') return null;
  return text.charCodeAt(0) === QUOTE ? unquoteJson(text) : text;
}

/** Steps through what lies directly inside an array or an object. In an object, keys and values take turns. */
class Parts {
  private start = 0;
  private end: number;

  constructor(private readonly container: string) {
    this.end = skipSpace(container, 0);
  }

  next(): boolean {
    const { container } = this;
    // The mark before a part is the opening bracket, a comma or a colon.
    const mark = skipSpace(container, this.end);
    this.start = skipSpace(container, mark + 1);
    if (this.start >= container.length || closes(container.charCodeAt(this.start))) return false;
    this.end = endOfValue(container, this.start);
    return true;
  }

  text(): string {
    return this.container.slice(this.start, this.end);
  }
}

export function* elementsOf(array: string): Generator<string> {
  for (const parts = new Parts(array); parts.next(); noteAllocation(BYTES_PER_PART)) yield parts.text();
}

export function* membersOf(object: string): Generator<Member> {
  for (const parts = new Parts(object); parts.next(); noteAllocation(BYTES_PER_PART)) {
    const key = unquoteJson(parts.text());
    parts.next();
    yield [key, parts.text()];
  }
}

export function lengthOf(array: string): number {
  let length = 0;
  for (const parts = new Parts(array); parts.next();) length++;
  return length;
}

/** An object's value for a key. JSON may repeat a key, and then the last counts; JSONB `hasUniqueKeys`. */
export function fieldOf(text: string, key: string, hasUniqueKeys: boolean): string | null {
  if (kindOf(text) !== 'object') return null;
  let found: string | null = null;
  for (const parts = new Parts(text); parts.next();) {
    const matches = unquoteJson(parts.text()) === key;
    parts.next();
    if (!matches) continue;
    found = parts.text();
    if (hasUniqueKeys) break;
  }
  return found;
}

/** An array's element, counted from 0, or from the end if the index is negative. */
export function elementAt(text: string, index: number): string | null {
  if (kindOf(text) !== 'array') return null;
  let remaining = index < 0 ? lengthOf(text) + index : index;
  for (const parts = new Parts(text); remaining >= 0 && parts.next(); remaining--)
    if (remaining === 0) return parts.text();
  return null;
}

/** Joins the parts between two brackets, after making sure that the result is not too long to be built. */
export function enclose(brackets: '[]' | '{}', parts: readonly string[], separator: string): string {
  checkValueSize(parts.reduce((length, part) => length + part.length + separator.length, 0));
  return brackets[0] + parts.join(separator) + brackets[1];
}

export function jsonbArray(elements: readonly string[]): string {
  return enclose('[]', elements, ', ');
}

/** JSONB keeps the last value of each key, and orders keys by their length in bytes, and then by those bytes. */
export function jsonbObject(members: Iterable<Member>): string {
  const sorted = Array.from(new Map(members), ([key, value]) => ({ key, value, size: Buffer.byteLength(key) })).sort(
    (left, right) => left.size - right.size || compareText(left.key, right.key),
  );
  return enclose(
    '{}',
    sorted.map(({ key, value }) => `${quoteJson(key)}: ${value}`),
    ', ',
  );
}
