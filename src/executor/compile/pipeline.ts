/**
 * Produce/consume compilation (Neumann, 2011): a plan becomes loops that push rows upward. `produce` writes a node's
 * loop, and calls `consume` at the place where a row is ready, for the nodes above to write their part there. So a
 * scan, its filters and the probes of its joins become one loop, and a row exists only as variables. Nodes that need
 * all their input first start a function of their own.
 *
 * `consume` may be called more than once, as for each side of a UNION ALL.
 */
import { type Columns, columnsOf, outerColumnsOf } from '../../planner/plan/dependencies.js';
import { pseudoconstantValue, isPseudoconstant, withoutRelabels } from '../../planner/plan/expression.js';
import type { Computed, FunctionScan, Plan, Values } from '../../planner/plan/plan.js';
import type { Value } from '../../types/value.js';
import { NodeStatistics } from '../runtime/node-statistics.js';
import { produceAggregate } from './aggregate.js';
import { produceAppend, produceRecursive, produceStored } from './branches.js';
import { type Code, NEVER } from './code.js';
import { evaluate, evaluateBoxed, where } from './expression.js';
import { produceHashJoin } from './hash-join.js';
import { produceNestedLoop } from './nested-loop.js';
import { eachRow } from './rows.js';
import { produceIndexScan, produceScan } from './scan.js';
import { produceLimit, produceSort, produceUnique, produceWindow } from './sort.js';

/** The cells of a VALUES list that one generated function computes. */
const CELLS_PER_FUNCTION = 64;

/** A column that only renames another keeps all the ways to get at it. */
export function bindComputed(code: Code, computed: readonly Computed[]): void {
  for (const { column, expr } of computed) {
    const bare = withoutRelabels(expr);
    if (bare.kind === 'column') code.bind(column, code.access(bare.column));
    else code.bindOperand(column, evaluate(code, expr));
  }
}

/** Constants and parameters stay data, however many there are. Only the other cells get code. */
function produceValues(code: Code, plan: Values, needed: Columns, consume: () => void): void {
  const { columns, rows } = plan;
  if (rows.length === 1) {
    bindComputed(
      code,
      columns.flatMap((column, i) => (needed.has(column) ? { column, expr: rows[0][i] } : [])),
    );
    return consume();
  }
  const table = code.derive(plan, (parameters: readonly Value[]) =>
    rows.map((row) => row.map((expr) => (isPseudoconstant(expr) ? pseudoconstantValue(expr, parameters) : null))),
  );
  const cells = rows.flatMap((row, y) =>
    row.flatMap((expr, x) => (isPseudoconstant(expr) ? [] : { expr, place: `rows[${y}][${x}]` })),
  );
  for (let from = 0; from < cells.length; from += CELLS_PER_FUNCTION) {
    const fill = code.define('function', 'values', outerColumnsOf(plan), ['rows'], () => {
      for (const { expr, place } of cells.slice(from, from + CELLS_PER_FUNCTION))
        code.line(`${place} = ${evaluateBoxed(code, expr)};`);
    });
    code.line(`${fill(table)};`);
  }
  eachRow(code, `[${table}]`, columns, consume);
}

function produceFunction(
  code: Code,
  { source, args, columns }: FunctionScan,
  needed: Columns,
  consume: () => void,
): void {
  const values = args.map((arg) => evaluateBoxed(code, arg)).join(', ');
  const wanted = code.constant(
    columns.map((column) => needed.has(column)),
    'needed',
  );
  const batches = `${code.constant(source, 'source')}.open(run.context, [${values}], ${wanted})`;
  const ordinality = code.declare('ordinality', '0', 'let');
  eachRow(code, batches, columns.slice(0, -1), () => {
    code.bindOperand(columns[columns.length - 1], { value: code.declare('value', `++${ordinality}`), isNull: NEVER });
    consume();
  });
}

function produceNode(code: Code, plan: Plan, needed: Columns, consume: () => void): void {
  switch (plan.kind) {
    case 'scan':
      return produceScan(code, plan, needed, consume);
    case 'indexScan':
      return produceIndexScan(code, plan, needed, consume);
    case 'values':
      return produceValues(code, plan, needed, consume);
    case 'function':
      return produceFunction(code, plan, needed, consume);
    case 'filter':
      return produce(code, plan.input, columnsOf(plan.conditions, needed), () => where(code, plan.conditions, consume));
    case 'project': {
      const computed = plan.computed.filter(({ column }) => needed.has(column));
      return produce(
        code,
        plan.input,
        columnsOf(
          computed.map(({ expr }) => expr),
          needed,
        ),
        () => {
          bindComputed(code, computed);
          consume();
        },
      );
    }
    case 'join':
    case 'nestedLoop':
      return produceNestedLoop(code, plan, needed, consume);
    case 'hashJoin':
      return produceHashJoin(code, plan, needed, consume);
    case 'aggregate':
      return produceAggregate(code, plan, needed, consume);
    case 'window':
      return produceWindow(code, plan, needed, consume);
    case 'sort':
      return produceSort(code, plan, needed, consume);
    case 'limit':
      return produceLimit(code, plan, needed, consume);
    case 'unique':
      return produceUnique(code, plan, needed, consume);
    case 'repeat':
      return produce(code, plan.input, columnsOf([plan.times], needed), () => {
        const left = code.declare('times', evaluateBoxed(code, plan.times), 'let');
        code.block(`for (; ${left} > 0; ${left}--)`, consume);
      });
    case 'append':
      return produceAppend(code, plan, needed, consume);
    case 'stored':
      return produceStored(code, plan, needed, consume);
    case 'recursive':
      return produceRecursive(code, plan, consume);
    case 'workTable':
      return eachRow(code, `${code.access(plan.lastRound).read().value}.batches()`, plan.columns, consume);
  }
}

/** Writes code that runs `consume` for each row of the plan, with its `needed` columns in reach. */
export function produce(code: Code, plan: Plan, needed: Columns, consume: () => void): void {
  if (!code.statistics) return produceNode(code, plan, needed, consume);
  if (!code.statistics.has(plan)) code.statistics.set(plan, new NodeStatistics());
  const statistics = code.constant(code.statistics.get(plan), 'statistics');
  code.line(`${statistics}.loops++; ${statistics}.resume(run.context);`);
  const measured = () => {
    code.line(`${statistics}.rows++; ${statistics}.pause(run.context);`);
    consume();
    code.line(`${statistics}.resume(run.context);`);
  };
  code.block('try', () => produceNode(code, plan, needed, measured), ` finally { ${statistics}.pause(run.context); }`);
}
