/**
 * Reads the usual spellings of each type straight from a file's bytes, without making a string. The loop that
 * scan-loop.ts generates calls one method for each field.
 *
 * A method takes the position where a value starts, and returns the position after it. The value itself is left in a
 * property of the scanner, because returning both would allocate an object. For anything unusual or wrong a method
 * returns DECLINED. It never reports an error: the record then goes to the plain path (column-converter.ts), which
 * knows every spelling and every message, and which property tests hold this file equal to.
 *
 * The bytes up to `limit` are whole lines, so a line end stops every scan except that of a quoted field.
 */
import { daysFromCivil, isCalendarDay } from '../../../types/calendar.js';
import { FRACTION_DIGITS, MICROSECONDS_PER_DAY, MICROSECONDS_PER_SECOND } from '../../../types/timestamp.js';
import { type Integer, toInteger } from '../../../types/value.js';
import * as ASCII from '../ascii.js';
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

// The `order` of a date whose year comes last is DAY_FIRST, MONTH_FIRST or one of these two.
/** Declines every date whose year comes last. */
export const NO_ORDER = -1;
/** Accepts only a date that is valid in both orders, and so would show nothing about its column. */
export const EITHER_ORDER = 2;

const UPPER_N = 0x4e;
const UPPER_T = 0x54;
const UPPER_Z = 0x5a;
/** Setting this bit makes an ASCII letter lower case. */
const LOWER_CASE_BIT = 0x20;
const LOWER_CASE_BITS = 0x20202020;
const SHORT_BOOLEANS = Object.entries({ yes: 1, no: 0, t: 1, f: 0, y: 1, n: 0 });

/** Every integer of this many digits fits in 32 bits. */
const INT32_DIGITS = 9;
/** The most digits that a 64-bit integer has. */
export const INT64_DIGITS = 19;
const MAX_FLOAT_BYTES = 40;

export class FieldScanner {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(new ArrayBuffer(0));
  limit = 0;

  /** The value that was scanned last. V8 keeps a property unboxed only while it holds one kind of number. */
  int32 = 0;
  double = NaN;
  int64: Integer = 0;
  /** How many digits the last number has after its decimal mark, and how many before it. */
  scale = 0;
  wholeDigits = 0;
  /** Where the last text lies, without quotes or padding, and how many bytes it has once doubled quotes are single. */
  start = 0;
  end = 0;
  length = 0;
  /** Counts the line ends inside quoted fields. The loop clears it for each record. */
  lineBreaks = 0;

  private readonly delimiter: number;
  /** The delimiter in each byte of a word. */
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
    this.delimiters = Math.imul(this.delimiter, ASCII.EACH_BYTE);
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

  /** Scans one of the NULL option's spellings, if the field ends after it. The longest is tried first. */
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

  /** Scans a 32-bit integer into `int32`. */
  integer(at: number): number {
    const { bytes } = this;
    const isNegative = bytes[at] === ASCII.MINUS;
    const start = isNegative ? at + 1 : at;
    let value = 0;
    let digit: number;
    // `>>> 0` makes a negative number huge, so one comparison tests both ends of the range of digits.
    for (at = start; (digit = bytes[at] - ASCII.ZERO) >>> 0 < 10; at++) value = (Math.imul(value, 10) + digit) | 0;
    const count = at - start;
    if (count === 0 || (this.inferring && count > 1 && bytes[start] === ASCII.ZERO)) return DECLINED;
    // Ten digits that start with 1 or 2 wrap at most once, and then to a negative number.
    if (count > INT32_DIGITS && (count > INT32_DIGITS + 1 || bytes[start] > ASCII.ZERO + 2 || value < 0))
      return DECLINED;
    this.int32 = isNegative ? 0 - value : value;
    return at;
  }

