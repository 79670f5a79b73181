/** Whether one JSONB value holds another (`@>`), or holds a key (`?`). */
import { elementsOf, fieldOf, kindOf, quoteJson } from '../../types/json/json-text.js';
import { type JsonTree, scalarKey, treeOf } from '../../types/json/json-tree.js';
import type { FunctionContext } from '../context.js';

/** Up to this many scalars are each looked for in turn. For more it pays to build a set. */
const FEW_SCALARS = 4;
const STEPS_PER_TICK = 2 ** 16;

let steps = 0;

function arrayContains(context: FunctionContext, whole: JsonTree[], part: JsonTree[]): boolean {
  const scalars = part.length > FEW_SCALARS && new Set(whole.filter((each) => typeof each === 'string').map(scalarKey));
  for (const wanted of part) {
    let found = scalars && typeof wanted === 'string' && scalars.has(scalarKey(wanted));
    if (!scalars || typeof wanted !== 'string')
      for (let i = 0; !found && i < whole.length; i++) found = treeContains(context, whole[i], wanted);
    if (!found) return false;
  }
  return true;
}

function treeContains(context: FunctionContext, whole: JsonTree, part: JsonTree): boolean {
  // Two long arrays of objects take quadratic time, so the statement has to stay open to being cancelled.
  if (++steps % STEPS_PER_TICK === 0) context.tick();
  if (typeof whole === 'string' || typeof part === 'string')
    return typeof whole === 'string' && typeof part === 'string' && scalarKey(whole) === scalarKey(part);
  if (Array.isArray(whole) || Array.isArray(part))
    return Array.isArray(whole) && Array.isArray(part) && arrayContains(context, whole, part);
  // Both objects have their keys in one order, so each is found after the last.
  for (let i = 0, at = 0; i < part.keys.length; i++) {
    at = whole.keys.indexOf(part.keys[i], at);
    if (at < 0 || !treeContains(context, whole.values[at], part.values[i])) return false;
  }
  return true;
}

/** The order and repetition of elements do not count. At the top alone, an array also contains each of its scalars. */
export function contains(context: FunctionContext, whole: string, part: string): boolean {
  const wanted = treeOf(part);
  if (kindOf(whole) === 'object' && typeof wanted !== 'string' && !Array.isArray(wanted)) {
    // Most rows fail a filter, and most of those can be told without building their tree.
    if (wanted.keys.length > 0 && !whole.includes(wanted.keys[0])) return false;
  }
  return treeContains(
    context,
    treeOf(whole),
    kindOf(whole) === 'array' && typeof wanted === 'string' ? [wanted] : wanted,
  );
}

/** Whether the text is a key of the object, a string in the array, or the string itself. */
export function hasKey(value: string, key: string): boolean {
  const kind = kindOf(value);
  if (kind === 'object') return fieldOf(value, key, true) !== null;
  const token = quoteJson(key);
  for (const element of kind === 'array' ? elementsOf(value) : [value]) if (element === token) return true;
  return false;
}
