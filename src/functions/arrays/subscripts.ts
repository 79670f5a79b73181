/**
 * Reading and replacing the parts of an array by their subscripts. Reading outside the bounds gives NULL, or a smaller
 * slice. Writing there makes an array of one dimension grow, with NULLs in any gap.
 */
import { checkShape, SqlArray } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';

/** The subscripts that a slice spans in one dimension. A bound that was left out is the array's own. */
export interface Range {
  readonly lower?: number;
  readonly upper?: number;
}

/** A rectangular part of an array. */
interface Box {
  readonly lengths: readonly number[];
  readonly lowerBounds: readonly number[];
}

const subscriptError = (message: string) => sqlError('arraySubscriptError', message);

export function elementAt({ elements, lengths, lowerBounds }: SqlArray, subscripts: readonly number[]): Value {
  if (subscripts.length !== lengths.length) return null;
  let position = 0;
  for (let i = 0; i < subscripts.length; i++) {
    const offset = subscripts[i] - lowerBounds[i];
    if (offset < 0 || offset >= lengths[i]) return null;
    position = position * lengths[i] + offset;
  }
  return elements[position];
}

/** Where in the elements of `whole` those of `part` lie, in order. */
function positionsOf(part: Box, whole: Box): number[] {
  let positions = [0];
  for (const [i, length] of part.lengths.entries()) {
    const offset = part.lowerBounds[i] - whole.lowerBounds[i];
    positions = positions.flatMap((outer) => Array.from({ length }, (_, k) => outer * whole.lengths[i] + offset + k));
  }
  return positions;
}

function boxOf(bounds: readonly (readonly [lower: number, upper: number])[]): Box {
  return { lowerBounds: bounds.map(([lower]) => lower), lengths: bounds.map(([lower, upper]) => upper - lower + 1) };
}

/** Dimensions without a range are taken whole. The subscripts of the result start from 1. */
export function sliceOf(array: SqlArray, ranges: readonly Range[]): SqlArray {
  if (ranges.length > array.dimensions) return SqlArray.EMPTY;
  const box = boxOf(
    array.lowerBounds.map((first, i) => {
      const { lower = -Infinity, upper = Infinity } = ranges.at(i) ?? {};
      return [Math.max(lower, first), Math.min(upper, array.upperBound(i))];
    }),
  );
  if (box.lengths.some((length) => length <= 0)) return SqlArray.EMPTY;
  return SqlArray.shaped(
    positionsOf(box, array).map((position) => array.elements[position]),
    box.lengths,
  );
}

/** The shape that an array has once `box` has been written to. */
function shapeHolding(array: SqlArray, box: Box): Box {
  if (array.dimensions === 0) return box;
  const shape = boxOf(
    box.lowerBounds.map((lower, i) => [
      Math.min(lower, array.lowerBounds[i]),
      Math.max(lower + box.lengths[i] - 1, array.upperBound(i)),
    ]),
  );
  if (array.dimensions > 1 && shape.lengths.some((length, i) => length !== array.lengths[i]))
    throw subscriptError('array subscript out of range');
  return shape;
}

function overwrite(array: SqlArray, box: Box, source: readonly Value[]): SqlArray {
  if (box.lengths.some((length) => length <= 0)) throw subscriptError('upper bound cannot be less than lower bound');
  const shape = shapeHolding(array, box);
  const count = checkShape(shape.lengths, shape.lowerBounds);
  const positions = positionsOf(box, shape);
  if (source.length < positions.length) throw subscriptError('source array too small');
  const elements = new Array<Value>(count).fill(null);
  const shift = array.dimensions === 1 ? array.lowerBounds[0] - shape.lowerBounds[0] : 0;
  array.elements.forEach((element, i) => (elements[shift + i] = element));
  positions.forEach((position, i) => (elements[position] = source[i]));
  return SqlArray.shaped(elements, shape.lengths, shape.lowerBounds);
}

export function withElement(array: SqlArray, subscripts: readonly number[], element: Value): SqlArray {
  if (array.dimensions > 0 && subscripts.length !== array.dimensions)
    throw subscriptError('wrong number of array subscripts');
  return overwrite(array, { lowerBounds: subscripts, lengths: subscripts.map(() => 1) }, [element]);
}

/** The slice is filled from the elements of `source` in order, whatever shape that has. */
export function withSlice(array: SqlArray, ranges: readonly Range[], source: SqlArray): SqlArray {
  const isEmpty = array.dimensions === 0;
  if (!isEmpty && ranges.length > array.dimensions) throw subscriptError('wrong number of array subscripts');
  if (isEmpty && ranges.some(({ lower, upper }) => lower === undefined || upper === undefined))
    throw subscriptError('array slice subscript must provide both boundaries');
  const bounds = Array.from({ length: Math.max(array.dimensions, ranges.length) }, (_, i) => {
    const { lower = array.lowerBounds[i], upper = array.upperBound(i) } = ranges.at(i) ?? {};
    return [lower, upper] as const;
  });
  return overwrite(array, boxOf(bounds), source.elements);
}
