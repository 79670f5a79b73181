/** `array_agg`, which also gathers the rows of `ARRAY(subquery)`. */
import { checkGrowth, sameShape, SqlArray, stack } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { noteAllocation } from '../../types/heap-guard.js';
import type { Value } from '../../types/value.js';
import { type Accumulator, lengthOf } from '../accumulator.js';
import { type AggregateOverload, define } from '../definition.js';

const BYTES_PER_ITEM = 32;

class Collector implements Accumulator {
  private readonly items: Value[] = [];
  private bytes = 0;

  constructor(private readonly finish: (items: readonly Value[]) => SqlArray) {}

  add(item: Value): void {
    const bytes = BYTES_PER_ITEM + lengthOf(item);
    noteAllocation(bytes);
    this.bytes += bytes;
    checkGrowth(this.items.push(item));
  }

  merge(later: this): void {
    for (const item of later.items) this.add(item);
  }

  result(): Value {
    return this.items.length === 0 ? null : this.finish(this.items);
  }

  heldLength(): number {
    return this.bytes;
  }
}

function stackAll(items: readonly Value[]): SqlArray {
  const arrays = items as readonly SqlArray[];
  for (const [i, array] of arrays.entries()) {
    if (items[i] === null) throw sqlError('nullValueNotAllowed', 'cannot accumulate null arrays');
    if (i === 0 && array.dimensions === 0) throw sqlError('arraySubscriptError', 'cannot accumulate empty arrays');
    if (!sameShape(array, arrays[0]))
      throw sqlError('arraySubscriptError', 'cannot accumulate arrays of different dimensionality');
  }
  return stack(arrays);
}

function collecting(signature: string, finish: (items: readonly Value[]) => SqlArray): AggregateOverload {
  return { signature, create: () => new Collector(finish), takesNulls: true, keepsInput: true };
}

export const arrayAggregates = () => [
  define(
    'array_agg',
    'The values as an array, NULLs included. Arrays of one shape make an array with one dimension more.',
    'array_agg(x ORDER BY x DESC)',
    // A window's accumulator goes on after a result, so the result gets a list of its own.
    collecting('anyelement -> anyarray', (items) => SqlArray.of(items.slice())),
    collecting('anyarray -> anyarray', stackAll),
  ),
];
