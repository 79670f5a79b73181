/**
 * Reads the usual spellings of each type straight from bytes, for the generated loop. A method takes the position of
 * a value, leaves the value in this object's fields, and returns the position after it, or DECLINED for anything
 * unusual. It never reports an error: the loop hands a declined record to the plain path, which knows every
 * spelling and every message. Lines are whole up to `limit`, so only a quoted field has to watch for it.
 */
import { daysFromCivil, daysInMonth } from '../../../types/calendar.js';
import { MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND } from '../../../types/timestamp.js';
import { type Integer, toInteger } from '../../../types/value.js';
import {
  BACKSLASH,
  byteOf,
  CARRIAGE_RETURN,
  type Dialect,
  LINE_FEED,
  NO_BYTE,
  SPACE,
  spaceLength,
} from '../dialect.js';
import { EXACT_DIGITS, nearestDouble, POWERS_OF_TEN } from './long-float.js';
import { DAY_FIRST, MONTH_FIRST } from '../spelling/evidence.js';
import { fitsFloat } from '../spelling/number-text.js';

export const DECLINED = -1;
/** As an order of dates: none but the year first, or only dates that could be in either order. */
export const NO_ORDER = -1;
export const EITHER_ORDER = 2;

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const COLON = 0x3a;
const UPPER_N = 0x4e;
const UPPER_T = 0x54;
const UPPER_Z = 0x5a;
const LOWER_E = 0x65;
const LOWER_CASE_BIT = 0x20;
const FIRST_NON_ASCII = 0x80;

const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
/** Every byte below this ends a bare field: the line ends, and control characters that the plain path must see. */
const CONTROL_LIMITS = 0x0e0e0e0e;
const LOWER_CASE_BITS = 0x20202020;
const WORD_TRUE = 0x65757274;
const WORD_FALS = 0x736c6166;
const SHORT_BOOLEANS = Object.entries({ yes: 1, no: 0, t: 1, f: 0, y: 1, n: 0 });

const INT32_DIGITS = 9;
const INT64_DIGITS = 19;
const MAX_FLOAT_BYTES = 40;
const FRACTION_DIGITS = 6;

export class FieldScanner {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  limit = 0;

  /** Each kind of result has a field of its own, so that none changes its representation. */
  whole = 0;
  number = NaN;
  exact: Integer = 0;
  /** Digits after the decimal mark, and before it. */
  scale = 0;
  digits = 0;
  /** A text's bytes, without quotes or padding, and its length once doubled quotes are single. */
  start = 0;
  end = 0;
  length = 0;
  /** Line ends inside quoted fields, since the loop last cleared it. */
  lineBreaks = 0;

  private readonly delimiter: number;
  private readonly delimiters: number;
  private readonly quote: number;
  private readonly escape: number;
  private readonly trim: boolean;
  private readonly isTextFormat: boolean;
  private readonly nullTexts: Buffer[];

  /** While `inferring`, spellings that would change a column's type are declined too, such as `007`. */
  constructor(
    dialect: Dialect,
    private readonly inferring: boolean,
  ) {
    this.delimiter = byteOf(dialect.delimiter);
    this.delimiters = Math.imul(this.delimiter, EACH_BYTE);
    this.quote = byteOf(dialect.quote);
    this.escape = dialect.escape === dialect.quote ? NO_BYTE : byteOf(dialect.escape);
    this.trim = dialect.trim;
    this.isTextFormat = dialect.format === 'text';
    this.nullTexts = (dialect.nullTexts ?? []).filter((text) => text !== '').map((text) => Buffer.from(text));
    this.nullTexts.sort((left, right) => right.length - left.length);
  }