  /** Scans a 64-bit integer into `int64`. */
  bigInteger(at: number, maxDigits: number): number {
    const end = this.decimalDigits(at, NO_BYTE);
    if (end < 0 || this.wholeDigits > maxDigits) return DECLINED;
    if (this.wholeDigits <= EXACT_DIGITS) {
      // Adding zero turns -0 into 0.
      this.int64 = this.double + 0;
      return end;
    }
    const value = BigInt(this.bytes.toString('latin1', at, end));
    this.int64 = toInteger(value);
    return this.wholeDigits < INT64_DIGITS || BigInt.asIntN(64, value) === value ? end : DECLINED;
  }

  /** Passes over the `.0` that some programs put after an integer. */
  zeroFraction(at: number, mark: number): number {
    if (this.bytes[at] !== mark) return at;
    do at++;
    while (this.bytes[at] === ASCII.ZERO);
    return at;
  }

  /** Scans a NUMERIC: its digits as one integer into `double`, and its `scale`. `mark` is the decimal mark. */
  decimal(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    this.double += 0;
    return this.wholeDigits + this.scale > EXACT_DIGITS ? DECLINED : end;
  }

  /** Scans a float into `double`. If `mark` is NO_BYTE there can be no fraction, but there can be an exponent. */
  float(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    if (end < 0) return DECLINED;
    if (this.wholeDigits + this.scale > EXACT_DIGITS || (this.bytes[end] | LOWER_CASE_BIT) === ASCII.LOWER_E) {
      return this.longFloat(at, end, mark);
    }
    this.double /= POWERS_OF_TEN[this.scale];
    return end;
  }

  /** Scans a number that shows nothing about its column's decimal mark: an integer, or one like `12.345`. */
  undecidedNumber(at: number, mark: number): number {
    const end = this.decimalDigits(at, mark);
    if (end < 0 || this.wholeDigits > INT32_DIGITS) return DECLINED;
    const isAmbiguous =
      this.scale === 3 && this.wholeDigits <= 3 && this.bytes[end - 4 - this.wholeDigits] !== ASCII.ZERO;
    return this.scale === 0 || isAmbiguous ? end : DECLINED;
  }

  /** Scans a sign and digits into `double`, as if there were no mark, and sets `wholeDigits` and `scale`. */
  private decimalDigits(at: number, mark: number): number {
    const { bytes } = this;
    const isNegative = bytes[at] === ASCII.MINUS;
    const start = isNegative ? at + 1 : at;
    let value = 0;
    let digit: number;
    for (at = start; (digit = bytes[at] - ASCII.ZERO) >>> 0 < 10; at++) value = value * 10 + digit;
    const digits = at - start;
    if (digits === 0 || (this.inferring && digits > 1 && bytes[start] === ASCII.ZERO)) return DECLINED;
    let scale = 0;
    if (bytes[at] === mark) {
      for (at++; (digit = bytes[at] - ASCII.ZERO) >>> 0 < 10; at++, scale++) value = value * 10 + digit;
      if (scale === 0) return DECLINED;
    }
    this.wholeDigits = digits;
    this.scale = scale;
    this.double = isNegative ? -value : value;
    return at;
  }

  /** Finishes a float that has an exponent, or too many digits for one exact division. */
  private longFloat(start: number, digitsEnd: number, mark: number): number {
    const { bytes } = this;
    let end = digitsEnd;
    let exponent = 0;
    if ((bytes[end] | LOWER_CASE_BIT) === ASCII.LOWER_E) {
      const sign = bytes[end + 1];
      end = this.oneOrTwoDigits(end + (sign === ASCII.MINUS || sign === ASCII.PLUS ? 2 : 1));
      if (this.int32 < 0) return DECLINED;
      exponent = sign === ASCII.MINUS ? -this.int32 : this.int32;
    }
    const size = nearestDouble(bytes, start, digitsEnd, this.scale - exponent, this.inferring);
    if (!Number.isNaN(size)) {
      this.double = bytes[start] === ASCII.MINUS ? -size : size;
      return end;
    }
    if (end - start > MAX_FLOAT_BYTES) return DECLINED;
    const written = bytes.toString('latin1', start, end);
    const text = mark === ASCII.POINT ? written : written.replace(',', '.');
    this.double = Number(text);
    return this.inferring && !fitsFloat(text) ? DECLINED : end;
  }

