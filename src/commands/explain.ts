import { compileQuery } from '../executor/compile/program.js';
import { NodeStatistics } from '../executor/runtime/node-statistics.js';
import type { Explain } from '../parser/ast/ast.js';
import { newBinding } from '../planner/bind/binding.js';
import type { Context } from '../planner/context.js';
import { planText } from '../planner/explain/plan-text.js';
import type { Plan } from '../planner/plan/plan.js';
import { sqlError } from '../types/error.js';
import { TEXT } from '../types/sql-type.js';
import { isPlannable, planStatement } from './plannable.js';
import type { Result } from './result.js';

function figures({ milliseconds, pagesHit, pagesRead }: NodeStatistics): string {
  return `time=${milliseconds.toFixed(3)} ms, pages hit=${pagesHit} read=${pagesRead}`;
}

/** Generated code has a brace at the end of each line that opens a block, and at the start of each that closes one. */
function indented(source: string): string[] {
  let depth = 0;
  return source.split('\n').map((line) => {
    if (line.startsWith('}')) depth--;
    const indent = '  '.repeat(depth);
    if (line.endsWith('{')) depth++;
    return indent + line;
  });
}

export function explain({ statement, analyze, code }: Explain, context: Context): Result {
  if (!isPlannable(statement)) {
    throw sqlError('featureNotSupported', 'EXPLAIN takes a query, INSERT, UPDATE, DELETE or MERGE', {
      at: statement.start,
    });
  }
  const plan = planStatement(statement, newBinding(context));
  const statistics = new Map<Plan, NodeStatistics>();
  const total = new NodeStatistics();
  if (analyze) {
    const program = compileQuery(plan.query, context.workMemory, statistics);
    total.resume(context);
    const { rows, rowCount = 0 } = plan.execute(context, program.run(context));
    for (const batch of rows?.batches ?? []) total.rows += batch.length;
    total.rows ||= rowCount;
    total.pause(context);
  }
  const lines = planText(plan.query, plan.title, (node) => {
    const measured = statistics.get(node);
    if (!analyze) return undefined;
    return measured?.loops
      ? `actual rows=${measured.rows} loops=${measured.loops} ${figures(measured)}`
      : 'never executed';
  });
  for (const { name, plan: part } of plan.parts ?? [])
    lines.push(`CTE ${name}`, ...planText(part.query, part.title, () => undefined).map((line) => `  ${line}`));
  if (analyze) lines.push(`Execution: rows=${total.rows} ${figures(total)}`);
  const source = code ? ['', ...indented(compileQuery(plan.query, context.workMemory).source())] : [];
  return {
    command: 'EXPLAIN',
    rows: { fields: [{ name: 'QUERY PLAN', type: TEXT }], batches: [[...lines, ...source].map((line) => [line])] },
  };
}
