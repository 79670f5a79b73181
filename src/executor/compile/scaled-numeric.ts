/**
 * A fast path for NUMERIC. Where the scale is known ahead, as for a NUMERIC(p, s) column and the sums and products
 * of such, a value is just its unscaled integer, and no Decimal is made until one is needed.
 */
import { memoized } from '../../planner/plan/dependencies.js';
import { type CallExpr, type Comparison, type Expr, withoutRelabels } from '../../planner/plan/expression.js';
import { Decimal } from '../../types/decimal.js';
import { addIntegers, multiplyIntegers, powerOfTen, subtractIntegers } from '../../types/integer.js';
import { isIntegerType } from '../../types/type-names.js';
import { anyOf, type Code, NEVER, type Operand } from './code.js';
import { evaluate, nullOr } from './expression.js';
import { OPERATORS } from './ordering.js';

const ARITHMETIC = new Map([
  ['+', addIntegers],
  ['-', subtractIntegers],
  ['*', multiplyIntegers],
]);

/** Within these limits, no product that takes this path can overflow NUMERIC. */
const LARGEST_SCALE = 100;
const LARGEST_PRECISION = 100;

function computeScale(expr: Expr): number | null {
  if (expr.type.name !== 'numeric') return null;
  if (expr.kind === 'constant')
    return expr.value instanceof Decimal && typeof expr.value.unscaled === 'number' ? expr.value.scale : null;
  if (expr.kind === 'column') {
    const { precision = Infinity, scale = -1 } = expr.type;
    return expr.column.origin && precision <= LARGEST_PRECISION && scale >= 0 ? scale : null;
  }
  if (expr.kind === 'cast') {
    if (!expr.convert) return scaleOf(expr.args[0]);
    return isIntegerType(expr.args[0].type) && expr.type.precision === undefined ? 0 : null;
  }
  if (expr.kind !== 'call' || !ARITHMETIC.has(expr.name) || expr.args.length !== 2) return null;
  const [left, right] = expr.args.map(scaleOf);
  if (left === null || right === null) return null;
  return expr.name === '*' ? left + right : Math.max(left, right);
}

/** The scale that every value of the expression has, if that is known. */
export const scaleOf: (expr: Expr) => number | null = memoized((expr: Expr) => {
  const scale = computeScale(expr);
  return scale !== null && scale <= LARGEST_SCALE ? scale : null;
});

export function isSafe(number: string): string {
  return `Math.abs(${number}) <= ${Number.MAX_SAFE_INTEGER}`;
}

/**
 * The expression for `left operator right` on Integers. The usual case is written out, because V8 inlines only so many
 * calls into one loop, and boxes the numbers that it passes to the others.
 */
function exactly(code: Code, operator: string, left: string, right: string): string {
  const quick = code.declare('quick', '0', 'let');
  const numbers = `typeof ${left} === 'number' && typeof ${right} === 'number'`;
  const safe = isSafe(`${quick} = ${left} ${operator} ${right}`);
  // Adding zero turns -0 into 0.
  return `(${numbers} && ${safe} ? ${quick} + 0 : ${code.constant(ARITHMETIC.get(operator), 'exactly')}(${left}, ${right}))`;
}

function ownUnscaled(code: Code, expr: Expr, scale: number): Operand {
  if (expr.kind === 'cast') return evaluate(code, expr.args[0]);
  if (expr.kind === 'call') {
    const [left, right] = expr.args.map((arg) =>
      unscaled(code, arg, expr.name === '*' ? (scaleOf(arg) as number) : scale),
    );
    return nullOr(code, '0', anyOf(left.isNull, right.isNull), exactly(code, expr.name, left.value, right.value));
  }
  const stored = expr.kind === 'column' ? code.access(expr.column).unscaled?.() : undefined;
  if (stored) return stored;
  const decimal = evaluate(code, expr);
  return nullOr(code, '0', decimal.isNull, `${decimal.value}.unscaled`);
}

/** The expression's value times ten to the `scale`, which is at least its own. */
export function unscaled(code: Code, expr: Expr, scale: number): Operand {
  const bare = withoutRelabels(expr);
  if (bare.kind === 'constant')
    return { value: code.constant((bare.value as Decimal).unscaledAt(scale)), isNull: NEVER };
  const own = scaleOf(bare) as number;
  const operand = ownUnscaled(code, bare, own);
  if (own === scale) return operand;
  const factor = code.constant(powerOfTen(scale - own));
  return nullOr(code, '0', operand.isNull, exactly(code, '*', operand.value, factor));
}

export function toDecimal(code: Code, integer: string, scale: number): string {
  return `new ${code.constant(Decimal, 'Decimal')}(${integer}, ${scale})`;
}

export function scaledArithmetic(code: Code, call: CallExpr): Operand | undefined {
  const scale = scaleOf(call);
  if (scale === null) return undefined;
  const { value, isNull } = unscaled(code, call, scale);
  return nullOr(code, 'null', isNull, toDecimal(code, value, scale));
}

export function scaledComparison(code: Code, operator: Comparison, left: Expr, right: Expr): Operand | undefined {
  if (left.type.name !== 'numeric') return undefined;
  const [leftScale, rightScale] = [scaleOf(left), scaleOf(right)];
  if (leftScale === null || rightScale === null) return undefined;
  const [first, second] = [left, right].map((side) => unscaled(code, side, Math.max(leftScale, rightScale)));
  return nullOr(
    code,
    'false',
    anyOf(first.isNull, second.isNull),
    `${first.value} ${OPERATORS[operator]} ${second.value}`,
  );
}
