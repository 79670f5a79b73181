/** Brings expressions to the types that their places need. Constants are converted here and now. */
import { canCast, castFor, commonType } from '../../types/cast.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { isJavaScriptNumber } from '../../types/float.js';
import { formatterFor } from '../../types/format-value.js';
import { type Field, NUMERIC, sameType, settledType, type SqlType, UNKNOWN } from '../../types/sql-type.js';
import type { CastContext } from '../../types/type-definition.js';
import { typeLabel, typeToSql } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { type CastExpr, constant, type Expr, type ParameterExpr } from '../plan/expression.js';
import { computedNow, folded } from './folding.js';
import type { Scope } from './scope.js';

function converted(parameter: ParameterExpr, type: SqlType, convert: ((value: Value) => Value) | undefined): Expr {
  const first = parameter.convert;
  const both = first && convert ? (value: Value) => convert(first(value)) : (first ?? convert);
  return { ...parameter, type, convert: both, earlierTypes: [...(parameter.earlierTypes ?? []), parameter.type] };
}

export function coerce(expr: Expr, type: SqlType, context: CastContext = 'implicit'): Expr {
  if (sameType(expr.type, type)) return expr;
  const convert = castFor(expr.type, type, context);
  const cast: CastExpr = { kind: 'cast', type, args: [expr], convert };
  if (expr.kind === 'parameter' && (context !== 'explicit' || expr.type.name === 'unknown'))
    return converted(expr, type, convert);
  if (expr.kind !== 'constant') return cast;
  const { value, at } = expr;
  if (value === null || !convert) return constant(value, type, at);
  if (at === undefined || (expr.type.name !== 'unknown' && context !== 'assignment'))
    return folded(cast, () => convert(value));
  return pointingAt(at, () => computedNow(cast, () => convert(value), at));
}

/**
 * A JavaScript value only suggests a type. Where the suggestion does not fit, a parameter is read as a quoted
 * literal would be, which is how PostgreSQL's clients send every parameter.
 */
export function asUntyped(expr: Expr): Expr {
  if (expr.kind !== 'parameter' || expr.fixed || expr.convert || expr.type.name === 'unknown') return expr;
  return converted(expr, UNKNOWN, formatterFor(expr.type));
}

/**
 * A fractional JavaScript number beside a NUMERIC or a REAL stands for the decimal that it prints as. With `exact`,
 * so does one beside a NUMERIC that has come through a subquery, VALUES or a CASE.
 */
export function withDecimalParameters(exprs: readonly Expr[], exact = true): readonly Expr[] {
  const has = (name: SqlType['name']) => exprs.some(({ type }) => type.name === name);
  if (!has('numeric') && !has('real')) return exprs;
  return exprs.map((expr) => {
    if (expr.type.name !== 'float') return expr;
    const isPassedOn = expr.kind !== 'parameter' && isJavaScriptNumber(expr.type);
    return exact && isPassedOn && has('numeric') ? coerce(expr, NUMERIC, 'assignment') : asUntyped(expr);
  });
}

/** A literal that nothing gave a type is text. */
export function resolveUnknown(expr: Expr): Expr {
  return expr.type.name === 'unknown' ? coerce(expr, settledType(expr.type)) : expr;
}

export function coerceArgument(
  expr: Expr,
  type: SqlType,
  construct: string,
  at: number,
  context: CastContext = 'assignment',
): Expr {
  const source = canCast(expr.type, type, context) ? expr : asUntyped(expr);
  if (canCast(source.type, type, context)) return coerce(source, type, context);
  throw sqlError(
    'datatypeMismatch',
    `argument of ${construct} must be type ${typeLabel(type)}, not type ${typeLabel(expr.type)}`,
    { at },
  );
}

/** Applies the assignment cast for a value on its way into a column. */
export function coerceToColumn(expr: Expr, { name, type }: Field, at: number | undefined): Expr {
  const source = canCast(expr.type, type, 'assignment') ? expr : asUntyped(expr);
  if (canCast(source.type, type, 'assignment')) return coerce(source, type, 'assignment');
  const hint = canCast(expr.type, type, 'explicit') ? `convert it with CAST(... AS ${typeToSql(type)})` : undefined;
  throw sqlError(
    'datatypeMismatch',
    `column "${name}" is of type ${typeLabel(type)} but expression is of type ${typeLabel(expr.type)}`,
    { at, hint },
  );
}

/** Gives all the expressions one type, as the branches of `construct` need. */
export function unify(exprs: readonly Expr[], construct: string, at: number, { exactNumbers = false }: Scope): Expr[] {
  const typeOf = (all: readonly Expr[]) => commonType(all.map(({ type }) => type));
  const sources = typeOf(exprs) ? withDecimalParameters(exprs, exactNumbers) : exprs.map(asUntyped);
  const type = typeOf(sources);
  if (type) return sources.map((expr) => coerce(expr, type));
  const typed = exprs.filter((expr) => expr.type.name !== 'unknown');
  const other = typed.find((expr) => !typeOf([typed[0], expr])) ?? typed[typed.length - 1];
  throw sqlError(
    'datatypeMismatch',
    `${construct} types ${typeLabel(typed[0].type)} and ${typeLabel(other.type)} cannot be matched`,
    { at },
  );
}
