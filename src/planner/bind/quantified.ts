/**
 * Binds ANY and ALL. `x op ALL (...)` holds when no value fails the test, so only ANY needs running.
 *
 * `= ANY` of an array that is known before the first row becomes an IN list, which can use a set or an index. Any other
 * array is searched by a loop.
 */
import { type ResolvedScalar, resolveScalar } from '../../functions/catalog.js';
import type { Quantified } from '../../parser/ast/ast.js';
import type { SqlArray } from '../../types/array.js';
import { comparatorFor } from '../../types/compare.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { arrayOf, BOOLEAN, sameBaseType, type SqlType, UNKNOWN, withoutModifiers } from '../../types/sql-type.js';
import { isIntegerType, isNumericType, typeLabel } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import {
  columnExpr,
  COMPARISON_HOLDS,
  constant,
  type Expr,
  isPseudoconstant,
  logical,
  NEGATED,
  newColumn,
} from '../plan/expression.js';
import { constructArray } from './array.js';
import { callDirectly, callScalar } from './call.js';
import { coerce, coerceArgument } from './coerce.js';
import { comparable, compareRows, evaluateOnce, inList, isComparison } from './comparison.js';
import { bindExpression, bindRow, negatedIf } from './expression.js';
import type { Scope } from './scope.js';
import { bindAny } from './subquery.js';

/** The operator between the operand and one element, with the types that it takes. */
type Test = Pick<ResolvedScalar, 'volatility' | 'usesContext' | 'run'> & {
  readonly value: Expr;
  readonly element: SqlType;
};

function resolveTest({ operator, start }: Quantified, operand: Expr, element: SqlType): Test {
  if (isComparison(operator)) {
    const [value, other] = comparable(operator, operand, columnExpr(newColumn('element', element)), start);
    const [order, holds] = [comparatorFor(value.type), COMPARISON_HOLDS[operator]];
    const run = (left: unknown, right: unknown) => holds(order(left as Value, right as Value));
    return { value, element: other.type, volatility: 'immutable', run };
  }
  const scalar = pointingAt(start, () => resolveScalar(operator, [operand.type, element]));
  if (scalar.returns.name !== 'boolean')
    throw sqlError('wrongObjectType', 'op ANY/ALL (array) requires operator to yield boolean', { at: start });
  return { ...scalar, value: coerce(operand, scalar.argumentTypes[0]), element: scalar.argumentTypes[1] };
}

function searchArray({ operator, quantifier }: Quantified, test: Test, array: Expr): Expr {
  const { volatility, usesContext, run } = test;
  const decisive = quantifier === 'any';
  const search = (value: Value, given: SqlArray | null, context?: unknown) => {
    if (given === null) return null;
    let result: Value = !decisive;
    for (const element of given.elements) {
      const outcome =
        value === null || element === null ? null : usesContext ? run(context, value, element) : run(value, element);
      if (outcome === decisive) return decisive;
      if (outcome === null) result = null;
    }
    return result;
  };
  const inContext = (context: unknown, value: Value, given: SqlArray | null) => search(value, given, context);
  const name = `${operator} ${quantifier.toUpperCase()}`;
  return callDirectly(name, [test.value, array], BOOLEAN, usesContext ? inContext : search, {
    volatility,
    usesContext,
  });
}

function bindOverArray(node: Quantified, row: readonly Expr[], given: Expr): Expr {
  const { operator, quantifier, start: at } = node;
  const { type } = given;
  if (row.length !== 1) throw sqlError('featureNotSupported', 'an array of rows is not supported', { at });
  if (!type.element && type.name !== 'unknown')
    throw sqlError('wrongObjectType', 'op ANY/ALL (array) requires array on right side', { at });
  // Fractions from JavaScript do not become integers, and an operand without a type takes that of the elements.
  const suggested = type.suggests?.element;
  const isSuggested =
    row[0].type.name === 'unknown' || (isIntegerType(row[0].type) && suggested && isNumericType(suggested));
  const test = resolveTest(node, row[0], type.element ?? ((isSuggested && suggested) || UNKNOWN));
  if (test.element.element)
    throw sqlError('undefinedObject', `could not find array type for data type ${typeLabel(test.element)}`, { at });
  const arrayType = arrayOf(withoutModifiers(test.element));
  const array = sameBaseType(type, arrayType) ? given : coerce(given, arrayType);
  const all = quantifier === 'all';
  if (operator !== (all ? '<>' : '=') || !isPseudoconstant(array)) return searchArray(node, test, array);
  if (array.kind === 'parameter')
    return negatedIf(all, { kind: 'in', type: BOOLEAN, args: [test.value, { ...array, isSpread: true }] });
  if (array.value === null) return constant(null, BOOLEAN);
  const { elements } = array.value as SqlArray;
  if (elements.length === 0) return constant(all, BOOLEAN);
  return negatedIf(
    all,
    inList(
      [test.value],
      elements.map((element) => [constant(element, arrayType.element!)]),
      at,
    ),
  );
}

export function bindQuantified(node: Quantified, scope: Scope): Expr {
  const { operand, operator, quantifier, source, start } = node;
  const all = quantifier === 'all';
  const test = (left: readonly Expr[], right: readonly Expr[]): Expr => {
    if (isComparison(operator)) return compareRows(all ? NEGATED[operator] : operator, left, right, start);
    if (left.length > 1)
      throw sqlError('featureNotSupported', `rows cannot be compared with ${operator}`, { at: start });
    const result = callScalar(operator, [left[0], right[0]], scope, start);
    return negatedIf(all, coerceArgument(result, BOOLEAN, quantifier.toUpperCase(), start));
  };
  const row = bindRow(operand, scope);
  if (source.kind === 'query') return negatedIf(all, bindAny(row, source, scope, test));
  if (source.kind !== 'array' || source.items.length === 0)
    return bindOverArray(node, row, bindExpression(source, scope));
  const items = source.items.map((item) => bindRow(item, scope));
  if (items.some((item) => item.length === 1 && item[0].type.element))
    return bindOverArray(node, row, constructArray(items.flat(), scope, source.start));
  if (operator === (all ? '<>' : '=')) return negatedIf(all, inList(row, items, start));
  return negatedIf(
    all,
    evaluateOnce(row, (shared) =>
      logical(
        'or',
        items.map((item) => test(shared, item)),
      ),
    ),
  );
}
