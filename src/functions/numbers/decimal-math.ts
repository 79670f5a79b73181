/**
 * Roots, logarithms and powers of NUMERIC. They are computed on big integers with guard digits, then rounded to the
 * scale that PostgreSQL picks: 16 significant digits, and no fewer decimals than an argument has.
 */
import {
  Decimal,
  MAX_INEXACT_SCALE,
  MAX_WHOLE_DIGITS,
  MIN_SIGNIFICANT_DIGITS,
  numericOverflow,
} from '../../types/decimal.js';
import { type RookError, sqlError } from '../../types/error.js';
import { absoluteInteger, fitsInteger, powerOfTen } from '../../types/integer.js';
import { toInteger } from '../../types/value.js';

const GUARD_DIGITS = 30;
/** e to a greater power than this is refused, and to a lesser power than its negative is zero. */
const MAX_EXPONENT = 6000;
const ZERO = new Decimal(0, 0);
const ONE = new Decimal(1, 0);
const TENTH = new Decimal(1, 1);

const unit = (scale: number) => BigInt(powerOfTen(scale));
const fixed = (value: Decimal, scale: number) => BigInt(value.round(scale).unscaled);

/** The power of ten of the first digit. */
function exponentOf(value: Decimal): number {
  return String(absoluteInteger(value.unscaled)).length - 1 - value.scale;
}

/** The value's logarithm to base 10, roughly. It works for values far outside a double's range too. */
function approximateLog10(value: Decimal): number {
  const digits = String(absoluteInteger(value.unscaled));
  return Math.log10(Number(`0.${digits.slice(0, 17)}`) * 10) + digits.length - 1 - value.scale;
}

/** The scale for a result of about 10^weight. */
function resultScale(weight: number, ...args: Decimal[]): number {
  const scale = Math.max(MIN_SIGNIFICANT_DIGITS - Math.trunc(weight), ...args.map((arg) => arg.scale));
  return Math.min(scale, MAX_INEXACT_SCALE);
}

