/** The operators and scalar functions of JSON and JSONB, as entries of the function table. */
import type { SqlArray } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { asText, checkLimits, elementAt, fieldOf, isScalar, kindOf, lengthOf } from '../../types/json/json-text.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { FunctionContext } from '../context.js';
import { define, overload, polymorphic, type ScalarOverload } from '../definition.js';
import { arrayBuilder, objectBuilder, objectOfTexts } from './build.js';
import { assign, changePath, concatenate, deleteIndex, deleteKeys, setLax } from './change.js';
import { contains, hasKey } from './containment.js';
import { JSON_TYPES, type JsonTypeName, type Path, valueAt } from './path.js';
import { pretty, stripNulls } from './rewrite.js';
import { jsonWriterFor, withLineFeeds } from './to-json.js';

const MAY_BE_NULL = { mayBeNull: true };
const TAKES_NULLS = { takesNulls: true };
const USES_CONTEXT = { usesContext: true };

const wrongShape = (message = 'wrong number of array subscripts') => sqlError('arraySubscriptError', message);
const textsOf = (array: SqlArray) => array.elements as Path;
const keysOf = (array: SqlArray) => textsOf(array).filter((key) => key !== null);

function flatTextsOf(array: SqlArray): Path {
  if (array.dimensions > 1) throw wrongShape();
  return textsOf(array);
}

/** An overload that finds a part of a value, and gives it as JSON or as text. */
function finding<Args extends unknown[]>(
  type: JsonTypeName,
  parameters: string,
  gives: 'value' | 'text',
  find: (text: string, ...args: Args) => string | null,
): ScalarOverload {
  const run = gives === 'value' ? find : (text: string, ...args: Args) => asText(find(text, ...args));
  const signature = `${type}, ${parameters} -> ${gives === 'value' ? type : 'text'}`;
  return overload(signature, run as (...args: unknown[]) => Value, MAY_BE_NULL);
}

/** To `->` alone, a JSONB scalar is an array of one, as in PostgreSQL. */
const jsonbElementAt = (text: string, index: number) => elementAt(isScalar(text) ? `[${text}]` : text, index);

const byKeyOrIndex = (gives: 'value' | 'text') =>
  JSON_TYPES.flatMap((type) => [
    finding(type, 'text', gives, (text, key: string) => fieldOf(text, key, type === 'jsonb')),
    finding(type, 'int', gives, type === 'jsonb' ? jsonbElementAt : elementAt),
  ]);

const byPath = (gives: 'value' | 'text') =>
  JSON_TYPES.map((type) =>
    finding(type, 'text[]', gives, (text, path: SqlArray) => valueAt(text, textsOf(path), type)),
  );

function arrayLength(text: string): number {
  if (kindOf(text) === 'array') return lengthOf(text);
  throw sqlError('invalidParameterValue', `cannot get array length of a ${isScalar(text) ? 'scalar' : 'non-array'}`);
}

function objectOfPairs(type: JsonTypeName, { dimensions, lengths, elements }: SqlArray): string {
  if (dimensions > 2) throw wrongShape();
  if (dimensions === 2 && lengths[1] !== 2) throw wrongShape('array must have two columns');
  if (elements.length % 2 === 1) throw wrongShape('array must have even number of elements');
  const [keys, values] = [0, 1].map((column) => elements.filter((_, i) => i % 2 === column));
  return objectOfTexts(type, keys, values);
}

function objectOfLists(type: JsonTypeName, keys: SqlArray, values: SqlArray): string {
  if (keys.elements.length !== values.elements.length) throw wrongShape('mismatched array dimensions');
  return objectOfTexts(type, flatTextsOf(keys), flatTextsOf(values));
}

/** The text of an instant depends on the session's time zone, so a call that writes one is not worked out ahead. */
function writing(
  signature: string,
  implement: (types: readonly SqlType[]) => (...values: never[]) => Value,
  options?: typeof TAKES_NULLS,
): ScalarOverload {
  const isZoned = (type: SqlType) => (type.element ?? type).name === 'timestamptz';
  return {
    signature,
    bind: (types) => ({ run: implement(types), volatility: types.some(isZoned) ? 'stable' : undefined, ...options }),
  };
}

function toJson([type]: readonly SqlType[], target: JsonTypeName) {
  const write = jsonWriterFor(type, target);
  return (value: Value, onLines = false) => checkLimits(onLines ? withLineFeeds(write(value)) : write(value));
}

