/** JSON as the library hands it to a program. It is `JSON.parse`, but no whole number loses a digit. */
import { Decimal } from '../decimal.js';
import { type JsonTree, treeOf } from './json-tree.js';

/** A double holds every whole number that has fewer digits. */
const MANY_DIGITS = /\d{16}/;
const LONG_INTEGER = /^-?\d{16,}$/;

/** A whole number is a `bigint` only if a `number` would print as another, so what went in as a `number` stays one. */
function scalarValue(token: string): unknown {
  const value: unknown = JSON.parse(token);
  if (!LONG_INTEGER.test(token)) return value;
  return Number.isFinite(value) && String(Decimal.parse(String(value))) === token ? value : BigInt(token);
}

function valueOf(tree: JsonTree): unknown {
  if (typeof tree === 'string') return scalarValue(tree);
  if (Array.isArray(tree)) return tree.map(valueOf);
  return Object.fromEntries(tree.keys.map((key, i) => [JSON.parse(key) as string, valueOf(tree.values[i])]));
}

export function jsonToJavaScript(text: string): unknown {
  return MANY_DIGITS.test(text) ? valueOf(treeOf(text)) : JSON.parse(text);
}
