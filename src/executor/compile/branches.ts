/** Writes the nodes whose rows come from other plans whole: append, stored WITH queries, and recursion. */
import { type Columns, columnsOf, memoized, outerColumnsOf } from '../../planner/plan/dependencies.js';
import type { Column } from '../../planner/plan/expression.js';
import { type Append, type Branch, inputsOf, type Plan, type Recursive, type Stored } from '../../planner/plan/plan.js';
import { SeenRows } from '../runtime/hash-tables.js';
import { LazyRows } from '../runtime/lazy-rows.js';
import { type Code, NEVER } from './code.js';
import { evaluateBoxed } from './expression.js';
import { evaluateKey, findGroup } from './hashing.js';
import { bindComputed, produce } from './pipeline.js';
import { declareColumns, eachRow, newRowBuffer, pagedValue } from './rows.js';

/** The most copies to write of the code above an append. With more branches, their rows are gathered in a buffer. */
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

/** Defines a generator of the outputs at `positions` of each of the branch's rows. */
function defineGenerator(code: Code, { plan, outputs }: Branch, positions: readonly number[], outer: Columns) {
  const exprs = positions.map((position) => outputs[position]);
  return code.define('function*', 'rows', outer, [], () =>
    produce(code, plan, columnsOf(exprs), () =>
      code.line(`yield [${exprs.map((expr) => evaluateBoxed(code, expr)).join(', ')}];`),
    ),
  );
}

/** A loop whose `header` declares each `row` in turn. */
function eachSingleRow(
  code: Code,
  header: (row: string) => string,
  columns: readonly Column[],
  consume: () => void,
): void {
  const row = code.name('row');
  code.block(header(row), () => {
    code.line('run.step();');
    columns.forEach((column, i) => code.bindBoxed(column, `${row}[${i}]`));
    consume();
  });
}

const mayNeverEnd: (plan: Plan) => boolean = memoized(
  (plan: Plan): boolean => plan.kind === 'recursive' || inputsOf(plan).some(mayNeverEnd),
);

/** Whether the plan is so plain that it calls its `consume` once. */
function isSingleLoop(plan: Plan): boolean {
  return plan.kind === 'filter' || plan.kind === 'project' ? isSingleLoop(plan.input) : inputsOf(plan).length === 0;
}

export function produceAppend(code: Code, plan: Append, needed: Columns, consume: () => void): void {
  const positions = positionsIn(plan.columns, needed);
  const isTooMany = code.copies * plan.branches.length > MOST_COPIES;
  if (isTooMany && mayNeverEnd(plan)) {
    const generators = plan.branches.map((branch) => defineGenerator(code, branch, positions, outerColumnsOf(plan))());
    const rows = code.name('rows');
    const read = positions.map((position) => plan.columns[position]);
    return eachSingleRow(
      code,
      (row) => `for (const ${rows} of [${generators.join(', ')}]) for (const ${row} of ${rows})`,
      read,
      consume,
    );
  }
  if (isTooMany) {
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
  const isLazy = code.closesRun && mayNeverEnd(table.plan);
  const define = () => ({
    slot: code.cacheSlot(),
    fill: (isLazy ? defineGenerator : defineFill)(code, table, positions, new Set()),
  });
  const { slot, fill } = shared ? code.onceFor(table, define) : define();
  const read = positions.map((position) => columns[position]);
  if (!isLazy) return eachRow(code, `(${slot} ??= ${fill(newRowBuffer(code))}).batches()`, read, consume);
  const rows = code.declare('rows', `${slot} ??= new ${code.constant(LazyRows, 'LazyRows')}(run, ${fill()})`);
  const i = code.name('i');
  eachSingleRow(
    code,
    (row) => `for (let ${i} = 0, ${row}; (${row} = ${rows}.at(${i})) !== undefined; ${i}++)`,
    read,
    consume,
  );
}

/** Writes the seed and the rounds that follow it. `give` writes what happens to each new row, and is called twice. */
function writeRecursion(code: Code, plan: Recursive, give: (row: string) => void): void {
  const { columns, distinct } = plan;
  const types = columns.map(({ type }) => type);
  const seen = distinct
    ? code.declare('seen', `new ${code.constant(SeenRows, 'SeenRows')}(run.context, ${columns.length})`)
    : '';
  const arrays = distinct ? declareColumns(code, seen, 'seenKeys', columns.length) : [];
  const writeRound = ({ plan: input, outputs }: Branch) => {
    const buffer = code.declare('rows', newRowBuffer(code));
    produce(code, input, columnsOf(outputs), () => {
      const keys = outputs.map((expr) => evaluateKey(code, expr));
      const keep = () => {
        const row = code.declare('row', `[${keys.map((key) => key.value()).join(', ')}]`);
        code.line(`${buffer}.add(${row});`);
        give(row);
      };
      if (!distinct) return keep();
      const keepNew = (_: string, add: () => void) => {
        add();
        keep();
      };
      findGroup(code, seen, arrays, keys, types, keepNew, (column, entry) => pagedValue(seen, arrays, column, entry));
    });
    return buffer;
  };
  const round = code.declare('round', writeRound(plan.seed), 'let');
  code.block(`while (${round}.count > 0)`, () => {
    code.bindOperand(plan.lastRound, { value: round, isNull: NEVER });
    code.line(`${round} = ${writeRound(plan.step)};`);
  });
}

/** Each row is passed up as soon as it is found, so that a LIMIT can end a recursion, or a round, that would not end. */
export function produceRecursive(code: Code, plan: Recursive, consume: () => void): void {
  // A generator is slower, but has the code above it written only once.
  if (code.copies > 1 || !isSingleLoop(plan.seed.plan) || !isSingleLoop(plan.step.plan)) {
    const recursion = code.define('function*', 'recursion', outerColumnsOf(plan), [], () =>
      writeRecursion(code, plan, (row) => code.line(`yield ${row};`)),
    );
    return eachSingleRow(code, (row) => `for (const ${row} of ${recursion()})`, plan.columns, consume);
  }
  writeRecursion(code, plan, (row) =>
    code.block('', () => {
      plan.columns.forEach((column, i) => code.bindBoxed(column, `${row}[${i}]`));
      code.copies = 2;
      consume();
      code.copies = 1;
    }),
  );
}
