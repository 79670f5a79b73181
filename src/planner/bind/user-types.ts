/** Finds the enums and domains that a statement names. A domain is its base type, with checks on the way into it. */
import type { ResolvedScalar } from '../../functions/catalog.js';
import { parseExpression } from '../../parser/parse.js';
import type { UserTypeDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { nameKey } from '../../types/names.js';
import { arrayOf, type SqlType } from '../../types/sql-type.js';
import { noSuchType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import type { Context } from '../context.js';
import type { Expr } from '../plan/expression.js';
import { storedTextBinding } from './binding.js';
import { evaluateOnce } from './comparison.js';
import { bindCondition } from './expression.js';
import { namesFor } from './from.js';
import { rootScope, type Scope } from './scope.js';

/** The enum or domain that a type of a syntax tree names, if it is not built in and not an array. */
export function findUserType({ storage, database }: Context, { written }: SqlType): UserTypeDefinition | undefined {
  if (!written) return undefined;
  return pointingAt(written.start, () => {
    const found = storage.catalog.findType(database, written.text);
    if (found) return found;
    throw noSuchType(nameKey(written.text), namesOf(storage.catalog.types(database)));
  });
}

export function resolveUserType(context: Context, type: SqlType): SqlType {
  const found = findUserType(context, type.element ?? type);
  if (!found || !type.element) return found?.type ?? type;
  if (!found.domain) return arrayOf(found.type);
  throw sqlError('featureNotSupported', 'an array of a domain is not supported', { at: type.element.written?.start });
}

/** Holds a value to the constraints of the type that it was cast to, if that is a domain. */
export function withDomainChecks(expr: Expr, written: SqlType, { binding }: Scope): Expr {
  const found = findUserType(binding.context, written);
  if (!found?.domain) return expr;
  const { notNull, checks } = found.domain;
  const run = (value: Value, ...outcomes: Value[]) => {
    if (notNull && value === null)
      throw sqlError('notNullViolation', `domain ${found.name} does not allow null values`);
    const failed = checks.find((_, i) => outcomes[i] === false);
    if (!failed) return value;
    throw sqlError('checkViolation', `value for domain ${found.name} violates check constraint "${failed.name}"`);
  };
  return evaluateOnce([expr], ([value]) => {
    const names = namesFor([{ name: 'value', expr: value }], undefined);
    const conditions = checks.map(({ expression: sql }) =>
      bindCondition(parseExpression(sql), rootScope(storedTextBinding(binding, sql), 'CHECK', names)),
    );
    const args = [value, ...conditions];
    const scalar: ResolvedScalar = {
      argumentTypes: args.map(({ type }) => type),
      returns: expr.type,
      strict: false,
      neverNull: false,
      volatility: 'immutable',
      run: run as ResolvedScalar['run'],
    };
    return { kind: 'call', type: expr.type, args, name: found.name, scalar };
  });
}
