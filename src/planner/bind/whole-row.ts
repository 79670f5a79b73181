/**
 * A whole row as an argument of a function that makes JSON: `json_agg(t)`, `to_jsonb(t.*)`, `row_to_json(ROW(1, 2))`.
 * It is bound as a value of the type `record`, which is already the row's JSON object, and exists nowhere else.
 */
import { recordBuilder } from '../../functions/json/build.js';
import type { Call, Expression } from '../../parser/ast/ast.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import { columnExpr, constant, type Expr, isNull, located, newColumn, TRUE } from '../plan/expression.js';
import { project } from '../plan/plan.js';
import { callDirectly } from './call.js';
import { resolveUnknown } from './coerce.js';
import { bindExpression } from './expression.js';
import type { Relation } from './from.js';
import { type Scope, type ScopeTable, tableNamedBy } from './scope.js';
import type { Output } from './select-list.js';

const RECORD: SqlType = { name: 'record' };
const TAKES_ROWS = /^(to_jsonb?|(row|array)_to_json|jsonb?_(agg|object_agg|build_array|build_object))$/;

function record(outputs: readonly Output[]): Expr {
  const names = outputs.map(({ name }) => name);
  const args = outputs.map(({ expr }) => resolveUnknown(expr));
  const run = recordBuilder(
    names,
    args.map(({ type }) => type),
  );
  // Calls of one name on equal arguments are taken to be equal, so the name has to show the keys.
  return callDirectly(`row${JSON.stringify(names)}`, args, RECORD, run, { volatility: 'stable' });
}

function outputsOf({ columns }: ScopeTable, at: number): Output[] {
  return columns.filter(({ hidden }) => !hidden).map(({ name, expr }) => ({ name, expr: located(expr, at) }));
}

function rowOf(table: ScopeTable, at: number): Expr {
  const { presence } = table;
  const row = record(outputsOf(table, at));
  return presence ? { kind: 'case', type: RECORD, args: [isNull(presence), constant(null, RECORD), row] } : row;
}

function bindRowOrValue(node: Expression, scope: Scope): Expr {
  if (node.kind === 'row') {
    // In `ROW(t.*, 1)` the star stands for the columns, as it does in a select list.
    const fields = node.items.flatMap((item) =>
      item.kind === 'column' && item.isWholeRow
        ? outputsOf(tableNamedBy(scope, item)!, item.start).map(({ expr }) => expr)
        : bindRowOrValue(item, scope),
    );
    return record(fields.map((expr, i) => ({ name: `f${i + 1}`, expr })));
  }
  if (node.kind === 'call' && node.name === 'array_agg') return bindExpression(node, { ...scope, feedsJson: node });
  if (node.kind !== 'column') return bindExpression(node, scope);
  const table = tableNamedBy(scope, node);
  return table && !table.value ? rowOf(table, node.start) : bindExpression(node, scope);
}

export function bindArguments(call: Call, scope: Scope): Expr[] {
  const bind = TAKES_ROWS.test(call.name) || scope.feedsJson === call ? bindRowOrValue : bindExpression;
  return call.args.map((arg) => bind(arg, scope));
}

/**
 * Prepares the side of an outer join that may find no row. Its whole row is then NULL, which differs from a row of
 * NULLs, so each table needs a column that is NULL only then. A stored table has `ctid`. Any other gets a constant, but
 * only if the statement can call a JSON function at all.
 */
export function withPresence(side: Relation, { binding }: Scope): Relation {
  if (!/json/i.test(binding.sql)) return side;
  const marker = columnExpr(newColumn('present', BOOLEAN));
  const tables = side.names.tables.map((table) => ({
    ...table,
    presence: table.presence ?? table.columns.find(({ hidden }) => hidden)?.expr ?? marker,
  }));
  const isMarked = tables.some(({ presence }) => presence === marker);
  return {
    plan: isMarked ? project(side.plan, [{ column: marker.column, expr: TRUE }]) : side.plan,
    names: { ...side.names, tables },
  };
}
