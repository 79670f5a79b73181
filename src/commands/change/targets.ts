/** What INSERT and SET write to: whole columns, or parts of them, as in `SET tags[1] = 'new', tags[2] = 'sale'`. */
import type { Expression, Name, ColumnTarget } from '../../parser/ast/ast.js';
import type { Scope } from '../../planner/bind/scope.js';
import { bindSubscriptAssignment } from '../../planner/bind/subscript.js';
import type { Expr } from '../../planner/plan/expression.js';
import { findColumn } from '../../planner/relations.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { type RookError, sqlError } from '../../types/error.js';

/** A column's definition, with the type of what is written: for `tags[1]` that of an element. */
export interface Destination extends ColumnDefinition {
  readonly position: number;
  readonly target?: ColumnTarget;
}

/** A column may be named more than once only if each time a part of it is meant. */
export function findDestinations(
  table: TableDefinition,
  targets: readonly ColumnTarget[],
  repeated: (name: Name) => RookError,
): Destination[] {
  const columns = targets.map((target) => findColumn(table, target));
  return targets.map((target, i) => {
    const [column, first] = [columns[i], columns.indexOf(columns[i])];
    if (first < i && !(target.subscripts && targets[first].subscripts)) throw repeated(target);
    const isElement = target.subscripts?.every(({ isSlice }) => !isSlice);
    const type = (isElement && column.type.element) || column.type;
    return { ...column, type, position: table.columns.indexOf(column), target };
  });
}

export function checkTakesDefault({ target }: Destination, { start: at }: Expression): void {
  if (target?.subscripts) throw sqlError('featureNotSupported', 'cannot set an array element to DEFAULT', { at });
}

/** The new value of each column that is written to, by its position. `before` gives what a column held. */
export function valuesByPosition(
  destinations: readonly Destination[],
  values: readonly Expr[],
  before: (position: number) => Expr,
  scope: Scope,
): Map<number, Expr> {
  const written = new Map<number, Expr>();
  for (const [i, { name, position, target }] of destinations.entries()) {
    const part = target?.subscripts && { name, subscripts: target.subscripts, at: target.start };
    const value = part
      ? bindSubscriptAssignment(written.get(position) ?? before(position), part, values[i], scope)
      : values[i];
    written.set(position, value);
  }
  return written;
}
