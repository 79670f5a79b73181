/** Binds aggregate calls, and restates a grouped query's expressions in terms of its groups. */
import { resolveAggregate } from '../../functions/catalog.js';
import { resolveWithInstants } from '../../functions/datetime/unzoned-results.js';
import type { Call, Expression, OrderItem } from '../../parser/ast/ast.js';
import { requireEquality } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { positionOf } from '../../types/named.js';
import {
  type Columns,
  columnsOf,
  isVolatile,
  outerColumnsOfSubquery,
  outputsOf,
  overlaps,
} from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import {
  type Column,
  columnExpr,
  type Expr,
  isSubquery,
  newColumn,
  not,
  rewrite,
  TRUE,
  withoutRelabels,
} from '../plan/expression.js';
import {
  type Aggregate,
  type AggregateCall,
  aggregateInputs,
  type Computed,
  type Direction,
  type Plan,
  project,
} from '../plan/plan.js';
import { withoutLiteralSlots } from './binding.js';
import { resolveOverload } from './call.js';
import { resolveUnknown } from './coerce.js';
import { bindCondition, bindExpression } from './expression.js';
import type { GroupKeys } from './group-keys.js';
import { GroupingSets } from './grouping-sets.js';
import { planRowFunctions } from './row-functions.js';
import { outward, type Scope } from './scope.js';
import { bindArguments } from './whole-row.js';

export function directionOf({ descending, nullsFirst }: OrderItem): Direction {
  return { descending, nullsFirst: nullsFirst ?? descending };
}

export function bindSortKey(node: Expression, scope: Scope): Expr {
  const expr = resolveUnknown(bindExpression(node, scope));
  requireEquality(expr.type, node.start);
  return expr;
}

/** The ORDER BY of an aggregate call or of a window. */
export function bindCallOrder(items: readonly OrderItem[], scope: Scope): AggregateCall['orderBy'] {
  return items.map((item) => ({ ...directionOf(item), expr: bindSortKey(item.expression, scope) }));
}

/** An aggregate belongs to the innermost query whose columns it reads, which may be one around it. */
function owningScope(scope: Scope, read: Columns): Scope {
  if (!scope.parent) return scope;
  const owns = ({ names }: Scope) =>
    names.tables
      .concat({ name: '', columns: names.columns })
      .some((table) => overlaps(columnsOf(table.columns.map(({ expr }) => expr)), read));
  return [...outward(scope)].find(owns) ?? scope;
}

/** Whether the columns include the result of an aggregate of any query from `scope` out to `owner`. */
function readsAggregate(read: Columns, scope: Scope, owner: Scope): boolean {
  for (const each of outward(scope)) {
    for (const { column } of each.aggregates?.values() ?? []) if (read.has(column)) return true;
    if (each === owner) break;
  }
  return false;
}

export function bindAggregate(call: Call, scope: Scope): Expr {
  const { name, start: at } = call;
  const binding = call.distinct ? withoutLiteralSlots(scope.binding) : scope.binding;
  const inner: Scope = {
    ...scope,
    binding,
    clause: 'aggregate function calls',
    aggregates: undefined,
    windows: undefined,
  };
  const countedRow =
    name === 'count' && call.args.length === 1 && call.args[0].kind === 'row' ? call.args[0] : undefined;
  // A row is never NULL to `count`, so TRUE stands for it, and its fields follow for DISTINCT to compare.
  const fields = countedRow?.items.map((item) => resolveUnknown(bindExpression(item, inner))) ?? [];
  const given = countedRow ? [TRUE] : bindArguments(call, inner);
  if (call.distinct) for (const arg of [...given, ...fields]) requireEquality(arg.type, at);
  if (given.length === 0 && !call.star && !call.withinGroup && name === 'count') {
    throw sqlError('wrongObjectType', 'count(*) must be used to call a parameterless aggregate function', { at });
  }
  let order = bindCallOrder(call.withinGroup ?? call.orderBy ?? [], inner);
  const sorted = call.withinGroup ? order.map(({ expr }) => expr) : [];
  const { overload: aggregate, args } = resolveOverload(
    [...sorted, ...given],
    (all) =>
      resolveWithInstants(name, all, (types) =>
        resolveAggregate(name, types.slice(sorted.length), call.withinGroup && types.slice(0, sorted.length)),
      ),
    at,
    scope,
  );
  if (
    call.distinct &&
    order.some(({ expr }) => !given.some((arg) => expressionKey(resolveUnknown(arg)) === expressionKey(expr)))
  ) {
    throw sqlError(
      'invalidColumnReference',
      'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list',
      { at },
    );
  }
  // PostgreSQL finds duplicates by sorting, and queries count on getting the result of `array_agg(DISTINCT x)` in order.
  if (call.distinct && order.length === 0 && aggregate.keepsInput && aggregate.takesNulls)
    order = args.map((expr) => ({ expr, descending: false, nullsFirst: false }));
  const filter = call.filter && bindCondition(call.filter, { ...inner, clause: 'FILTER' });
  const bound: AggregateCall = {
    column: newColumn(name, aggregate.returns),
    name,
    aggregate,
    args: [...args, ...fields],
    distinct: call.distinct ?? false,
    filter,
    orderBy: order,
  };
  const inputs = aggregateInputs(bound);
  const read = columnsOf(inputs);
  const owner = owningScope(scope, read);
  const { aggregates, clause } = owner;
  const isNested = readsAggregate(read, scope, owner);
  if (!aggregates || isNested) {
    const hint = clause === 'WHERE' && !isNested ? 'a condition on an aggregate goes in HAVING' : undefined;
    const message =
      isNested || clause === inner.clause
        ? 'aggregate function calls cannot be nested'
        : `aggregate functions are not allowed in ${clause}`;
    throw sqlError('groupingError', message, { at, hint });
  }
  const key = JSON.stringify([
    name,
    bound.distinct,
    bound.args.length,
    order.map((each) => [each.descending, each.nullsFirst]),
    inputs.map((input) => expressionKey(input)),
  ]);
  const same = aggregates.get(key);
  if (same && (owner.repeatsSelectList || !inputs.some(isVolatile))) return columnExpr(same.column, at);
  aggregates.set(same ? `${key}${bound.column.id}` : key, bound);
  return columnExpr(bound.column, at);
}

