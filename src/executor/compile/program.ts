/** The two things that get compiled: a query, and a function of one row. */
import type { Context } from '../../planner/context.js';
import { columnsOf } from '../../planner/plan/dependencies.js';
import type { Column, Expr } from '../../planner/plan/expression.js';
import type { Branch, Plan } from '../../planner/plan/plan.js';
import { noteAllocation } from '../../types/heap-guard.js';
import type { Row, Value } from '../../types/value.js';
import { BATCH_BYTES, rowBytes, valueBytes } from '../runtime/memory-budget.js';
import type { NodeStatistics } from '../runtime/node-statistics.js';
import { Run } from '../runtime/run.js';
import { Code } from './code.js';
import { evaluateBoxed } from './expression.js';
import { isUnboxed } from './ordering.js';
import { produce } from './pipeline.js';

const ROWS_PER_BATCH = 256;

export interface Program {
  /** The generated JavaScript. */
  source(): string;
  /** Computes rows as they are asked for. Leaving early releases all that the run holds. */
  run(context: Context): Iterable<Row[]>;
}

function startRun(derivations: Code['derivations'], context: Context): Run {
  const derived: unknown[] = [];
  for (let i = 0; i < derivations.length; i++) derived.push(derivations[i](context.parameters));
  return new Run(context, derived);
}

/** `query` has been through the planner. */
export function compileQuery(
  { plan, outputs }: Branch,
  workMemory: number,
  statistics?: Map<Plan, NodeStatistics>,
): Program {
  const code = new Code(workMemory, statistics);
  code.closesRun = true;
  const { functionName } = code.define('function*', 'query', [], [], () => {
    const batch = code.declare('batch', '[]', 'let');
    const bytes = code.declare('bytes', '0', 'let');
    const giveBatch = `${code.constant(noteAllocation, 'noteAllocation')}(${bytes}); yield ${batch};`;
    const addRow = () => {
      const row = code.declare('row', `[${outputs.map((expr) => evaluateBoxed(code, expr)).join(', ')}]`);
      const sizes = outputs.flatMap(({ type }, i) =>
        isUnboxed(type) ? [] : `${code.constant(valueBytes, 'valueBytes')}(${row}[${i}])`,
      );
      code.line(`${bytes} += ${[rowBytes(outputs.map(() => null)), ...sizes].join(' + ')};`);
      code.line(
        `if (${batch}.push(${row}) === ${ROWS_PER_BATCH} || ${bytes} > ${BATCH_BYTES}) { ${giveBatch} ${batch} = []; ${bytes} = 0; }`,
      );
    };
    code.block('try', () => produce(code, plan, columnsOf(outputs), addRow), ' finally { run.close(); }');
    code.line(`if (${batch}.length > 0) yield ${batch};`);
  });
  const query = code.link<(run: Run) => Generator<Row[], void>>(functionName);
  const { derivations } = code;
  return { source: () => code.source(functionName), run: (context) => query(startRun(derivations, context)) };
}

/** One statement's use of a row function. Its subqueries keep their results from row to row. */
export type RowFunction = (row: readonly Value[]) => Row;

/** Compiles expressions over `columns`, which are the positions of the row that the function takes. */
export function compileRowFunction(
  columns: readonly Column[],
  exprs: readonly Expr[],
  workMemory: number,
): (context: Context) => RowFunction {
  const code = new Code(workMemory);
  const { functionName } = code.define('function', 'evaluate', [], ['row'], () => {
    columns.forEach((column, i) => code.bindBoxed(column, `row[${i}]`));
    code.line(`return [${exprs.map((expr) => evaluateBoxed(code, expr)).join(', ')}];`);
  });
  const evaluate = code.link<(run: Run, row: readonly Value[]) => Row>(functionName);
  const { derivations } = code;
  return (context) => {
    const run = startRun(derivations, context);
    return (row) => evaluate(run, row);
  };
}
