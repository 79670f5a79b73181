/** The operators and functions on arrays. Comparisons, subscripts, ANY and ALL are syntax, which the binder handles. */
import { formatBounds, sizeCounter } from '../../types/array-text.js';
import { SqlArray } from '../../types/array.js';
import { comparatorFor, hashKeyFor } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { postgresFormatterFor } from '../../types/format-value.js';
import type { SqlType } from '../../types/sql-type.js';
import { checkTextSize } from '../../types/text.js';
import type { Value } from '../../types/value.js';
import { define, overload, polymorphic, type ScalarOverload } from '../definition.js';
import { append, concatenate, fill, prepend, refilled } from './building.js';
import { sliceOf } from './subscripts.js';

/** Equality in which NULL equals NULL. */
type Same = (left: Value, right: Value) => boolean;

/** Up to this many elements, searching them beats building a set. */
const FEW_ELEMENTS = 8;
const TAKES_NULLS = { takesNulls: true, mayBeNull: true };
const MAY_BE_NULL = { mayBeNull: true };

function sameFor(type: SqlType): Same {
  const compare = comparatorFor(type);
  return (left, right) => (left === null || right === null ? left === right : compare(left, right) === 0);
}

/** An overload that looks for elements in its first argument, and gives NULL if that is NULL. */
function searching(signature: string, run: (same: Same, array: SqlArray, ...args: never[]) => Value): ScalarOverload {
  const implement = ([{ element }]: readonly SqlType[]) => {
    const same = sameFor(element!);
    return (array: SqlArray | null, ...args: never[]) => array && run(same, array, ...args);
  };
  return polymorphic(signature, implement, TAKES_NULLS);
}

/** An operator on two arrays as sets. `isIn` makes a test for being an element, which NULL never passes. */
function onSets(
  test: (left: SqlArray, right: SqlArray, isIn: (array: SqlArray) => (value: Value) => boolean) => boolean,
): ScalarOverload {
  return polymorphic('anyarray, anyarray -> boolean', ([{ element }]) => {
    const same = sameFor(element!);
    const keyOf = hashKeyFor(element!) ?? ((value: Value) => value);
    const isIn = ({ elements }: SqlArray) => {
      if (elements.length <= FEW_ELEMENTS)
        return (value: Value) => value !== null && elements.some((each) => same(each, value));
      const keys = new Set(elements.filter((each) => each !== null).map((each) => keyOf(each)));
      return (value: Value) => value !== null && keys.has(keyOf(value));
    };
    return (left: SqlArray, right: SqlArray) => test(left, right, isIn);
  });
}

function ofDimension(measure: (array: SqlArray, dimension: number) => number): ScalarOverload {
  const run = (array: SqlArray, dimension: number) =>
    dimension >= 1 && dimension <= array.dimensions ? measure(array, dimension - 1) : null;
  return overload('anyarray, int -> int', run, MAY_BE_NULL);
}

function refuseDimensions({ dimensions }: SqlArray, action: string): void {
  if (dimensions > 1) throw sqlError('featureNotSupported', `${action} multidimensional arrays is not supported`);
}

function subscriptsOf(same: Same, array: SqlArray, sought: Value): number[] {
  refuseDimensions(array, 'searching for elements in');
  return array.elements.flatMap((element, i) => (same(element, sought) ? array.lowerBounds[0] + i : []));
}

function firstSubscriptOf(same: Same, array: SqlArray, sought: Value, start: number | null = -Infinity): Value {
  refuseDimensions(array, 'searching for elements in');
  if (start === null) throw sqlError('nullValueNotAllowed', 'initial position must not be null');
  const [lower] = array.lowerBounds;
  const position = array.elements.findIndex((element, i) => lower + i >= start && same(element, sought));
  return position < 0 ? null : lower + position;
}

function remove(same: Same, array: SqlArray, unwanted: Value): SqlArray {
  refuseDimensions(array, 'removing elements from');
  return refilled(
    array,
    array.elements.filter((element) => !same(element, unwanted)),
  );
}

