/** Reasoning about conditions: what they imply, and which of them a hash table can answer. */
import { type Columns, columnsOf, isVolatile, overlaps, usesAny } from './dependencies.js';
import { expressionKey } from './expression-key.js';
import { conjuncts, type Expr, isPseudoconstant, isSpread, logical } from './expression.js';
import type { HashJoin } from './plan.js';

export function partition<T>(items: readonly T[], test: (item: T) => boolean): [passing: T[], failing: T[]] {
  const sides: [T[], T[]] = [[], []];
  for (const item of items) sides[test(item) ? 0 : 1].push(item);
  return sides;
}

/** Splits off the equalities between an expression of the left side and one of the right. */
export function hashKeys(
  conditions: readonly Expr[],
  isLeft: (expr: Expr) => boolean,
  isRight: (expr: Expr) => boolean,
): Pick<HashJoin, 'keys' | 'conditions'> {
  const keys: HashJoin['keys'][number][] = [];
  const rest: Expr[] = [];
  for (const condition of conditions) {
    const [first, second] = condition.args;
    const hashable = condition.kind === 'compare' && condition.operator === '=' && !isVolatile(condition);
    if (hashable && isLeft(first) && isRight(second)) keys.push({ left: first, right: second });
    else if (hashable && isLeft(second) && isRight(first)) keys.push({ left: second, right: first });
    else rest.push(condition);
  }
  return { keys, conditions: rest };
}

export function usesJust(expr: Expr, side: Columns, otherSide: Columns): boolean {
  const columns = columnsOf([expr]);
  return overlaps(columns, side) && !overlaps(columns, otherSide);
}

function isNullWithout(expr: Expr, columns: Columns): boolean {
  if (expr.kind === 'column') return columns.has(expr.column);
  // Not even NULL is among the elements of an empty array, so there the answer is false.
  if (expr.kind === 'in') return !expr.args.some(isSpread) && isNullWithout(expr.args[0], columns);
  const strict =
    expr.kind === 'compare' ||
    expr.kind === 'cast' ||
    expr.kind === 'not' ||
    (expr.kind === 'call' && expr.scalar.strict);
  return strict && expr.args.some((arg) => isNullWithout(arg, columns));
}

/** Whether the condition fails on every row whose `columns` are all NULL, as an outer join's padded rows are. */
export function rejectsNulls(condition: Expr, columns: Columns): boolean {
  if (condition.kind === 'or') return condition.args.every((arg) => rejectsNulls(arg, columns));
  if (condition.kind === 'and') return condition.args.some((arg) => rejectsNulls(arg, columns));
  const [operand] = condition.args;
  if (condition.kind === 'not' && operand.kind === 'isNull') return isNullWithout(operand.args[0], columns);
  return usesAny(condition, columns) && isNullWithout(condition, columns);
}

/** `x = 1 OR x IN (2, 3)` as `x IN (1, 2, 3)`, which an index or a set can answer. */
function asInList(condition: Expr): Expr | undefined {
  const [operand] = condition.args[0].args;
  const isList = (arg: Expr) =>
    (arg.kind === 'in' || (arg.kind === 'compare' && arg.operator === '=')) && isPseudoconstant(arg.args[1]);
  if (!condition.args.every(isList)) return undefined;
  const key = expressionKey(operand);
  if (!condition.args.every((arg) => expressionKey(arg.args[0]) === key)) return undefined;
  return { kind: 'in', type: condition.type, args: [operand, ...condition.args.flatMap((arg) => arg.args.slice(1))] };
}

/** The same condition as parts that can each be placed alone: `(a AND b) OR (a AND c)` gives `a` and `b OR c`. */
export function separate(condition: Expr): readonly Expr[] {
  if (condition.kind !== 'or' || isVolatile(condition)) return [condition];
  const list = asInList(condition);
  if (list) return [list];
  if (!condition.args.some((arg) => arg.kind === 'and')) return [condition];
  const arms = condition.args.map((arm) => new Map(conjuncts(arm).map((part) => [expressionKey(part), part])));
  const common = new Map([...arms[0]].filter(([key]) => arms.every((arm) => arm.has(key))));
  if (common.size === 0) return [condition];
  const remainders = arms.map((arm) =>
    logical(
      'and',
      [...arm].filter(([key]) => !common.has(key)).map(([, part]) => part),
    ),
  );
  return [...common.values(), ...conjuncts(logical('or', remainders))];
}
