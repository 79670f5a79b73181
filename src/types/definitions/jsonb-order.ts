/**
 * The order of JSONB values, which is PostgreSQL's: null, strings, numbers, booleans, arrays, objects. A longer array or
 * object comes after a shorter one, and those of one length are compared part by part. In a sort key a value is its rank
 * in one byte, and then:
 *
 *   a string     its text                an array     its length as a 32-bit integer, then its elements
 *   a number     as a NUMERIC            an object    its length likewise, then each key's text and value
 */
import { Decimal } from '../decimal.js';
import { kindOf, tokensOf, unquoteJson } from '../json/json-text.js';
import { type JsonTree, scalarKey, treeOf } from '../json/json-tree.js';
import { SortKeyBuffer } from '../sort-key.js';
import { NUMERIC } from '../sql-type.js';
import { numericType } from './numeric-type.js';

/** PostgreSQL keeps a lone scalar as an array of one, so an empty array that is the whole value comes before even null. */
const RANK = { loneEmptyArray: 0, null: 1, string: 2, number: 3, false: 4, true: 5, array: 6, object: 7 };
const TRAILING_ZERO = /\.\d*0(?!\d)/;

function appendScalar(key: SortKeyBuffer, token: string): void {
  const kind = kindOf(token);
  key.appendByte(kind !== 'boolean' ? RANK[kind] : token === 'true' ? RANK.true : RANK.false);
  if (kind === 'string') key.appendText(unquoteJson(token));
  if (kind === 'number') numericType.sortableBytes(NUMERIC)(key, Decimal.parse(token));
}

function appendTree(key: SortKeyBuffer, tree: JsonTree): void {
  if (typeof tree === 'string') return appendScalar(key, tree);
  const isArray = Array.isArray(tree);
  const values = isArray ? tree : tree.values;
  key.appendByte(isArray ? RANK.array : RANK.object);
  key.appendInt32(values.length);
  for (let i = 0; i < values.length; i++) {
    if (!isArray) key.appendText(unquoteJson(tree.keys[i]));
    appendTree(key, values[i]);
  }
}

export function appendJsonb(key: SortKeyBuffer, text: string): void {
  if (text === '[]') key.appendByte(RANK.loneEmptyArray);
  else appendTree(key, treeOf(text));
}

/** Compares the two values' sort keys, so that the order is written down once. */
export function jsonbComparator(): (left: string, right: string) => number {
  let keys: SortKeyBuffer | undefined;
  return (left, right) => {
    if (left === right) return 0;
    keys ??= new SortKeyBuffer();
    keys.length = 0;
    appendJsonb(keys, left);
    const middle = keys.length;
    appendJsonb(keys, right);
    return keys.bytes.compare(keys.bytes, middle, keys.length, 0, middle);
  };
}

/** Equal values differ at most in the zeros that end their numbers. */
export function jsonbHashKey(text: string): string {
  if (!TRAILING_ZERO.test(text)) return text;
  let key = '';
  for (const token of tokensOf(text)) key += token === ',' || token === ':' ? `${token} ` : scalarKey(token);
  return key;
}
