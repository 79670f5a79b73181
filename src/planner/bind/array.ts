/** Binds the two ways to make an array: `ARRAY[...]` and `ARRAY(subquery)`. */
import { arrayOfArrays } from '../../functions/arrays/building.js';
import { resolveAggregate } from '../../functions/catalog.js';
import type { ArrayConstructor, Query } from '../../parser/ast/ast.js';
import { SqlArray } from '../../types/array.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { arrayOf, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { columnExpr, constant, type Expr, newColumn } from '../plan/expression.js';
import type { AggregateCall } from '../plan/plan.js';
import { callDirectly } from './call.js';
import { unify } from './coerce.js';
import { bindExpression, castExplicitly } from './expression.js';
import type { Scope } from './scope.js';
import { bindScalarSubquery } from './subquery.js';

/** Items that are not all constants become the arguments of one JavaScript call, which has room for only so many. */
const MAX_COMPUTED_ITEMS = 20_000;

/** Makes an array of items that are bound already. A cast around the constructor gives `element`. */
export function constructArray(given: readonly Expr[], scope: Scope, at: number, element?: SqlType): Expr {
  if (given.length === 0) {
    if (element) return constant(SqlArray.EMPTY, arrayOf(element));
    const hint = 'cast it to the type that you want, as in ARRAY[]::int[]';
    throw sqlError('indeterminateDatatype', 'cannot determine type of empty array', { at, hint });
  }
  const target = element && (given.some(({ type }) => type.element) ? arrayOf(element) : element);
  const items = target ? given.map((item) => castExplicitly(item, target, at)) : unify(given, 'ARRAY', at, scope);
  const type = arrayOf(items[0].type);
  const build = items[0].type.element ? arrayOfArrays : (values: readonly Value[]) => SqlArray.of(values);
  const values = items.flatMap((item) => (item.kind === 'constant' ? [item.value] : []));
  if (values.length === items.length)
    return constant(
      pointingAt(at, () => build(values)),
      type,
      at,
    );
  if (items.length > MAX_COMPUTED_ITEMS) {
    const message = `ARRAY can have at most ${MAX_COMPUTED_ITEMS} items, unless all are constants`;
    throw sqlError('tooManyArguments', message, { at, hint: 'pass the whole array as one parameter' });
  }
  return callDirectly('array', items, type, (...computed: Value[]) => build(computed));
}

export function bindArrayConstructor({ items, start }: ArrayConstructor, scope: Scope, element?: SqlType): Expr {
  const bound = items.map((item) =>
    item.kind === 'array' ? bindArrayConstructor(item, scope, element) : bindExpression(item, scope),
  );
  return constructArray(bound, scope, start, element);
}

/** This is `array_agg` over the subquery's rows, except that no rows make an empty array. */
export function bindArraySubquery(query: Query, scope: Scope): Expr {
  const subquery = bindScalarSubquery(query, scope);
  const aggregate = resolveAggregate('array_agg', [subquery.type]);
  const type = arrayOf(subquery.type);
  const column = newColumn('array', type);
  const call: AggregateCall = {
    column,
    name: 'array_agg',
    aggregate,
    args: [subquery.body],
    distinct: false,
    orderBy: [],
  };
  return {
    ...subquery,
    type,
    plan: { kind: 'aggregate', input: subquery.plan, groups: [], calls: [call] },
    body: { kind: 'coalesce', type, args: [columnExpr(column), constant(SqlArray.EMPTY, type)] },
  };
}
