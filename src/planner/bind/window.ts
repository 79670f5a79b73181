/** Binds window function calls. They are collected while a SELECT is bound, and become plan nodes after its grouping. */
import { functionKind, resolveWindowFunction } from '../../functions/catalog.js';
import { resolveWithInstants } from '../../functions/datetime/unzoned-results.js';
import type { Call, FrameBound, WindowFrame, WindowSpecification } from '../../parser/ast/ast.js';
import { canCast } from '../../types/cast.js';
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import { BIGINT, FLOAT, INTERVAL, NUMERIC, type SqlType } from '../../types/sql-type.js';
import { isIntegerType, typeLabel } from '../../types/type-names.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, columnExpr, type Expr, newColumn } from '../plan/expression.js';
import { type AggregateCall, type FrameEdge, type Plan, type Window, type WindowCall } from '../plan/plan.js';
import { bindCallOrder, bindSortKey } from './aggregate.js';
import { resolveOverload } from './call.js';
import { withDecimalParameters, coerce } from './coerce.js';
import { bindCondition } from './expression.js';
import { Projection } from './projection.js';
import { bindRowless } from './query.js';
import type { Scope } from './scope.js';
import { bindArguments } from './whole-row.js';

export interface PendingWindowCall extends Omit<WindowCall, 'args' | 'filter'> {
  readonly key: string;
  readonly args: readonly Expr[];
  readonly filter?: Expr;
  readonly partition: readonly Expr[];
  readonly order: AggregateCall['orderBy'];
}

const DEFAULT_FRAME: WindowFrame = { unit: 'range', from: { kind: 'unboundedPreceding' }, to: { kind: 'currentRow' } };

/** Fills in what a window takes from the named one that it builds on. */
export function completeWindow(
  window: WindowSpecification,
  named: ReadonlyMap<string, WindowSpecification>,
): WindowSpecification {
  if (!window.base) return window;
  const { text, start: at } = window.base;
  const base = named.get(nameKey(text));
  if (!base) throw sqlError('undefinedObject', `window "${text}" does not exist`, { at });
  if (window.partitionBy.length > 0)
    throw sqlError('windowingError', `cannot override PARTITION BY clause of window "${text}"`, { at });
  if (window.orderBy.length > 0 && base.orderBy.length > 0)
    throw sqlError('windowingError', `cannot override ORDER BY clause of window "${text}"`, { at });
  if (base.frame && (window.frame || window.orderBy.length > 0))
    throw sqlError('windowingError', `cannot copy window "${text}" because it has a frame clause`, { at });
  return { ...base, orderBy: [...base.orderBy, ...window.orderBy], frame: window.frame ?? base.frame };
}

/** The type of the offset in `RANGE offset PRECEDING`, if the sort key's type has one. */
function rangeOffsetType(orderType: SqlType): SqlType | undefined {
  if (isIntegerType(orderType)) return BIGINT;
  if (orderType.name === 'numeric') return NUMERIC;
  if (orderType.name === 'real' || orderType.name === 'float') return FLOAT;
  return ['date', 'time', 'timestamp', 'timestamptz', 'interval'].includes(orderType.name) ? INTERVAL : undefined;
}

function bindFrame(frame: WindowFrame, order: AggregateCall['orderBy'], scope: Scope, at: number): WindowCall['frame'] {
  const { unit, from, to } = frame;
  const fail = (message: string) => sqlError('windowingError', message, { at });
  if (unit === 'groups' && order.length === 0) throw fail('GROUPS mode requires an ORDER BY clause');
  const edge = ({ kind, offset }: FrameBound): FrameEdge => {
    if (!offset) return { kind };
    if (unit !== 'range') return { kind, offset: bindRowless(offset, scope, unit.toUpperCase(), BIGINT) };
    if (order.length !== 1) throw fail('RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column');
    const [, bound] = withDecimalParameters([order[0].expr, bindRowless(offset, scope, 'RANGE')]);
    const type = rangeOffsetType(order[0].expr.type);
    if (type && canCast(bound.type, type, 'implicit')) return { kind, offset: coerce(bound, type) };
    const types = `column type ${typeLabel(order[0].expr.type)} and offset type ${typeLabel(bound.type)}`;
    throw sqlError('featureNotSupported', `RANGE with offset PRECEDING/FOLLOWING is not supported for ${types}`, {
      at: offset.start,
    });
  };
  return { unit, exclude: frame.exclude, from: edge(from), to: edge(to) };
}

