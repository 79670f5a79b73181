/** Comparisons of values and of rows, and the forms that come down to them: BETWEEN, IN and IS DISTINCT FROM. */
import { commonType } from '../../types/cast.js';
import { hasEquality, requireEquality } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { isUnzonedInstant, TIMESTAMPTZ } from '../../types/instant.js';
import { baseType, BOOLEAN, FLOAT, INTERVAL, sameBaseType, type SqlType, TEXT } from '../../types/sql-type.js';
import { typeLabel } from '../../types/type-names.js';
import { partition } from '../plan/conditions.js';
import {
  columnExpr,
  compare,
  type Comparison,
  constant,
  type Expr,
  isPseudoconstant,
  logical,
  MIRRORED,
  newColumn,
} from '../plan/expression.js';
import { withDecimalParameters, coerce, asUntyped, resolveUnknown } from './coerce.js';

export function isComparison(operator: string): operator is Comparison {
  return Object.hasOwn(MIRRORED, operator);
}

function comparisonType(left: SqlType, right: SqlType): SqlType | undefined {
  const names = [left.name, right.name];
  if (names.includes('time') && names.includes('interval')) return INTERVAL;
  if (names.includes('unknown') && [left, right].some(isUnzonedInstant)) return TIMESTAMPTZ;
  const common = commonType([left, right]);
  if (!common || common.element || common.enumeration) return common && baseType(common);
  const { name } = common;
  if (left.name === right.name || names.includes('unknown')) return name === 'varchar' ? TEXT : { name };
  if (name === 'real') return FLOAT;
  if (name === 'varchar' || name === 'char') return names.includes('text') ? TEXT : { name: 'char' };
  return { name };
}

/** Leaves a column bare when only its length or precision differs, which no comparison looks at. */
function toCompared(expr: Expr, type: SqlType): Expr {
  return sameBaseType(expr.type, type) ? expr : coerce(expr, type);
}

export function comparable(operator: string, left: Expr, right: Expr, at: number, exact = true): Expr[] {
  const sides = comparisonType(left.type, right.type)
    ? withDecimalParameters([left, right], exact)
    : [left, right].map(asUntyped);
  const type = comparisonType(sides[0].type, sides[1].type);
  if (type && hasEquality(type)) return sides.map((side) => toCompared(side, type));
  throw sqlError(
    'undefinedFunction',
    `operator does not exist: ${typeLabel(left.type)} ${operator} ${typeLabel(right.type)}`,
    {
      at,
      hint: 'convert one side with CAST or ::',
    },
  );
}

export function compareValues(operator: Comparison, left: Expr, right: Expr, at: number): Expr {
  const sides = comparable(operator, left, right, at);
  if (sides.some((side) => side.kind === 'constant' && side.value === null)) return constant(null, BOOLEAN);
  return compare(operator, sides[0], sides[1]);
}

/** Lets `build` use each of the values many times while they are evaluated once. */
export function evaluateOnce(values: readonly Expr[], build: (shared: Expr[]) => Expr): Expr {
  const costly: Expr[] = values.filter((value) => value.kind !== 'column' && !isPseudoconstant(value));
  const columns = costly.map((value) => newColumn('shared', value.type));
  const body = build(
    values.map((value) => (costly.includes(value) ? columnExpr(columns[costly.indexOf(value)]) : value)),
  );
  if (costly.length === 0 || body.kind === 'constant') return body;
  return { kind: 'let', type: body.type, args: [...costly, body], columns };
}

function checkSameWidth(left: readonly Expr[], right: readonly Expr[], at: number): void {
  if (left.length !== right.length)
    throw sqlError('syntaxError', 'unequal number of entries in row expressions', { at });
}

/** A single value is a row of one. Rows are ordered by their first pair that differs. */
export function compareRows(operator: Comparison, left: readonly Expr[], right: readonly Expr[], at: number): Expr {
  checkSameWidth(left, right, at);
  if (left.length === 1 || operator === '=' || operator === '<>') {
    return logical(
      operator === '<>' ? 'or' : 'and',
      left.map((value, i) => compareValues(operator, value, right[i], at)),
    );
  }
  const strict = operator === '<' || operator === '<=' ? '<' : '>';
  return evaluateOnce([...left, ...right], (shared) => {
    const pair = (test: Comparison, i: number) => compareValues(test, shared[i], shared[left.length + i], at);
    const last = left.length - 1;
    // The first pair that is not known to be equal decides, so a pair with a NULL in it makes the result NULL.
    const args = left
      .slice(0, last)
      .flatMap((_, i): Expr[] => [
        { kind: 'isDistinct', type: BOOLEAN, args: [pair('=', i), constant(true, BOOLEAN)] },
        pair(strict, i),
      ]);
    return { kind: 'case', type: BOOLEAN, args: [...args, pair(operator, last)] };
  });
}

export function isDistinct(left: readonly Expr[], right: readonly Expr[], at: number): Expr {
  checkSameWidth(left, right, at);
  return logical(
    'or',
    left.map((value, i) => ({ kind: 'isDistinct', type: BOOLEAN, args: comparable('=', value, right[i], at) })),
  );
}

export function between(
  operand: readonly Expr[],
  low: readonly Expr[],
  high: readonly Expr[],
  symmetric: boolean,
  at: number,
): Expr {
  const within = (row: readonly Expr[], from: readonly Expr[], to: readonly Expr[]) =>
    logical('and', [compareRows('>=', row, from, at), compareRows('<=', row, to, at)]);
  return evaluateOnce(operand, (row) => {
    if (!symmetric) return within(row, low, high);
    return evaluateOnce([...low, ...high], (ends) => {
      const [from, to] = [ends.slice(0, low.length), ends.slice(low.length)];
      return logical('or', [within(row, from, to), within(row, to, from)]);
    });
  });
}

/** Two or more constants and parameters become one set of one type; any other item is compared by itself. */
export function inList(operand: readonly Expr[], items: readonly (readonly Expr[])[], at: number): Expr {
  const given =
    operand.length === 1 ? items.flatMap((item) => (item.length === 1 && isPseudoconstant(item[0]) ? item : [])) : [];
  const members = withDecimalParameters([operand[0], ...given]);
  const common = given.length > 1 ? commonType(members.map(({ type }) => type)) : undefined;
  if (common) requireEquality(common, at);
  const inSet = (value: Expr): Expr => {
    const type = !common || common.name === 'varchar' ? TEXT : baseType(common);
    const [compared, ...converted] = withDecimalParameters([value, ...given]).map((member) =>
      resolveUnknown(toCompared(member, type)),
    );
    // A conversion may have to wait for the run, as that of 'today' does.
    const [known, later] = partition(converted, isPseudoconstant);
    const test = (shared: Expr[]): Expr =>
      logical('or', [
        ...(known.length === 0 ? [] : [{ kind: 'in' as const, type: BOOLEAN, args: [shared[0], ...known] }]),
        ...later.map((item) => compare('=', shared[0], item)),
      ]);
    return later.length === 0 ? test([compared]) : evaluateOnce([compared], test);
  };
  const others = !common ? items : items.filter((item) => item.length !== 1 || !isPseudoconstant(item[0]));
  if (others.length === 0 && common) return inSet(operand[0]);
  if (items.length === 1) return compareRows('=', operand, items[0], at);
  return evaluateOnce(operand, (row) =>
    logical('or', [...(common ? [inSet(row[0])] : []), ...others.map((item) => compareRows('=', row, item, at))]),
  );
}
