/** Expressions over one row of a table, or over none: CHECK, DEFAULT, and the USING of ALTER COLUMN TYPE. */
import type { Expression, Span } from '../parser/ast/ast.js';
import { newBinding } from '../planner/bind/binding.js';
import { coerceArgument } from '../planner/bind/coerce.js';
import { bindExpression } from '../planner/bind/expression.js';
import { namesFor } from '../planner/bind/from.js';
import { rootScope } from '../planner/bind/scope.js';
import type { Context } from '../planner/context.js';
import { columnExpr, isSubquery, newColumn, someNode } from '../planner/plan/expression.js';
import type { TableDefinition } from '../storage/catalog/definitions.js';
import { sqlError } from '../types/error.js';
import { inDefaultZone } from '../types/session-zone.js';
import type { SqlType } from '../types/sql-type.js';
import type { CastContext } from '../types/type-definition.js';
import type { Row, Value } from '../types/value.js';
import { compileRowFunction, type RowFunction } from './compile/program.js';

interface RowExpressionOptions {
  readonly type: SqlType;
  /** The clause that error messages name, such as `CHECK` or `DEFAULT`. */
  readonly clause: string;
  readonly cast?: CastContext;
}

export interface RowExpression {
  /** The columns that the expression reads, and where its text names them. */
  readonly references: readonly { readonly column: string; readonly span: Span }[];
  evaluate(row: Row): Value;
  /** Makes an `evaluate` for a later statement, which has a context of its own. */
  within(context: Context): (row: Row) => Value;
}

export function compileRowExpression(
  context: Context,
  table: TableDefinition | undefined,
  expression: Expression,
  { type, clause, cast }: RowExpressionOptions,
): RowExpression {
  const binding = { ...newBinding(context), parameterTypes: [] };
  const columns = (table?.columns ?? []).map((column) => newColumn(column.name, column.type));
  const names = namesFor(
    columns.map((column) => ({ name: column.name, expr: columnExpr(column) })),
    table?.name,
    undefined,
    table?.name,
  );
  const bound = bindExpression(expression, rootScope(binding, clause, names));
  if (someNode(bound, isSubquery))
    throw sqlError('featureNotSupported', `cannot use a subquery in ${clause}`, { at: expression.start });
  const compiled = compileRowFunction(
    columns,
    [coerceArgument(bound, type, clause, expression.start, cast)],
    context.workMemory,
  );
  const firstOf = (evaluate: RowFunction) => (row: Row) => evaluate(row)[0];
  return {
    references: binding.references.flatMap(({ column, span }) => (column === undefined ? [] : { column, span })),
    evaluate: firstOf(compiled(context)),
    within: (later) => firstOf(compiled(later)),
  };
}

/** The expression of a generated column. Its value is stored, so it is worked out in UTC whichever session writes the row. */
export function compileGenerated(
  context: Context,
  table: TableDefinition,
  expression: Expression,
  type: SqlType,
): RowExpression {
  const compiled = inDefaultZone(() => compileRowExpression(context, table, expression, { type, clause: 'GENERATED' }));
  const inUtc = (evaluate: (row: Row) => Value) => (row: Row) => inDefaultZone(() => evaluate(row));
  return { ...compiled, evaluate: inUtc(compiled.evaluate), within: (later) => inUtc(compiled.within(later)) };
}
