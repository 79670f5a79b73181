/** The four statements that go through the planner. */
import type { Delete, Insert, Query, Statement, Update } from '../parser/ast/ast.js';
import type { Binding } from '../planner/bind/binding.js';
import { planInsert } from './change/insert.js';
import { planUpdateOrDelete } from './change/update-delete.js';
import { planSelect } from './query.js';
import type { StatementPlan } from './statement-plan.js';

export type Plannable = Query | Insert | Update | Delete;

export function isPlannable(statement: Statement): statement is Plannable {
  return ['query', 'insert', 'update', 'delete'].includes(statement.kind);
}

export function planStatement(statement: Plannable, binding: Binding): StatementPlan {
  if (statement.kind === 'query') return planSelect(statement, binding);
  return statement.kind === 'insert' ? planInsert(statement, binding) : planUpdateOrDelete(statement, binding);
}
