/**
 * How an aggregate keeps its state. In general that is an accumulator from the function table. The most used ones
 * have a fast path: a few plain numbers, updated in line.
 */
import { Decimal } from '../../types/decimal.js';
import { floatOutOfRange } from '../../types/float.js';
import { addIntegers } from '../../types/integer.js';
import { isIntegerType } from '../../types/type-names.js';
import type { Integer, Row, Value } from '../../types/value.js';
import { withoutRelabels } from '../plan/expression.js';
import type { AggregateCall } from '../plan/plan.js';
import { sortedOrder } from '../runtime/radix-sort.js';
import { boxed, type Code, type Operand } from './code.js';
import { evaluate, evaluateBoxed, nullTest } from './expression.js';
import { comparison } from './ordering.js';
import { isSafe, scaleOf, toDecimal, unscaled } from './scaled-numeric.js';

const BYTES_PER_CELL = 12;
const BYTES_PER_OBJECT = 256;

export interface Accumulation {
  /** The first value of each cell of the state. */
  readonly initial: readonly string[];
  readonly bytes: number;
  /** Takes in the current row, or runs `leave` if the row does not count. */
  update(cells: readonly string[], leave: string): void;
  result(cells: readonly string[]): string;
}

function inline(
  initial: readonly string[],
  update: Accumulation['update'],
  result: Accumulation['result'],
): Accumulation {
  return { initial, bytes: initial.length * BYTES_PER_CELL, update, result };
}

function average(sum: Decimal, count: Integer): Decimal {
  return sum.divide(new Decimal(count, 0));
}

/** Called when a sum stops being finite, which is an error unless something that went in was not. */
function checkFloatSum(before: number, added: number): void {
  if (Number.isFinite(before) && Number.isFinite(added)) throw floatOutOfRange('overflow');
}

function floatSum(code: Code, { name, args: [arg] }: AggregateCall): Accumulation {
  const update = ([count, sum]: readonly string[], leave: string) => {
    const { value, isNull } = evaluate(code, arg);
    code.leaveIf(isNull, leave);
    const total = code.declare('total', `${sum} + ${value}`);
    code.line(`if (${total} - ${total} !== 0) ${code.constant(checkFloatSum, 'checkFloatSum')}(${sum}, ${value});`);
    code.line(`${sum} = ${total}; ${count}++;`);
  };
  // A sum starts from -0, the one number that changes nothing that it is added to.
  return inline(
    ['0', name === 'sum' ? '-0' : '0'],
    update,
    ([count, sum]) => `${count} === 0 ? null : ${sum}${name === 'sum' ? '' : ` / ${count}`}`,
  );
}

/** The running sum is a plain number. Whenever it would stop being exact, it is moved into a second cell, of any size. */
function exactSum(code: Code, { name, args: [arg], column }: AggregateCall, scale: number): Accumulation {
  const add = code.constant(addIntegers, 'addIntegers');
  const update = ([count, sum, carried]: readonly string[], leave: string) => {
    const { value, isNull } = arg.type.name === 'numeric' ? unscaled(code, arg, scale) : evaluate(code, arg);
    code.leaveIf(isNull, leave);
    const total = code.declare('total', `typeof ${value} === 'number' ? ${sum} + ${value} : Infinity`);
    code.line(`if (${isSafe(total)}) ${sum} = ${total};`);
    code.line(`else { ${carried} = ${add}(${add}(${carried}, ${sum}), ${value}); ${sum} = 0; }`);
    code.line(`${count}++;`);
  };
  return inline(['0', '0', '0'], update, ([count, sum, carried]) => {
    const integer = `${add}(${carried}, ${sum})`;
    const total = column.type.name === 'numeric' ? toDecimal(code, integer, scale) : integer;
    return `${count} === 0 ? null : ${name === 'sum' ? total : `${code.constant(average, 'average')}(${total}, ${count})`}`;
  });
}

function sumOrAverage(code: Code, call: AggregateCall): Accumulation | undefined {
  const [arg] = call.args;
  if (arg.type.name === 'float') return floatSum(code, call);
  const scale = isIntegerType(arg.type) ? 0 : scaleOf(arg);
  return scale === null ? undefined : exactSum(code, call, scale);
}

function extreme(code: Code, { name, args: [arg] }: AggregateCall): Accumulation {
  const scale = withoutRelabels(arg).kind === 'constant' ? null : scaleOf(arg);
  const update = ([best]: readonly string[], leave: string) => {
    const { value, isNull }: Operand = scale === null ? evaluate(code, arg) : unscaled(code, arg, scale);
    code.leaveIf(isNull, leave);
    // Of equal values, such as 1.0 and 1.00, PostgreSQL keeps the last.
    const operator = name === 'max' ? '>=' : '<=';
    const beats = scale === null ? comparison(code, arg.type, operator, value, best) : `${value} ${operator} ${best}`;
    code.line(`if (${best} === null || ${beats}) ${best} = ${value};`);
  };
  return inline(['null'], update, ([best]) =>
    scale === null ? best : `${best} === null ? null : ${toDecimal(code, best, scale)}`,
  );
}

function count(code: Code, { args }: AggregateCall): Accumulation {
  const update = ([total]: readonly string[], leave: string) => {
    if (args.length > 0) code.leaveIf(nullTest(code, args[0]), leave);
    code.line(`${total}++;`);
  };
  return inline(['0'], update, ([total]) => total);
}

/** An aggregate with ORDER BY gathers its rows, and feeds the accumulator at the end. */
function general(code: Code, { aggregate, args, orderBy }: AggregateCall): Accumulation {
  const keys = orderBy.map(({ expr, ...direction }, i) => ({ ...direction, column: i, type: expr.type }));
  const finishInOrder = (rows: Row[], tick: () => void): Value => {
    const accumulator = aggregate.create();
    const columns = keys.map((_, i) => rows.map((row) => row[args.length + i]));
    for (const at of sortedOrder(columns, rows.length, keys, tick)) accumulator.add(...rows[at].slice(0, args.length));
    return accumulator.result();
  };
  const ordered = keys.length > 0;
  return {
    initial: [ordered ? '[]' : `${code.constant(aggregate, 'aggregate')}.create()`],
    bytes: BYTES_PER_OBJECT,
    update([state], leave) {
      const operands = args.map((arg) => evaluate(code, arg));
      if (operands.length > 0) code.leaveIf(operands[0].isNull, leave);
      const values = [...operands.map(boxed), ...orderBy.map(({ expr }) => evaluateBoxed(code, expr))].join(', ');
      code.line(ordered ? `${state}.push([${values}]);` : `${state}.add(${values});`);
    },
    result: ([state]) =>
      ordered
        ? `${code.constant(finishInOrder, 'finishInOrder')}(${state}, () => run.context.tick())`
        : `${state}.result()`,
  };
}

export function accumulationOf(code: Code, call: AggregateCall): Accumulation {
  const { name } = call;
  if (name === 'count') return count(code, call);
  if (name === 'min' || name === 'max') return extreme(code, call);
  return (
    ((name === 'sum' || name === 'avg') && call.orderBy.length === 0 && sumOrAverage(code, call)) || general(code, call)
  );
}
