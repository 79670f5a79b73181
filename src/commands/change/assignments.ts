/** Binds what is written into columns: the column lists, SET clauses and defaults of INSERT and UPDATE. */
import type { Assignment, Expression, ObjectName } from '../../parser/ast/ast.js';
import { parseExpression } from '../../parser/parse.js';
import { storedTextBinding } from '../../planner/bind/binding.js';
import { coerceToColumn } from '../../planner/bind/coerce.js';
import { bindExpression } from '../../planner/bind/expression.js';
import { literalSlot } from '../../planner/bind/literal.js';
import { rootScope, type Scope, withExactNumbers } from '../../planner/bind/scope.js';
import { bindScalarSubquery } from '../../planner/bind/subquery.js';
import type { Context } from '../../planner/context.js';
import { columnExpr, constant, type Expr } from '../../planner/plan/expression.js';
import type { Scan } from '../../planner/plan/plan.js';
import { findTable } from '../../planner/relations.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import type { Table } from '../../storage/table/table.js';
import { RookError, sqlError, SQLSTATE } from '../../types/error.js';
import type { Row } from '../../types/value.js';
import { checkTakesDefault, type Destination, findDestinations, valuesByPosition } from './targets.js';

/** A copy of the row with the first of `values` at `positions`. */
export function assigned(row: Row, positions: readonly number[], values: Row): Row {
  const changed = row.slice();
  for (let i = 0; i < positions.length; i++) changed[positions[i]] = values[i];
  return changed;
}

export function bindDefault(column: ColumnDefinition, scope: Scope): Expr {
  if (column.default === undefined) return constant(null, column.type);
  try {
    const expr = bindExpression(
      parseExpression(column.default),
      rootScope(storedTextBinding(scope.binding, column.default), 'DEFAULT'),
    );
    return coerceToColumn(expr, column, undefined);
  } catch (error) {
    if (error instanceof RookError) error.position = undefined;
    throw error;
  }
}

export function bindColumnValue(node: Expression, column: ColumnDefinition, scope: Scope): Expr {
  const expr =
    literalSlot(node, scope.binding) ?? bindExpression(node, withExactNumbers(scope, column.type.name === 'numeric'));
  return coerceToColumn(expr, column, node.start);
}

function bindAssignment({ columns: names, value }: Assignment, columns: readonly Destination[], scope: Scope): Expr[] {
  const at = value.start;
  const mismatch = () => sqlError('syntaxError', 'number of columns does not match number of values', { at });
  const generated = (column: ColumnDefinition) =>
    sqlError('generatedAlways', `column "${column.name}" can only be updated to DEFAULT`, { at });
  if (value.kind === 'subquery' && names.length > 1) {
    return columns.map((column, i) => {
      if (column.identity === 'always' || column.generated) throw generated(column);
      return bindScalarSubquery(value.query, scope, (outputs) => {
        if (outputs.length !== columns.length) throw mismatch();
        return coerceToColumn(outputs[i], column, at);
      });
    });
  }
  const nodes = value.kind === 'row' ? value.items : [value];
  if (nodes.length !== columns.length) throw mismatch();
  return columns.map((column, i) => {
    if (nodes[i].kind === 'default') {
      checkTakesDefault(column, nodes[i]);
      return bindDefault(column, scope);
    }
    if (column.identity === 'always' || column.generated) throw generated(column);
    return bindColumnValue(nodes[i], column, scope);
  });
}

export function bindAssignments(
  assignments: readonly Assignment[],
  target: Scan,
  outer: Scope,
): { positions: number[]; values: Expr[] } {
  const scope = { ...outer, clause: 'UPDATE' };
  const destinations = findDestinations(
    target.table.definition,
    assignments.flatMap(({ columns }) => columns),
    (name) => sqlError('syntaxError', `multiple assignments to same column "${name.text}"`, { at: name.start }),
  );
  const rest = [...destinations];
  const values = assignments.flatMap((assignment) =>
    bindAssignment(assignment, rest.splice(0, assignment.columns.length), scope),
  );
  const written = valuesByPosition(destinations, values, (position) => columnExpr(target.columns[position]), scope);
  return { positions: [...written.keys()], values: [...written.values()] };
}

/** The outermost scope of a statement that changes `table`. Whatever it computes may end up in any of the columns. */
export function writingScope(around: Scope, { columns }: TableDefinition): Scope {
  return withExactNumbers(
    around,
    columns.some(({ type }) => type.name === 'numeric'),
  );
}

/** The table that a statement changes. PostgreSQL can also change a table through a simple view of it. */
export function findTarget(context: Context, name: ObjectName): Table {
  try {
    return findTable(context, name);
  } catch (error) {
    const isView =
      error instanceof RookError &&
      error.code === SQLSTATE.wrongObjectType &&
      context.storage.catalog.findView(context.database, name.text);
    if (!isView) throw error;
    throw sqlError('featureNotSupported', `changing rows through the view "${name.text}" is not supported`, {
      at: name.start,
      hint: 'change the table that it reads',
    });
  }
}