const functionsOf = (type: JsonTypeName) => [
  define(
    `to_${type}`,
    'Any value, or a whole row, as JSON.',
    `to_${type}(ARRAY[1.50, NULL])`,
    writing(`any -> ${type}`, (types) => toJson(types, type)),
  ),
  define(
    `${type}_build_array`,
    'An array of the arguments.',
    `${type}_build_array(1, 'two', NULL)`,
    ...['', 'any...'].map((args) => writing(`${args} -> ${type}`, (types) => arrayBuilder(type, types), TAKES_NULLS)),
  ),
  define(
    `${type}_build_object`,
    'An object of the arguments, which are keys and values in turn.',
    `${type}_build_object('name', 'rook', 'id', 1)`,
    ...['', 'any...'].map((args) => writing(`${args} -> ${type}`, (types) => objectBuilder(type, types), TAKES_NULLS)),
  ),
  define(
    `${type}_object`,
    'An object of strings, from keys and values in turn, from pairs, or from an array of each.',
    `${type}_object('{a,b}', '{1,2}')`,
    overload(`text[] -> ${type}`, (pairs: SqlArray) => objectOfPairs(type, pairs)),
    overload(`text[], text[] -> ${type}`, (keys: SqlArray, values: SqlArray) => objectOfLists(type, keys, values)),
  ),
  define(
    `${type}_extract_path`,
    'The value at the path that the further arguments spell.',
    `${type}_extract_path('{"a": ["x"]}', 'a', '0')`,
    finding(type, 'text...', 'value', (text, ...path: string[]) => valueAt(text, path, type)),
  ),
  define(
    `${type}_extract_path_text`,
    'The value at the path that the further arguments spell, as text.',
    `${type}_extract_path_text('{"a": ["x"]}', 'a', '0')`,
    finding(type, 'text...', 'text', (text, ...path: string[]) => valueAt(text, path, type)),
  ),
  define(
    `${type}_typeof`,
    'The kind of value: object, array, string, number, boolean or null.',
    `${type}_typeof('[1]')`,
    overload(`${type} -> text`, kindOf),
  ),
  define(
    `${type}_array_length`,
    'The number of elements in an array.',
    `${type}_array_length('[1, [2, 3]]')`,
    overload(`${type} -> int`, arrayLength),
  ),
  define(
    `${type}_strip_nulls`,
    'The value without the members that are null, at any depth. Arrays keep their nulls.',
    `${type}_strip_nulls('{"a": null, "b": [null]}')`,
    overload(`${type} -> ${type}`, (text: string) => stripNulls(text, type)),
  ),
];

const lookups = () => [
  define('->', 'The value of a key, or an element.', `'{"a": [1]}'::jsonb -> 'a'`, ...byKeyOrIndex('value')),
  define('->>', 'The value of a key, or an element, as text.', `'["x", "y"]'::jsonb ->> -1`, ...byKeyOrIndex('text')),
  define('#>', 'The value at a path.', `'{"a": ["x"]}'::jsonb #> '{a,0}'`, ...byPath('value')),
  define('#>>', 'The value at a path, as text.', `'{"a": ["x"]}'::jsonb #>> '{a,0}'`, ...byPath('text')),
  define(
    'subscript',
    'What `value[key]` calls.',
    `subscript('{"a": 1}'::jsonb, 'a')`,
    ...['text', 'int'].map((key) =>
      finding('jsonb', key, 'value', (text, step) => valueAt(text, [String(step)], 'jsonb')),
    ),
  ),
  define(
    '@> jsonb_contains',
    'Whether the first value contains the second.',
    `'{"a": [1, 2]}'::jsonb @> '{"a": [2]}'`,
    overload('jsonb, jsonb -> boolean', contains, USES_CONTEXT),
  ),
  define(
    '<@ jsonb_contained',
    'Whether the second value contains the first.',
    `'[2]'::jsonb <@ '[1, 2]'`,
    overload(
      'jsonb, jsonb -> boolean',
      (context: FunctionContext, part: string, whole: string) => contains(context, whole, part),
      USES_CONTEXT,
    ),
  ),
  define(
    '? jsonb_exists',
    'Whether the text is a key of the object, or a string in the array.',
    `'{"a": 1}'::jsonb ? 'a'`,
    overload('jsonb, text -> boolean', hasKey),
  ),
  define(
    '?| jsonb_exists_any',
    'Whether any of the keys is there.',
    `'{"a": 1}'::jsonb ?| ARRAY['a', 'b']`,
    overload('jsonb, text[] -> boolean', (text: string, keys: SqlArray) =>
      keysOf(keys).some((key) => hasKey(text, key)),
    ),
  ),
  define(
    '?& jsonb_exists_all',
    'Whether all of the keys are there.',
    `'{"a": 1}'::jsonb ?& ARRAY['a', 'b']`,
    overload('jsonb, text[] -> boolean', (text: string, keys: SqlArray) =>
      keysOf(keys).every((key) => hasKey(text, key)),
    ),
  ),
];

