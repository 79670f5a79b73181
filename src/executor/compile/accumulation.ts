/**
 * How an aggregate keeps its state. In general that is an accumulator from the function table. The most used ones
 * have a fast path: a few plain numbers, updated in line.
 *
 * A state that can grow large is counted against the table of groups, which generated code calls `groups`. Once that
 * is full, the arguments are gathered for later instead.
 */
import { lengthOf } from '../../functions/accumulator.js';
import { type Expr, withoutRelabels } from '../../planner/plan/expression.js';
import type { AggregateCall } from '../../planner/plan/plan.js';
import { widthOf } from '../../storage/tuple/tuple-layout.js';
import { Decimal } from '../../types/decimal.js';
import { floatOutOfRange } from '../../types/float.js';
import { addIntegers } from '../../types/integer.js';
import { definitionOf } from '../../types/registry.js';
import { INT } from '../../types/sql-type.js';
import { isIntegerType, isNumericType } from '../../types/type-names.js';
import type { Integer, Value } from '../../types/value.js';
import { GatheredArguments, type Gathering } from '../runtime/sort/gathered-arguments.js';
import { valueBytes } from '../runtime/memory-budget.js';
import { boxed, type Code, type Operand } from './code.js';
import { evaluate, nullTest } from './expression.js';
import { comparison } from './ordering.js';
import { isSafe, scaleOf, toDecimal, unscaled } from './scaled-numeric.js';

const BYTES_PER_CELL = 12;
const BYTES_PER_OBJECT = 256;
/** Each group is charged for text of this length from the start, so that such text needs no counting. */
const SHORT_TEXT = 64;

export interface Accumulation {
  /** The first value of each cell of the state. */
  readonly initial: readonly string[];
  readonly bytes: number;
  /** The variable that holds its GatheredArguments, and the code that makes them, if it needs any. */
  readonly gathered?: { readonly name: string; readonly create: string };
  /** Takes in the current row, or runs `leave` if the row does not count. `group` is the group's number. */
  update(cells: readonly string[], leave: string, group: string): void;
  result(cells: readonly string[], group: string): string;
}

