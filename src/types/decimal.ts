/**
 * NUMERIC: an exact integer and the count of its digits that lie after the point. `1.50` is 150 at scale 2.
 * Results have the scales that PostgreSQL gives them, and halves round away from zero. There is no NaN or infinity.
 */
import { type RookError, sqlError } from './error.js';
import { invalidInput, trimSpace } from './input-text.js';
import {
  absoluteInteger,
  addIntegers,
  divideIntegers,
  divideRounding,
  multiplyIntegers,
  negateInteger,
  powerOfTen,
  remainderOf,
  subtractIntegers,
} from './integer.js';
import { type Integer, toInteger } from './value.js';

export const MAX_WHOLE_DIGITS = 131072;
export const MAX_SCALE = 16383;
/** An inexact result has at least this many significant digits, and at most `MAX_INEXACT_SCALE` after the point. */
export const MIN_SIGNIFICANT_DIGITS = 16;
export const MAX_INEXACT_SCALE = 1000;

/** PostgreSQL stores digits in groups of four, and that shows in the scales it picks. */
const GROUP_DIGITS = 4;
/** Any integer of this many digits is exact in a double. */
const SAFE_DIGITS = 15;
/** Below this, a value cannot be near `MAX_WHOLE_DIGITS`, so its digits need no counting. */
const SURELY_IN_RANGE = 1e300;

const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const [PLUS, MINUS, POINT, ZERO, NINE] = [0x2b, 0x2d, 0x2e, 0x30, 0x39];

export class Decimal {
  constructor(
    readonly unscaled: Integer,
    readonly scale: number,
  ) {}

  static parse(text: string): Decimal {
    return parseShort(text) ?? parseAnyLength(text);
  }

  /** The value as a count of units of 10^-scale, for a scale no less than its own. */
  unscaledAt(scale: number): Integer {
    return scale === this.scale ? this.unscaled : multiplyIntegers(this.unscaled, powerOfTen(scale - this.scale));
  }

  add(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(addIntegers(this.unscaledAt(scale), other.unscaledAt(scale)), scale);
  }

  subtract(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(subtractIntegers(this.unscaledAt(scale), other.unscaledAt(scale)), scale);
  }

  multiply(other: Decimal): Decimal {
    const product = new Decimal(multiplyIntegers(this.unscaled, other.unscaled), this.scale + other.scale);
    return product.scale > MAX_SCALE ? inRange(product.round(MAX_SCALE)) : inRange(product);
  }

  /** The quotient rounded to `scale`, by default to at least 16 significant digits. */
  divide(other: Decimal, scale = quotientScale(this, other)): Decimal {
    const shift = scale + other.scale - this.scale;
    const dividend = shift > 0 ? multiplyIntegers(this.unscaled, powerOfTen(shift)) : this.unscaled;
    const divisor = shift < 0 ? multiplyIntegers(other.unscaled, powerOfTen(-shift)) : other.unscaled;
    return inRange(new Decimal(divideRounding(dividend, divisor), scale));
  }

  remainder(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(remainderOf(this.unscaledAt(scale), other.unscaledAt(scale)), scale);
  }

  negate(): Decimal {
    return new Decimal(negateInteger(this.unscaled), this.scale);
  }

  abs(): Decimal {
    return this.unscaled < 0 ? this.negate() : this;
  }

  compare(other: Decimal): number {
    const scale = Math.max(this.scale, other.scale);
    const left = this.unscaledAt(scale);
    const right = other.unscaledAt(scale);
    return left < right ? -1 : left > right ? 1 : 0;
  }

  /** To exactly `scale` digits after the point. A negative scale rounds to tens, hundreds and so on. */
  round(scale: number): Decimal {
    return this.rescale(scale, divideRounding);
  }

  /** As `round`, but toward zero. */
  truncate(scale: number): Decimal {
    return this.rescale(scale, divideIntegers);
  }

  private rescale(scale: number, divide: (dividend: Integer, divisor: Integer) => Integer): Decimal {
    if (scale === this.scale) return this;
    if (scale > this.scale) return new Decimal(this.unscaledAt(scale), scale);
    const kept = divide(this.unscaled, powerOfTen(this.scale - scale));
    return scale >= 0 ? new Decimal(kept, scale) : new Decimal(multiplyIntegers(kept, powerOfTen(-scale)), 0);
  }

  /** The same value without trailing zeros after the point. Equal values have one such form. */
  normalize(): Decimal {
    let { unscaled, scale } = this;
    if (typeof unscaled === 'number') {
      for (; scale > 0 && unscaled % 10 === 0; scale--) unscaled /= 10;
      return scale === this.scale ? this : new Decimal(unscaled, scale);
    }
    const digits = String(unscaled);
    for (let end = digits.length; scale > 0 && digits.charCodeAt(end - 1) === ZERO; end--) scale--;
    return this.truncate(scale);
  }

