/** The functions in FROM that turn arrays into rows. */
import type { Context } from '../../planner/context.js';
import type { SourceArgument, TableFunction } from '../../planner/row-source.js';
import { SqlArray } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { MAX_COLUMNS } from '../../types/limits.js';
import type { Row, Value } from '../../types/value.js';
import { singleColumnFunction } from './single-column-function.js';

const ESTIMATED_ELEMENTS = 10;
const BATCH_ROWS = 1024;

function estimateRows([{ value }]: readonly SourceArgument[]): number {
  return value instanceof SqlArray ? Math.max(value.elements.length, 1) : ESTIMATED_ELEMENTS;
}

const elementsOf = (array: Value) => (array as SqlArray | null)?.elements ?? [];

const unnestOne = singleColumnFunction({
  name: 'unnest',
  signature: 'unnest(array [, ...])',
  description: 'The elements of an array. Several arrays give a column each, and the shorter ones end in NULLs.',
  overloads: ['anyarray -> anyelement'],
  estimateRows,
  generate: ([array]) => elementsOf(array),
});

function* sideBySide(context: Context, arrays: readonly Value[]): Iterable<Row[]> {
  const columns = arrays.map(elementsOf);
  const count = Math.max(...columns.map(({ length }) => length));
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, count - first);
    yield Array.from({ length }, (_, i) => columns.map((column) => column[first + i] ?? null));
    context.tick();
  }
}

export const unnest: TableFunction = {
  ...unnestOne,
  bind(context, args) {
    if (args.length <= 1) return unnestOne.bind(context, args);
    if (args.length > MAX_COLUMNS) throw sqlError('tooManyArguments', `unnest takes at most ${MAX_COLUMNS} arrays`);
    const sources = args.map((arg) => unnestOne.bind(context, [arg]));
    return {
      fields: sources.flatMap(({ fields }) => fields),
      estimatedRows: Math.max(...sources.map(({ estimatedRows }) => estimatedRows)),
      argumentTypes: sources.flatMap(({ argumentTypes }) => argumentTypes),
      open: sideBySide,
    };
  },
};

export const generateSubscripts = singleColumnFunction({
  name: 'generate_subscripts',
  signature: 'generate_subscripts(array, dimension [, reverse])',
  description: 'The subscripts of one dimension of an array.',
  overloads: ['anyarray, int -> int', 'anyarray, int, boolean -> int'],
  estimateRows,
  *generate(args): Iterable<Value> {
    const [array, dimension, reverse] = args as [SqlArray, number, boolean?];
    if (args.includes(null) || dimension < 1 || dimension > array.dimensions) return;
    const [lower, upper] = [array.lowerBounds[dimension - 1], array.upperBound(dimension - 1)];
    for (let i = 0; lower + i <= upper; i++) yield reverse ? upper - i : lower + i;
  },
});
