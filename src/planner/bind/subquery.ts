/** Binds the subqueries that stand in expressions: EXISTS, ANY, and those that give one value. */
import type { Query } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { columnExpr, type Expr, newColumn, type SubqueryExpr, TRUE } from '../plan/expression.js';
import { resolveUnknown } from './coerce.js';
import { bindQuery } from './query.js';
import type { Scope } from './scope.js';

function bindSubquery(query: Query, scope: Scope) {
  const { plan, outputs } = bindQuery(query, scope);
  return { parts: { plan, args: [], operands: [] }, outputs: outputs.map(({ expr }) => resolveUnknown(expr)) };
}

export function bindExists(query: Query, scope: Scope): Expr {
  return { kind: 'exists', type: BOOLEAN, ...bindSubquery(query, scope).parts, body: TRUE };
}

/** `resultOf` makes the subquery's one value from its one row. */
export function bindScalarSubquery(
  query: Query,
  scope: Scope,
  resultOf?: (outputs: readonly Expr[]) => Expr,
): SubqueryExpr {
  const { parts, outputs } = bindSubquery(query, scope);
  if (!resultOf && outputs.length !== 1)
    throw sqlError('syntaxError', 'subquery must return only one column', { at: query.start });
  const body = resultOf ? resultOf(outputs) : outputs[0];
  return { kind: 'scalar', type: body.type, ...parts, body };
}

/** Whether `test` holds between `row` and some row of the query. */
export function bindAny(
  row: readonly Expr[],
  query: Query,
  scope: Scope,
  test: (left: readonly Expr[], right: readonly Expr[]) => Expr,
): Expr {
  const { parts, outputs } = bindSubquery(query, scope);
  if (outputs.length !== row.length) {
    throw sqlError('syntaxError', `subquery has too ${outputs.length > row.length ? 'many' : 'few'} columns`, {
      at: query.start,
    });
  }
  // An untyped literal takes its type from the subquery's column, so it stays inside the test and is not made an
  // argument.
  const args = row.filter((value) => value.type.name !== 'unknown');
  const operands = args.map((value) => newColumn('operand', value.type));
  const body = test(
    row.map((value) => (args.includes(value) ? columnExpr(operands[args.indexOf(value)]) : value)),
    outputs,
  );
  return { kind: 'any', type: BOOLEAN, ...parts, args, operands, body };
}
