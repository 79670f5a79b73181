/**
 * Decimals of 16 to 19 digits, which is how programs print doubles, converted without making a string. The quotient
 * is worked out to about twice a double's precision, which decides the rounding unless it lies very near a tie.
 */
import { ZERO } from '../ascii.js';

export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Integers of this many digits, and the powers of ten above, are exact doubles. So their quotient rounds once. */
export const EXACT_DIGITS = 15;

const MAX_EXTRA_DIGITS = 4;
/** Multiplying by this cuts a double into two halves whose products are exact (Dekker's method). */
const SPLITTER = 2 ** 27 + 1;
/** Far more than the error of the arithmetic here. */
const MARGIN = 1 + 1e-6;

/** What rounding took from `left * right`. */
function productError(left: number, right: number): number {
  const leftHigh = left * SPLITTER - (left * SPLITTER - left);
  const rightHigh = right * SPLITTER - (right * SPLITTER - right);
  const leftLow = left - leftHigh;
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - left * right + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

/**
 * The double nearest to the digits from `start` to `end` over 10^`scale`, or NaN if that is not certain. Bytes that
 * are not digits are passed over. With `mustReadBack`, also NaN unless the double rounds to the same digits.
 */
export function nearestDouble(
  bytes: Uint8Array,
  start: number,
  end: number,
  scale: number,
  mustReadBack: boolean,
): number {
  let high = 0;
  let low = 0;
  let extraDigits = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (high < POWERS_OF_TEN[EXACT_DIGITS - 1]) high = high * 10 + digit;
    else if (++extraDigits > MAX_EXTRA_DIGITS) return NaN;
    else low = low * 10 + digit;
  }
  if (Math.abs(scale) >= POWERS_OF_TEN.length) return NaN;
  if (extraDigits === 0) return scale < 0 ? high * POWERS_OF_TEN[-scale] : high / POWERS_OF_TEN[scale];
  if (scale <= 0) return NaN;

  const shift = POWERS_OF_TEN[extraDigits];
  const divisor = POWERS_OF_TEN[scale];
  const dividend = high * shift;
  const quotient = dividend / divisor;
  const remainder = dividend - quotient * divisor - productError(quotient, divisor) + (productError(high, shift) + low);
  const correction = remainder / divisor;
  const nearest = quotient + correction;
  const leftOver = (quotient - nearest + correction) * MARGIN;
  return nearest + leftOver === nearest && !(mustReadBack && Math.abs(leftOver * divisor) >= 0.5) ? nearest : NaN;
}