function replace(same: Same, { elements, lengths, lowerBounds }: SqlArray, from: Value, to: Value): SqlArray {
  return SqlArray.shaped(
    elements.map((element) => (same(element, from) ? to : element)),
    lengths,
    lowerBounds,
  );
}

function trim(array: SqlArray, count: number): SqlArray {
  const [length = 0] = array.lengths;
  if (count >= 0 && count <= length) return sliceOf(array, [{ upper: array.upperBound(0) - count }]);
  throw sqlError('arraySubscriptError', `number of elements to trim must be between 0 and ${length}`);
}

function joinerFor([{ element }]: readonly SqlType[]) {
  const format = postgresFormatterFor(element!);
  return (array: SqlArray | null, separator: string | null, nullText: string | null = null) => {
    if (array === null || separator === null) return null;
    const counted = sizeCounter();
    const texts = array.elements.flatMap((each) => {
      const text = each === null ? nullText : format(each);
      if (text === null) return [];
      counted(separator);
      return counted(text);
    });
    return checkTextSize(texts.join(separator));
  };
}

function* splitAtSeparator(text: string, separator: string): Iterable<string> {
  let start = 0;
  for (let end = text.indexOf(separator); end >= 0 && separator !== ''; end = text.indexOf(separator, start)) {
    yield text.slice(start, end);
    start = end + separator.length;
  }
  yield text.slice(start);
}

/** The fields of a text, or its characters if the separator is NULL. The empty text has none. */
export function* fieldsOf(text: string, separator: string | null, nullText?: string | null): Iterable<string | null> {
  if (text === '') return;
  for (const field of separator === null ? text : splitAtSeparator(text, separator))
    yield field === nullText ? null : field;
}

function split(text: string | null, separator: string | null, nullText?: string | null): Value {
  return text === null ? null : SqlArray.from(fieldsOf(text, separator, nullText));
}

