/** Writes the nodes whose rows come from other plans whole: append, stored WITH queries, and recursion. */
import { type Columns, columnsOf, outerColumnsOf } from '../plan/dependencies.js';
import type { Column } from '../plan/expression.js';
import type { Append, Branch, Recursive, Stored } from '../plan/plan.js';
import { newGroupTable } from './aggregate.js';
import { type Code, NEVER } from './code.js';
import { evaluateBoxed } from './expression.js';
import { evaluateKey, findGroup } from './hashing.js';
import { bindComputed, produce } from './pipeline.js';
import { declareColumns, eachRow, newRowBuffer } from './rows.js';

/** Past this, the branches are gathered in a buffer, so that the code above them is not repeated for each. */
const MOST_COPIES = 16;

function positionsIn(columns: readonly Column[], needed: Columns): number[] {
  return columns.flatMap((column, i) => (needed.has(column) ? i : []));
}

/** Defines a function that adds the outputs at `positions` of each of the branch's rows to a RowBuffer. */
function defineFill(code: Code, { plan, outputs }: Branch, positions: readonly number[], outer: Columns) {
  const exprs = positions.map((position) => outputs[position]);
  return code.define('function', 'fill', outer, ['buffer'], () => {
    produce(code, plan, columnsOf(exprs), () =>
      code.line(`buffer.add([${exprs.map((expr) => evaluateBoxed(code, expr)).join(', ')}]);`),
    );
    code.line('return buffer;');
  });
}

export function produceAppend(code: Code, plan: Append, needed: Columns, consume: () => void): void {
  const positions = positionsIn(plan.columns, needed);
  if (code.copies * plan.branches.length > MOST_COPIES) {
    const buffer = code.declare('buffer', newRowBuffer(code));
    for (const branch of plan.branches)
      code.line(`${defineFill(code, branch, positions, outerColumnsOf(plan))(buffer)};`);
    return eachRow(
      code,
      `${buffer}.batches()`,
      positions.map((position) => plan.columns[position]),
      consume,
    );
  }
  for (const { plan: input, outputs } of plan.branches) {
    const computed = positions.map((position) => ({ column: plan.columns[position], expr: outputs[position] }));
    produce(code, input, columnsOf(computed.map(({ expr }) => expr)), () => {
      bindComputed(code, computed);
      const outer = code.copies;
      code.copies *= plan.branches.length;
      consume();
      code.copies = outer;
    });
  }
}

export function produceStored(code: Code, { columns, table }: Stored, needed: Columns, consume: () => void): void {
  // The readers of a WITH query need different columns, and the first to run fills it for all.
  const shared = table.name !== undefined;
  const positions = positionsIn(columns, shared ? new Set(columns) : needed);
  const define = () => ({ slot: code.cacheSlot(), fill: defineFill(code, table, positions, new Set()) });
  const { slot, fill } = shared ? code.onceFor(table, define) : define();
  eachRow(
    code,
    `(${slot} ??= ${fill(newRowBuffer(code))}).batches()`,
    positions.map((position) => columns[position]),
    consume,
  );
}

/** Each round's rows are passed up before the next is computed, so that a LIMIT can end a recursion that would not. */
export function produceRecursive(code: Code, plan: Recursive, consume: () => void): void {
  const { columns, distinct } = plan;
  const types = columns.map(({ type }) => type);
  const seen = distinct ? code.declare('seen', newGroupTable(code, columns.length, false)) : '';
  const arrays = distinct ? declareColumns(code, seen, 'seenKeys', columns.length) : [];
  const gather = ({ plan: input, outputs }: Branch) => {
    const buffer = code.declare('rows', newRowBuffer(code));
    produce(code, input, columnsOf(outputs), () => {
      const keys = outputs.map((expr) => evaluateKey(code, expr));
      const keep = () => code.line(`${buffer}.add([${keys.map((key) => key.value()).join(', ')}]);`);
      if (!distinct) return keep();
      findGroup(code, seen, arrays, keys, types, (_, add) => {
        add();
        keep();
      });
    });
    return buffer;
  };
  const round = code.declare('round', gather(plan.seed), 'let');
  code.block(`while (${round}.count > 0)`, () => {
    eachRow(code, `${round}.batches()`, columns, consume);
    code.bindOperand(plan.lastRound, { value: round, isNull: NEVER });
    code.line(`${round} = ${gather(plan.step)};`);
  });
}