  /** Scans a boolean into `int32`, as 1 or 0. */
  boolean(at: number): number {
    const { bytes } = this;
    const word = this.view.getInt32(at, true) | LOWER_CASE_BITS;
    // Either outcome is as likely as the other, so this is arithmetic and not a branch.
    const isTrue = +(word === ASCII.WORD_TRUE);
    const isFalse = +(word === ASCII.WORD_FALS) & +((bytes[at + 4] | LOWER_CASE_BIT) === ASCII.LOWER_E);
    this.int32 = isTrue;
    if ((isTrue | isFalse) !== 0) return at + 4 + isFalse;
    return this.inferring ? DECLINED : this.shortBoolean(at);
  }

  /** Scans the spellings that only a BOOLEAN column takes: `1`, `0`, `yes`, `t` and so on. */
  private shortBoolean(at: number): number {
    const { bytes } = this;
    this.int32 = bytes[at] - ASCII.ZERO;
    if (this.int32 === 0 || this.int32 === 1) return at + 1;
    for (const [word, value] of SHORT_BOOLEANS) {
      let length = 0;
      while (length < word.length && (bytes[at + length] | LOWER_CASE_BIT) === word.charCodeAt(length)) length++;
      this.int32 = value;
      if (length === word.length) return at + length;
    }
    return DECLINED;
  }

  /** The value of two digits. If they are not digits, it is so negative that a year made with it is negative too. */
  private twoDigits(at: number): number {
    const high = this.bytes[at] - ASCII.ZERO;
    const low = this.bytes[at + 1] - ASCII.ZERO;
    return high >>> 0 < 10 && low >>> 0 < 10 ? high * 10 + low : -10000;
  }

  /** Scans one or two digits into `int32`, which is negative if there are none. */
  private oneOrTwoDigits(at: number): number {
    const first = this.bytes[at] - ASCII.ZERO;
    const second = this.bytes[at + 1] - ASCII.ZERO;
    const hasTwo = second >>> 0 < 10;
    this.int32 = first >>> 0 >= 10 ? DECLINED : hasTwo ? first * 10 + second : first;
    return hasTwo ? at + 2 : at + 1;
  }

  /**
   * Scans a date into `int32`, as days since 1970. Reading dates a second time here pays: a timestamp takes about
   * 75 ns, against 205 ns to make a string of its bytes and give that to types/parse-iso.ts (measured as that file says).
   */
  date(at: number, order: number): number {
    const year = this.twoDigits(at) * 100 + this.twoDigits(at + 2);
    const separator = this.bytes[at + 4];
    if (year < 0 || (separator !== ASCII.MINUS && separator !== ASCII.SLASH) || this.bytes[at + 7] !== separator) {
      return order === NO_ORDER ? DECLINED : this.dateWithYearLast(at, order);
    }
    return this.setDate(year, this.twoDigits(at + 5), this.twoDigits(at + 8)) ? at + 10 : DECLINED;
  }

  private dateWithYearLast(at: number, order: number): number {
    at = this.oneOrTwoDigits(at);
    const first = this.int32;
    const separator = this.bytes[at];
    // The three separators `-`, `.` and `/` are neighbours in ASCII.
    if (first < 0 || separator < ASCII.MINUS || separator > ASCII.SLASH) return DECLINED;
    at = this.oneOrTwoDigits(at + 1);
    const second = this.int32;
    if (second < 0 || this.bytes[at] !== separator) return DECLINED;
    const year = this.twoDigits(at + 1) * 100 + this.twoDigits(at + 3);
    if (order !== MONTH_FIRST && !this.setDate(year, second, first)) return DECLINED;
    return order === DAY_FIRST || this.setDate(year, first, second) ? at + 5 : DECLINED;
  }

