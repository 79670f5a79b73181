/**
 * The arithmetic and bitwise operators. A result that does not fit its type is an error, never a wrapped value.
 * Each `inline` template computes the common case in place, and leaves overflow and large values to `run`.
 */
import type { Decimal } from '../../types/decimal.js';
import { floatOutOfRange, type FloatTypeName } from '../../types/float.js';
import {
  absoluteInteger,
  addIntegers,
  checkInteger,
  divideIntegers,
  divisionByZero,
  type IntegerTypeName,
  multiplyIntegers,
  negateInteger,
  remainderOf,
  subtractIntegers,
} from '../../types/integer.js';
import { type Integer, toInteger } from '../../types/value.js';
import { DATETIME_OPERATORS } from '../datetime/datetime-arithmetic.js';
import { define, overload, type ScalarBehaviour, type ScalarOverload } from '../definition.js';

type Template = ScalarBehaviour['inline'];

export const INTEGER_TYPES: readonly IntegerTypeName[] = ['smallint', 'int', 'bigint'];
const BITS = { smallint: 16, int: 32, bigint: 64 };

/** JavaScript computes `+`, `-` and `*` exactly for as long as the result is a safe integer. */
function inlineExact(symbol: string, type: IntegerTypeName): Template {
  if (type === 'smallint') return undefined;
  return ([a, b], run) => {
    const result = `(${a} ${symbol} ${b})`;
    if (type === 'int') return `((${result} | 0) === ${result} ? ${result} | 0 : ${run}(${a}, ${b}))`;
    const isSafe = `typeof ${a} === 'number' && typeof ${b} === 'number' && Math.abs${result} <= ${Number.MAX_SAFE_INTEGER}`;
    return `(${isSafe} ? ${result} + 0 : ${run}(${a}, ${b}))`;
  };
}

/** A positive divisor can neither fail nor overflow. */
function inlineDivision(symbol: string, type: IntegerTypeName): Template {
  return ([a, b], run) =>
    type === 'bigint'
      ? `(typeof ${a} === 'number' && typeof ${b} === 'number' && ${b} > 0 ? Math.trunc(${a} ${symbol} ${b}) + 0 : ${run}(${a}, ${b}))`
      : `(${b} > 0 ? (${a} ${symbol} ${b}) | 0 : ${run}(${a}, ${b}))`;
}

function integerOperator(
  symbol: string,
  operate: (left: Integer, right: Integer) => Integer,
  template: (symbol: string, type: IntegerTypeName) => Template,
): ScalarOverload[] {
  return INTEGER_TYPES.map((type) =>
    overload(
      `${type}, ${type} -> ${type}`,
      (left: Integer, right: Integer) => checkInteger(operate(left, right), type),
      {
        inline: template(symbol, type),
      },
    ),
  );
}

/** Infinity may come only from an infinite operand. */
export function checkOverflow(result: number, left: number, right = 0): number {
  if (Math.abs(result) === Infinity && Number.isFinite(left) && Number.isFinite(right))
    throw floatOutOfRange('overflow');
  return result;
}

function floatOperator(symbol: string, operate: (left: number, right: number) => number): ScalarOverload[] {
  const mayUnderflow = symbol === '*' || symbol === '/';
  const runAs = (type: FloatTypeName) => (left: number, right: number) => {
    const result = type === 'real' ? Math.fround(operate(left, right)) : operate(left, right);
    if (mayUnderflow && result === 0 && left !== 0 && right !== 0 && Number.isFinite(right)) {
      throw floatOutOfRange('underflow');
    }
    return checkOverflow(result, left, right);
  };
  const inline: Template = ([a, b], run) => {
    const result = `(${a} ${symbol} ${b})`;
    return `(Number.isFinite${result}${mayUnderflow ? ` && ${result} !== 0` : ''} ? ${result} : ${run}(${a}, ${b}))`;
  };
  // The mixed overloads make a REAL with any other number a FLOAT.
  return [
    overload('real, real -> real', runAs('real')),
    ...['float, float', 'real, float', 'float, real'].map((types) =>
      overload(`${types} -> float`, runAs('float'), { inline }),
    ),
  ];
}

function divideFloats(dividend: number, divisor: number): number {
  if (divisor === 0 && !Number.isNaN(dividend)) throw divisionByZero();
  return dividend / divisor;
}

