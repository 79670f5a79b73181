/**
 * Orders a group of inner joins greedily: start from the relation with the fewest rows, and each time add the one
 * that leaves the fewest, preferring any that a condition connects to a cross product.
 */
import { partition, separate } from '../plan/conditions.js';
import { columnsOf, isVolatile, outerColumnsOf, outputsOf } from '../plan/dependencies.js';
import { type Column, type Expr, isSubquery, someNode } from '../plan/expression.js';
import type { Plan } from '../plan/plan.js';
import { estimatedRows, fractionPassingAll } from '../statistics/estimate.js';
import { joinSides, rightSide, type RightSide } from './join-method.js';
import { applyConditions } from './planner.js';

interface Relation {
  readonly side: RightSide;
  /** The relations whose columns a lateral one reads. They have to be joined first. */
  readonly after: readonly number[];
}

interface Connection {
  readonly condition: Expr;
  readonly relations: readonly number[];
}

function flatten(plan: Plan, relations: Plan[], conditions: Expr[]): void {
  if (plan.kind === 'join' && plan.type === 'inner') {
    flatten(plan.left, relations, conditions);
    flatten(plan.right, relations, conditions);
  } else if (plan.kind === 'filter' && !plan.conditions.some(isVolatile)) flatten(plan.input, relations, conditions);
  else return void relations.push(plan);
  for (const condition of plan.conditions.flatMap(separate)) conditions.push(condition);
}

export function planInnerJoins(join: Plan, above: readonly Expr[], repeated: boolean): Plan {
  const plans: Plan[] = [];
  const own: Expr[] = [];
  flatten(join, plans, own);
  const owners = new Map(plans.flatMap((plan, i) => [...outputsOf(plan)].map((column) => [column, i] as const)));
  const allColumns = new Set(owners.keys());
  const relationsOf = (columns: Iterable<Column>) => [
    ...new Set([...columns].flatMap((column) => owners.get(column) ?? [])),
  ];
  const [volatile, movable] = partition([...own, ...above], isVolatile);
  const connections = movable.map((condition): Connection => ({
    condition,
    relations: relationsOf(columnsOf([condition])),
  }));
  // A condition on no relation goes with the first, where it is checked soonest.
  const [local, joining] = partition(connections, ({ relations }) => relations.length <= 1);
  const relations = plans.map((plan, i): Relation => {
    const conditions = local.filter((each) => (each.relations[0] ?? 0) === i).map(({ condition }) => condition);
    const after = relationsOf(outerColumnsOf(plan));
    return { side: rightSide(plan, conditions, repeated || after.length > 0), after };
  });
  const connectionsOf = plans.map((_, i) => joining.filter((each) => each.relations.includes(i)));

  const joined = new Set<number>();
  const completedBy = (next: number) =>
    connectionsOf[next]
      .filter((each) => each.relations.every((i) => i === next || joined.has(i)))
      .map(({ condition }) => condition);
  let current: Plan | undefined;
  while (joined.size < relations.length) {
    let best = { next: -1, connected: false, growth: Infinity };
    for (const [next, { side, after }] of relations.entries()) {
      if (joined.has(next) || !after.every((i) => joined.has(i))) continue;
      const conditions = completedBy(next);
      const connected = conditions.length > 0 || after.length > 0;
      const growth = estimatedRows(side.planned()) * fractionPassingAll(conditions, allColumns);
      if (best.next < 0 || (connected === best.connected ? growth < best.growth : connected))
        best = { next, connected, growth };
    }
    const { side } = relations[best.next];
    const [withSubquery, plain] = partition(
      completedBy(best.next),
      (condition) => condition.kind !== 'compare' && someNode(condition, isSubquery),
    );
    current = current
      ? applyConditions(joinSides('inner', current, side, plain, repeated), withSubquery, repeated)
      : side.planned();
    joined.add(best.next);
  }
  return applyConditions(current as Plan, volatile, repeated);
}