  private setDate(year: number, month: number, day: number): boolean {
    if (year < 1 || !isCalendarDay(year, month, day)) return false;
    this.int32 = daysFromCivil(year, month, day);
    return true;
  }

  /** Scans a time of day into `double`, as microseconds. It declines more decimals than `precision`. */
  time(at: number, precision: number, needsSeconds: boolean): number {
    const { bytes } = this;
    at = this.oneOrTwoDigits(at);
    const hour = this.int32;
    if (hour < 0 || hour > 23 || bytes[at] !== ASCII.COLON) return DECLINED;
    const minute = this.twoDigits(at + 1);
    const hasSeconds = bytes[at + 3] === ASCII.COLON;
    const second = hasSeconds ? this.twoDigits(at + 4) : 0;
    if (minute < 0 || minute > 59 || second < 0 || second > 59 || (needsSeconds && !hasSeconds)) return DECLINED;
    at += hasSeconds ? 6 : 3;
    let fraction = 0;
    if (hasSeconds && bytes[at] === ASCII.POINT) {
      const start = ++at;
      for (let digit; (digit = bytes[at] - ASCII.ZERO) >>> 0 < 10; at++) fraction = fraction * 10 + digit;
      if (at === start || at - start > precision) return DECLINED;
      fraction *= POWERS_OF_TEN[FRACTION_DIGITS - (at - start)];
    }
    this.double = ((hour * 60 + minute) * 60 + second) * MICROSECONDS_PER_SECOND + fraction;
    return at;
  }

  /** Scans a timestamp into `double`, as microseconds since 1970. */
  timestamp(at: number, order: number, precision: number): number {
    const { bytes } = this;
    at = this.date(at, order);
    if (at < 0) return DECLINED;
    const midnight = this.int32 * MICROSECONDS_PER_DAY;
    this.double = 0;
    if (bytes[at] === SPACE || bytes[at] === UPPER_T) {
      at = this.time(at + 1, precision, false);
      if (at < 0) return DECLINED;
      at = this.afterUtc(at);
    }
    this.double += midnight;
    return Math.abs(this.double) <= Number.MAX_SAFE_INTEGER ? at : DECLINED;
  }

  /** Passes over `Z`, `+00` or `+00:00`. */
  private afterUtc(at: number): number {
    const { bytes } = this;
    if (bytes[at] !== ASCII.PLUS || this.twoDigits(at + 1) !== 0) return bytes[at] === UPPER_Z ? at + 1 : at;
    return bytes[at + 3] === ASCII.COLON && this.twoDigits(at + 4) === 0 ? at + 6 : at + 3;
  }

  /** Scans an unquoted text into `start`, `end` and `length`. It stops at the delimiter or a control character. */
  bareText(start: number): number {
    const { bytes, view, delimiters } = this;
    let at = start;
    for (; ; at += 4) {
      const word = view.getInt32(at, true);
      const unlike = word ^ delimiters;
      // Tests four bytes at once, as ascii.ts explains. The lowest bit of `found` marks the first that ends the field.
      const found =
        (((word - ASCII.CONTROL_LIMITS) & ~word) | ((unlike - ASCII.EACH_BYTE) & ~unlike)) & ASCII.HIGH_BITS;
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
    const hasPlainEnds = last !== SPACE && (last | bytes[start]) < ASCII.FIRST_NON_ASCII;
    return hasPlainEnds || this.trimText() ? at : DECLINED;
  }

  /** Whether the text just scanned has no backslash, or is the spelling of NULL, such as `\N`. */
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

  /** Scans a quoted text as `bareText` does an unquoted one, from after the opening quote to after the closing one. */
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

  /** How many characters the text just scanned has. In UTF-8, a byte `10xxxxxx` continues a character. */
  characters(): number {
    let count = this.length;
    for (let at = this.start; at < this.end; at++) if (this.bytes[at] >> 6 === 2) count--;
    return count;
  }
}
