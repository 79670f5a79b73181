/** Which columns a plan or expression produces and uses. Plans are immutable, so each answer is worked out once. */
import { type Column, type Expr, isSubquery, someNode } from './expression.js';
import { expressionsOf, inputsOf, type Plan } from './plan.js';

export type Columns = ReadonlySet<Column>;

export function memoized<Key extends object, Answer>(compute: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new WeakMap<Key, Answer>();
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined) answers.set(key, (answer = compute(key)));
    return answer;
  };
}

export const outputsOf: (plan: Plan) => Columns = memoized((plan: Plan): Columns => {
  if ('columns' in plan) return new Set(plan.columns);
  if ('left' in plan) {
    const filtersOnly = plan.type === 'semi' || plan.type === 'anti';
    return filtersOnly ? outputsOf(plan.left) : new Set([...outputsOf(plan.left), ...outputsOf(plan.right)]);
  }
  const columnsIn = (items: readonly { column: Column }[]) => items.map(({ column }) => column);
  if (plan.kind === 'aggregate') return new Set([...columnsIn(plan.groups), ...columnsIn(plan.calls)]);
  if (plan.kind === 'project') return new Set([...outputsOf(plan.input), ...columnsIn(plan.computed)]);
  if (plan.kind === 'window') return new Set([...outputsOf(plan.input), ...columnsIn(plan.calls)]);
  return outputsOf(plan.input);
});

function collectColumns(expr: Expr, into: Set<Column>): void {
  if (expr.kind === 'column') into.add(expr.column);
  for (const arg of expr.args) collectColumns(arg, into);
  if (expr.kind === 'let') for (const column of expr.columns) into.delete(column);
  if (!isSubquery(expr)) return;
  for (const column of outerColumnsOfSubquery(expr)) into.add(column);
}

/** The columns that the expressions read, those read from inside their subqueries included. */
export function columnsOf(exprs: Iterable<Expr>, also: Iterable<Column> = []): Set<Column> {
  const columns = new Set(also);
  for (const expr of exprs) collectColumns(expr, columns);
  return columns;
}

export function outerColumnsOfSubquery(expr: Extract<Expr, { plan: Plan }>): Column[] {
  const own = outputsOf(expr.plan);
  const inBody = [...columnsOf([expr.body])].filter((column) => !own.has(column) && !expr.operands.includes(column));
  return [...new Set([...outerColumnsOf(expr.plan), ...inBody])];
}

/** The columns that a plan uses and does not produce. A plan with none gives the same rows each time it runs. */
export const outerColumnsOf: (plan: Plan) => Columns = memoized((plan: Plan): Columns => {
  const used = columnsOf(expressionsOf(plan));
  const inputs = inputsOf(plan);
  for (const input of inputs) for (const column of outerColumnsOf(input)) used.add(column);
  if (plan.kind === 'workTable') used.add(plan.lastRound);
  if (plan.kind === 'recursive') used.delete(plan.lastRound);
  if (plan.kind === 'indexScan') for (const column of plan.columns) used.delete(column);
  if (used.size === 0) return used;
  for (const input of inputs) for (const column of outputsOf(input)) used.delete(column);
  return used;
});

export function overlaps(columns: Iterable<Column>, others: Columns): boolean {
  for (const column of columns) if (others.has(column)) return true;
  return false;
}

export function usesAny(expr: Expr, columns: Columns): boolean {
  return overlaps(columnsOf([expr]), columns);
}

export function usesOnly(expr: Expr, columns: Columns): boolean {
  return [...columnsOf([expr])].every((column) => columns.has(column));
}

/** Whether evaluating it twice may give two results, as with `random()`. Such work is never moved or repeated. */
export function isVolatile(expr: Expr): boolean {
  return someNode(
    expr,
    (node) =>
      (node.kind === 'call' && node.scalar.volatility === 'volatile') ||
      (isSubquery(node) && isVolatilePlan(node.plan)),
  );
}

export const isVolatilePlan: (plan: Plan) => boolean = memoized(
  (plan: Plan): boolean => expressionsOf(plan).some(isVolatile) || inputsOf(plan).some(isVolatilePlan),
);
