/** `generate_series(start, stop [, step])` in FROM: integers, NUMERIC or timestamps. */
import { addInterval, addToInstant } from '../../functions/datetime/datetime-arithmetic.js';
import type { SourceArgument } from '../../planner/row-source.js';
import { comparatorFor } from '../../types/compare.js';
import { Decimal } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { isInfinite } from '../../types/instant.js';
import { addIntegers } from '../../types/integer.js';
import { Interval } from '../../types/interval.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Integer, Value } from '../../types/value.js';
import { singleColumnFunction } from './single-column-function.js';

/** The planner's guess when the bounds are not integer constants. */
const DEFAULT_ESTIMATE = 1000;

const OVERLOADS = [
  ...['int', 'bigint', 'numeric'].flatMap((type) => [
    `${type}, ${type} -> ${type}`,
    `${type}, ${type}, ${type} -> ${type}`,
  ]),
  'timestamp, timestamp, interval -> timestamp',
  'timestamptz, timestamptz, interval -> timestamptz',
];

function stepperFor(step: Value, type: SqlType): { size: Integer; advance: (value: Value) => Value } {
  if (step instanceof Interval) {
    const add = type.name === 'timestamptz' ? addToInstant : addInterval;
    return { size: step.span(), advance: (value) => add(value as Integer, step) };
  }
  if (step instanceof Decimal) return { size: step.unscaled, advance: (value) => (value as Decimal).add(step) };
  return { size: step as Integer, advance: (value) => addIntegers(value as Integer, step as Integer) };
}

function* generate(args: readonly Value[], type: SqlType): Iterable<Value> {
  if (args.includes(null)) return;
  const [start, stop, step = type.name === 'numeric' ? new Decimal(1, 0) : 1] = args;
  const { size, advance } = stepperFor(step, type);
  if (size === 0) throw sqlError('invalidParameterValue', 'step size cannot equal zero');
  if (type.name === 'timestamptz' && isInfinite(start as Integer))
    throw sqlError('invalidParameterValue', 'a series cannot start at infinity');
  const direction = size > 0 ? 1 : -1;
  const compare = comparatorFor(type);
  for (let value = start; compare(value, stop) * direction <= 0; value = advance(value)) yield value;
}

function estimateRows(args: readonly SourceArgument[]): number {
  const [start, stop, step = 1] = args.map(({ value }) => (typeof value === 'number' ? value : NaN));
  const count = Math.floor((stop - start) / step) + 1;
  return Number.isFinite(count) ? Math.max(count, 1) : DEFAULT_ESTIMATE;
}

export const generateSeries = singleColumnFunction({
  name: 'generate_series',
  signature: 'generate_series(start, stop [, step])',
  description: 'Integers, NUMERIC values or timestamps from start to stop, both included.',
  overloads: OVERLOADS,
  estimateRows,
  generate,
});
