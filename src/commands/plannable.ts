/** The statements that go through the planner. */
import type { Plannable, Statement } from '../parser/ast/ast.js';
import type { Binding } from '../planner/bind/binding.js';
import { rootScope, type Scope } from '../planner/bind/scope.js';
import { hasChanges, planChangingWith } from './change/changing-with.js';
import { planInsert } from './change/insert.js';
import { planMerge } from './change/merge.js';
import { planUpdateOrDelete } from './change/update-delete.js';
import { planSelect } from './query.js';
import type { StatementPlan } from './statement-plan.js';

export type { Plannable };

export function isPlannable(statement: Statement): statement is Plannable {
  return ['query', 'insert', 'update', 'delete', 'merge'].includes(statement.kind);
}

function planInScope(statement: Plannable, scope: Scope): StatementPlan {
  switch (statement.kind) {
    case 'query':
      return planSelect(statement, scope.binding, scope);
    case 'insert':
      return planInsert(statement, scope);
    case 'merge':
      return planMerge(statement, scope);
    default:
      return planUpdateOrDelete(statement, scope);
  }
}

export function planStatement(statement: Plannable, binding: Binding): StatementPlan {
  const scope = rootScope(binding);
  if (!hasChanges(statement.with)) return planInScope(statement, scope);
  return planChangingWith(statement.with, { ...statement, with: undefined }, scope, planInScope);
}