/** The greatest integer whose square is at most `value`, by Newton's method from above. */
function integerRoot(value: bigint): bigint {
  if (value === 0n) return 0n;
  for (let root = 1n << BigInt(value.toString(16).length * 2); ;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

export function negativeRoot(): RookError {
  return sqlError('invalidArgumentForPowerFunction', 'cannot take square root of a negative number');
}

export function squareRoot(value: Decimal, scale = resultScale(value.leadingGroup().weight * 2 + 1, value)): Decimal {
  if (value.unscaled < 0) throw negativeRoot();
  const root = integerRoot(BigInt(value.truncate(2 * (scale + 1)).unscaled));
  return new Decimal(toInteger(root), scale + 1).round(scale);
}

/** Checks a logarithm's argument by its sign. */
export function checkLogarithm(sign: number | bigint): void {
  if (!(sign <= 0)) return;
  throw sqlError('invalidArgumentForLogarithm', `cannot take logarithm of ${sign < 0 ? 'a negative number' : 'zero'}`);
}

/** ln(x) = 2 atanh((x - 1) / (x + 1)), in units of 1 / `one`. The nearer x is to 1, the quicker the series. */
function logarithmSeries(x: bigint, one: bigint): bigint {
  const ratio = ((x - one) * one) / (x + one);
  const square = (ratio * ratio) / one;
  let sum = 0n;
  for (let power = ratio, divisor = 1n; power !== 0n; power = (power * square) / one, divisor += 2n)
    sum += power / divisor;
  return 2n * sum;
}

/** ln(2) and ln(10) at the greatest scale that has been needed so far. */
let known = { scale: -1, two: 0n, ten: 0n };

function constantsAt(scale: number): { two: bigint; ten: bigint } {
  if (scale > known.scale) {
    const one = unit(scale);
    known = { scale, two: logarithmSeries(2n * one, one), ten: logarithmSeries(10n * one, one) };
  }
  const excess = unit(known.scale - scale);
  return { two: known.two / excess, ten: known.ten / excess };
}

/**
 * The natural logarithm, good to about `scale` decimals. It takes out powers of 10 and of 2 to bring the value near 1.
 */
function logarithmAt(value: Decimal, scale: number): Decimal {
  const one = unit(scale);
  const exponent = exponentOf(value);
  const mantissa = fixed(new Decimal(value.unscaled, value.scale + exponent), scale);
  const halvings = BigInt(Math.round((approximateLog10(value) - exponent) * Math.log2(10)));
  const { two, ten } = constantsAt(scale);
  return new Decimal(
    toInteger(logarithmSeries(mantissa >> halvings, one) + halvings * two + BigInt(exponent) * ten),
    scale,
  );
}

/** About the power of ten of ln(value). Near 1, ln(value) is about value - 1. */
function logarithmWeight(value: Decimal): number {
  checkLogarithm(value.unscaled);
  const distance = value.subtract(ONE);
  if (distance.abs().compare(TENTH) <= 0) return distance.unscaled === 0 ? 0 : exponentOf(distance);
  return Math.trunc(Math.log10(Math.abs(approximateLog10(value) * Math.LN10)));
}

export function naturalLogarithm(value: Decimal): Decimal {
  const scale = resultScale(logarithmWeight(value), value);
  return logarithmAt(value, scale + GUARD_DIGITS).round(scale);
}

export function logarithm(base: Decimal, value: Decimal): Decimal {
  const baseWeight = logarithmWeight(base);
  const scale = resultScale(logarithmWeight(value) - baseWeight, base, value);
  const working = scale + GUARD_DIGITS + 2 * Math.min(Math.abs(baseWeight), MAX_INEXACT_SCALE);
  return logarithmAt(value, working).divide(logarithmAt(base, working), scale);
}

/** Halves the exponent until Taylor's series is quick, then squares the sum as many times. */
function exponentialAt(exponent: Decimal, scale: number): Decimal {
  const approximate = exponent.toNumber();
  const working = scale + GUARD_DIGITS + Math.max(Math.ceil(approximate * Math.LOG10E), 0);
  const one = unit(working);
  const halvings = Math.ceil(Math.log2(Math.abs(approximate) + 1)) + 8;
  const small = fixed(exponent, working) >> BigInt(halvings);
  let sum = 0n;
  for (let term = one, index = 1n; term !== 0n; term = (term * small) / one / index++) sum += term;
  for (let i = 0; i < halvings; i++) sum = (sum * sum) / one;
  return new Decimal(toInteger(sum), working).round(scale);
}

export function exponential(exponent: Decimal): Decimal {
  const approximate = exponent.toNumber();
  if (approximate >= MAX_EXPONENT) throw numericOverflow();
  const scale = resultScale(approximate * Math.LOG10E, exponent);
  return approximate <= -MAX_EXPONENT ? ZERO.round(scale) : exponentialAt(exponent, scale);
}

/** Raises to a whole power by repeated squaring, and keeps `digits` significant digits of each product. */
function wholePower(base: Decimal, exponent: number, digits: number): Decimal {
  const times = (left: Decimal, right: Decimal) => {
    const product = left.multiply(right);
    return product.round(Math.max(Math.min(product.scale, digits - exponentOf(product)), 0));
  };
  let result = ONE;
  for (let square = base, rest = exponent; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = times(result, square);
    if (rest > 1) square = times(square, square);
  }
  return result;
}

/** Checks a power by the signs of its operands. */
export function checkPower(base: number | bigint, exponent: number | bigint, isWhole: boolean): void {
  if (base === 0 && exponent < 0) {
    throw sqlError('invalidArgumentForPowerFunction', 'zero raised to a negative power is undefined');
  }
  if (base < 0 && !isWhole) {
    throw sqlError(
      'invalidArgumentForPowerFunction',
      'a negative number raised to a non-integer power yields a complex result',
    );
  }
}

export function power(base: Decimal, exponent: Decimal): Decimal {
  const { unscaled: count, scale: decimals } = exponent.normalize();
  checkPower(base.unscaled, count, decimals === 0);
  const isSmallWhole = decimals === 0 && fitsInteger(count, 'int');
  if (base.unscaled === 0) {
    return (count === 0 ? ONE : ZERO).round(isSmallWhole ? resultScale(0, base, exponent) : MIN_SIGNIFICANT_DIGITS);
  }
  const weight = approximateLog10(base) * exponent.toNumber();
  if (!(weight <= (isSmallWhole ? MAX_WHOLE_DIGITS : MAX_EXPONENT * Math.LOG10E))) throw numericOverflow();
  if (weight + 1 < -MAX_INEXACT_SCALE) return ZERO.round(MAX_INEXACT_SCALE);
  const scale = resultScale(weight, base, exponent);
  const digits = scale + Math.max(Math.ceil(weight), 0) + GUARD_DIGITS;
  if (isSmallWhole) {
    const result = wholePower(base, Math.abs(count as number), digits);
    return count < 0 ? ONE.divide(result, scale) : result.round(scale);
  }
  const logarithmOfBase = logarithmAt(base.abs(), digits + Math.max(exponentOf(exponent), 0));
  const magnitude = exponentialAt(logarithmOfBase.multiply(exponent), scale);
  return base.unscaled < 0 && BigInt(count) % 2n !== 0n ? magnitude.negate() : magnitude;
}
