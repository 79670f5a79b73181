/** REAL and FLOAT: reading, the shortest text that reads back the same, and conversion to exact numbers. */
import { Decimal } from './decimal.js';
import { type RookError, sqlError } from './error.js';
import { invalidInput, shown, trimSpace } from './input-text.js';
import type { SqlType } from './sql-type.js';

export type FloatTypeName = 'real' | 'float';

/** The decimal digits that survive a trip through each type. From 10^this on, output has an exponent. */
export const RELIABLE_DIGITS = { real: 6, float: 15 };

/**
 * The type of a parameter that is a finite JavaScript number, unless that is a safe integer. It is a FLOAT in all but one way.
 * The program wrote a decimal, so as a NUMERIC it keeps every digit that it prints with, of which there are up to 17.
 */
export const JAVASCRIPT_NUMBER: SqlType = { name: 'float', precision: 17 };

const SMALLEST_PLAIN = 1e-4;
const SMALLEST_NORMAL_REAL = 2 ** -126;
const LABELS = { real: 'real', float: 'double precision' };

const FLOAT_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HAS_NONZERO_DIGIT = /^[^eE1-9]*[1-9]/;

export function isJavaScriptNumber({ name, precision }: SqlType): boolean {
  return name === 'float' && precision !== undefined;
}

export function floatOutOfRange(direction: 'overflow' | 'underflow'): RookError {
  return sqlError('numericValueOutOfRange', `value out of range: ${direction}`);
}

export function parseFloatingPoint(text: string, type: FloatTypeName): number {
  const trimmed = trimSpace(text);
  if (!FLOAT_TEXT.test(trimmed)) {
    if (/^[+-]?nan$/i.test(trimmed)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity;
    throw invalidInput(LABELS[type], text);
  }
  const value = type === 'real' ? Math.fround(Number(trimmed)) : Number(trimmed);
  if (!Number.isFinite(value) || (value === 0 && HAS_NONZERO_DIGIT.test(trimmed))) {
    throw sqlError('numericValueOutOfRange', `${shown(text)} is out of range for type ${LABELS[type]}`);
  }
  return value;
}

function formatShortest(value: number, plainBelow: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= SMALLEST_PLAIN && magnitude < plainBelow) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  return value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
}

export function formatFloat(value: number): string {
  return formatShortest(value, 1e15);
}

export function formatReal(value: number): string {
  return formatShortest(shortestReal(value), 1e6);
}

/** The double with the fewest digits that rounds to this REAL: 0.1 rather than 0.10000000149011612. */
export function shortestReal(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  for (let digits = Math.abs(value) < SMALLEST_NORMAL_REAL ? 1 : RELIABLE_DIGITS.real; ; digits++) {
    const candidate = Number(toSignificantDigits(value, digits));
    // A candidate exactly midway between two REALs would read back only by the luck of the tie rule.
    const isMidway = candidate !== value && Math.fround(2 * candidate - value) === 2 * candidate - value;
    if (Math.fround(candidate) === value && !isMidway) return candidate;
  }
}

/** As C's `%.*e`. JavaScript rounds an exact half up, where C rounds it to even. */
function toSignificantDigits(value: number, digits: number): string {
  const longer = value.toExponential(digits);
  if (/[02468]\.?5e/.test(longer) && /50{30}e/.test(value.toExponential(digits + 30))) return longer.replace('5e', 'e');
  return value.toExponential(digits - 1);
}

/** Narrows a FLOAT, refusing what would become infinite or zero. */
export function toReal(value: number): number {
  const real = Math.fround(value);
  if (!Number.isFinite(real) && Number.isFinite(value)) throw floatOutOfRange('overflow');
  if (real === 0 && value !== 0) throw floatOutOfRange('underflow');
  return real;
}

/** The nearest whole number, with halves going to the even one. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** Keeps only the digits that the type holds reliably, so that 0.1 + 0.2 becomes 0.3. */
export function floatToDecimal(value: number, type: FloatTypeName): Decimal {
  if (!Number.isFinite(value)) return Decimal.parse(String(value));
  const shortest = String(value);
  const digits = RELIABLE_DIGITS[type];
  if (shortest.length <= digits && !shortest.includes('e')) return Decimal.parse(shortest);
  return Decimal.parse(toSignificantDigits(value, digits)).normalize();
}
