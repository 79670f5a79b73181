/**
 * Functions that return rows, called in a select list: `SELECT id, generate_series(1, n) FROM t`. Each becomes a
 * lateral join. Several advance side by side, and those that end early give NULL, as in PostgreSQL.
 */
import type { Call } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { positionOf } from '../../types/named.js';
import { BIGINT } from '../../types/sql-type.js';
import { isVolatile } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { columnExpr, compare, type Expr } from '../plan/expression.js';
import { type FunctionScan, joined, type Plan } from '../plan/plan.js';
import type { TableFunction } from '../row-source.js';
import { bindFunction } from './from.js';
import { Projection } from './projection.js';
import type { Scope } from './scope.js';

/** A function whose rows are grouped by is joined before the grouping, and any other after it. */
export interface RowFunction extends FunctionScan {
  readonly isGroupKey?: boolean;
}

function callKey({ name, args }: FunctionScan): string {
  return `${name}(${args.map(expressionKey).join()})`;
}

/** Adds the call to those of the select list, or finds the one that it repeats. */
function collect(calls: RowFunction[], plan: FunctionScan, { repeatsSelectList }: Scope): FunctionScan {
  const same = repeatsSelectList && calls.find((other) => callKey(other) === callKey(plan));
  if (!same) calls.push(plan);
  return same || plan;
}

export function bindRowFunction(definition: TableFunction, call: Call, scope: Scope): Expr {
  const { name, field, start, end } = call;
  const hint = `put it in FROM: SELECT * FROM ${definition.signature}`;
  // Inside an aggregate or a window function, the scope has no windows.
  if (!scope.rowFunctions || !scope.windows) {
    throw sqlError('featureNotSupported', `set-returning functions are not allowed in ${scope.clause}`, {
      at: start,
      hint,
    });
  }
  const node = { name, start, end, args: call.args.map((value) => ({ value })), ordinality: false };
  const inner = { ...scope, clause: 'the arguments of another', rowFunctions: undefined };
  const { plan } = bindFunction(definition, node, inner);
  const { fields } = plan.source;
  if (field) {
    const position = fields.length > 1 ? positionOf(fields, field.text) : -1;
    if (position < 0)
      throw sqlError('undefinedColumn', `${name} returns no column "${field.text}"`, { at: field.start });
    return columnExpr(collect(scope.rowFunctions, plan, scope).columns[position], start);
  }
  if (fields.length !== 1 || definition.columnsFrom) {
    throw sqlError('featureNotSupported', `${name} returns several columns, so it cannot be a value`, {
      at: start,
      hint,
    });
  }
  return columnExpr(collect(scope.rowFunctions, plan, scope).columns[0], start);
}

/** Returns what puts the functions on top of a plan. `restate` is applied at once, as for window functions. */
export function planRowFunctions(functions: readonly RowFunction[], restate: (expr: Expr) => Expr) {
  const restated = functions
    .filter(({ isGroupKey }) => !isGroupKey)
    .map((scan) => ({ ...scan, args: scan.args.map(restate) }));
  return (input: Plan): Plan => {
    if (restated.length === 0) return input;
    // A volatile argument gets a column, so that it is computed again for each row.
    const projection = new Projection(input);
    const scans = restated.map((scan) => ({
      ...scan,
      args: scan.args.map((arg) => (isVolatile(arg) ? columnExpr(projection.columnFor(arg)) : arg)),
    }));
    const positions = scans.map(({ columns }) => columnExpr(columns[columns.length - 1]));
    const sideBySide = scans.slice(1).reduce((left: Plan, right, i): Plan => {
      const position: Expr = { kind: 'coalesce', type: BIGINT, args: positions.slice(0, i + 1) };
      return joined('full', left, right, [compare('=', position, positions[i + 1])]);
    }, scans[0]);
    const outer = projection.plan();
    // Without FROM there is nothing to join, and a join would read a series to its end before LIMIT could stop it.
    const lacksFrom = outer.kind === 'values' && outer.rows.length === 1 && outer.columns.length === 0;
    return lacksFrom ? sideBySide : joined('inner', outer, sideBySide);
  };
}