/** Whether the groups hold the whole primary key of the column's table, and so only one value of the column. */
function isDetermined({ origin }: Column, groups: readonly Computed[]): boolean {
  const key = origin?.table.definition.indexes.find((index) => index.constraint === 'primaryKey');
  if (!origin || !key) return false;
  return key.columns.every(({ name }) => {
    const position = positionOf(origin.table.definition.columns, name);
    return groups.some(
      ({ column }) =>
        column.origin?.table === origin.table &&
        column.origin.alias === origin.alias &&
        column.origin.position === position,
    );
  });
}

/**
 * The groups of one query. Pass each expression that is evaluated once a group through `restate`, and only then call
 * `plan`.
 */
export class Grouping {
  private readonly groups: Computed[] = [];
  private readonly byKey = new Map<string, Column>();
  private readonly volatile: Computed[] = [];
  private readonly ungrouped: Columns;
  private readonly sets: GroupingSets;
  private readonly input: Plan;
  /** The keys that are copies, by the expression that each copies. */
  private readonly copies: ReadonlyMap<string, Expr>;

  constructor(input: Plan, { sets, copies, rowFunctions }: GroupKeys) {
    this.input = project(planRowFunctions(rowFunctions, (expr) => expr)(input), copies);
    this.copies = new Map(copies.toReversed().map(({ column, expr }) => [expressionKey(expr), columnExpr(column)]));
    this.ungrouped = outputsOf(this.input);
    this.sets = new GroupingSets(sets);
    for (const expr of sets.flat()) this.add(expr);
  }

  private add(keyExpr: Expr): void {
    const key = expressionKey(keyExpr);
    if (this.byKey.has(key)) return;
    const expr = this.sets.masked(keyExpr);
    const column =
      expr.kind === 'column' && this.ungrouped.has(expr.column) ? expr.column : newColumn('group', expr.type);
    this.byKey.set(key, column);
    // A row that spills has its keys evaluated again, so a volatile key is computed once, into a column.
    const computed = isVolatile(keyExpr) ? newColumn('group', expr.type) : undefined;
    if (computed) this.volatile.push({ column: computed, expr: keyExpr });
    this.groups.push({ column, expr: computed ? this.sets.masked(keyExpr, columnExpr(computed)) : expr });
  }

  private require(column: Column, at: number | undefined): void {
    const group = this.byKey.get(expressionKey(columnExpr(column)));
    if (!this.ungrouped.has(column) || group === column) return;
    if (group)
      throw sqlError(
        'featureNotSupported',
        `a subquery cannot use "${column.name}", which only some grouping sets have`,
        { hint: 'put the grouped query in FROM' },
      );
    if (isDetermined(column, this.groups)) return this.add(columnExpr(column));
    const name = column.origin ? `${column.origin.alias}.${column.name}` : column.name;
    throw sqlError(
      'groupingError',
      `column "${name}" must appear in the GROUP BY clause or be used in an aggregate function`,
      { at },
    );
  }

  /** The key that an argument of GROUPING stands for. */
  private keyNamedBy(argument: Expr): Expr {
    const expr = withoutRelabels(argument);
    const key = expressionKey(expr);
    return this.byKey.has(key) ? expr : (this.copies.get(key) ?? expr);
  }

  restate(expr: Expr): Expr {
    const hasComputedGroups = this.groups.some(({ column }) => !this.ungrouped.has(column));
    return rewrite(expr, (node) => {
      if (node.kind === 'call' && node.name === 'grouping')
        return this.sets.bitsFor(node.args.map((arg) => this.keyNamedBy(arg)));
      const group = hasComputedGroups && node.kind !== 'constant' ? this.byKey.get(expressionKey(node)) : undefined;
      if (group) return columnExpr(group);
      // `NOT (a < b)` has been bound as `a >= b`.
      const opposite = hasComputedGroups && node.kind === 'compare' && this.byKey.get(expressionKey(not(node)));
      if (opposite) return not(columnExpr(opposite));
      if (node.kind === 'column') this.require(node.column, node.at);
      if (isSubquery(node)) for (const column of outerColumnsOfSubquery(node)) this.require(column, undefined);
      return undefined;
    });
  }

  plan(calls: readonly AggregateCall[]): Aggregate {
    return this.sets.apply({
      kind: 'aggregate',
      input: project(this.input, this.volatile),
      groups: this.groups,
      calls,
    });
  }
}
