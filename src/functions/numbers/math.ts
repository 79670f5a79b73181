/** Mathematical functions. An integer argument takes the FLOAT overload where there is one, as in PostgreSQL. */
import { Decimal, MAX_SCALE, MAX_WHOLE_DIGITS, numericOverflow } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { floatOutOfRange, roundHalfEven } from '../../types/float.js';
import { absoluteInteger, checkInteger, divideIntegers, multiplyIntegers, remainderOf } from '../../types/integer.js';
import { type Integer, toInteger } from '../../types/value.js';
import { define, overload, type ScalarOverload } from '../definition.js';
import { checkOverflow } from './arithmetic.js';
import {
  checkLogarithm,
  checkPower,
  exponential,
  logarithm,
  naturalLogarithm,
  negativeRoot,
  power,
  squareRoot,
} from './decimal-math.js';

const TEN = new Decimal(10, 0);
const RADIANS_PER_DEGREE = Math.PI / 180;
/** The factorial of any greater number has too many digits for NUMERIC. */
const MAX_FACTORIAL = 32177;

function forBoth(onDecimal: (value: Decimal) => Decimal, onFloat: (value: number) => number): ScalarOverload[] {
  return [overload('numeric -> numeric', onDecimal), overload('float -> float', onFloat)];
}

function clampScale(scale: number): number {
  return Math.min(Math.max(scale, -MAX_WHOLE_DIGITS - 1), MAX_SCALE);
}

/** The nearest whole number in one direction. */
function toward(direction: 1 | -1): (value: Decimal) => Decimal {
  return (value) => {
    const cut = value.truncate(0);
    return value.compare(cut) === direction ? cut.add(new Decimal(direction, 0)) : cut;
  };
}

function floatRoot(value: number): number {
  if (value < 0) throw negativeRoot();
  return Math.sqrt(value);
}

function floatLogarithm(take: (value: number) => number): (value: number) => number {
  return (value) => {
    checkLogarithm(value);
    return take(value);
  };
}

function floatExponential(exponent: number): number {
  const result = Math.exp(exponent);
  if (result === 0 && Number.isFinite(exponent)) throw floatOutOfRange('underflow');
  return checkOverflow(result, exponent);
}

function floatPower(base: number, exponent: number): number {
  // C makes these 1, and JavaScript NaN.
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  checkPower(base, exponent, !(Math.floor(exponent) < exponent));
  // V8's power is a last digit off for some powers of ten, where people notice it.
  const result = base === 10 && Number.isSafeInteger(exponent) ? Number(`1e${exponent}`) : base ** exponent;
  if (result === 0 && base !== 0 && Number.isFinite(base) && Number.isFinite(exponent))
    throw floatOutOfRange('underflow');
  return checkOverflow(result, base, exponent);
}

/** A function of one FLOAT. NaN from any other argument means that the argument is outside its domain. */
function ofFloat(name: string, description: string, argument: string, compute: (value: number) => number) {
  const run = (value: number) => {
    const result = compute(value);
    if (Number.isNaN(result) && !Number.isNaN(value)) throw sqlError('numericValueOutOfRange', 'input is out of range');
    return result;
  };
  return define(name, description, `round(${name}(${argument})::numeric, 6)`, overload('float -> float', run));
}

function greatestCommonDivisor(left: Integer, right: Integer): Integer {
  while (right !== 0) [left, right] = [right, remainderOf(left, right)];
  return absoluteInteger(left);
}

function leastCommonMultiple(left: Integer, right: Integer): Integer {
  if (left === 0 || right === 0) return 0;
  return absoluteInteger(multiplyIntegers(divideIntegers(left, greatestCommonDivisor(left, right)), right));
}

function ofTwoExact(operate: (left: Integer, right: Integer) => Integer): ScalarOverload[] {
  return [
    overload('int, int -> int', (left: Integer, right: Integer) => checkInteger(operate(left, right), 'int')),
    overload('bigint, bigint -> bigint', (left: Integer, right: Integer) =>
      checkInteger(operate(left, right), 'bigint'),
    ),
    overload('numeric, numeric -> numeric', (left: Decimal, right: Decimal) => {
      const scale = Math.max(left.scale, right.scale);
      // Multiplying by the unit of that scale checks the result's range.
      return new Decimal(operate(left.unscaledAt(scale), right.unscaledAt(scale)), 0).multiply(new Decimal(1, scale));
    }),
  ];
}

