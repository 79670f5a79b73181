/**
 * Turns a bound plan into one that can run. It walks down once, carrying the conditions from above and leaving each
 * as low as it may go; on the way back up it picks indexes, join order and join methods.
 */
import { hashKeys, partition, separate } from '../plan/conditions.js';
import {
  columnsOf,
  isVolatile,
  isVolatilePlan,
  memoized,
  outerColumnsOf,
  outputsOf,
  usesAny,
  usesOnly,
} from '../plan/dependencies.js';
import {
  type Column,
  columnExpr,
  type Expr,
  isSubquery,
  someNode,
  staysSmall,
  substitute,
} from '../plan/expression.js';
import {
  type Branch,
  type CommonTable,
  type Computed,
  filter,
  type Plan,
  type Scan,
  singleRow,
  type Sort,
  type SortKey,
} from '../plan/plan.js';
import { chooseIndex, readsHugeTableAtRandom } from './index-choice.js';
import { planOuterJoin } from './join-method.js';
import { planInnerJoins } from './join-order.js';
import { minMaxByIndex } from './min-max.js';
import { asSemiJoin } from './semi-join.js';

/** An order that the plan above would like, known as an interesting order. An index scan that gives it sets `isMet`. */
interface WantedOrder {
  readonly keys: readonly SortKey[];
  /** Set when only the first rows in that order are wanted. */
  readonly limited: boolean;
  isMet: boolean;
}

/** `repeated` says that the plan runs many times in one statement, so work that it can keep is worth keeping. */
export function planQuery(plan: Plan, conditions: readonly Expr[] = [], repeated = false, order?: WantedOrder): Plan {
  const below = (input: Plan, pushed: readonly Expr[] = []) => planQuery(input, pushed, repeated);
  const finish = (planned: Plan, remaining = conditions) => applyConditions(planned, remaining, repeated);
  switch (plan.kind) {
    case 'scan':
      return planScan(plan, conditions, repeated, order);
    case 'filter':
      return planQuery(plan.input, [...plan.conditions.flatMap(separate), ...conditions], repeated, order);
    case 'project': {
      const [pushed, kept] = pushThrough(conditions, plan.computed);
      return finish(
        { ...plan, input: planQuery(plan.input, pushed, repeated, kept.length === 0 ? order : undefined) },
        kept,
      );
    }
    case 'join':
      return plan.type === 'inner'
        ? planInnerJoins(plan, conditions, repeated)
        : planOuterJoin(plan, conditions, repeated);
    case 'aggregate': {
      const byIndex = minMaxByIndex(plan);
      if (byIndex) return finish(byIndex);
      const results = new Set(plan.calls.map(({ column }) => column));
      const [onGroups, onResults] = partition(conditions, (each) => plan.groups.length > 0 && !usesAny(each, results));
      const [pushed, kept] = pushThrough(onGroups, plan.groups);
      return finish({ ...plan, input: below(plan.input, pushed) }, [...kept, ...onResults]);
    }
    case 'sort': {
      const wanted = { keys: plan.keys, limited: plan.top !== undefined, isMet: false };
      const input = planQuery(plan.input, conditions, repeated, wanted);
      return wanted.isMet ? input : { ...plan, input };
    }
    case 'limit': {
      const { count, offset } = plan;
      const isKnown = count && ![count, offset].some((each) => each && isVolatile(each));
      return finish({ ...plan, input: below(isKnown ? withTop(plan.input, { count, offset }) : plan.input) });
    }
    case 'window':
    case 'unique':
    case 'repeat':
      return finish({ ...plan, input: below(plan.input) });
    case 'append': {
      const computedBy = (branch: Branch) => plan.columns.map((column, i) => ({ column, expr: branch.outputs[i] }));
      const [pushed, kept] = partition(conditions, (condition) =>
        plan.branches.every((branch) => pushThrough([condition], computedBy(branch))[1].length === 0),
      );
      const branches = plan.branches.map((branch) => ({
        ...branch,
        plan: below(branch.plan, pushThrough(pushed, computedBy(branch))[0]),
      }));
      return finish({ ...plan, branches }, kept);
    }
    case 'stored': {
      const { table } = plan;
      const readOnce = table.references === 1 && !repeated && !isVolatilePlan(table.plan);
      if (outerColumnsOf(plan).size > 0 || (readOnce && table.materialized !== true)) {
        return planQuery({ kind: 'append', columns: plan.columns, branches: [table] }, conditions, repeated);
      }
      return finish({ ...plan, table: planCommonTable(table) });
    }
    case 'recursive':
      return finish({
        ...plan,
        seed: { ...plan.seed, plan: below(plan.seed.plan) },
        step: { ...plan.step, plan: planQuery(plan.step.plan, [], true) },
      });
    default:
      return finish(plan);
  }
}

