/** Whether an expression would notice a statement's writes to a table, if it were evaluated between them. */
import { type Expr, isSubquery, someNode } from '../../planner/plan/expression.js';
import { expressionsOf, inputsOf, type Plan } from '../../planner/plan/plan.js';
import type { Table } from '../../storage/table/table.js';

/** `expr` is bound and not yet planned. Views and WITH queries are part of its tree, so they are looked into too. */
export function readsTable(expr: Expr, table: Table): boolean {
  // A WITH query is one plan however often it is named.
  const visited = new Set<Plan>();
  const inExpression = (each: Expr): boolean =>
    someNode(each, (node) => isSubquery(node) && (inPlan(node.plan) || inExpression(node.body)));
  const inPlan = (plan: Plan): boolean => {
    if (visited.has(plan)) return false;
    visited.add(plan);
    if (plan.kind === 'scan') return plan.table === table;
    return expressionsOf(plan).some(inExpression) || inputsOf(plan).some(inPlan);
  };
  return inExpression(expr);
}
