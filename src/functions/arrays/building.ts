/** Making arrays out of elements and other arrays. A NULL array counts as an empty one wherever something is added to it. */
import { checkElementCount, checkShape, sameNumbers, sameShape, SqlArray, stack } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';

/** `ARRAY[a, b]` where the items are arrays themselves. */
export function arrayOfArrays(items: readonly Value[]): SqlArray {
  const arrays = items.map((item) => (item ?? SqlArray.EMPTY) as SqlArray);
  if (arrays.every((array) => sameShape(array, arrays[0]))) return stack(arrays);
  throw sqlError('arraySubscriptError', 'multidimensional arrays must have array expressions with matching dimensions');
}

/** An array of one dimension with other elements, and the same lower bound. */
export function refilled({ lowerBounds: [lower = 1] }: SqlArray, elements: readonly Value[]): SqlArray {
  return SqlArray.shaped(elements, [elements.length], [lower]);
}

function asList(array: SqlArray | null): SqlArray {
  if (array && array.dimensions > 1) throw sqlError('dataException', 'argument must be empty or one-dimensional array');
  return array ?? SqlArray.EMPTY;
}

export function append(array: SqlArray | null, element: Value): SqlArray {
  const list = asList(array);
  return refilled(list, [...list.elements, element]);
}

export function prepend(element: Value, array: SqlArray | null): SqlArray {
  const list = asList(array);
  return refilled(list, [element, ...list.elements]);
}

/** Joins along the first dimension. An array with one dimension fewer than the other becomes one item of it. */
export function concatenate(left: SqlArray | null, right: SqlArray | null): SqlArray | null {
  if (!left?.dimensions || !right?.dimensions) return left?.dimensions ? left : (right ?? left);
  const { dimensions, lengths, lowerBounds } = right.dimensions > left.dimensions ? right : left;
  const itemsIn = (array: SqlArray) => {
    const skipped = array.dimensions === dimensions ? 1 : 0;
    const fits =
      sameNumbers(array.lengths.slice(skipped), lengths.slice(1)) &&
      sameNumbers(array.lowerBounds.slice(skipped), lowerBounds.slice(1));
    if (!fits) throw sqlError('arraySubscriptError', 'cannot concatenate incompatible arrays');
    return skipped === 1 ? array.lengths[0] : 1;
  };
  const joined = lengths.with(0, itemsIn(left) + itemsIn(right));
  checkElementCount(left.elements.length + right.elements.length);
  return SqlArray.shaped(left.elements.concat(right.elements), joined, lowerBounds);
}

function numbersIn(array: SqlArray | null): readonly number[] {
  if (!array) throw sqlError('nullValueNotAllowed', 'dimension array or low bound array cannot be null');
  if (array.dimensions > 1) throw sqlError('arraySubscriptError', 'wrong number of array subscripts');
  if (array.elements.includes(null)) throw sqlError('nullValueNotAllowed', 'dimension values cannot be null');
  return array.elements as number[];
}

export function fill(element: Value, sizes: SqlArray | null, starts?: SqlArray | null): SqlArray {
  const lengths = numbersIn(sizes);
  const lowerBounds = starts === undefined ? lengths.map(() => 1) : numbersIn(starts);
  if (lowerBounds.length !== lengths.length) throw sqlError('arraySubscriptError', 'wrong number of array subscripts');
  return SqlArray.shaped(new Array<Value>(checkShape(lengths, lowerBounds)).fill(element), lengths, lowerBounds);
}