/** Tells the sort that gives the plan's rows, if one does, that only the first are wanted. */
function withTop(plan: Plan, top: Sort['top']): Plan {
  if (plan.kind === 'project') return { ...plan, input: withTop(plan.input, top) };
  return plan.kind === 'sort' ? { ...plan, top } : plan;
}

const planCommonTable = memoized((table: CommonTable): CommonTable => ({ ...table, plan: planQuery(table.plan) }));

/** The runnable plan of a subquery that stayed an expression. */
export const planSubquery = memoized((plan: Plan) => planQuery(plan, [], outerColumnsOf(plan).size > 0));

/** Restates conditions in terms of what `computed` is made from, and returns apart those that cannot be. */
function pushThrough(conditions: readonly Expr[], computed: readonly Computed[]): [pushed: Expr[], kept: Expr[]] {
  if (conditions.length === 0) return [[], []];
  const renamed = computed.filter(({ column, expr }) => expr.kind !== 'column' || expr.column !== column);
  const definitions = new Map(renamed.map(({ column, expr }) => [column, expr]));
  const isCheap = (column: Column) => {
    const expr = definitions.get(column);
    return !expr || !(isVolatile(expr) || someNode(expr, isSubquery));
  };
  const all = new Set(definitions.keys());
  const [pushed, kept] = partition(
    conditions,
    (condition) =>
      !isVolatile(condition) &&
      staysSmall(condition, definitions) &&
      [...columnsOf([condition])].every(isCheap) &&
      !someNode(condition, (node) => isSubquery(node) && usesAny({ ...node, args: [] }, all)),
  );
  return [pushed.map((condition) => substitute(condition, definitions)), kept];
}

function planScan(scan: Scan, conditions: readonly Expr[], repeated: boolean, order?: WantedOrder): Plan {
  // A semi join may spill, which loses the order.
  const keepsOrder = !conditions.some((condition) => someNode(condition, isSubquery));
  let choice = chooseIndex(scan, conditions, keepsOrder ? order?.keys : undefined);
  if (choice?.ordered && !order?.limited && readsHugeTableAtRandom(choice.plan)) choice = chooseIndex(scan, conditions);
  const findsOuterValue = choice?.plan.conditions.some((condition) => !usesOnly(condition, outputsOf(scan)));
  if (!choice || (repeated && !findsOuterValue && !choice.ordered && lookupKeys(scan, conditions).keys.length > 0)) {
    return applyConditions(scan, conditions, repeated);
  }
  if (order) order.isMet = choice.ordered;
  const remaining = conditions.filter((condition) => !choice.plan.conditions.includes(condition));
  return keepsOrder ? filter(choice.plan, remaining) : applyConditions(choice.plan, remaining, false);
}

/** Equalities between the plan's own columns and columns from outside it. */
function lookupKeys(plan: Plan, conditions: readonly Expr[]) {
  const own = outputsOf(plan);
  const isOuter = (expr: Expr) => !usesAny(expr, own) && columnsOf([expr]).size > 0;
  return hashKeys(conditions, isOuter, (expr) => usesAny(expr, own) && usesOnly(expr, own));
}

/** Puts conditions on top of a finished plan: as a filter, as semi joins, or as a lookup in a table built once. */
export function applyConditions(plan: Plan, conditions: readonly Expr[], repeated: boolean): Plan {
  if (conditions.length === 0) return plan;
  if (repeated && outerColumnsOf(plan).size === 0 && !isVolatilePlan(plan)) {
    const { keys, conditions: rest } = lookupKeys(plan, conditions);
    if (keys.length > 0) {
      const [fixed, varying] = partition(
        rest,
        (condition) => usesOnly(condition, outputsOf(plan)) && !isVolatile(condition),
      );
      const right = applyConditions(plan, fixed, false);
      return filter(
        { kind: 'hashJoin', type: 'inner', left: singleRow(), right, keys, conditions: [], reused: true },
        varying,
      );
    }
  }
  const [withSubquery, plain] = partition(conditions, (condition) => someNode(condition, isSubquery));
  return withSubquery.reduce(
    (input, condition) => asSemiJoin(input, condition, repeated) ?? filter(input, [condition]),
    filter(plan, plain),
  );
}

/** Makes the planned `input` a table that is filled once and read many times. */
export function stored(input: Plan): Plan {
  const columns = [...outputsOf(input)];
  return {
    kind: 'stored',
    columns,
    table: { plan: input, outputs: columns.map((column) => columnExpr(column)), references: 1 },
  };
}