function unaryOperator(
  onInteger: (value: Integer) => Integer,
  onDecimal: (value: Decimal) => Decimal,
  onFloat: (value: number) => number,
): ScalarOverload[] {
  return [
    ...INTEGER_TYPES.map((type) =>
      overload(`${type} -> ${type}`, (value: Integer) => checkInteger(onInteger(value), type)),
    ),
    overload('numeric -> numeric', onDecimal),
    overload('real -> real', onFloat),
    overload('float -> float', onFloat),
  ];
}

function bitwiseOperator(
  operate: (left: bigint, right: bigint) => bigint,
  onInt: (left: number, right: number) => number,
) {
  return INTEGER_TYPES.map((type) =>
    overload(
      `${type}, ${type} -> ${type}`,
      type === 'bigint' ? (left: Integer, right: Integer) => toInteger(operate(BigInt(left), BigInt(right))) : onInt,
    ),
  );
}

/** As in C on common hardware, the count wraps at the width of the register, and bits that leave the type are lost. */
function shiftOperator(shift: (value: bigint, count: bigint) => bigint): ScalarOverload[] {
  return INTEGER_TYPES.map((type) =>
    overload(`${type}, int -> ${type}`, (value: Integer, count: number) => {
      const wrapped = count & (Math.max(BITS[type], BITS.int) - 1);
      return toInteger(BigInt.asIntN(BITS[type], shift(BigInt(value), BigInt(wrapped))));
    }),
  );
}

const identity = <T>(value: T) => value;

export const arithmeticOperators = () => [
  define(
    '+',
    'Adds numbers, days to a date, or an interval to a date, time or timestamp.',
    "date '2024-01-31' + interval '1 month'",
    ...integerOperator('+', addIntegers, inlineExact),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => left.add(right)),
    ...floatOperator('+', (left, right) => left + right),
    ...unaryOperator(identity, identity, identity),
    ...DATETIME_OPERATORS.add,
  ),
  define(
    '-',
    'Subtracts or negates. Two dates give days, and two timestamps an interval.',
    "date '2024-03-01' - date '2024-02-01'",
    ...integerOperator('-', subtractIntegers, inlineExact),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => left.subtract(right)),
    ...floatOperator('-', (left, right) => left - right),
    ...unaryOperator(
      negateInteger,
      (value) => value.negate(),
      (value) => -value,
    ),
    ...DATETIME_OPERATORS.subtract,
  ),
  define(
    '*',
    'Multiplies numbers, or an interval by a number.',
    '1.5 * 1.25',
    ...integerOperator('*', multiplyIntegers, inlineExact),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => left.multiply(right)),
    ...floatOperator('*', (left, right) => left * right),
    ...DATETIME_OPERATORS.multiply,
  ),
  define(
    '/',
    'Divides. Integers give an integer, cut toward zero, and NUMERIC at least 16 significant digits.',
    '7 / 2',
    ...integerOperator('/', divideIntegers, inlineDivision),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => left.divide(right)),
    ...floatOperator('/', divideFloats),
    ...DATETIME_OPERATORS.divide,
  ),
  define(
    '% mod',
    "The remainder, with the dividend's sign.",
    '-7 % 3',
    ...integerOperator('%', remainderOf, inlineDivision),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => left.remainder(right)),
  ),
  define(
    'abs @',
    'The absolute value.',
    'abs(-17.4)',
    ...unaryOperator(absoluteInteger, (value) => value.abs(), Math.abs),
  ),
  define(
    '&',
    'Bitwise AND.',
    '12 & 10',
    ...bitwiseOperator(
      (a, b) => a & b,
      (a, b) => a & b,
    ),
  ),
  define(
    '|',
    'Bitwise OR.',
    '12 | 10',
    ...bitwiseOperator(
      (a, b) => a | b,
      (a, b) => a | b,
    ),
  ),
  define(
    '#',
    'Bitwise exclusive OR.',
    '12 # 10',
    ...bitwiseOperator(
      (a, b) => a ^ b,
      (a, b) => a ^ b,
    ),
  ),
  define(
    '~',
    'Bitwise NOT.',
    '~ 12',
    ...INTEGER_TYPES.map((type) => overload(`${type} -> ${type}`, (value: Integer) => subtractIntegers(-1, value))),
  ),
  define('<<', 'Shifts bits left.', '1 << 4', ...shiftOperator((value, count) => value << count)),
  define('>>', 'Shifts bits right, keeping the sign.', '-16 >> 2', ...shiftOperator((value, count) => value >> count)),
];