/** The overloads for a value, a path and a new value, and then for each further argument in turn. */
function setting(further: string[], run: (...args: never[]) => Value, options?: object): ScalarOverload[] {
  const parameters = (count: number) => ['jsonb, text[], jsonb', ...further.slice(0, count)].join(', ');
  return Array.from({ length: further.length + 1 }, (_, count) =>
    overload(`${parameters(count)} -> jsonb`, run, options),
  );
}

const changes = () => [
  define(
    '|| jsonb_concat',
    'Merges two objects. Otherwise joins two arrays, where any other value counts as an array of one.',
    `'{"a": 1}'::jsonb || '{"b": 2}'`,
    overload('jsonb, jsonb -> jsonb', concatenate),
  ),
  define(
    '-',
    'Removes keys from an object, or strings or an index from an array.',
    `'{"a": 1, "b": 2}'::jsonb - 'a'`,
    overload('jsonb, text -> jsonb', (text: string, key: string) => deleteKeys(text, [key])),
    overload('jsonb, text[] -> jsonb', (text: string, keys: SqlArray) => deleteKeys(text, flatTextsOf(keys))),
    overload('jsonb, int -> jsonb', deleteIndex),
  ),
  define(
    'jsonb_delete',
    'The same as `-`, with each key as an argument.',
    `jsonb_delete('{"a": 1, "b": 2}', 'a')`,
    overload('jsonb, text -> jsonb', (text: string, key: string) => deleteKeys(text, [key])),
    overload(
      'jsonb, text, text... -> jsonb',
      (text: string | null, ...keys: Path) => text && deleteKeys(text, keys),
      TAKES_NULLS,
    ),
    overload('jsonb, int -> jsonb', deleteIndex),
  ),
  define(
    '#- jsonb_delete_path',
    'Removes the value at a path.',
    `'{"a": [1, 2]}'::jsonb #- '{a,0}'`,
    overload('jsonb, text[] -> jsonb', (text: string, path: SqlArray) => changePath(text, flatTextsOf(path), 'delete')),
  ),
  define(
    'jsonb_set',
    'Replaces the value at a path. If only the last step is missing it is added, unless the fourth argument is false.',
    `jsonb_set('{"a": [1]}', '{a,0}', '"x"')`,
    ...setting(['boolean'], (text: string, path: SqlArray, value: string, creates: boolean = true) =>
      changePath(text, flatTextsOf(path), creates ? 'set' : 'replace', value),
    ),
  ),
  define(
    'jsonb_set_lax',
    'As `jsonb_set`. The fifth argument says what a NULL value does: use_json_null, delete_key, return_target or raise_exception.',
    `jsonb_set_lax('{"a": 1}', '{a}', NULL)`,
    ...setting(
      ['boolean', 'text'],
      (
        text: string | null,
        path: SqlArray | null,
        value: string | null,
        creates: boolean | null = true,
        treatment?: string | null,
      ) =>
        text === null || path === null || creates === null
          ? null
          : setLax(text, flatTextsOf(path), value, creates, treatment),
      { ...TAKES_NULLS, ...MAY_BE_NULL },
    ),
  ),
  define(
    'jsonb_insert',
    'Adds a key, or inserts an element before the one at a path, or after it if the fourth argument is true.',
    `jsonb_insert('[1, 3]', '{1}', '2')`,
    ...setting(['boolean'], (text: string, path: SqlArray, value: string, after: boolean = false) =>
      changePath(text, flatTextsOf(path), after ? 'insertAfter' : 'insertBefore', value),
    ),
  ),
  define(
    'subscript_assign',
    'What `SET value[key] = part` calls. The last argument says whether the first subscript is a number.',
    `subscript_assign('{}', '{a,1}', '7', false)`,
    overload(
      'jsonb, text[], jsonb, boolean -> jsonb',
      (text: string | null, path: SqlArray | null, value: string | null, startsWithIndex: boolean) =>
        assign(text, path ? textsOf(path) : [null], value, startsWithIndex),
      TAKES_NULLS,
    ),
  ),
];

export const jsonFunctions = () => [
  ...lookups(),
  ...changes(),
  ...JSON_TYPES.flatMap(functionsOf),
  define(
    'row_to_json',
    'A whole row as an object, with a line for each column if the second argument is true.',
    "row_to_json(ROW(1, 'rook'))",
    ...['record', 'record, boolean'].map((args) => polymorphic(`${args} -> json`, (types) => toJson(types, 'json'))),
  ),
  define(
    'array_to_json',
    'An array as JSON, with a line for each element if the second argument is true.',
    'array_to_json(ARRAY[[1, 2], [3, 4]])',
    ...['anyarray', 'anyarray, boolean'].map((args) => writing(`${args} -> json`, (types) => toJson(types, 'json'))),
  ),
  define('jsonb_pretty', 'The value as indented text.', `jsonb_pretty('{"a": 1}')`, overload('jsonb -> text', pretty)),
];
