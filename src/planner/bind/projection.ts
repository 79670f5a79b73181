import { isVolatile, outputsOf } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, type Expr, newColumn } from '../plan/expression.js';
import { type Computed, type Plan, project } from '../plan/plan.js';

/** Gives expressions columns on top of a plan, for the nodes that work on columns alone. Equal expressions share one. */
export class Projection {
  private readonly computed: Computed[] = [];
  private readonly byKey = new Map<string | Expr, Column>();

  constructor(private readonly input: Plan) {}

  columnFor(expr: Expr, name = 'expression'): Column {
    if (expr.kind === 'column' && outputsOf(this.input).has(expr.column)) return expr.column;
    const key = isVolatile(expr) ? expr : expressionKey(expr);
    let column = this.byKey.get(key);
    if (!column) {
      column = newColumn(name, expr.type);
      this.byKey.set(key, column);
      this.computed.push({ column, expr });
    }
    return column;
  }

  plan(): Plan {
    return project(this.input, this.computed);
  }
}
