/**
 * Binds UNION, INTERSECT and EXCEPT. All come down to appending the sides and grouping: UNION groups away the
 * duplicates, and the other two count how often each row comes from either side.
 */
import { resolveAggregate } from '../../functions/catalog.js';
import type { QueryBody, SetOperation } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { BIGINT, INT } from '../../types/sql-type.js';
import { columnExpr, compare, constant, type Expr, newColumn } from '../plan/expression.js';
import { type AggregateCall, type Append, type Branch, filter, type Plan } from '../plan/plan.js';
import { callScalar } from './call.js';
import { coerce, unify } from './coerce.js';
import { bindBody, type BoundQuery } from './query.js';
import { nested, type Scope } from './scope.js';
import { asOutputs } from './select-list.js';
import { distinctRows } from './select.js';

export function checkSameColumns(left: BoundQuery, right: BoundQuery, construct: string, at: number): void {
  if (left.outputs.length === right.outputs.length) return;
  throw sqlError('syntaxError', `each ${construct} query must have the same number of columns`, { at });
}

/** The sides one after another, in the types that they settle on from left to right. */
function append(sides: readonly BoundQuery[], construct: string, starts: readonly number[], scope: Scope): Append {
  sides.forEach((side, i) => checkSameColumns(sides[0], side, construct, starts[i]));
  const columns = sides[0].outputs.map(({ name, expr }, position) => {
    const common = sides.slice(1).reduce((left, side, i) => {
      const { type } = unify([left, side.outputs[position].expr], construct, starts[i + 1], scope)[0];
      return constant(null, type);
    }, expr);
    return newColumn(name, common.type);
  });
  const branches = sides.map(({ plan, outputs }): Branch => ({
    plan,
    outputs: outputs.map(({ expr }, i) => coerce(expr, columns[i].type, 'explicit')),
  }));
  return { kind: 'append', columns, branches };
}

/** Keeps the rows of the first side according to how often the others have them. */
function countSides(both: Append, { operator, all }: SetOperation, scope: Scope, at: number): Plan {
  const side = newColumn('side', INT);
  const branches = both.branches.map((branch, i) => ({
    ...branch,
    outputs: [...branch.outputs, constant(Math.min(i, 1), INT)],
  }));
  const calls = [0, 1].map((which): AggregateCall => ({
    column: newColumn(which === 0 ? 'left_count' : 'right_count', BIGINT),
    name: 'count',
    aggregate: resolveAggregate('count', []),
    args: [],
    distinct: false,
    filter: compare('=', columnExpr(side), constant(which, INT)),
    orderBy: [],
  }));
  const counted = { ...distinctRows({ ...both, columns: [...both.columns, side], branches }, both.columns), calls };
  const counts = calls.map(({ column }) => columnExpr(column));
  const fewer: Expr = { kind: 'least', type: BIGINT, args: counts };
  if (all)
    return {
      kind: 'repeat',
      input: counted,
      times: operator === 'intersect' ? fewer : callScalar('-', counts, scope, at),
    };
  const zero = constant(0, BIGINT);
  return filter(counted, [operator === 'intersect' ? compare('>', fewer, zero) : compare('=', counts[1], zero)]);
}

/** `sides` are joined by the operation of `link` throughout. */
export function combine(
  link: SetOperation,
  sides: readonly BoundQuery[],
  starts: readonly number[],
  scope: Scope,
): BoundQuery {
  const both = append(sides, link.operator.toUpperCase(), starts, scope);
  let plan: Plan = both;
  if (link.operator !== 'union') plan = countSides(both, link, scope, link.start);
  else if (!link.all) plan = distinctRows(both, both.columns);
  return { plan, outputs: asOutputs(both.columns) };
}

/** A run of the same UNION or EXCEPT is one node, however long. */
export function bindSetOperation(last: SetOperation, scope: Scope): BoundQuery {
  const rights: QueryBody[] = [last.right];
  let first = last.left;
  const continuesRun = (body: QueryBody): body is SetOperation =>
    body.kind === 'setOperation' &&
    body.operator === last.operator &&
    body.operator !== 'intersect' &&
    body.all === last.all;
  for (; continuesRun(first); first = first.left) rights.push(first.right);
  const bodies = [first, ...rights.reverse()];
  const bind = (body: QueryBody) =>
    body.kind === 'setOperation'
      ? nested(scope.binding, body.start, () => bindBody(body, scope))
      : bindBody(body, scope);
  return combine(
    last,
    bodies.map(bind),
    bodies.map(({ start }) => start),
    scope,
  );
}
