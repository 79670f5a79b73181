/** Chooses how to join two sides: an index lookup for each row, a hash table, or a plain nested loop. */
import { hashKeys, partition, rejectsNulls, separate, usesJust } from '../plan/conditions.js';
import {
  isVolatile,
  isVolatilePlan,
  outerColumnsOf,
  outputsOf,
  overlaps,
  usesAny,
  usesOnly,
} from '../plan/dependencies.js';
import type { Expr } from '../plan/expression.js';
import type { Join, JoinType, Plan, Scan } from '../plan/plan.js';
import { estimatedRows } from '../statistics/estimate.js';
import { chooseIndex } from './index-choice.js';
import { applyConditions, planQuery, stored } from './planner.js';

/** One index lookup costs about as much as scanning and hashing this many rows. */
const ROWS_PER_LOOKUP = 20;
/** A side this small is hashed whatever the other's size, which keeps the rows in the order of the left side. */
const FEW_ROWS = 1000;

/** The right side of a join, with the conditions that concern it alone. */
export interface RightSide {
  readonly unplanned: Plan;
  readonly conditions: readonly Expr[];
  /** The side planned by itself, which is what runs unless it is looked up row by row. */
  planned(): Plan;
}

export function rightSide(unplanned: Plan, conditions: readonly Expr[], repeated: boolean): RightSide {
  let planned: Plan | undefined;
  return { unplanned, conditions, planned: () => (planned ??= planQuery(unplanned, conditions, repeated)) };
}

/** The scan that a plan only filters or adds columns to. */
function underlyingScan(plan: Plan): Scan | undefined {
  if (plan.kind === 'filter' || plan.kind === 'project') return underlyingScan(plan.input);
  return plan.kind === 'scan' ? plan : undefined;
}

function isWorthLookingUp(left: Plan, right: RightSide, conditions: readonly Expr[], hashable: boolean): boolean {
  const scan = underlyingScan(right.unplanned);
  const lookup = scan && chooseIndex(scan, [...conditions, ...right.conditions])?.plan;
  if (!lookup || !overlaps(outerColumnsOf(lookup), outputsOf(left))) return false;
  if (!hashable) return true;
  const exact = lookup.equal.some((value) => usesAny(value, outputsOf(left)));
  return exact && estimatedRows(left) * ROWS_PER_LOOKUP < scan.table.rowCount;
}

export function joinSides(
  type: JoinType,
  left: Plan,
  side: RightSide,
  conditions: readonly Expr[],
  repeated: boolean,
): Plan {
  const [leftColumns, rightColumns] = [outputsOf(left), outputsOf(side.unplanned)];
  const hashed = hashKeys(
    conditions,
    (expr) => usesJust(expr, leftColumns, rightColumns),
    (expr) => usesJust(expr, rightColumns, leftColumns),
  );
  const lateral = overlaps(outerColumnsOf(side.unplanned), leftColumns);
  if (type !== 'full' && (lateral || isWorthLookingUp(left, side, conditions, hashed.keys.length > 0))) {
    const right = planQuery(side.unplanned, [...conditions, ...side.conditions], true);
    return { kind: 'nestedLoop', type, left, right, conditions: [] };
  }
  const right = side.planned();
  if (hashed.keys.length === 0 && type !== 'full') {
    const rereadable = outerColumnsOf(right).size > 0 || right.kind === 'scan' || right.kind === 'stored';
    return { kind: 'nestedLoop', type, left, right: rereadable ? right : stored(right), conditions };
  }
  const canKeep = (plan: Plan, keySide: 'left' | 'right') =>
    repeated &&
    outerColumnsOf(plan).size === 0 &&
    !isVolatilePlan(plan) &&
    hashed.keys.every((key) => usesOnly(key[keySide], outputsOf(plan)));
  const [keepLeft, keepRight] = [canKeep(left, 'left'), canKeep(right, 'right')];
  const leftIsSmaller = estimatedRows(left) < estimatedRows(right) && estimatedRows(right) > FEW_ROWS;
  if (type === 'semi' || type === 'anti' || !(keepLeft === keepRight ? leftIsSmaller : keepLeft)) {
    return { kind: 'hashJoin', type, left, right, ...hashed, reused: keepRight };
  }
  const keys = hashed.keys.map((key) => ({ left: key.right, right: key.left }));
  return {
    kind: 'hashJoin',
    type: type === 'left' ? 'right' : type,
    left: right,
    right: left,
    keys,
    conditions: hashed.conditions,
    reused: keepLeft,
  };
}

/** Plans a left or full join, first weakening it where the conditions above would drop its padded rows anyway. */
export function planOuterJoin(join: Join, above: readonly Expr[], repeated: boolean): Plan {
  const drops = (side: Plan) => above.some((condition) => rejectsNulls(condition, outputsOf(side)));
  const { left, right } = join;
  if (drops(right)) {
    const weaker: Join =
      join.type === 'left' ? { ...join, type: 'inner' } : { ...join, type: 'left', left: right, right: left };
    return planQuery(weaker, above, repeated);
  }
  if (join.type === 'full' && drops(left)) return planQuery({ ...join, type: 'left' }, above, repeated);
  const avoids = (side: Plan) => (condition: Expr) =>
    join.type === 'left' && !usesAny(condition, outputsOf(side)) && !isVolatile(condition);
  const [onLeft, kept] = partition(above, avoids(right));
  const [onRight, onBoth] = partition(join.conditions.flatMap(separate), avoids(left));
  const joined = joinSides(
    join.type,
    planQuery(left, onLeft, repeated),
    rightSide(right, onRight, repeated),
    onBoth,
    repeated,
  );
  return applyConditions(joined, kept, repeated);
}
