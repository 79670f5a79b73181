/** A query from its syntax tree to its rows: bind, plan, compile, run. */
import type { Query, Span } from '../parser/ast/ast.js';
import { type Binding, newBinding, type Reference } from '../planner/bind/binding.js';
import { resolveUnknown } from '../planner/bind/coerce.js';
import { bindQuery } from '../planner/bind/query.js';
import { rootScope } from '../planner/bind/scope.js';
import type { Context } from '../planner/context.js';
import type { Branch } from '../planner/plan/plan.js';
import { planQuery } from '../planner/rewrite/planner.js';
import type { RowSource } from '../planner/row-source.js';
import { withClock } from '../types/clock.js';
import type { Field } from '../types/sql-type.js';
import type { Row } from '../types/value.js';
import { compileRows, type StatementPlan } from './statement-plan.js';

export function planSelect(
  query: Query,
  binding: Binding,
  scope = rootScope(binding),
): StatementPlan & { readonly fields: readonly Field[] } {
  const bound = bindQuery(query, scope);
  const outputs = bound.outputs.map(({ expr }) => resolveUnknown(expr));
  const fields = bound.outputs.map(({ name }, i) => ({ name, type: outputs[i].type }));
  return {
    fields,
    query: { plan: planQuery(bound.plan), outputs },
    execute: (_, batches) => ({ command: 'SELECT', rows: { fields, batches } }),
  };
}

/** The source whose rows are exactly the query's, as in `SELECT * FROM 'file.csv'`. */
export function wholeSourceOf({ plan, outputs }: Branch): RowSource | undefined {
  if (plan.kind !== 'function' || outputs.length !== plan.source.fields.length) return undefined;
  return outputs.every((expr, i) => expr.kind === 'column' && expr.column === plan.columns[i])
    ? plan.source
    : undefined;
}

/** A query inside another command: CREATE TABLE AS, CREATE VIEW or COPY. */
export interface PreparedQuery {
  readonly fields: readonly Field[];
  readonly references: readonly Reference[];
  /** The columns that each `*` stands for, as SQL. */
  readonly stars: readonly { readonly span: Span; readonly text: string }[];
  readonly wholeSource?: RowSource;
  run(): Iterable<Row[]>;
}

export function prepareQuery(context: Context, query: Query): PreparedQuery {
  const binding = newBinding(context);
  const plan = planSelect(query, binding);
  return {
    fields: plan.fields,
    references: binding.references,
    stars: binding.stars.map(({ span, text }) => ({ span, text: text() })),
    wholeSource: wholeSourceOf(plan.query),
    run: () => withClock(context, compileRows(plan.query, context.workMemory), context),
  };
}