  /** Rounds to a column's scale, and refuses what then has too many digits. */
  fit(precision: number, scale: number): Decimal {
    const rounded = this.round(scale);
    if (absoluteInteger(rounded.unscaled) < powerOfTen(precision)) return rounded;
    const bound = precision === scale ? '1' : `10^${precision - scale}`;
    throw sqlError('numericValueOutOfRange', 'numeric field overflow', {
      hint: `a field with precision ${precision}, scale ${scale} must round to an absolute value less than ${bound}`,
    });
  }

  /** The position and value of the first non-zero group of four digits: 12345.6 is `{ weight: 1, group: 1 }`. */
  leadingGroup(): { weight: number; group: number } {
    if (this.unscaled === 0) return { weight: 0, group: 0 };
    const digits = String(absoluteInteger(this.unscaled));
    const exponent = digits.length - 1 - this.scale;
    const weight = Math.floor(exponent / GROUP_DIGITS);
    const width = exponent - weight * GROUP_DIGITS + 1;
    return { weight, group: Number(digits.slice(0, width).padEnd(width, '0')) };
  }

  /** The nearest double. */
  toNumber(): number {
    // One division of two exact doubles rounds correctly.
    if (typeof this.unscaled === 'number' && this.scale <= SAFE_DIGITS) {
      return this.unscaled / (powerOfTen(this.scale) as number);
    }
    return Number(`${this.unscaled}e-${this.scale}`);
  }

  toString(): string {
    if (this.scale === 0) return String(this.unscaled);
    const digits = String(absoluteInteger(this.unscaled)).padStart(this.scale + 1, '0');
    const point = digits.length - this.scale;
    return `${this.unscaled < 0 ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
  }
}

export function numericOverflow(): RookError {
  return sqlError('numericValueOutOfRange', 'value overflows numeric format', {
    hint: `a NUMERIC has at most ${MAX_WHOLE_DIGITS} digits before the point and ${MAX_SCALE} after it`,
  });
}

function inRange(value: Decimal): Decimal {
  if (typeof value.unscaled === 'number') return value;
  const magnitude = absoluteInteger(value.unscaled);
  if (magnitude < SURELY_IN_RANGE) return value;
  const digitsAtMost = magnitude.toString(16).length * Math.log10(16);
  if (digitsAtMost - value.scale < MAX_WHOLE_DIGITS) return value;
  if (magnitude >= powerOfTen(MAX_WHOLE_DIGITS + value.scale)) throw numericOverflow();
  return value;
}

function quotientScale(dividend: Decimal, divisor: Decimal): number {
  const top = dividend.leadingGroup();
  const bottom = divisor.leadingGroup();
  const weight = top.weight - bottom.weight - (top.group <= bottom.group ? 1 : 0);
  const scale = Math.max(MIN_SIGNIFICANT_DIGITS - weight * GROUP_DIGITS, dividend.scale, divisor.scale);
  return Math.min(scale, MAX_INEXACT_SCALE);
}

/** Plain digits with perhaps a sign and a point, few enough to add up in a double. */
function parseShort(text: string): Decimal | undefined {
  if (text.length > SAFE_DIGITS) return undefined;
  const first = text.charCodeAt(0);
  let unscaled = 0;
  let digits = 0;
  let point = -1;
  for (let i = first === MINUS || first === PLUS ? 1 : 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= ZERO && code <= NINE) {
      unscaled = unscaled * 10 + (code - ZERO);
      digits++;
    } else if (code === POINT && point < 0) point = digits;
    else return undefined;
  }
  if (digits === 0) return undefined;
  return new Decimal(first === MINUS ? 0 - unscaled : unscaled, point < 0 ? 0 : digits - point);
}

function parseAnyLength(text: string): Decimal {
  const trimmed = trimSpace(text);
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL_TEXT.exec(withoutDigitSeparators(trimmed)) ?? [];
  if (whole === '' && fraction === '') {
    if (!/^(nan|[+-]?inf(inity)?)$/i.test(trimmed)) throw invalidInput('numeric', text);
    throw sqlError('featureNotSupported', `NUMERIC cannot hold ${trimmed}`, { hint: 'FLOAT has NaN and Infinity' });
  }
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_SCALE || digits.length - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
  const unscaled = digits === '' ? 0 : toInteger(BigInt(sign + digits));
  return scale >= 0 ? new Decimal(unscaled, scale) : new Decimal(multiplyIntegers(unscaled, powerOfTen(-scale)), 0);
}

/** `1_000` is `1000`. An underscore anywhere but between two digits stays, and so makes the text invalid. */
function withoutDigitSeparators(text: string): string {
  return text.includes('_') ? text.replace(/(?<=\d)_(?=\d)/g, '') : text;
}