export function bindWindowCall(call: Call, over: WindowSpecification, scope: Scope): Expr {
  const { name, start: at } = call;
  const { windows } = scope;
  if (!windows) {
    const condition = scope.clause === 'aggregate function calls' ? 'groupingError' : 'windowingError';
    throw sqlError(condition, `window functions are not allowed in ${scope.clause}`, { at });
  }
  const unsupported = call.distinct
    ? 'DISTINCT'
    : call.withinGroup
      ? 'WITHIN GROUP'
      : call.orderBy?.length && 'aggregate ORDER BY';
  if (unsupported)
    throw sqlError('featureNotSupported', `${unsupported} is not implemented for window functions`, { at });
  if (call.filter && functionKind(name) === 'window')
    throw sqlError('featureNotSupported', 'FILTER is not implemented for non-aggregate window functions', { at });
  const inner: Scope = { ...scope, clause: 'window function calls', windows: undefined };
  const given = bindArguments(call, inner);
  const { overload, args } = resolveOverload(
    given,
    (all) => resolveWithInstants(name, all, (types) => resolveWindowFunction(name, types)),
    at,
    scope,
  );
  const window = completeWindow(over, windows.named);
  const partition = window.partitionBy.map((each) => bindSortKey(each, inner));
  const order = bindCallOrder(window.orderBy, inner);
  const filter = call.filter && bindCondition(call.filter, inner, 'FILTER');
  const frame = bindFrame(window.frame ?? DEFAULT_FRAME, order, scope, over.start);
  const keyOf = (expr?: Expr) => expr && expressionKey(expr);
  const edges = [frame.from, frame.to].map((edge) => [edge.kind, keyOf(edge.offset)]);
  const key = JSON.stringify([
    name,
    args.map(keyOf),
    keyOf(filter),
    windowKey({ partition, order }),
    frame.unit,
    frame.exclude,
    edges,
  ]);
  let pending = windows.calls.find((other) => other.key === key);
  if (!pending) {
    pending = {
      key,
      column: newColumn(name, overload.returns),
      name,
      function: overload,
      args,
      filter,
      partition,
      order,
      frame,
    };
    windows.calls.push(pending);
  }
  return columnExpr(pending.column, at);
}

function windowKey({ partition, order }: Pick<PendingWindowCall, 'partition' | 'order'>): string {
  return JSON.stringify([
    partition.map((expr) => expressionKey(expr)),
    order.map((key) => [expressionKey(key.expr), key.descending, key.nullsFirst]),
  ]);
}

/** One node for each distinct window. `restate` puts an expression in terms of the query's groups. */
export function planWindows(
  pending: readonly PendingWindowCall[],
  restate: (expr: Expr) => Expr,
): (input: Plan) => Plan {
  const restated = pending.map((call) => ({
    ...call,
    window: windowKey(call),
    args: call.args.map(restate),
    filter: call.filter && restate(call.filter),
    partition: call.partition.map(restate),
    order: call.order.map((key) => ({ ...key, expr: restate(key.expr) })),
  }));
  return (input) => {
    const projection = new Projection(input);
    const columnFor = (expr: Expr): Column => projection.columnFor(expr);
    const windows = [...new Set(restated.map((call) => call.window))].map((window): Omit<Window, 'input'> => {
      const calls = restated.filter((call) => call.window === window);
      return {
        kind: 'window',
        partition: calls[0].partition.map(columnFor),
        order: calls[0].order.map(({ expr, ...direction }) => ({ ...direction, column: columnFor(expr) })),
        calls: calls.map((call) => ({
          ...call,
          args: call.args.map(columnFor),
          filter: call.filter && columnFor(call.filter),
        })),
      };
    });
    // The first window written sorts last, so that the rows come out in its order.
    return windows.reduceRight((below: Plan, window) => ({ ...window, input: below }), projection.plan());
  };
}
