/**
 * The value of an array. As in PostgreSQL, it is one flat list of elements in row-major order (the last subscript
 * varies fastest), with a length and a lower bound for each dimension. An array without elements has no dimensions.
 * Arrays are never changed once made, so they may share their lists.
 */
import { type RookError, sqlError } from './error.js';
import { MAX_ARRAY_DIMENSIONS, MAX_ARRAY_ELEMENTS, MAX_VALUE_BYTES } from './limits.js';
import { checkValueSize } from './text.js';
import type { Value } from './value.js';

const MAX_INT = 2 ** 31 - 1;
const BYTES_PER_SLOT = 8;
const ELEMENTS_BETWEEN_CHECKS = 1 << 16;
const FROM_ONE = [1];

export class SqlArray {
  static readonly EMPTY = new SqlArray([], [], []);

  private constructor(
    readonly elements: readonly Value[],
    readonly lengths: readonly number[],
    readonly lowerBounds: readonly number[],
  ) {}

  /** An array of one dimension, with subscripts from 1. */
  static of(elements: readonly Value[]): SqlArray {
    return SqlArray.shaped(elements, [elements.length], FROM_ONE);
  }

  /** As `of`, for elements whose number is not known beforehand. Too many are refused before they fill the heap. */
  static from(source: Iterable<Value>): SqlArray {
    const elements: Value[] = [];
    for (const element of source) checkGrowth(elements.push(element));
    return SqlArray.of(elements);
  }

  /** The product of `lengths` must be the number of elements. */
  static shaped(
    elements: readonly Value[],
    lengths: readonly number[],
    lowerBounds: readonly number[] = lengths.map(() => 1),
  ): SqlArray {
    if (elements.length === 0) return SqlArray.EMPTY;
    checkShape(lengths, lowerBounds);
    checkContentSize(elements);
    return new SqlArray(elements, lengths, lowerBounds);
  }

  get dimensions(): number {
    return this.lengths.length;
  }

  /** The last subscript of a dimension. Dimensions are counted from 0. */
  upperBound(dimension: number): number {
    return this.lowerBounds[dimension] + this.lengths[dimension] - 1;
  }

  /** An array of the same shape, with each element that is not NULL converted. */
  map(convert: (element: Value) => Value): SqlArray {
    const elements = this.elements.map((element) => (element === null ? null : convert(element)));
    checkContentSize(elements);
    return new SqlArray(elements, this.lengths, this.lowerBounds);
  }

  /** Turns each element into a `Part`, and joins the parts of each dimension into one, from the innermost outward. */
  fold<Part>(ofElement: (element: Value) => Part, join: (parts: Part[]) => Part): Part {
    let parts = this.elements.map((element) => ofElement(element));
    for (let dimension = this.dimensions - 1; dimension > 0; dimension--) {
      const [inner, length] = [parts, this.lengths[dimension]];
      parts = Array.from({ length: inner.length / length }, (_, i) => join(inner.slice(i * length, (i + 1) * length)));
    }
    return join(parts);
  }

  /** JavaScript arrays, one level for each dimension. `convert` gets the elements that are not NULL. */
  nested(convert?: (element: Value) => unknown): unknown[] {
    return this.fold<unknown>(
      (element) => (element === null || !convert ? element : convert(element)),
      (parts) => parts,
    ) as unknown[];
  }
}

export function tooManyDimensions(count: number): RookError {
  return sqlError(
    'programLimitExceeded',
    `number of array dimensions (${count}) exceeds the maximum allowed (${MAX_ARRAY_DIMENSIONS})`,
  );
}

/** Call before building an array of so many elements. */
export function checkElementCount(count: number): void {
  if (count < 0 || count > MAX_ARRAY_ELEMENTS)
    throw sqlError('programLimitExceeded', `array size exceeds the maximum allowed (${MAX_ARRAY_ELEMENTS})`);
  checkValueSize(count * BYTES_PER_SLOT);
}

/** Many elements may be one long text, so an array that takes little memory can still be too large to store or sort. */
function checkContentSize(elements: readonly Value[]): void {
  let bytes = 0;
  for (const element of elements)
    if (typeof element === 'string' || element instanceof Uint8Array) bytes += element.length;
  if (bytes > MAX_VALUE_BYTES) checkValueSize(bytes);
}

/** Call with the number of elements so far, after adding each one. */
export function checkGrowth(count: number): void {
  if (count % ELEMENTS_BETWEEN_CHECKS === 0) checkElementCount(count);
}

/** Returns the number of elements in an array of this shape, if there can be such an array. */
export function checkShape(lengths: readonly number[], lowerBounds: readonly number[]): number {
  if (lengths.length > MAX_ARRAY_DIMENSIONS) throw tooManyDimensions(lengths.length);
  let count = lengths.length === 0 ? 0 : 1;
  for (let i = 0; i < lengths.length; i++) {
    checkElementCount(lengths[i] < 0 ? -1 : (count *= lengths[i]));
    if (lowerBounds[i] + lengths[i] > MAX_INT || lowerBounds[i] < -MAX_INT - 1)
      throw sqlError('programLimitExceeded', `array lower bound is too large: ${lowerBounds[i]}`);
  }
  return count;
}

export function sameNumbers(left: readonly number[], right: readonly number[]): boolean {
  return left.length === right.length && left.every((number, i) => number === right[i]);
}

export function sameShape(left: SqlArray, right: SqlArray): boolean {
  return sameNumbers(left.lengths, right.lengths) && sameNumbers(left.lowerBounds, right.lowerBounds);
}

/** Makes arrays of one shape the items of an array that has one dimension more. */
export function stack(arrays: readonly SqlArray[]): SqlArray {
  const { lengths, lowerBounds, elements } = arrays[0];
  checkElementCount(arrays.length * elements.length);
  return SqlArray.shaped(
    arrays.flatMap((array) => array.elements),
    [arrays.length, ...lengths],
    [1, ...lowerBounds],
  );
}
