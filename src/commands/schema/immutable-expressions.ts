/** The expressions of indexes and generated columns. Their results are stored, so they may depend on the row alone. */
import { compileRowFunction } from '../../executor/compile/program.js';
import type { Expression } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { resolveUnknown } from '../../planner/bind/coerce.js';
import { bindExpression } from '../../planner/bind/expression.js';
import { bindIndex, contextOfIndex, rowScope } from '../../planner/bind/index-expressions.js';
import type { Context } from '../../planner/context.js';
import { type Expr, isSubquery, someNode } from '../../planner/plan/expression.js';
import type { IndexDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import type { CatalogedTable, CompiledIndex } from '../../storage/index/index-expressions.js';
import { categoryOf } from '../../types/cast.js';
import { enumerationIn } from '../../types/definitions/enum-type.js';
import { sqlError } from '../../types/error.js';
import { isUnzonedInstant } from '../../types/instant.js';
import { valueToSql } from '../../types/quote.js';
import { inDefaultZone } from '../../types/session-zone.js';
import type { SqlType } from '../../types/sql-type.js';
import { isTextType } from '../../types/type-names.js';
import { type Edit, prepareToStore, rowExpressionSql } from './stored-sql.js';

/** The text of a date can say `today`, a label can be renamed, and an instant's day depends on the time zone. */
function isChangeableCast(from: SqlType, to: SqlType): boolean {
  if (from.name === to.name && !from.element) return false;
  if (isUnzonedInstant(from) && to.name === 'timestamptz') return false;
  const types = [from, to].map((type) => type.element ?? type);
  const hasChangeableText = types.some((type) => type.enumeration ?? categoryOf(type) === 'datetime');
  return (hasChangeableText && types.some(isTextType)) || types.some(isZoned);
}

function isZoned({ name, element }: SqlType): boolean {
  return (element?.name ?? name) === 'timestamptz';
}

function isChangeable(expr: Expr): boolean {
  if (expr.kind === 'cast') return isChangeableCast(expr.args[0].type, expr.type);
  // An instant that is no literal was worked out while binding, in this session's zone.
  if (expr.kind === 'constant') return isZoned(expr.type) && expr.value !== null && expr.at === undefined;
  if (expr.kind !== 'call') return false;
  // A function that takes any type, such as `concat`, spells out a label or an instant as a cast to text would.
  const givesText = isTextType(expr.type) || expr.type.name.startsWith('json');
  return (
    expr.scalar.volatility !== 'immutable' ||
    (givesText && expr.args.some(({ type }) => enumerationIn(type) ?? isZoned(type)))
  );
}

/** The text to store of a bound expression. Each instant is spelled in UTC, so that it means the same in every zone. */
export function immutableSql(context: Context, expression: Expression, bound: Expr): string {
  const literals = nodesOfKind(expression, 'literal');
  const instantsIn = (expr: Expr): Edit[] => {
    if (expr.kind !== 'constant' || !isZoned(expr.type)) return expr.args.flatMap(instantsIn);
    return literals
      .filter(({ start }) => start === expr.at)
      .map((span) => ({ span, text: inDefaultZone(() => valueToSql(expr.value, expr.type)) }));
  };
  return rowExpressionSql(context, expression, instantsIn(bound));
}

/** Binds an expression that is about to be stored. `finish` gives it the type that its place calls for. */
export function bindImmutable(
  context: Context,
  table: TableDefinition,
  expression: Expression,
  clause: string,
  finish: (bound: Expr) => Expr = resolveUnknown,
): Expr {
  const at = expression.start;
  prepareToStore(context, expression);
  const bound = finish(bindExpression(expression, rowScope(context, table, clause).scope));
  if (someNode(bound, isSubquery)) throw sqlError('featureNotSupported', `cannot use a subquery in ${clause}`, { at });
  if (!someNode(bound, isChangeable)) return bound;
  throw sqlError('invalidObjectDefinition', `functions in ${clause} must be immutable`, {
    at,
    hint: 'the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label',
  });
}

export function compileIndex(table: CatalogedTable, index: IndexDefinition): CompiledIndex {
  const context = contextOfIndex(table);
  const { columns, keys, predicate } = bindIndex(table, index);
  const [keyOf, test] = [keys, [predicate]].map((exprs) =>
    compileRowFunction(columns, exprs, context.workMemory)(context),
  );
  return {
    keyOf: (row) => inDefaultZone(() => keyOf(row)),
    covers: (row) => inDefaultZone(() => test(row))[0] === true,
  };
}
