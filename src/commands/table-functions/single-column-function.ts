/**
 * Makes a function in FROM out of a generator of values. It resolves the overload, and streams the values in batches.
 */
import { resolveWithInstants } from '../../functions/datetime/unzoned-results.js';
import { resolveOverload } from '../../functions/overload-resolution.js';
import type { Context } from '../../planner/context.js';
import type { SourceArgument, TableFunction } from '../../planner/row-source.js';
import { sqlError } from '../../types/error.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeLabel } from '../../types/type-names.js';
import type { Row, Value } from '../../types/value.js';

const BATCH_ROWS = 1024;

interface SingleColumnFunction extends Pick<TableFunction, 'name' | 'signature' | 'description'> {
  /** Signatures as in the function table: `int, int -> int`. */
  readonly overloads: readonly string[];
  estimateRows(args: readonly SourceArgument[]): number;
  generate(args: readonly Value[], type: SqlType): Iterable<Value>;
}

export function* inBatches<Item>(context: Context, items: Iterable<Item>, rowOf: (item: Item) => Row): Iterable<Row[]> {
  let batch: Row[] = [];
  for (const item of items) {
    if (batch.push(rowOf(item)) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
    context.tick();
  }
  if (batch.length > 0) yield batch;
}

function resolve(name: string, overloads: readonly string[], types: readonly SqlType[]) {
  const resolution = resolveOverload(
    overloads.map((signature) => ({ signature })),
    types,
    false,
  );
  if (typeof resolution !== 'string') return resolution;
  const call = `function ${name}(${types.map(typeLabel).join(', ')})`;
  const hint = `${name} takes ${overloads.map((signature) => `(${signature.split(' ->')[0]})`).join(', ')}`;
  if (resolution === 'none') throw sqlError('undefinedFunction', `${call} does not exist`, { hint });
  throw sqlError('ambiguousFunction', `${call} is not unique`, { hint });
}

export function resolveTableFunction(name: string, overloads: readonly string[], args: readonly SourceArgument[]) {
  const named = args.find((arg) => arg.name !== undefined);
  if (named) throw sqlError('undefinedFunction', `${name} has no argument named "${named.name}"`, { at: named.start });
  const types = args.map(({ type }) => type);
  return resolveWithInstants(name, types, (each) => resolve(name, overloads, each));
}

export function singleColumnFunction({
  overloads,
  estimateRows,
  generate,
  ...summary
}: SingleColumnFunction): TableFunction {
  const { name } = summary;
  return {
    ...summary,
    bind(_context, args) {
      const { argumentTypes, returns } = resolveTableFunction(name, overloads, args);
      return {
        fields: [{ name, type: returns }],
        estimatedRows: estimateRows(args),
        argumentTypes,
        open: (context, values) => inBatches(context, generate(values, returns), (value) => [value]),
      };
    },
  };
}