  /** Whether the line at `at` may be blank, a row of bare separators, or the marker for a row of NULLs. */
  mayBeEmptyRow(at: number): boolean {
    const { bytes } = this;
    for (; ; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) return true;
      if (byte === BACKSLASH) return bytes[at + 1] === UPPER_N && this.nullTexts.length === 0;
      if (byte > SPACE && byte !== this.delimiter && byte !== this.quote) return spaceLength(bytes, at) > 0;
    }
  }

  /** A stated spelling of NULL, with nothing after it but the end of the field. */
  nullText(at: number): number {
    const { bytes } = this;
    for (const text of this.nullTexts) {
      let length = 0;
      while (length < text.length && bytes[at + length] === text[length]) length++;
      if (length < text.length) continue;
      const next = bytes[at + length];
      if (next === this.delimiter || next === this.quote || next <= SPACE) return at + length;
    }
    return DECLINED;
  }

  /** Whether the text just scanned is a stated spelling of NULL. */
  isNullText(): boolean {
    return this.length > 0 && this.nullText(this.start) === this.end;
  }

  /** Into `whole`. */
  integer(at: number): number {
    const { bytes } = this;
    const isNegative = bytes[at] === MINUS;
    const start = isNegative ? at + 1 : at;
    let value = 0;
    let digit: number;
    for (at = start; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = (Math.imul(value, 10) + digit) | 0;
    const count = at - start;
    if (count === 0 || (this.inferring && count > 1 && bytes[start] === ZERO)) return DECLINED;
    // Ten digits that start with 1 or 2 wrap at most once, and then to a negative number.
    if (count > INT32_DIGITS && (count > INT32_DIGITS + 1 || bytes[start] > ZERO + 2 || value < 0)) return DECLINED;
    this.whole = isNegative ? 0 - value : value;
    return at;
  }

  /** Into `exact`. */
  bigInteger(at: number, maxDigits: number): number {
    const end = this.decimalDigits(at, NO_BYTE);
    if (end < 0 || this.digits > maxDigits) return DECLINED;
    if (this.digits <= EXACT_DIGITS) {
      this.exact = this.number + 0;
      return end;
    }
    const value = BigInt(this.bytes.toString('latin1', at, end));
    this.exact = toInteger(value);
    return this.digits < INT64_DIGITS || BigInt.asIntN(64, value) === value ? end : DECLINED;
  }

  /** Passes over the `.0` that some programs put after an integer. */
  zeroFraction(at: number, mark: number): number {
    if (this.bytes[at] !== mark) return at;
    do at++;
    while (this.bytes[at] === ZERO);
    return at;
  }

  /** Into `number`, without its mark, and `scale`. */
  decimal(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    this.number += 0;
    return this.digits + this.scale > EXACT_DIGITS ? DECLINED : end;
  }

  /** Into `number`. With no `mark` there can be no fraction, but there can be an exponent. */
  float(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    if (end < 0) return DECLINED;
    if (this.digits + this.scale > EXACT_DIGITS || (this.bytes[end] | LOWER_CASE_BIT) === LOWER_E) {
      return this.longFloat(at, end, mark);
    }
    this.number /= POWERS_OF_TEN[this.scale];
    return end;
  }

  /** A number with no mark, or one like `12.345`, whose mark might be either kind. */
  undecidedNumber(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    if (end < 0 || this.digits > INT32_DIGITS) return DECLINED;
    const isAmbiguous = this.scale === 3 && this.digits <= 3 && this.bytes[end - 4 - this.digits] !== ZERO;
    return this.scale === 0 || isAmbiguous ? end : DECLINED;
  }

  private decimalDigits(at: number, mark: number): number {
    const { bytes } = this;
    const isNegative = bytes[at] === MINUS;
    const start = isNegative ? at + 1 : at;
    let value = 0;
    let digit: number;
    for (at = start; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = value * 10 + digit;
    const digits = at - start;
    if (digits === 0 || (this.inferring && digits > 1 && bytes[start] === ZERO)) return DECLINED;
    let scale = 0;
    if (bytes[at] === mark) {
      for (at++; (digit = bytes[at] - ZERO) >>> 0 < 10; at++, scale++) value = value * 10 + digit;
      if (scale === 0) return DECLINED;
    }
    this.digits = digits;
    this.scale = scale;
    this.number = isNegative ? -value : value;
    return at;
  }

  private longFloat(start: number, digitsEnd: number, mark: number): number {
    const { bytes } = this;
    let end = digitsEnd;
    let exponent = 0;
    if ((bytes[end] | LOWER_CASE_BIT) === LOWER_E) {
      const sign = bytes[end + 1];
      end = this.oneOrTwoDigits(end + (sign === MINUS || sign === PLUS ? 2 : 1));
      if (this.whole < 0) return DECLINED;
      exponent = sign === MINUS ? -this.whole : this.whole;
    }
    const size = nearestDouble(bytes, start, digitsEnd, this.scale - exponent, this.inferring);
    if (!Number.isNaN(size)) {
      this.number = bytes[start] === MINUS ? -size : size;
      return end;
    }
    if (end - start > MAX_FLOAT_BYTES) return DECLINED;
    const written = bytes.toString('latin1', start, end);
    const text = mark === POINT ? written : written.replace(',', '.');
    this.number = Number(text);
    return this.inferring && !fitsFloat(text) ? DECLINED : end;
  }

  /** Into `whole`, as 1 or 0. */
  boolean(at: number): number {
    const { bytes } = this;
    const word = this.view.getInt32(at, true) | LOWER_CASE_BITS;
    // Either outcome is as likely as the other, so this is arithmetic and not a branch.
    const isTrue = +(word === WORD_TRUE);
    const isFalse = +(word === WORD_FALS) & +((bytes[at + 4] | LOWER_CASE_BIT) === LOWER_E);
    this.whole = isTrue;
    if ((isTrue | isFalse) !== 0) return at + 4 + isFalse;
    return this.inferring ? DECLINED : this.shortBoolean(at);
  }

  private shortBoolean(at: number): number {
    const { bytes } = this;
    this.whole = bytes[at] - ZERO;
    if (this.whole === 0 || this.whole === 1) return at + 1;
    for (const [word, value] of SHORT_BOOLEANS) {
      let length = 0;
      while (length < word.length && (bytes[at + length] | LOWER_CASE_BIT) === word.charCodeAt(length)) length++;
      this.whole = value;
      if (length === word.length) return at + length;
    }
    return DECLINED;
  }

  /** The value of two digits, or a large negative number. */
  private twoDigits(at: number): number {
    const high = this.bytes[at] - ZERO;
    const low = this.bytes[at + 1] - ZERO;
    return high >>> 0 < 10 && low >>> 0 < 10 ? high * 10 + low : -10000;
  }

  /** Into `whole`. */
  private oneOrTwoDigits(at: number): number {
    const first = this.bytes[at] - ZERO;
    const second = this.bytes[at + 1] - ZERO;
    const hasTwo = second >>> 0 < 10;
    this.whole = first >>> 0 >= 10 ? DECLINED : hasTwo ? first * 10 + second : first;
    return hasTwo ? at + 2 : at + 1;
  }

  /** Into `whole`, as days. */
  date(at: number, order: number): number {
    const year = this.twoDigits(at) * 100 + this.twoDigits(at + 2);
    const separator = this.bytes[at + 4];
    if (year < 0 || (separator !== MINUS && separator !== SLASH) || this.bytes[at + 7] !== separator) {
      return order === NO_ORDER ? DECLINED : this.dateWithYearLast(at, order);
    }
    return this.setDate(year, this.twoDigits(at + 5), this.twoDigits(at + 8)) ? at + 10 : DECLINED;
  }

  private dateWithYearLast(at: number, order: number): number {
    at = this.oneOrTwoDigits(at);
    const first = this.whole;
    const separator = this.bytes[at];
    if (first < 0 || separator < MINUS || separator > SLASH) return DECLINED;
    at = this.oneOrTwoDigits(at + 1);
    const second = this.whole;
    if (second < 0 || this.bytes[at] !== separator) return DECLINED;
    const year = this.twoDigits(at + 1) * 100 + this.twoDigits(at + 3);
    if (order !== MONTH_FIRST && !this.setDate(year, second, first)) return DECLINED;
    return order === DAY_FIRST || this.setDate(year, first, second) ? at + 5 : DECLINED;
  }

  private setDate(year: number, month: number, day: number): boolean {
    if (year < 1 || month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return false;
    this.whole = daysFromCivil(year, month, day);
    return true;
  }

  /** Into `number`, as microseconds. */
  time(at: number, precision: number, needsSeconds: boolean): number {
    const { bytes } = this;
    at = this.oneOrTwoDigits(at);
    const hour = this.whole;
    if (hour < 0 || hour > 23 || bytes[at] !== COLON) return DECLINED;
    const minute = this.twoDigits(at + 1);
    const hasSeconds = bytes[at + 3] === COLON;
    const second = hasSeconds ? this.twoDigits(at + 4) : 0;
    if (minute < 0 || minute > 59 || second < 0 || second > 59 || (needsSeconds && !hasSeconds)) return DECLINED;
    at += hasSeconds ? 6 : 3;
    let fraction = 0;
    if (hasSeconds && bytes[at] === POINT) {
      const start = ++at;
      for (let digit; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) fraction = fraction * 10 + digit;
      if (at === start || at - start > precision) return DECLINED;
      fraction *= POWERS_OF_TEN[FRACTION_DIGITS - (at - start)];
    }
    this.number = ((hour * 60 + minute) * 60 + second) * MICROSECONDS_PER_SECOND + fraction;
    return at;
  }

  /** Into `number`, as microseconds. */
  timestamp(at: number, order: number, precision: number): number {
    const { bytes } = this;
    at = this.date(at, order);
    if (at < 0) return DECLINED;
    const midnight = this.whole * MICROSECONDS_PER_DAY;
    this.number = 0;
    if (bytes[at] === SPACE || bytes[at] === UPPER_T) {
      at = this.time(at + 1, precision, false);
      if (at < 0) return DECLINED;
      at = this.afterUtc(at);
    }
    this.number += midnight;
    return Math.abs(this.number) <= Number.MAX_SAFE_INTEGER ? at : DECLINED;
  }

  /** Passes over `Z`, `+00` or `+00:00`. */
  private afterUtc(at: number): number {
    const { bytes } = this;
    if (bytes[at] !== PLUS || this.twoDigits(at + 1) !== 0) return bytes[at] === UPPER_Z ? at + 1 : at;
    return bytes[at + 3] === COLON && this.twoDigits(at + 4) === 0 ? at + 6 : at + 3;
  }

  /** Into `start`, `end` and `length`. It looks at four bytes at a time for the first that can end the field. */
  bareText(start: number): number {
    const { bytes, view, delimiters } = this;
    let at = start;
    for (; ; at += 4) {
      const word = view.getInt32(at, true);
      const unlike = word ^ delimiters;
      // Subtracting borrows into the high bit of a byte that is smaller. Only the first such byte is reliable.
      const found = (((word - CONTROL_LIMITS) & ~word) | ((unlike - EACH_BYTE) & ~unlike)) & HIGH_BITS;
      if (found === 0) continue;
      at += (31 - Math.clz32(found & (~found + 1))) >> 3;
      break;
    }
    this.start = start;
    this.end = at;
    this.length = at - start;
    if (this.isTextFormat) return this.hasNoEscapes() ? at : DECLINED;
    if (at === start || !this.trim) return at;
    const last = bytes[at - 1];
    const hasPlainEnds = last !== SPACE && (last | bytes[start]) < FIRST_NON_ASCII;
    return hasPlainEnds || this.trimText() ? at : DECLINED;
  }

  private hasNoEscapes(): boolean {
    for (let at = this.start; at < this.end; at++) if (this.bytes[at] === BACKSLASH) return this.isNullText();
    return true;
  }

  /** Drops spaces from the end. False if the text starts or ends with a rarer kind of space. */
  private trimText(): boolean {
    const { bytes, start } = this;
    while (bytes[this.end - 1] === SPACE) this.end--;
    this.length = this.end - start;
    let last = this.end - 1;
    while (bytes[last] >> 6 === 2) last--;
    return spaceLength(bytes, start) === 0 && spaceLength(bytes, last) === 0;
  }

  /** As `bareText`, from after the opening quote to after the closing one. */
  quotedText(start: number): number {
    const { bytes, quote, escape, limit } = this;
    let doubled = 0;
    for (let at = start; at < limit; at++) {
      const byte = bytes[at];
      if (byte === quote) {
        if (bytes[at + 1] !== quote) {
          this.start = start;
          this.end = at;
          this.length = at - start - doubled;
          return at + 1;
        }
        if (escape !== NO_BYTE) break;
        doubled++;
        at++;
      } else if (byte === escape) {
        break;
      } else if (byte <= CARRIAGE_RETURN) {
        if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) this.lineBreaks++;
      }
    }
    return DECLINED;
  }

  /** Characters in the text just scanned. */
  characters(): number {
    let count = this.length;
    for (let at = this.start; at < this.end; at++) if (this.bytes[at] >> 6 === 2) count--;
    return count;
  }
}