/** A binary search for the number of thresholds that the value has reached. */
function bucketFinderFor([type]: readonly SqlType[]) {
  const compare = comparatorFor(type);
  return (value: Value, { dimensions, elements }: SqlArray) => {
    if (dimensions > 1) throw sqlError('arraySubscriptError', 'thresholds must be one-dimensional array');
    if (elements.includes(null)) throw sqlError('nullValueNotAllowed', 'thresholds array must not contain NULLs');
    let [low, high] = [0, elements.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(value, elements[middle]) < 0) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

export function arrayFunctions() {
  const concatenating = overload('anyarray, anyarray -> anyarray', concatenate, TAKES_NULLS);
  const appending = overload('anyarray, anyelement -> anyarray', append, TAKES_NULLS);
  const prepending = overload('anyelement, anyarray -> anyarray', prepend, TAKES_NULLS);
  return [
    define(
      '||',
      'Joins two arrays, or an array and an element.',
      'ARRAY[1, 2] || 3',
      concatenating,
      appending,
      prepending,
    ),
    define(
      '@>',
      'Whether the first array has every element of the second.',
      'ARRAY[1, 2, 3] @> ARRAY[3, 1]',
      onSets((left, right, isIn) => right.elements.every(isIn(left))),
    ),
    define(
      '<@',
      'Whether the second array has every element of the first.',
      'ARRAY[2, 2] <@ ARRAY[1, 2]',
      onSets((left, right, isIn) => left.elements.every(isIn(right))),
    ),
    define(
      '&&',
      'Whether two arrays have an element in common.',
      'ARRAY[1, 2] && ARRAY[2, 3]',
      onSets((left, right, isIn) => left.elements.some(isIn(right))),
    ),
    define('array_append', 'Adds an element at the end.', 'array_append(ARRAY[1, 2], 3)', appending),
    define('array_prepend', 'Adds an element at the start.', 'array_prepend(0, ARRAY[1, 2])', prepending),
    define('array_cat', 'Joins two arrays.', 'array_cat(ARRAY[1, 2], ARRAY[3])', concatenating),
    define(
      'cardinality',
      'The number of elements, in all dimensions.',
      'cardinality(ARRAY[[1, 2], [3, 4]])',
      overload('anyarray -> int', (array: SqlArray) => array.elements.length),
    ),
    define(
      'array_ndims',
      'The number of dimensions. It is NULL for an empty array.',
      'array_ndims(ARRAY[[1, 2]])',
      overload('anyarray -> int', (array: SqlArray) => array.dimensions || null, MAY_BE_NULL),
    ),
    define(
      'array_dims',
      'The bounds of every dimension.',
      'array_dims(ARRAY[[1, 2]])',
      overload('anyarray -> text', (array: SqlArray) => formatBounds(array) || null, MAY_BE_NULL),
    ),
    define(
      'array_length',
      'The length of a dimension. It is NULL for an empty array.',
      'array_length(ARRAY[7, 8], 1)',
      ofDimension((array, dimension) => array.lengths[dimension]),
    ),
    define(
      'array_lower',
      'The first subscript of a dimension.',
      "array_lower('[0:1]={7,8}'::int[], 1)",
      ofDimension((array, dimension) => array.lowerBounds[dimension]),
    ),
    define(
      'array_upper',
      'The last subscript of a dimension.',
      'array_upper(ARRAY[7, 8], 1)',
      ofDimension((array, dimension) => array.upperBound(dimension)),
    ),
    define(
      'array_position',
      'The subscript at which a value first stands, perhaps from a given one on. It finds NULL too.',
      "array_position(ARRAY['a', 'b'], 'b')",
      searching('anyarray, anyelement -> int', firstSubscriptOf),
      searching('anyarray, anyelement, int -> int', firstSubscriptOf),
    ),
    define(
      'array_positions',
      'Every subscript at which a value stands.',
      'array_positions(ARRAY[7, 8, 7], 7)',
      searching('anyarray, anyelement -> int[]', (same, array, sought: Value) =>
        SqlArray.of(subscriptsOf(same, array, sought)),
      ),
    ),
    define(
      'array_remove',
      'Leaves out the elements that equal a value.',
      'array_remove(ARRAY[1, NULL, 2], NULL)',
      searching('anyarray, anyelement -> anyarray', remove),
    ),
    define(
      'array_replace',
      'Replaces the elements that equal a value.',
      'array_replace(ARRAY[1, 2, 1], 1, 9)',
      searching('anyarray, anyelement, anyelement -> anyarray', replace),
    ),
    define(
      'trim_array',
      'Leaves out so many items at the end.',
      'trim_array(ARRAY[1, 2, 3], 1)',
      overload('anyarray, int -> anyarray', trim),
    ),
    define(
      'array_fill',
      'An array of one value, with the given lengths and perhaps lower bounds.',
      'array_fill(0, ARRAY[2, 3])',
      overload('anyelement, int[] -> anyarray', fill, TAKES_NULLS),
      overload('anyelement, int[], int[] -> anyarray', fill, TAKES_NULLS),
    ),
    define(
      'array_to_string',
      'Joins the elements with a separator. NULLs are left out, unless a text is given for them.',
      "array_to_string(ARRAY[1, NULL, 3], '-', '?')",
      polymorphic('anyarray, text -> text', joinerFor, TAKES_NULLS),
      polymorphic('anyarray, text, text -> text', joinerFor, TAKES_NULLS),
    ),
    define(
      'string_to_array',
      'The fields of a text, or its characters if the separator is NULL. Fields that equal the third argument are NULL.',
      "string_to_array('a,b,,c', ',', '')",
      overload('text, text -> text[]', split, TAKES_NULLS),
      overload('text, text, text -> text[]', split, TAKES_NULLS),
    ),
    define(
      'width_bucket',
      "A value's bucket, given the lower bounds of the buckets in ascending order.",
      'width_bucket(7, ARRAY[0, 5, 10])',
      polymorphic('anyelement, anyarray -> int', bucketFinderFor),
    ),
  ];
}
