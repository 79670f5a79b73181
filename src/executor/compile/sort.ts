/** Writes the nodes that deal in order: sort, window, limit and unique. */
import { type Columns, outerColumnsOf } from '../../planner/plan/dependencies.js';
import type { Column, Expr } from '../../planner/plan/expression.js';
import type { Limit, Plan, Sort, SortKey, Unique, Window } from '../../planner/plan/plan.js';
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';
import type { RowBuffer } from '../runtime/row-buffer.js';
import type { OrderKey } from '../runtime/sort/row-order.js';
import { Sorter } from '../runtime/sort/sorter.js';
import { partitionsOf, startWindow } from '../runtime/window/window.js';
import { anyOf, boxed, type Code, unboxed, unlessNull } from './code.js';
import { evaluateBoxed } from './expression.js';
import { comparison } from './ordering.js';
import { produce } from './pipeline.js';
import { declareColumns, eachRow, neededFrom, pushAll } from './rows.js';

function checkCount(value: Value): number {
  if (value !== null && Number(value) < 0) throw sqlError('invalidRowCountInLimit', 'LIMIT must not be negative');
  return value === null ? Infinity : Number(value);
}

function checkOffset(value: Value): number {
  if (Number(value) < 0) throw sqlError('invalidRowCountInOffset', 'OFFSET must not be negative');
  return Number(value);
}

function limitNumbers(
  code: Code,
  { count, offset }: Pick<Limit, 'count' | 'offset'>,
): { count: string; offset: string } {
  const checked = (check: unknown, expr: Expr) => `${code.constant(check, 'checked')}(${evaluateBoxed(code, expr)})`;
  return {
    offset: offset ? checked(checkOffset, offset) : '0',
    count: count ? checked(checkCount, count) : 'Infinity',
  };
}

export function produceLimit(code: Code, plan: Limit, needed: Columns, consume: () => void): void {
  const numbers = limitNumbers(code, plan);
  const toSkip = code.declare('toSkip', numbers.offset, 'let');
  const toGive = code.declare('toGive', numbers.count, 'let');
  code.escapable('limit', (leave) => {
    code.leaveIf(`${toGive} === 0`, leave);
    produce(code, plan.input, needed, () => {
      code.line(`if (${toSkip} > 0) ${toSkip}--;`);
      code.block('else', () => {
        consume();
        code.leaveIf(`--${toGive} === 0`, leave);
      });
    });
  });
}

function orderKeys(keys: readonly SortKey[], columns: readonly Column[]): OrderKey[] {
  return keys.map((key) => ({ ...key, type: key.column.type, column: columns.indexOf(key.column) }));
}

/** Defines a function that sorts all rows of `input`, and returns the code that calls it for the sorted batches. */
function sortedBatches(
  code: Code,
  plan: Plan,
  { input, keys, top }: Omit<Sort, 'kind'>,
  columns: readonly Column[],
): string {
  return code.define('function', 'sort', outerColumnsOf(plan), [], () => {
    const numbers = top && limitNumbers(code, top);
    const wanted = numbers ? `${numbers.offset} + ${numbers.count}` : 'Infinity';
    const sorter = code.declare(
      'sorter',
      `new ${code.constant(Sorter, 'Sorter')}(run.context, ${columns.length}, ${code.constant(orderKeys(keys, columns), 'order')}, ${wanted})`,
    );
    const arrays = declareColumns(code, sorter, 'sorting', columns.length);
    produce(code, input, new Set(columns), () =>
      code.escapable('row', (leave) => {
        // In a top-N sort, a row whose first key is already beaten is dropped before its other columns are read.
        if (top) {
          const [{ column, descending }] = keys;
          const { value, isNull } = code.access(column).read();
          const cutoff = code.declare('cutoff', `${sorter}.cutoff`);
          code.leaveIf(
            unlessNull(
              anyOf(isNull, `(${cutoff} === null)`),
              comparison(code, column.type, descending ? '<' : '>', value, cutoff),
            ),
            leave,
          );
        }
        const bytes = pushAll(
          code,
          arrays,
          code.boxedColumns(columns),
          columns.map(({ type }) => type),
        );
        code.line(`${sorter}.added(${bytes});`);
      }),
    );
    code.line(`return ${sorter}.batches();`);
  })();
}

