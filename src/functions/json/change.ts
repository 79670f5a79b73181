/** Makes a JSONB value that differs from another in one place. Only the containers along the path are taken apart. */
import { type RookError, sqlError } from '../../types/error.js';
import { reserveHeap } from '../../types/heap-guard.js';
import {
  checkLimits,
  elementsOf,
  isScalar,
  jsonbArray,
  jsonbObject,
  kindOf,
  MAX_JSON_DEPTH,
  membersOf,
  nestedTooDeeply,
  quoteJson,
} from '../../types/json/json-text.js';
import { checkValueSize } from '../../types/text.js';
import { indexOf, type Path } from './path.js';

/**
 * What happens at the end of the path. `replace` needs a value to be there, and `set` adds it if it is not. `assign`,
 * for a subscript in UPDATE, also makes the missing containers on the way, and pads arrays with nulls.
 */
type Action = 'replace' | 'set' | 'assign' | 'insertBefore' | 'insertAfter' | 'delete';

interface Change {
  readonly path: Path;
  readonly action: Action;
  readonly value: string;
}

const invalid = (message: string, hint?: string): RookError => sqlError('invalidParameterValue', message, { hint });

/** The value as an element that comes after `count` nulls. */
function afterNulls(count: number, value: string): string {
  checkValueSize(count * 'null, '.length + value.length);
  return 'null, '.repeat(Math.max(count, 0)) + value;
}

/** What to add for the step at `level`, which found nothing. Undefined if the change adds nothing there. */
function addition({ path, action, value }: Change, level: number): string | undefined {
  if (action === 'replace' || action === 'delete' || (action !== 'assign' && level < path.length - 1)) return undefined;
  return (path.slice(level + 1) as string[]).reduceRight((inner, step) => {
    const index = indexOf(step);
    return index === undefined ? jsonbObject([[step, inner]]) : jsonbArray([afterNulls(index, inner)]);
  }, value);
}

function changeObject(object: string, key: string, change: Change, level: number): string {
  const members = new Map(membersOf(object));
  const old = members.get(key);
  const { action, path } = change;
  let value: string | undefined;
  if (old === undefined) value = addition(change, level);
  else if (level < path.length - 1) value = changeAt(old, change, level + 1);
  else if (action === 'insertBefore' || action === 'insertAfter')
    throw invalid('cannot replace existing key', 'use jsonb_set to replace the value of a key');
  else if (action !== 'delete') value = change.value;
  if (value === undefined) members.delete(key);
  else members.set(key, value);
  return jsonbObject(members);
}

function changeArray(array: string, step: string, change: Change, level: number): string {
  const { action, path, value } = change;
  const place = `path element at position ${level + 1}`;
  const written = indexOf(step);
  if (written === undefined) throw sqlError('invalidTextRepresentation', `${place} is not an integer: "${step}"`);
  const elements = [...elementsOf(array)];
  const index = written < 0 ? elements.length + written : written;
  if (index < 0 && action === 'assign') throw invalid(`${place} is out of range: ${written}`);
  if (index < 0 || index >= elements.length) {
    const added = addition(change, level);
    if (added === undefined) return array;
    if (index < 0) elements.unshift(added);
    else elements.push(action === 'assign' ? afterNulls(index - elements.length, added) : added);
  } else if (level < path.length - 1) elements[index] = changeAt(elements[index], change, level + 1);
  else if (action === 'delete') elements.splice(index, 1);
  else if (action === 'insertBefore') elements.splice(index, 0, value);
  else if (action === 'insertAfter') elements.splice(index + 1, 0, value);
  else elements[index] = value;
  return jsonbArray(elements);
}

function changeAt(text: string, change: Change, level: number): string {
  const step = change.path[level];
  if (step === null) throw sqlError('nullValueNotAllowed', `path element at position ${level + 1} is null`);
  reserveHeap(text.length);
  const kind = kindOf(text);
  if (kind === 'object') return changeObject(text, step, change, level);
  if (kind === 'array') return changeArray(text, step, change, level);
  if (change.action !== 'assign') return text;
  throw invalid('cannot replace existing key', 'the path leads through a scalar, which has no keys or elements');
}

export function changePath(text: string, path: Path, action: Exclude<Action, 'assign'>, value = 'null'): string {
  if (isScalar(text)) throw invalid(`cannot ${action === 'delete' ? 'delete' : 'set'} path in scalar`);
  const hasNothingToChange = (action === 'delete' || action === 'replace') && (text === '[]' || text === '{}');
  return path.length === 0 || hasNothingToChange ? text : checkLimits(changeAt(text, { path, action, value }, 0));
}

/** `SET text[first][second]... = value`. A NULL starts as an empty array if the first subscript is a number. */
export function assign(text: string | null, path: Path, value: string | null, startsWithIndex: boolean): string {
  if (path.includes(null)) throw sqlError('nullValueNotAllowed', 'jsonb subscript in assignment must not be null');
  if (path.length > MAX_JSON_DEPTH) throw nestedTooDeeply();
  const start = text ?? (startsWithIndex ? '[]' : '{}');
  return path.length === 0
    ? start
    : checkLimits(changeAt(start, { path, action: 'assign', value: value ?? 'null' }, 0));
}

/** Two objects are merged, and the second wins. Otherwise whatever is not an array counts as an array of one. */
export function concatenate(left: string, right: string): string {
  if (kindOf(left) === 'object' && kindOf(right) === 'object')
    return checkLimits(jsonbObject([...membersOf(left), ...membersOf(right)]));
  const insides = [left, right].map((side) => (kindOf(side) === 'array' ? side.slice(1, -1) : side));
  return checkLimits(jsonbArray(insides.filter((inside) => inside !== '')));
}

/** Removes those keys from an object, or those strings from an array. */
export function deleteKeys(text: string, keys: Path): string {
  if (isScalar(text)) throw invalid('cannot delete from scalar');
  const unwanted = new Set(keys.filter((key) => key !== null));
  if (kindOf(text) === 'object') return jsonbObject([...membersOf(text)].filter(([key]) => !unwanted.has(key)));
  const tokens = new Set(Array.from(unwanted, quoteJson));
  return jsonbArray([...elementsOf(text)].filter((element) => !tokens.has(element)));
}

export function deleteIndex(text: string, index: number): string {
  if (isScalar(text)) throw invalid('cannot delete from scalar');
  if (kindOf(text) === 'object') throw invalid('cannot delete from object using integer index');
  return changePath(text, [String(index)], 'delete');
}

/** `jsonb_set`, with a choice of what a NULL for the value means. */
export function setLax(
  text: string,
  path: Path,
  value: string | null,
  creates: boolean,
  treatment: string | null = 'use_json_null',
): string {
  if (treatment !== null && (value !== null || treatment === 'use_json_null'))
    return changePath(text, path, creates ? 'set' : 'replace', value ?? 'null');
  if (treatment === 'delete_key') return changePath(text, path, 'delete');
  if (treatment === 'return_target') return text;
  if (treatment === 'raise_exception') throw sqlError('nullValueNotAllowed', 'JSON value must not be null');
  throw invalid('null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"');
}
