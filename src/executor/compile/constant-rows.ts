import {
  type ConstantExpr,
  pseudoconstantValue,
  isPseudoconstant,
  type ParameterExpr,
} from '../../planner/plan/expression.js';
import type { Branch } from '../../planner/plan/plan.js';
import type { Row, Value } from '../../types/value.js';

/** A fast path: a VALUES list of nothing but constants and parameters, as most INSERTs have, needs no code at all. */
export function constantRows({ plan, outputs }: Branch): ((parameters: readonly Value[]) => Row[]) | undefined {
  if (plan.kind !== 'values') return undefined;
  const positions = outputs.map((expr) => (expr.kind === 'column' ? plan.columns.indexOf(expr.column) : -1));
  const rows = plan.rows.map((row) => outputs.map((expr, i) => (positions[i] < 0 ? expr : row[positions[i]])));
  if (!rows.every((row): row is (ConstantExpr | ParameterExpr)[] => row.every(isPseudoconstant))) return undefined;
  return (parameters) => rows.map((row) => row.map((expr) => pseudoconstantValue(expr, parameters)));
}