/** The variable for a call's gathered arguments, and the expressions that follow the group's number in each row. */
function gatheringOf(code: Code, { aggregate, args, orderBy }: AggregateCall, isGrouped: boolean) {
  const exprs: Expr[] = [];
  const columnOf = (expr: Expr) => {
    const same = (other: Expr) =>
      other === expr || (other.kind === 'column' && expr.kind === 'column' && other.column === expr.column);
    return exprs.findIndex(same) + 1 || exprs.push(expr);
  };
  const argumentColumns = args.map(columnOf);
  const keys = orderBy.map(({ expr, ...direction }) => ({ ...direction, column: columnOf(expr), type: expr.type }));
  if (isGrouped) keys.unshift({ column: 0, type: INT, descending: false, nullsFirst: false });
  const gathering: Gathering = { aggregate, width: exprs.length + 1, keys, argumentColumns };
  const create = `new ${code.constant(GatheredArguments, 'GatheredArguments')}(run.context, ${code.constant(gathering, 'gathering')})`;
  return { name: code.name('gathered'), create, exprs };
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

/** `min`, `max` or `any_value` of text, bytes or arrays, in a table of groups that may spill. */
function chosenText(code: Code, call: AggregateCall): Accumulation {
  const {
    name,
    args: [arg],
  } = call;
  const gathered = gatheringOf(code, { ...call, orderBy: [] }, true);
  return {
    initial: ['null'],
    bytes: BYTES_PER_CELL + SHORT_TEXT,
    gathered,
    update([best], leave, group) {
      const { value, isNull } = evaluate(code, arg);
      code.leaveIf(isNull, leave);
      const beats =
        name === 'any_value' ? 'false' : comparison(code, arg.type, name === 'max' ? '>=' : '<=', value, best);
      code.leaveIf(`${best} !== null && !${beats}`, leave);
      const length = code.constant(lengthOf, 'lengthOf');
      code.block(`if (${length}(${value}) > ${SHORT_TEXT})`, () => {
        const growth = code.declare('growth', `${length}(${value}) - Math.max(${length}(${best}), ${SHORT_TEXT})`);
        code.line(`if (${growth} > 0 && groups.full) { ${gathered.name}.add([${group}, ${value}]); ${leave} }`);
        code.line(`groups.grow(${growth});`);
      });
      code.line(`${best} = ${value};`);
    },
    result: ([best], group) => `${gathered.name}.resultAfterValue(${group}, ${best})`,
  };
}

function count(code: Code, { args }: AggregateCall): Accumulation {
  const update = ([total]: readonly string[], leave: string) => {
    if (args.length > 0) code.leaveIf(nullTest(code, args[0]), leave);
    code.line(`${total}++;`);
  };
  return inline(['0'], update, ([total]) => total);
}

/** An aggregate with ORDER BY gathers its rows, and feeds the accumulator at the end. Its one cell counts them. */
function ordered(code: Code, call: AggregateCall, isGrouped: boolean): Accumulation {
  const gathered = gatheringOf(code, call, isGrouped);
  return {
    initial: ['0'],
    bytes: BYTES_PER_CELL,
    gathered,
    update([total], leave, group) {
      const values = gathered.exprs.map((expr, i) => {
        const operand = evaluate(code, expr);
        if (i === 0 && call.args.length > 0 && !call.aggregate.takesNulls) code.leaveIf(operand.isNull, leave);
        return boxed(operand);
      });
      code.line(`${total}++; ${gathered.name}.add([${[group, ...values].join(', ')}]);`);
    },
    result: ([total], group) => `${gathered.name}.resultOfAll(${group}, ${total})`,
  };
}

/**
 * The plain version, which calls the function table's accumulator. `grows` says that its state keeps all of its input.
 */
function general(code: Code, call: AggregateCall, grows: boolean): Accumulation {
  const { aggregate, args } = call;
  const gathered = grows ? gatheringOf(code, call, true) : undefined;
  return {
    initial: [`${code.constant(aggregate, 'aggregate')}.create()`],
    bytes: BYTES_PER_OBJECT,
    gathered,
    update([state], leave, group) {
      const operands = args.map((arg) => evaluate(code, arg));
      if (operands.length > 0 && !aggregate.takesNulls) code.leaveIf(operands[0].isNull, leave);
      const values = operands.map(boxed);
      if (gathered) {
        const row = [group, ...gathered.exprs.map((expr) => values[args.indexOf(expr)])];
        code.line(`if (groups.full) { ${gathered.name}.add([${row.join(', ')}]); ${leave} }`);
        code.line(`groups.grow(${code.constant(joinedBytes, 'joinedBytes')}(${values.join(', ')}));`);
      }
      code.line(`${state}.add(${values.join(', ')});`);
    },
    result: ([state], group) =>
      gathered ? `${gathered.name}.resultAfterState(${group}, ${state})` : `${state}.result()`,
  };
}

/** What an aggregate such as `string_agg` keeps of one row, at most. */
function joinedBytes(first: Value, second: Value = null): number {
  return valueBytes(first) + (typeof second === 'string' ? second.length : valueBytes(second));
}

/** Whether values have a `length` that may be large, so that the memory which they take has to be counted. */
function hasLength({ type }: Expr): boolean {
  return widthOf(definitionOf(type).storage(type)) === undefined && !isNumericType(type);
}

/** `spills` says that the groups may outgrow `work_mem`. */
export function accumulationOf(code: Code, call: AggregateCall, isGrouped: boolean, spills: boolean): Accumulation {
  const { name, args, orderBy } = call;
  const isCounted = isGrouped && spills;
  if (name === 'count') return count(code, call);
  if (name === 'min' || name === 'max')
    return isCounted && hasLength(args[0]) ? chosenText(code, call) : extreme(code, call);
  if (orderBy.length > 0) return ordered(code, call, isGrouped);
  if (name === 'any_value' && isCounted && hasLength(args[0])) return chosenText(code, call);
  return (
    ((name === 'sum' || name === 'avg') && sumOrAverage(code, call)) ||
    general(code, call, isCounted && call.aggregate.keepsInput === true)
  );
}