export function produceSort(code: Code, plan: Sort, needed: Columns, consume: () => void): void {
  const columns = [...new Set([...plan.keys.map(({ column }) => column), ...neededFrom(plan.input, needed)])];
  eachRow(code, sortedBatches(code, plan, plan, columns), columns, consume);
}

/** The input is sorted by `keys`, so a row is new if its keys differ from those of the row before. */
export function produceUnique(code: Code, { input, keys }: Unique, needed: Columns, consume: () => void): void {
  const previous = keys.map(() => code.declare('previous', 'undefined', 'let'));
  produce(code, input, new Set([...needed, ...keys]), () => {
    const operands = keys.map((key) => code.access(key).read());
    const same = operands.map(({ value, isNull }, i) => {
      const equal = comparison(code, keys[i].type, '=', previous[i], value);
      return `(${isNull} ? ${previous[i]} === null : ${previous[i]} !== null && ${equal})`;
    });
    code.block(`if (${previous[0]} === undefined || !(${same.join(' && ')}))`, () => {
      operands.forEach((operand, i) => code.line(`${previous[i]} = ${boxed(operand)};`));
      consume();
    });
  });
}

export function produceWindow(code: Code, plan: Window, needed: Columns, consume: () => void): void {
  const calls = plan.calls.filter(({ column }) => needed.has(column));
  const partitionKeys = plan.partition.map((column) => ({ column, descending: false, nullsFirst: false }));
  const keys = [...partitionKeys, ...plan.order];
  const inputs = calls.flatMap(({ args, filter }) => (filter ? [...args, filter] : args));
  const columns = [...new Set([...keys.map(({ column }) => column), ...inputs, ...neededFrom(plan.input, needed)])];
  const order = orderKeys(plan.order, columns);
  const offsets = calls.flatMap(({ frame }) =>
    [frame.from, frame.to].map(({ offset }) => (offset ? evaluateBoxed(code, offset) : 'undefined')),
  );
  /** Makes, for each call, the function from a position in the partition to the result there. */
  const start = (partition: RowBuffer, offsetValues: readonly (Value | undefined)[]) =>
    calls.map((call, i) => {
      const { from, to } = call.frame;
      return startWindow(partition, order, {
        function: call.function,
        argumentColumns: call.args.map((column) => columns.indexOf(column)),
        filterColumn: call.filter && columns.indexOf(call.filter),
        frame: {
          ...call.frame,
          from: { kind: from.kind, offset: offsetValues[2 * i] },
          to: { kind: to.kind, offset: offsetValues[2 * i + 1] },
        },
      });
    });
  const partition = code.name('partition');
  const sorted = sortedBatches(code, plan, { input: plan.input, keys }, columns);
  const partitions = `${code.constant(partitionsOf, 'partitionsOf')}(run.context, ${sorted}, ${code.constant(orderKeys(partitionKeys, columns), 'keys')})`;
  code.block(`for (const ${partition} of ${partitions})`, () => {
    const windows = code.declare(
      'windows',
      `${code.constant(start, 'startWindows')}(${partition}, [${offsets.join(', ')}])`,
    );
    const position = code.name('position');
    code.block(`for (let ${position} = 0; ${position} < ${partition}.count; ${position}++)`, () => {
      code.line('run.step();');
      const row = code.declare('row', `${partition}.at(${position})`);
      columns.forEach((column, i) => code.bindBoxed(column, `${row}[${i}]`));
      calls.forEach(({ column }, i) =>
        code.bindOperand(column, unboxed(code.declare('result', `${windows}[${i}](${position})`))),
      );
      consume();
    });
  });
}