function wholeQuotient(dividend: Decimal, divisor: Decimal): Decimal {
  const scale = Math.max(dividend.scale, divisor.scale);
  return new Decimal(divideIntegers(dividend.unscaledAt(scale), divisor.unscaledAt(scale)), 0);
}

function factorial(count: Integer): Decimal {
  if (count < 0) throw sqlError('numericValueOutOfRange', 'factorial of a negative number is undefined');
  if (count > MAX_FACTORIAL) throw numericOverflow();
  let product = 1n;
  for (let factor = 2n; factor <= count; factor++) product *= factor;
  return new Decimal(toInteger(product), 0);
}

/** `past` and `width` are measured from the first bound toward the second. `inside` is the bucket counted from 0. */
function bucket(past: number | bigint, width: number | bigint, count: number, inside: () => number): Integer {
  if (count <= 0) throw sqlError('invalidArgumentForWidthBucket', 'count must be greater than zero');
  if (width === 0) throw sqlError('invalidArgumentForWidthBucket', 'lower bound cannot equal upper bound');
  return past < 0 ? 0 : checkInteger(past >= width ? count + 1 : Math.min(inside(), count - 1) + 1, 'int');
}

function floatBucket(value: number, from: number, to: number, count: number): Integer {
  if (!Number.isFinite(from) || !Number.isFinite(to)) {
    throw sqlError('invalidArgumentForWidthBucket', 'lower and upper bounds must be finite');
  }
  if (Number.isNaN(value)) return floatBucket(Infinity, from, to, count);
  const [past, width] = from < to ? [value - from, to - from] : [from - value, from - to];
  return bucket(past, width, count, () => Math.floor(count * (past / width)));
}

function decimalBucket(value: Decimal, from: Decimal, to: Decimal, count: number): Integer {
  const [past, width] =
    from.compare(to) < 0 ? [value.subtract(from), to.subtract(from)] : [from.subtract(value), from.subtract(to)];
  const scale = Math.max(past.scale, width.scale);
  const inside = () => wholeQuotient(past.multiply(new Decimal(count, 0)), width).toNumber();
  return bucket(past.unscaledAt(scale), width.unscaledAt(scale), count, inside);
}

