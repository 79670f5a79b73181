/** `generate_series(start, stop [, step])` in FROM: integers, NUMERIC or timestamps, made a batch at a time. */
import { comparatorFor } from '../../types/compare.js';
import { Decimal } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { addIntegers } from '../../types/integer.js';
import { Interval } from '../../types/interval.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeLabel } from '../../types/type-names.js';
import type { Integer, Row, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { addInterval } from '../functions/datetime-arithmetic.js';
import { resolveOverload } from '../functions/overload-resolution.js';
import type { SourceArgument, TableFunction } from './row-source.js';

const BATCH_ROWS = 1024;
/** The planner's guess when the bounds are not integer constants. */
const DEFAULT_ESTIMATE = 1000;

const OVERLOADS = [
  ...['int', 'bigint', 'numeric'].flatMap((type) => [
    `${type}, ${type} -> ${type}`,
    `${type}, ${type}, ${type} -> ${type}`,
  ]),
  'timestamp, timestamp, interval -> timestamp',
].map((signature) => ({ signature }));

function stepperFor(step: Value): { size: Integer; advance: (value: Value) => Value } {
  if (step instanceof Interval) return { size: step.span(), advance: (value) => addInterval(value as Integer, step) };
  if (step instanceof Decimal) return { size: step.unscaled, advance: (value) => (value as Decimal).add(step) };
  return { size: step as Integer, advance: (value) => addIntegers(value as Integer, step as Integer) };
}

function* generate(context: Context, type: SqlType, args: readonly Value[]): Iterable<Row[]> {
  if (args.includes(null)) return;
  const [start, stop, step = type.name === 'numeric' ? new Decimal(1, 0) : 1] = args;
  const { size, advance } = stepperFor(step);
  if (size === 0) throw sqlError('invalidParameterValue', 'step size cannot equal zero');
  const direction = size > 0 ? 1 : -1;
  const compare = comparatorFor(type);
  let batch: Row[] = [];
  for (let value = start; compare(value, stop) * direction <= 0; value = advance(value)) {
    if (batch.push([value]) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
    context.tick();
  }
  if (batch.length > 0) yield batch;
}

function estimateRows(args: readonly SourceArgument[]): number {
  const [start, stop, step = 1] = args.map(({ value }) => (typeof value === 'number' ? value : NaN));
  const count = Math.floor((stop - start) / step) + 1;
  return Number.isFinite(count) ? Math.max(count, 1) : DEFAULT_ESTIMATE;
}

export const generateSeries: TableFunction = {
  name: 'generate_series',
  signature: 'generate_series(start, stop [, step])',
  description: 'Integers, NUMERIC values or timestamps from start to stop, both included.',
  bind(_context, args) {
    const named = args.find(({ name }) => name !== undefined);
    if (named)
      throw sqlError('undefinedFunction', `generate_series has no argument named "${named.name}"`, { at: named.start });
    const types = args.map(({ type }) => type);
    const resolution = resolveOverload(OVERLOADS, types, false);
    if (typeof resolution === 'string') {
      const call = `function generate_series(${types.map(typeLabel).join(', ')})`;
      const hint = 'it takes two or three integers or NUMERIC values, or two timestamps and an interval';
      if (resolution === 'none') throw sqlError('undefinedFunction', `${call} does not exist`, { hint });
      throw sqlError('ambiguousFunction', `${call} is not unique`, { hint });
    }
    const { argumentTypes, returns } = resolution;
    return {
      fields: [{ name: 'generate_series', type: returns }],
      estimatedRows: estimateRows(args),
      argumentTypes,
      open: (context, values) => generate(context, returns, values),
    };
  },
};
