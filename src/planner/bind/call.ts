/** Binds calls of functions and operators, by way of the function table. */
import { functionKind, type ResolvedScalar, resolveScalar } from '../../functions/catalog.js';
import { resolveWithInstants } from '../../functions/datetime/unzoned-results.js';
import type { Call } from '../../parser/ast/ast.js';
import { requireEquality } from '../../types/compare.js';
import { pointingAt, RookError, sqlError } from '../../types/error.js';
import { isJavaScriptNumber } from '../../types/float.js';
import { isUnzonedInstant, UNZONED_INSTANT } from '../../types/instant.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { type CallExpr, constant, type Expr } from '../plan/expression.js';
import { bindAggregate } from './aggregate.js';
import { withDecimalParameters, coerce, asUntyped, unify } from './coerce.js';
import { comparable, compareValues, evaluateOnce } from './comparison.js';
import { folded } from './folding.js';
import { bindRowFunction } from './row-functions.js';
import type { Scope } from './scope.js';
import { bindVariadicCall } from './variadic.js';
import { bindArguments } from './whole-row.js';
import { bindWindowCall } from './window.js';

/** These change at most the sign, so a JavaScript number is still the decimal that the program wrote. */
const SIGN_FUNCTIONS = ['-', '+', 'abs'];

/** Finds the overload for the arguments, and casts them to what it takes. */
export function resolveOverload<Overload extends { readonly argumentTypes: readonly SqlType[] }>(
  given: readonly Expr[],
  resolve: (types: SqlType[]) => Overload,
  at: number,
  { exactNumbers = false }: Scope,
): { overload: Overload; args: Expr[] } {
  const attempt = (args: readonly Expr[]) => {
    const overload = resolve(args.map(({ type }) => type));
    return { overload, args: args.map((arg, i) => coerce(arg, overload.argumentTypes[i], 'explicit')) };
  };
  return pointingAt(at, () => {
    try {
      return attempt(withDecimalParameters(given, exactNumbers));
    } catch (error) {
      const loose = withDecimalParameters(given).map(asUntyped);
      if (!(error instanceof RookError) || loose.every((arg, i) => arg === given[i])) throw error;
      return attempt(loose);
    }
  });
}

/** The call, or its value if that is known already. */
export function foldedCall(call: CallExpr): Expr {
  const { scalar, args } = call;
  const values = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
  if (scalar.strict && values.includes(null)) return constant(null, call.type);
  const foldable = scalar.volatility === 'immutable' && !scalar.usesContext && values.length === args.length;
  return foldable ? folded(call, () => scalar.run(...values)) : call;
}

/** A call for syntax that has no entry in the function table. `run` sees NULL arguments, and may return NULL. */
export function callDirectly(
  name: string,
  args: readonly Expr[],
  returns: SqlType,
  run: (...args: never[]) => Value,
  behaviour?: Pick<ResolvedScalar, 'volatility' | 'usesContext'>,
): Expr {
  const argumentTypes = args.map(({ type }) => type);
  const scalar = {
    argumentTypes,
    returns,
    strict: false,
    neverNull: false,
    volatility: 'immutable',
    ...behaviour,
    run,
  };
  return foldedCall({ kind: 'call', type: returns, args, name, scalar: scalar as ResolvedScalar });
}

export function callScalar(name: string, given: readonly Expr[], scope: Scope, at: number): Expr {
  const first = given[0]?.kind === 'constant' ? given[0].value : undefined;
  const resolve = (types: SqlType[]) => resolveWithInstants(name, types, (each) => resolveScalar(name, each), first);
  const { overload: scalar, args } = resolveOverload(given, resolve, at, scope);
  const keepsDigits = given.length === 1 && SIGN_FUNCTIONS.includes(name) && isJavaScriptNumber(given[0].type);
  const call: CallExpr = { kind: 'call', type: keepsDigits ? given[0].type : scalar.returns, args, name, scalar };
  if (scalar.writes) scope.binding.context.requireWriteLock();
  return foldedCall(call);
}

/** COALESCE and its kind look like functions, but may skip arguments, and take arguments of any type. */
function bindConditional(name: string, args: readonly Expr[], scope: Scope, at: number): Expr | undefined {
  if (name !== 'nullif' && name !== 'coalesce' && name !== 'greatest' && name !== 'least') return undefined;
  if (name === 'nullif' ? args.length !== 2 : args.length === 0) {
    throw sqlError('syntaxError', `${name} takes ${name === 'nullif' ? 'two arguments' : 'at least one argument'}`, {
      at,
    });
  }
  if (name !== 'nullif') {
    const unified = unify(args, name.toUpperCase(), at, scope);
    if (name !== 'coalesce') requireEquality(unified[0].type, at);
    return { kind: name, type: unified[0].type, args: unified };
  }
  const [compared] = comparable('=', args[0], args[1], at, scope.exactNumbers ?? false);
  // PostgreSQL compares across the integer types, the float types and dates without converting the result.
  const families = [
    ['smallint', 'int', 'bigint'],
    ['real', 'float'],
    ['date', 'timestamp', 'timestamptz'],
  ];
  const keepsType = families.some(
    (family) => family.includes(args[0].type.name) && family.includes(compared.type.name),
  );
  const isUnzoned = args[0].type.name === 'unknown' && isUnzonedInstant(args[1].type);
  const result = isUnzoned ? coerce(args[0], UNZONED_INSTANT) : keepsType ? args[0] : compared;
  return evaluateOnce([result], ([value]) => ({
    kind: 'case',
    type: value.type,
    args: [compareValues('=', value, args[1], at), constant(null, value.type), value],
  }));
}

function aggregateSyntaxIn(call: Call): string | undefined {
  if (call.star) return `${call.name}(*)`;
  if (call.distinct) return 'DISTINCT';
  if (call.orderBy?.length) return 'ORDER BY';
  if (call.withinGroup) return 'WITHIN GROUP';
  return call.filter && 'FILTER';
}

export function bindCall(call: Call, scope: Scope): Expr {
  const { name, start: at } = call;
  const kind = functionKind(name);
  if (kind && call.field)
    throw sqlError('wrongObjectType', `the result of ${name} has no columns`, { at: call.field.start });
  if (call.variadic && !call.over && !aggregateSyntaxIn(call))
    return bindVariadicCall(call, bindArguments(call, scope));
  if (call.variadic) throw sqlError('undefinedFunction', `function ${name} takes no VARIADIC argument`, { at });
  if (call.over && kind !== undefined && kind !== 'scalar') return bindWindowCall(call, call.over, scope);
  if (kind === 'aggregate') return bindAggregate(call, scope);
  if (kind === 'window' && call.withinGroup)
    throw sqlError('featureNotSupported', `${name} as a hypothetical-set aggregate is not supported`, { at });
  if (kind === 'window') throw sqlError('wrongObjectType', `window function ${name} requires an OVER clause`, { at });
  const rowFunction = kind
    ? undefined
    : scope.binding.context.tableFunctions.find((each) => each.name === name && !each.isTable);
  const misplaced = (kind || rowFunction) && (call.over ? 'OVER' : aggregateSyntaxIn(call));
  if (misplaced)
    throw sqlError('wrongObjectType', `${misplaced} specified, but ${name} is not an aggregate function`, { at });
  if (rowFunction) return bindRowFunction(rowFunction, call, scope);
  const args = bindArguments(call, scope);
  if (name === 'grouping' && !scope.aggregates)
    throw sqlError('groupingError', `grouping operations are not allowed in ${scope.clause}`, { at });
  return bindConditional(name, args, scope, at) ?? callScalar(name, args, scope, at);
}
