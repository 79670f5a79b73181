/** Binds a whole query: its WITH, its body, and the ORDER BY and LIMIT around that. */
import type { Expression, OrderItem, Query, QueryBody, Values } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { MAX_COLUMNS } from '../../types/limits.js';
import { BIGINT, type SqlType } from '../../types/sql-type.js';
import { columnsOf, usesAny } from '../plan/dependencies.js';
import { type Expr, newColumn } from '../plan/expression.js';
import type { Plan } from '../plan/plan.js';
import { directionOf } from './aggregate.js';
import { coerceArgument, resolveUnknown, unify } from './coerce.js';
import { bindExpression } from './expression.js';
import { Projection } from './projection.js';
import { innerScope, nested, type Scope, scopeColumn } from './scope.js';
import { asOutputs, type Output } from './select-list.js';
import { bindSelect, findOutput, sorted } from './select.js';
import { bindSetOperation } from './set-operation.js';
import { bindWith } from './with.js';

export interface BoundQuery {
  readonly plan: Plan;
  /** Each output is a column of the plan, or a literal that has no type yet. */
  readonly outputs: readonly Output[];
}

export function bindQuery(query: Query, outer: Scope): BoundQuery {
  if (query.locking) outer.binding.context.requireWriteLock();
  return nested(outer.binding, query.start, () => {
    const scope = query.with ? bindWith(query.with, outer) : outer;
    return bindLimit(query, bindOrdered(query.body, query.orderBy, scope), scope);
  });
}

export function bindBody(body: QueryBody, scope: Scope): BoundQuery {
  switch (body.kind) {
    case 'query':
      return bindQuery(body, scope);
    case 'select':
      return bindSelect(body, [], scope);
    case 'values':
      return bindValues(body, scope);
    case 'setOperation':
      return bindSetOperation(body, scope);
  }
}

function bindOrdered(body: QueryBody, orderBy: readonly OrderItem[], outer: Scope): BoundQuery {
  if (orderBy.length === 0) return bindBody(body, outer);
  if (body.kind === 'select') return bindSelect(body, orderBy, outer);
  const isBare = body.kind === 'query' && !body.with && body.orderBy.length === 0 && !body.limit && !body.offset;
  if (isBare) return bindOrdered(body.body, orderBy, outer);
  const { plan, outputs } = bindBody(body, outer);
  const scope = innerScope(outer, 'ORDER BY', {
    tables: [],
    columns: outputs.map(({ name, expr }) => scopeColumn(name, expr)),
  });
  const projection = new Projection(plan);
  const keys = orderBy.map((item) => {
    const output = findOutput(item.expression, outputs, 'ORDER BY');
    const expr = output?.expr ?? bindExpression(item.expression, scope);
    if (!output && body.kind === 'setOperation') {
      throw sqlError(
        'featureNotSupported',
        'ORDER BY after UNION, INTERSECT or EXCEPT takes only names and numbers of result columns',
        {
          at: item.expression.start,
          hint: 'select the expression too, or put the query in FROM',
        },
      );
    }
    return { ...directionOf(item), column: projection.columnFor(resolveUnknown(expr)) };
  });
  return { plan: sorted(projection.plan(), keys), outputs };
}

/** Binds an expression that is evaluated before its query reads a row, and so cannot use the query's columns. */
export function bindRowless(node: Expression, scope: Scope, clause: string, type?: SqlType): Expr {
  const expr = bindExpression(node, { ...scope, clause, aggregates: undefined, windows: undefined });
  if (usesAny(expr, columnsOf(scope.names.columns.map((column) => column.expr)))) {
    throw sqlError('invalidColumnReference', `argument of ${clause} must not contain variables`, { at: node.start });
  }
  return type ? coerceArgument(expr, type, clause, node.start) : expr;
}

function bindLimit({ limit, offset }: Query, bound: BoundQuery, outer: Scope): BoundQuery {
  if (!limit && !offset) return bound;
  const bind = (node: Expression | undefined, clause: string) =>
    node && bindRowless(node, innerScope(outer, clause), clause, BIGINT);
  return {
    ...bound,
    plan: { kind: 'limit', input: bound.plan, count: bind(limit, 'LIMIT'), offset: bind(offset, 'OFFSET') },
  };
}

export function checkValuesWidth({ rows, start }: Values): void {
  const ragged = rows.find((row) => row.length !== rows[0].length);
  if (ragged)
    throw sqlError('syntaxError', 'VALUES lists must all be the same length', { at: ragged[0]?.start ?? start });
  if (rows[0].length > MAX_COLUMNS)
    throw sqlError('tooManyColumns', `a VALUES list can have at most ${MAX_COLUMNS} entries`, { at: start });
}

function bindValues(values: Values, outer: Scope): BoundQuery {
  checkValuesWidth(values);
  const scope = innerScope(outer, 'VALUES');
  const byColumn = values.rows[0].map((_, i) =>
    unify(
      values.rows.map((row) => bindExpression(row[i], scope)),
      'VALUES',
      values.start,
      scope,
    ),
  );
  const columns = byColumn.map(([first], i) => newColumn(`column${i + 1}`, first.type));
  const rows = values.rows.map((_, row) => byColumn.map((exprs) => exprs[row]));
  return { plan: { kind: 'values', columns, rows }, outputs: asOutputs(columns) };
}
