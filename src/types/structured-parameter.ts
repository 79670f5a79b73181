/**
 * A parameter that is a JavaScript array or a plain object. Only its place can tell whether `[1, 2]` is meant as an
 * SQL array or as JSON. So it travels as JSON text, of a type that is still UNKNOWN, and is read when the place is known.
 */
import { isDate, isUint8Array } from 'node:util/types';
import { quoteElement, sizeCounter } from './array-text.js';
import { formatBytea } from './bytea.js';
import { sqlError } from './error.js';

const MAX_DEPTH = 1000;

/** A class's instance is no plain object. The test does not name `Object.prototype`, of which each realm has its own. */
export function isStructure(input: unknown): input is object {
  if (typeof input !== 'object' || input === null) return false;
  const prototype: unknown = Object.getPrototypeOf(input);
  return Array.isArray(input) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * As `JSON.stringify`, but nothing is lost on the way: a bigint keeps its digits, bytes are BYTEA's text, NaN and the
 * infinities are strings, and what has no JSON, such as a Map, is refused. `checkScalar` throws for such a value.
 */
export function structureToJson(structure: object, checkScalar: (input: unknown) => void): string {
  const counted = sizeCounter();
  const scalarToJson = (input: unknown) => {
    checkScalar(input);
    if (isUint8Array(input)) return JSON.stringify(formatBytea(input));
    if (typeof input === 'number' && !Number.isFinite(input)) return `"${input}"`;
    return typeof input === 'bigint' ? String(input) : JSON.stringify(input);
  };
  const toJson = (given: unknown, depth: number): string => {
    const { toJSON } = (isDate(given) || isUint8Array(given) ? {} : (given ?? {})) as { toJSON?: unknown };
    const input: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
    if (!isStructure(input)) return counted(scalarToJson(input ?? null));
    if (depth === MAX_DEPTH)
      throw sqlError('programLimitExceeded', `a parameter holds itself, or is nested more than ${MAX_DEPTH} deep`);
    counted('');
    if (Array.isArray(input)) return `[${Array.from(input, (item) => toJson(item, depth + 1)).join(',')}]`;
    const members = Object.entries(input).filter(([, value]) => value !== undefined);
    return `{${members.map(([key, value]) => `${toJson(key, depth)}:${toJson(value, depth + 1)}`).join(',')}}`;
  };
  return toJson(structure, 0);
}

/** The offset after the string or object that starts at `start`. */
function endOfElement(json: string, start: number): number {
  let [at, depth] = [start, 0];
  do {
    const character = json[at++];
    if (character === '{') depth++;
    else if (character === '}') depth--;
    else if (character === '"') {
      while (json[at] !== '"') at += json[at] === '\\' ? 2 : 1;
      at++;
    }
  } while (depth > 0);
  return at;
}

/** Rewrites what `structureToJson` wrote as an array's text. An object in it is one element, whose text is its JSON. */
export function jsonToArrayText(json: string): string {
  if (json[0] !== '[') throw sqlError('invalidParameterValue', 'a parameter is an object where an array is needed');
  const marks = /[[\]{"]/g;
  const pieces: string[] = [];
  let copied = 0;
  for (let match = marks.exec(json); match; match = marks.exec(json)) {
    const { 0: mark, index } = match;
    pieces.push(json.slice(copied, index));
    if (mark === '[' || mark === ']') pieces.push(mark === '[' ? '{' : '}');
    else {
      const element = json.slice(index, (marks.lastIndex = endOfElement(json, index)));
      pieces.push(quoteElement(mark === '"' ? (JSON.parse(element) as string) : element));
    }
    copied = marks.lastIndex;
  }
  return pieces.join('');
}
