/** Text is measured in code points, as PostgreSQL counts characters, and not in JavaScript's UTF-16 units. */
import { type RookError, sqlError } from './error.js';
import { reserveHeap } from './heap-guard.js';
import { MAX_VALUE_BYTES } from './limits.js';
import type { SqlType } from './sql-type.js';

const SURROGATE = /[\ud800-\udfff]/;
const FIRST_SURROGATE = 0xd800;
const PAST_SURROGATES = 0xe000;
const SPACE = 0x20;
const MAX_BYTES_PER_UNIT = 3;
const LARGE_VALUE_BYTES = 2 ** 20;

function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let i = 0; i < text.length; i += isHighSurrogate(text.charCodeAt(i)) ? 2 : 1) count++;
  return count;
}

/** The UTF-16 offset that lies `count` characters after `start`, or the end of the text. */
export function skipCharacters(text: string, start: number, count: number): number {
  let offset = start;
  for (let left = count; left > 0 && offset < text.length; left--) {
    offset += isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1;
  }
  return offset;
}

/** Orders text by code point, which is also the order of the UTF-8 bytes. */
export function compareText(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let i = 0; i < shared; i++) {
    const leftUnit = left.charCodeAt(i);
    const rightUnit = right.charCodeAt(i);
    if (leftUnit === rightUnit) continue;
    if (leftUnit < FIRST_SURROGATE || rightUnit < FIRST_SURROGATE) return leftUnit - rightUnit;
    // Surrogates stand for code points above all others, although their units are not the highest.
    const leftIsSurrogate = leftUnit < PAST_SURROGATES;
    if (leftIsSurrogate === rightUnit < PAST_SURROGATES) return leftUnit - rightUnit;
    return leftIsSurrogate ? 1 : -1;
  }
  return left.length - right.length;
}

/** A CHAR value without its padding. */
export function trimPadding(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === SPACE) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** Fits text to VARCHAR(n) or CHAR(n). What is too long is refused, unless a CAST asked for it to be `cut`. */
export function fitText(text: string, type: SqlType, cut: boolean): string {
  const { length } = type;
  const padded = type.name === 'char';
  if (length === undefined || (!padded && text.length <= length)) return text;
  const count = characterCount(text);
  if (count <= length) return padded ? text + ' '.repeat(length - count) : text;
  const end = skipCharacters(text, 0, length);
  if (cut || (padded && trimPadding(text).length <= end)) return text.slice(0, end);
  const label = padded ? 'character' : 'character varying';
  throw sqlError('stringDataRightTruncation', `value too long for type ${label}(${length})`);
}

function valueTooLarge(): RookError {
  return sqlError('programLimitExceeded', `value exceeds the limit of ${MAX_VALUE_BYTES / 2 ** 20} MiB`);
}

/** Call before building a value of `bytes` bytes, or of at least that many. */
export function checkValueSize(bytes: number): void {
  if (bytes > MAX_VALUE_BYTES) throw valueTooLarge();
  if (bytes > LARGE_VALUE_BYTES) reserveHeap(bytes);
}

/** Returns the text if its UTF-8 is within the limit for one value. */
export function checkTextSize(text: string): string {
  if (text.length * MAX_BYTES_PER_UNIT <= MAX_VALUE_BYTES) return text;
  checkValueSize(text.length);
  checkValueSize(Buffer.byteLength(text));
  return text;
}
