/**
 * Exact integers of any size, and the ranges of SQL's three integer types.
 * Arithmetic runs on doubles while the result is safe, and on `bigint` past that. No result is ever -0.
 */
import { type RookError, sqlError } from './error.js';
import { type Integer, toInteger } from './value.js';

const SAFE = Number.MAX_SAFE_INTEGER;

export type IntegerTypeName = 'smallint' | 'int' | 'bigint';

export const INTEGER_RANGES: Record<IntegerTypeName, { minimum: Integer; maximum: Integer; label: string }> = {
  smallint: { minimum: -32768, maximum: 32767, label: 'smallint' },
  int: { minimum: -2147483648, maximum: 2147483647, label: 'integer' },
  bigint: { minimum: -(2n ** 63n), maximum: 2n ** 63n - 1n, label: 'bigint' },
};

export function addIntegers(left: Integer, right: Integer): Integer {
  if (typeof left === 'number' && typeof right === 'number') {
    const sum = left + right;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return toInteger(BigInt(left) + BigInt(right));
}

export function subtractIntegers(left: Integer, right: Integer): Integer {
  if (typeof left === 'number' && typeof right === 'number') {
    const difference = left - right;
    if (difference <= SAFE && difference >= -SAFE) return difference;
  }
  return toInteger(BigInt(left) - BigInt(right));
}

export function multiplyIntegers(left: Integer, right: Integer): Integer {
  if (typeof left === 'number' && typeof right === 'number') {
    const product = left * right;
    // Adding zero turns -0 into 0.
    if (product <= SAFE && product >= -SAFE) return product + 0;
  }
  return toInteger(BigInt(left) * BigInt(right));
}

export function negateInteger(value: Integer): Integer {
  return typeof value === 'number' ? 0 - value : -value;
}

export function absoluteInteger(value: Integer): Integer {
  return value < 0 ? negateInteger(value) : value;
}

export function divisionByZero(): RookError {
  return sqlError('divisionByZero', 'division by zero');
}

/** The quotient, cut toward zero. */
export function divideIntegers(dividend: Integer, divisor: Integer): Integer {
  if (divisor === 0) throw divisionByZero();
  if (typeof dividend === 'number' && typeof divisor === 'number') return Math.trunc(dividend / divisor) + 0;
  return toInteger(BigInt(dividend) / BigInt(divisor));
}

/** What `divideIntegers` leaves. It has the dividend's sign. */
export function remainderOf(dividend: Integer, divisor: Integer): Integer {
  if (divisor === 0) throw divisionByZero();
  if (typeof dividend === 'number' && typeof divisor === 'number') return (dividend % divisor) + 0;
  return toInteger(BigInt(dividend) % BigInt(divisor));
}

/** The nearest whole quotient, with halves going away from zero. */
export function divideRounding(dividend: Integer, divisor: Integer): Integer {
  const quotient = divideIntegers(dividend, divisor);
  const remainder = absoluteInteger(subtractIntegers(dividend, multiplyIntegers(quotient, divisor)));
  if (addIntegers(remainder, remainder) < absoluteInteger(divisor)) return quotient;
  return addIntegers(quotient, dividend < 0 === divisor < 0 ? 1 : -1);
}

const powersOfTen: Integer[] = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const CACHED_POWERS = 256;

export function powerOfTen(exponent: number): Integer {
  if (exponent >= CACHED_POWERS) return 10n ** BigInt(exponent);
  while (powersOfTen.length <= exponent) powersOfTen.push(10n ** BigInt(powersOfTen.length));
  return powersOfTen[exponent];
}

/** The exact value of a double that has no fraction. */
export function integerFromWhole(whole: number): Integer {
  return whole <= SAFE && whole >= -SAFE ? whole + 0 : BigInt(whole);
}

export function fitsInteger(value: Integer, type: IntegerTypeName): boolean {
  if (type === 'bigint' && typeof value === 'number') return true;
  const { minimum, maximum } = INTEGER_RANGES[type];
  return value >= minimum && value <= maximum;
}

export function integerOutOfRange(type: IntegerTypeName): RookError {
  return sqlError('numericValueOutOfRange', `${INTEGER_RANGES[type].label} out of range`);
}

/** Returns the value if the type can hold it. */
export function checkInteger(value: Integer, type: IntegerTypeName): Integer {
  if (!fitsInteger(value, type)) throw integerOutOfRange(type);
  return value;
}
