/** Binds literals and parameters. */
import type { Expression, Literal, Parameter } from '../../parser/ast/ast.js';
import { Decimal } from '../../types/decimal.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { fitsInteger } from '../../types/integer.js';
import { parseValue } from '../../types/parse-value.js';
import { BIGINT, BOOLEAN, INT, NUMERIC, type SqlType, UNKNOWN } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { constant, type Expr } from '../plan/expression.js';
import type { Binding } from './binding.js';

/** Any whole number with no more characters than this is an INT. */
const SHORT_INT_LENGTH = 9;

/** A number has the narrowest of INT, BIGINT and NUMERIC that holds it. */
export function literalValue(kind: Literal['type'], text: string): { value: Value; type: SqlType } {
  if (kind === 'string') return { value: text, type: UNKNOWN };
  if (kind === 'null') return { value: null, type: UNKNOWN };
  if (kind === 'boolean') return { value: text === 'true', type: BOOLEAN };
  const isWhole = /^-?(?:[\d_]+|0[box][\da-f_]+)$/i.test(text);
  if (isWhole && text.length <= SHORT_INT_LENGTH) return { value: parseValue(text, INT), type: INT };
  const decimal =
    isWhole && /[box]/i.test(text) ? new Decimal(parseValue(text, BIGINT) as number, 0) : Decimal.parse(text);
  if (!isWhole || !fitsInteger(decimal.unscaled, 'bigint')) return { value: decimal, type: NUMERIC };
  return { value: decimal.unscaled, type: fitsInteger(decimal.unscaled, 'int') ? INT : BIGINT };
}

export function bindLiteral({ type: kind, text, start }: Literal): Expr {
  const { value, type } = pointingAt(start, () => literalValue(kind, text));
  return constant(value, type, start);
}

export function bindParameter({ index, start }: Parameter, { parameterTypes, literals }: Binding): Expr {
  const type = literals ? undefined : parameterTypes.at(index);
  if (type && index >= 0) return { kind: 'parameter', type, args: [], index, at: start };
  throw sqlError('undefinedParameter', `there is no value for parameter $${index + 1}`, { at: start });
}

/**
 * Makes a literal a parameter, if the plan is to serve every statement of its shape (see session/statement-cache.ts).
 * Call it only where the literal's value cannot change the plan.
 */
export function literalSlot(node: Expression, { literals, parameterTypes }: Binding): Expr | undefined {
  const index = node.kind === 'literal' ? literals?.indexAt.get(node.start) : undefined;
  if (index === undefined) return undefined;
  literals?.taken.add(index);
  return { kind: 'parameter', type: parameterTypes[index], args: [], index, at: node.start, fixed: true };
}
