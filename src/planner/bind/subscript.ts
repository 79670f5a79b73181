/**
 * Binds subscripts, for reading and as the target of an assignment. Those of an array apply together. Any other type
 * has subscripts if the function table has `subscript` for it, and they apply one after another.
 */
import { elementAt, type Range, sliceOf, withElement, withSlice } from '../../functions/arrays/subscripts.js';
import { resolveScalar } from '../../functions/catalog.js';
import type { Expression, Subscript, Subscripted } from '../../parser/ast/ast.js';
import { SqlArray, tooManyDimensions } from '../../types/array.js';
import { canCast } from '../../types/cast.js';
import { pointingAt, sqlError, unlessRefused } from '../../types/error.js';
import { MAX_ARRAY_DIMENSIONS } from '../../types/limits.js';
import { BOOLEAN, INT, type SqlType, TEXT } from '../../types/sql-type.js';
import { isIntegerType, typeLabel } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { constant, type Expr, FALSE } from '../plan/expression.js';
import { constructArray } from './array.js';
import { callDirectly, callScalar } from './call.js';
import { coerce, coerceToColumn, resolveUnknown } from './coerce.js';
import { bindExpression } from './expression.js';
import type { Scope } from './scope.js';

/** A subscript's value at run time. `false` stands for a bound that a slice leaves out. */
type Bound = number | false | null;

function bindBound(node: Expression | undefined, scope: Scope): Expr {
  if (!node) return FALSE;
  const bound = bindExpression(node, scope);
  if (canCast(bound.type, INT, 'assignment')) return coerce(bound, INT, 'assignment');
  throw sqlError('datatypeMismatch', 'array subscript must have type integer', { at: node.start });
}

/** One bound for each subscript, or two if any is a slice. Beside a slice, `[n]` means `[1:n]`. */
function bindBounds(subscripts: readonly Subscript[], scope: Scope, at: number) {
  if (subscripts.length > MAX_ARRAY_DIMENSIONS) {
    pointingAt(at, () => {
      throw tooManyDimensions(subscripts.length);
    });
  }
  const hasSlice = subscripts.some(({ isSlice }) => isSlice);
  const bounds = subscripts.flatMap(({ isSlice, lower, upper }) => [
    ...(hasSlice ? [isSlice ? bindBound(lower, scope) : constant(1, INT)] : []),
    bindBound(upper, scope),
  ]);
  return { hasSlice, bounds };
}

function rangesOf(bounds: readonly Bound[]): Range[] {
  const at = (i: number) => (typeof bounds[i] === 'number' ? bounds[i] : undefined);
  return Array.from({ length: bounds.length / 2 }, (_, i) => ({ lower: at(2 * i), upper: at(2 * i + 1) }));
}

/** Binds a subscript of a type that is not an array, and checks that the type takes it. */
function bindKey(container: SqlType, { isSlice, upper }: Subscript, scope: Scope, at: number): Expr {
  const refuse = (message: string) => sqlError('datatypeMismatch', message, { at });
  const takes = (key: SqlType) => unlessRefused(() => resolveScalar('subscript', [container, key])) !== undefined;
  const label = typeLabel(container);
  if (!takes(INT)) throw refuse(`cannot subscript type ${label} because it does not support subscripting`);
  if (isSlice) throw refuse(`${label} subscript does not support slices`);
  const key = bindExpression(upper!, scope);
  if (!takes(key.type)) throw refuse(`subscript type ${typeLabel(key.type)} is not supported`);
  return key;
}

export function bindSubscripted({ operand, subscripts, start }: Subscripted, scope: Scope): Expr {
  const container = resolveUnknown(bindExpression(operand, scope));
  const { type } = container;
  if (!type.element) {
    return subscripts.reduce(
      (outer, subscript) =>
        callScalar('subscript', [outer, bindKey(outer.type, subscript, scope, start)], scope, start),
      container,
    );
  }
  const { hasSlice, bounds } = bindBounds(subscripts, scope, start);
  const read = (array: SqlArray | null, ...values: Bound[]) => {
    if (array === null || values.includes(null)) return null;
    return hasSlice ? sliceOf(array, rangesOf(values)) : elementAt(array, values as number[]);
  };
  return callDirectly(hasSlice ? 'array_slice' : '[]', [container, ...bounds], hasSlice ? type : type.element, read);
}

/** The value of a column once `SET name[subscripts] = value` has changed a part of `container`, which it held before. */
export function bindSubscriptAssignment(
  container: Expr,
  target: { readonly name: string; readonly subscripts: readonly Subscript[]; readonly at: number },
  value: Expr,
  scope: Scope,
): Expr {
  const { name, subscripts, at } = target;
  const { type } = container;
  if (!type.element) {
    const keys = subscripts.map((subscript) => bindKey(type, subscript, scope, at));
    const path = constructArray(keys, scope, at, TEXT);
    return callScalar(
      'subscript_assign',
      [container, path, coerceToColumn(value, { name, type }, at), constant(isIntegerType(keys[0].type), BOOLEAN)],
      scope,
      at,
    );
  }
  const { hasSlice, bounds } = bindBounds(subscripts, scope, at);
  const part = coerceToColumn(value, { name, type: hasSlice ? type : type.element }, at);
  const write = (array: SqlArray | null, source: Value, ...values: Bound[]) => {
    if (values.includes(null)) throw sqlError('nullValueNotAllowed', 'array subscript in assignment must not be null');
    if (!hasSlice) return withElement(array ?? SqlArray.EMPTY, values as number[], source);
    return source === null ? array : withSlice(array ?? SqlArray.EMPTY, rangesOf(values), source as SqlArray);
  };
  return callDirectly(hasSlice ? 'array_set_slice' : 'array_set_element', [container, part, ...bounds], type, write);
}
