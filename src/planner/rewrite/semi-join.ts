/** Turns `EXISTS`, `NOT EXISTS` and `IN` conditions into joins, so that their subquery is read once. */
import { partition } from '../plan/conditions.js';
import { isVolatile, outerColumnsOf, outputsOf, overlaps, usesAny } from '../plan/dependencies.js';
import { conjuncts, type Expr, isSubquery, someNode, staysSmall, substitute } from '../plan/expression.js';
import type { Plan } from '../plan/plan.js';
import { joinSides, rightSide } from './join-method.js';

/** Takes off the top of a subquery what cannot change which rows match, and collects its WHERE. */
function peel(plan: Plan, conditions: readonly Expr[]): { plan: Plan; conditions: readonly Expr[] } {
  if (plan.kind === 'sort') return peel(plan.input, conditions);
  if (plan.kind === 'filter') return peel(plan.input, [...plan.conditions, ...conditions]);
  if (plan.kind !== 'project' || conditions.some((condition) => someNode(condition, isSubquery)))
    return { plan, conditions };
  const definitions = new Map(plan.computed.map(({ column, expr }) => [column, expr]));
  if (!conditions.every((condition) => staysSmall(condition, definitions))) return { plan, conditions };
  return peel(
    plan.input,
    conditions.map((condition) => substitute(condition, definitions)),
  );
}

export function asSemiJoin(input: Plan, condition: Expr, repeated: boolean): Plan | undefined {
  const negated = condition.kind === 'not';
  const subquery = negated ? condition.args[0] : condition;
  // NOT IN cannot become an anti join: one NULL in the subquery makes it unknown for every row.
  if (subquery.kind !== 'exists' && (subquery.kind !== 'any' || negated)) return undefined;
  if (isVolatile(subquery) || subquery.args.some((arg) => someNode(arg, isSubquery))) return undefined;
  const test = substitute(subquery.body, new Map(subquery.operands.map((operand, i) => [operand, subquery.args[i]])));
  const { plan, conditions } = peel(subquery.plan, conjuncts(test));
  const outer = outputsOf(input);
  const [joining, local] = partition(conditions, (each) => usesAny(each, outer));
  const hasKey = joining.some((each) => each.kind === 'compare' && each.operator === '=');
  if (!hasKey || overlaps(outerColumnsOf(plan), outer)) return undefined;
  return joinSides(negated ? 'anti' : 'semi', input, rightSide(plan, local, repeated), joining, repeated);
}