export const mathFunctions = () => [
  define(
    'round',
    'Rounds to a whole number, or to some decimals. NUMERIC halves go away from zero, and FLOAT halves to even.',
    'round(42.4382, 2)',
    ...forBoth((value) => value.round(0), roundHalfEven),
    overload('numeric, int -> numeric', (value: Decimal, scale: number) => value.round(clampScale(scale))),
  ),
  define(
    'trunc',
    'Cuts toward zero, to a whole number or to some decimals.',
    'trunc(-42.87, 1)',
    ...forBoth((value) => value.truncate(0), Math.trunc),
    overload('numeric, int -> numeric', (value: Decimal, scale: number) => value.truncate(clampScale(scale))),
  ),
  define('ceil ceiling', 'The nearest whole number that is no less.', 'ceil(-42.8)', ...forBoth(toward(1), Math.ceil)),
  define('floor', 'The nearest whole number that is no greater.', 'floor(-42.8)', ...forBoth(toward(-1), Math.floor)),
  define(
    'sign',
    '-1, 0 or 1.',
    'sign(-8.4)',
    ...forBoth(
      (value) => new Decimal(Math.sign(Number(value.unscaled)), 0),
      (value) => Math.sign(value) || 0,
    ),
  ),
  define(
    'div',
    'The whole quotient, cut toward zero.',
    'div(9.5, 4)',
    overload('numeric, numeric -> numeric', wholeQuotient),
  ),
  define(
    'power pow ^',
    'Raises to a power.',
    '2 ^ 10',
    overload('numeric, numeric -> numeric', power),
    overload('float, float -> float', floatPower),
  ),
  define('sqrt', 'The square root.', 'sqrt(2.0)', ...forBoth((value) => squareRoot(value), floatRoot)),
  define('|/', 'The square root, as a FLOAT.', '|/ 16', overload('float -> float', floatRoot)),
  define('cbrt ||/', 'The cube root.', 'cbrt(27)', overload('float -> float', Math.cbrt)),
  define('exp', 'e raised to a power.', 'exp(1.0)', ...forBoth(exponential, floatExponential)),
  define('ln', 'The natural logarithm.', 'ln(2.0)', ...forBoth(naturalLogarithm, floatLogarithm(Math.log))),
  define(
    'log log10',
    'The logarithm to base 10.',
    'log(1000)',
    ...forBoth((value) => logarithm(TEN, value), floatLogarithm(Math.log10)),
  ),
  define(
    'log',
    'The logarithm to the base that comes first.',
    'log(2, 64)',
    overload('numeric, numeric -> numeric', logarithm),
  ),
  define('gcd', 'The greatest common divisor.', 'gcd(1071, 462)', ...ofTwoExact(greatestCommonDivisor)),
  define('lcm', 'The least common multiple.', 'lcm(4, 6)', ...ofTwoExact(leastCommonMultiple)),
  define('factorial', 'The factorial.', 'factorial(20)', overload('bigint -> numeric', factorial)),
  define(
    'scale',
    'The number of decimals.',
    'scale(8.4100)',
    overload('numeric -> int', (value: Decimal) => value.scale),
  ),
  define(
    'min_scale',
    'The number of decimals without trailing zeros.',
    'min_scale(8.4100)',
    overload('numeric -> int', (value: Decimal) => value.normalize().scale),
  ),
  define(
    'trim_scale',
    'Drops trailing zeros after the point.',
    'trim_scale(8.4100)',
    overload('numeric -> numeric', (value: Decimal) => value.normalize()),
  ),
  define(
    'width_bucket',
    "A value's bucket in a histogram from a low to a high bound: 0 below it, and the count plus 1 above.",
    'width_bucket(5.35, 0, 10, 5)',
    overload('numeric, numeric, numeric, int -> int', decimalBucket),
    overload('float, float, float, int -> int', floatBucket),
  ),
  define(
    'pi',
    'The constant π.',
    'pi()',
    overload(' -> float', () => Math.PI),
  ),
  ofFloat('degrees', 'Radians to degrees.', 'pi()', (value) => checkOverflow(value / RADIANS_PER_DEGREE, value)),
  ofFloat('radians', 'Degrees to radians.', '180', (value) => value * RADIANS_PER_DEGREE),
  ofFloat('sin', 'The sine of an angle in radians.', '1', Math.sin),
  ofFloat('cos', 'The cosine.', '1', Math.cos),
  ofFloat('tan', 'The tangent.', '1', Math.tan),
  ofFloat('cot', 'The cotangent.', '1', (value) => 1 / Math.tan(value)),
  ofFloat('asin', 'The inverse sine, in radians.', '1', Math.asin),
  ofFloat('acos', 'The inverse cosine.', '0', Math.acos),
  ofFloat('atan', 'The inverse tangent.', '1', Math.atan),
  define(
    'atan2',
    'The angle of the point (x, y), with y first.',
    'atan2(1, 0)',
    overload('float, float -> float', Math.atan2),
  ),
  ofFloat('sinh', 'The hyperbolic sine.', '1', Math.sinh),
  ofFloat('cosh', 'The hyperbolic cosine.', '1', Math.cosh),
  ofFloat('tanh', 'The hyperbolic tangent.', '1', Math.tanh),
  ofFloat('asinh', 'The inverse hyperbolic sine.', '1', Math.asinh),
  ofFloat('acosh', 'The inverse hyperbolic cosine.', '2', Math.acosh),
  ofFloat('atanh', 'The inverse hyperbolic tangent.', '0.5', Math.atanh),
];
