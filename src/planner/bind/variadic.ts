/** `f(a, VARIADIC list)`: the elements of an array as the last arguments of a function that takes any number. */
import { listFunctions, resolveScalar } from '../../functions/catalog.js';
import type { Call } from '../../parser/ast/ast.js';
import type { SqlArray } from '../../types/array.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { arrayOf, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { Expr } from '../plan/expression.js';
import { callDirectly } from './call.js';
import { coerce } from './coerce.js';

/** The elements become the arguments of a JavaScript call, and those take room on the stack. */
const MAX_ELEMENTS = 10_000;
/** A NULL array makes the result NULL, but these take it for an empty one. */
const TAKES_NULL_AS_EMPTY = ['format'];

export function bindVariadicCall({ name, start: at }: Call, given: readonly Expr[]): Expr {
  const signatures = listFunctions().flatMap((each) => (each.name === name ? each.signatures : []));
  const signature = signatures.find((each) => each.includes('...'));
  if (!signature) throw sqlError('undefinedFunction', `function ${name} takes no VARIADIC argument`, { at });
  const [leading, list] = [given.slice(0, -1), given[given.length - 1]];
  const isUntyped = list.type.name === 'unknown' && (list.type.suggests || !signature.includes('any...'));
  const element = list.type.element ?? list.type.suggests?.element ?? (isUntyped ? list.type : undefined);
  if (!element) throw sqlError('datatypeMismatch', 'VARIADIC argument must be an array', { at });

  const resolveFor = (first: readonly SqlType[], type: SqlType, count: number) =>
    resolveScalar(name, [...first, ...Array<SqlType>(count).fill(type)]);
  const typesOf = (exprs: readonly Expr[]) => exprs.map(({ type }) => type);
  const { argumentTypes, returns, volatility } = pointingAt(at, () => resolveFor(typesOf(leading), element, 2));
  const [leadingTypes, elementType] = [argumentTypes.slice(0, -2), argumentTypes[leading.length]];
  const args = [...leading.map((arg, i) => coerce(arg, leadingTypes[i])), coerce(list, arrayOf(elementType))];
  const run = (...values: Value[]) => {
    const array = values.pop() as SqlArray | null;
    if (array === null && !TAKES_NULL_AS_EMPTY.includes(name)) return null;
    const all = [...values, ...(array?.elements ?? [])];
    if (all.length > MAX_ELEMENTS)
      throw sqlError('tooManyArguments', `cannot pass more than ${MAX_ELEMENTS} arguments to a function`);
    // With two elements the call is sure to mean the overload that takes any number, which also runs with fewer.
    const count = all.length - values.length;
    const scalar = resolveFor(leadingTypes, elementType, Math.max(count, 2));
    return scalar.strict && all.includes(null) ? null : scalar.run(...all);
  };
  return callDirectly(`${name}...`, args, returns, run, { volatility });
}
