/**
 * Guesses at row counts. There are no histograms: table sizes are exact, unique indexes give exact distinct counts,
 * and everything else is a fixed fraction.
 */
import { sameName } from '../../types/names.js';
import { memoized, outputsOf, usesAny, type Columns } from '../plan/dependencies.js';
import { type Expr, withoutRelabels } from '../plan/expression.js';
import { inputsOf, type Plan } from '../plan/plan.js';

const RANGE_FRACTION = 1 / 3;
const OTHER_FRACTION = 1 / 4;
const ROUNDS_OF_RECURSION = 10;
/** How much larger a row may be as JavaScript values than as a tuple. */
const GROWTH_IN_MEMORY = 8;

function distinctValues(expr: Expr): number {
  const bare = expr.kind === 'cast' ? expr.args[0] : expr;
  if (bare.type.name === 'boolean') return 2;
  if (bare.kind !== 'column' || !bare.column.origin) return 10;
  const { table } = bare.column.origin;
  const unique = table.definition.indexes.some(
    (index) => index.unique && index.columns.length === 1 && sameName(index.columns[0].name, bare.column.name),
  );
  return Math.max(1, unique ? table.rowCount : Math.min(table.rowCount, 10 + Math.sqrt(table.rowCount) / 10));
}

/** The fraction of rows that pass. Columns outside `own` hold one value at a time, so they count as constants. */
function fractionPassing(condition: Expr, own: Columns): number {
  const varying = () => condition.args.filter((arg) => usesAny(arg, own)).map(withoutRelabels);
  switch (condition.kind) {
    case 'compare':
      if (condition.operator === '=') return 1 / Math.max(1, ...varying().map(distinctValues));
      return condition.operator === '<>' ? 0.9 : RANGE_FRACTION;
    case 'in':
      return Math.min(1, (condition.args.length - 1) / distinctValues(condition.args[0]));
    case 'and':
      return fractionPassingAll(condition.args, own);
    case 'or':
      return 1 - condition.args.reduce((failing, arg) => failing * (1 - fractionPassing(arg, own)), 1);
    case 'not':
      return Math.max(0.1, 1 - fractionPassing(condition.args[0], own));
    default:
      return OTHER_FRACTION;
  }
}

export function fractionPassingAll(conditions: readonly Expr[], own: Columns): number {
  return conditions.reduce((fraction, condition) => fraction * fractionPassing(condition, own), 1);
}

function estimate(plan: Plan): number {
  switch (plan.kind) {
    case 'scan':
      return plan.table.rowCount;
    case 'indexScan':
      if (plan.index.unique && plan.equal.length === plan.index.columns.length) return 1;
      return plan.table.rowCount * fractionPassingAll(plan.conditions, outputsOf(plan));
    case 'values':
      return plan.rows.length;
    case 'function':
      return plan.source.estimatedRows;
    case 'workTable':
      return ROUNDS_OF_RECURSION;
    case 'filter':
      return estimatedRows(plan.input) * fractionPassingAll(plan.conditions, outputsOf(plan));
    case 'join':
    case 'nestedLoop':
    case 'hashJoin': {
      const [left, right] = [estimatedRows(plan.left), estimatedRows(plan.right)];
      if (plan.type === 'semi' || plan.type === 'anti') return left / 2;
      let rows = left * right * fractionPassingAll(plan.conditions, outputsOf(plan));
      if (plan.kind === 'hashJoin' && plan.keys.length > 0) {
        rows /= Math.max(...plan.keys.flatMap((key) => [distinctValues(key.left), distinctValues(key.right)]));
      }
      if (plan.type === 'left' || plan.type === 'full') rows = Math.max(rows, left);
      return plan.type === 'right' || plan.type === 'full' ? Math.max(rows, right) : rows;
    }
    case 'aggregate':
      if (plan.groups.length === 0) return 1;
      return Math.min(
        estimatedRows(plan.input),
        plan.groups.reduce((groups, { expr }) => groups * distinctValues(expr), 1),
      );
    case 'limit': {
      const count = plan.count?.kind === 'constant' ? Number(plan.count.value ?? Infinity) : Infinity;
      return Math.min(estimatedRows(plan.input), count);
    }
    case 'recursive':
      return estimatedRows(plan.seed.plan) + ROUNDS_OF_RECURSION * estimatedRows(plan.step.plan);
    default:
      return inputsOf(plan).reduce((rows, input) => rows + estimatedRows(input), 0);
  }
}

export const estimatedRows: (plan: Plan) => number = memoized((plan: Plan) =>
  Math.min(1e30, Math.max(1, estimate(plan))),
);

/** An upper bound, not an estimate, on the memory that the plan's rows take while its tables keep their size. */
export function sizeBound(plan: Plan): number {
  switch (plan.kind) {
    case 'scan':
    case 'indexScan':
      return plan.table.pageCount * plan.table.definition.options.pageSize * GROWTH_IN_MEMORY;
    case 'values':
      return 0;
    case 'filter':
    case 'sort':
    case 'limit':
    case 'unique':
      return sizeBound(plan.input);
    default:
      return Infinity;
  }
}
