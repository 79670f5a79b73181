/**
 * Writes the usual values of each type as CSV, straight into bytes, for the fast paths of export. A method takes the
 * position to write at and returns the one after the value. What is unusual goes through the type's formatter, so the
 * text is always what `formatterFor` gives.
 */
import { civilFromDays, daysFromCivil } from '../../../types/calendar.js';
import { formatFloat } from '../../../types/float.js';
import {
  formatDate,
  formatTimestamp,
  FRACTION_DIGITS,
  MICROSECONDS_PER_DAY,
  MICROSECONDS_PER_SECOND,
} from '../../../types/timestamp.js';
import type { Integer } from '../../../types/value.js';
import * as ASCII from '../ascii.js';
import { BACKSLASH, isLineEnd, SPACE, spaceLength } from '../dialect.js';
import { POWERS_OF_TEN } from '../scan/long-float.js';

/** What `text` and `string` return for a value that they leave to the plain version, `delimitedFormat`. */
export const DECLINED = -1;
/** No fixed-width value is longer as text. */
export const MAX_FIXED_TEXT = 96;
export const MAX_PRINTED_SCALE = 9;

const QUOTE = 0x22;
const EQUALS = 0x3d;
/** `sep=` as a little-endian word. At the start of a file it would announce the separator. */
const WORD_SEP = 0x3d706573;
const LOWER_CASE_LETTERS = 0x00202020;
const FORMULA_STARTS = [...'=+-@'].map((character) => character.charCodeAt(0));

const QUOTES = QUOTE * ASCII.EACH_BYTE;

/** A UTF-16 unit takes at most three bytes, and a doubled quote two. */
export const MAX_BYTES_PER_UNIT = 3;
/** From this length on, the runtime encodes faster than a loop. */
const LONG_STRING = 48;
const SCRATCH_BYTES = 1 << 15;

const MAX_INT32 = 2 ** 31 - 1;
const BILLION = 1e9;
/** Floats in this range are written without an exponent, and have at most 15 digits when rounded to six places. */
const SMALLEST_PLAIN = 1e-4;
const FIRST_DAY = daysFromCivil(1000, 1, 1);
const LAST_DAY = daysFromCivil(9999, 12, 31);
const DATE_LENGTH = 'YYYY-MM-DD'.length;
/** Days whose text is remembered. A table's dates mostly lie within some years of each other. */
const REMEMBERED_DAYS = 1 << 14;

const DIGIT_PAIRS = Uint16Array.from(
  { length: 100 },
  (_, pair) => (ASCII.ZERO + Math.floor(pair / 10)) | ((ASCII.ZERO + (pair % 10)) << 8),
);

function isSepLine(firstWord: number): boolean {
  return (firstWord | LOWER_CASE_LETTERS) === WORD_SEP;
}

function digitCount(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  return value < 1e7 ? (value < 1e5 ? 5 : value < 1e6 ? 6 : 7) : value < 1e8 ? 8 : value < 1e9 ? 9 : 10;
}

export class FieldPrinter {
  /** Counts the cells that start like a formula. The caller clears it for each row. */
  formulaCells = 0;
  private readonly view: DataView;
  private readonly delimiters: number;
  private readonly scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);
  private readonly scratchView = new DataView(this.scratch.buffer);
  /** A direct-mapped cache of dates as text, with four words for each day: the day, `YYYY`, `-MM-` and `DD`. */
  private readonly dates = new Int32Array(4 * REMEMBERED_DAYS).fill(FIRST_DAY - 1);

  constructor(
    readonly bytes: Buffer,
    private readonly delimiter: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.delimiters = delimiter * ASCII.EACH_BYTE;
  }

  /** Prints the last `count` digits of a 32-bit value that is not negative. */
  private digits(at: number, value: number, count: number): number {
    let to = at + count;
    for (; to > at + 1; to -= 2) {
      const rest = (value / 100) | 0;
      this.view.setUint16(to - 2, DIGIT_PAIRS[value - rest * 100], true);
      value = rest;
    }
    if (to > at) this.bytes[at] = ASCII.ZERO + value;
    return at + count;
  }

  ascii(at: number, text: string): number {
    for (let i = 0; i < text.length; i++) this.bytes[at + i] = text.charCodeAt(i);
    return at + text.length;
  }

  integer(at: number, value: number): number {
    return value >= 0 ? this.digits(at, value, digitCount(value)) : this.bigInteger(at, value);
  }

  bigInteger(at: number, value: Integer): number {
    if (typeof value === 'bigint') return this.ascii(at, String(value));
    if (value < 0) this.bytes[at++] = ASCII.MINUS;
    const size = Math.abs(value);
    if (size <= MAX_INT32) return this.digits(at, size | 0, digitCount(size));
    const low = size % BILLION;
    const high = (size - low) / BILLION;
    return this.digits(this.digits(at, high | 0, digitCount(high)), low | 0, 9);
  }

  /** Prints a NUMERIC whose scale is from 1 to MAX_PRINTED_SCALE, and whose unscaled value is a safe integer. */
  decimal(at: number, unscaled: number, scale: number): number {
    if (unscaled < 0) this.bytes[at++] = ASCII.MINUS;
    const size = Math.abs(unscaled);
    const unit = POWERS_OF_TEN[scale];
    const whole = size <= MAX_INT32 ? Math.floor(size / unit) : (size - (size % unit)) / unit;
    at = this.bigInteger(at, whole);
    this.bytes[at] = ASCII.POINT;
    return this.digits(at + 1, (size - whole * unit) | 0, scale);
  }

  /** Two decimals of at most 15 digits never read as the same double, so one that reads back is the shortest. */
  float(at: number, value: number): number {
    const size = Math.abs(value);
    const millionths = Math.floor(size * 1e6 + 0.5);
    if (!(size >= SMALLEST_PLAIN && size < BILLION) || millionths / 1e6 !== size)
      return this.ascii(at, formatFloat(value));
    if (value < 0) this.bytes[at++] = ASCII.MINUS;
    const whole = size | 0;
    return this.fraction(this.digits(at, whole, digitCount(whole)), (millionths - whole * 1e6) | 0);
  }

  private fraction(at: number, millionths: number): number {
    if (millionths === 0) return at;
    this.bytes[at] = ASCII.POINT;
    at = this.digits(at + 1, millionths, FRACTION_DIGITS);
    while (this.bytes[at - 1] === ASCII.ZERO) at--;
    return at;
  }

  boolean(at: number, value: number): number {
    // Either is as likely as the other, so this is arithmetic and not a branch.
    this.view.setInt32(at, ASCII.WORD_FALS + value * (ASCII.WORD_TRUE - ASCII.WORD_FALS), true);
    this.bytes[at + 4] = ASCII.LOWER_E;
    return at + 5 - value;
  }

  date(at: number, days: number): number {
    if (days < FIRST_DAY || days > LAST_DAY) return this.ascii(at, formatDate(days));
    const { dates, view } = this;
    const entry = 4 * (days & (REMEMBERED_DAYS - 1));
    if (dates[entry] !== days) this.rememberDate(entry, days);
    view.setInt32(at, dates[entry + 1], true);
    view.setInt32(at + 4, dates[entry + 2], true);
    view.setUint16(at + 8, dates[entry + 3], true);
    return at + DATE_LENGTH;
  }

  private rememberDate(entry: number, days: number): void {
    const { year, month, day } = civilFromDays(days);
    this.dates[entry] = days;
    this.dates[entry + 1] = DIGIT_PAIRS[Math.floor(year / 100)] | (DIGIT_PAIRS[year % 100] << 16);
    this.dates[entry + 2] = ASCII.MINUS | (DIGIT_PAIRS[month] << 8) | (ASCII.MINUS << 24);
    this.dates[entry + 3] = DIGIT_PAIRS[day];
  }

  timestamp(at: number, value: Integer): number {
    // Before 1970 a quotient just below a whole number of days can round up to it.
    if (typeof value === 'bigint' || value < 0) return this.ascii(at, formatTimestamp(value));
    const time = value % MICROSECONDS_PER_DAY;
    const seconds = (time / MICROSECONDS_PER_SECOND) | 0;
    at = this.date(at, ((value - time) / MICROSECONDS_PER_DAY) | 0);
    this.bytes[at] = SPACE;
    this.bytes[at + 3] = this.bytes[at + 6] = ASCII.COLON;
    this.view.setUint16(at + 1, DIGIT_PAIRS[(seconds / 3600) | 0], true);
    this.view.setUint16(at + 4, DIGIT_PAIRS[((seconds / 60) | 0) % 60], true);
    this.view.setUint16(at + 7, DIGIT_PAIRS[seconds % 60], true);
    return this.fraction(at + 9, (time - seconds * MICROSECONDS_PER_SECOND) | 0);
  }

  /** Copies UTF-8 a word at a time, and looks in each for a byte that may need quotes. There must be room for them. */
  text(at: number, from: Buffer, fromView: DataView, start: number, length: number): number {
    const first = from[start];
    const last = from[start + length - 1];
    if (length < 4 || first <= 0x40 || last <= SPACE || (first | last) >= ASCII.FIRST_NON_ASCII) {
      if (length < 4 || !this.hasPlainEnds(from, start, length)) return this.carefulText(at, from, start, length);
      if (FORMULA_STARTS.includes(first)) this.formulaCells++;
    }
    const { view, delimiters } = this;
    const lastWord = length - 4;
    let found = 0;
    for (let offset = 0; ; offset += 4) {
      if (offset > lastWord) offset = lastWord;
      const word = fromView.getInt32(start + offset, true);
      view.setInt32(at + offset, word, true);
      const unlikeDelimiter = word ^ delimiters;
      const unlikeQuote = word ^ QUOTES;
      found |=
        ((word - ASCII.CONTROL_LIMITS) & ~word) |
        ((unlikeDelimiter - ASCII.EACH_BYTE) & ~unlikeDelimiter) |
        ((unlikeQuote - ASCII.EACH_BYTE) & ~unlikeQuote);
      if (offset === lastWord) break;
    }
    if ((found & ASCII.HIGH_BITS) === 0 && !isSepLine(fromView.getInt32(start, true))) return at + length;
    if (FORMULA_STARTS.includes(first)) this.formulaCells--;
    return this.carefulText(at, from, start, length);
  }

  /** Prints a string as `text` does bytes. Most strings are ASCII that needs no quotes, and those are not encoded first. */
  string(at: number, text: string): number {
    const { bytes, delimiter } = this;
    const { length } = text;
    let copied = 0;
    if (length > 2 && length < LONG_STRING && !text.endsWith(' ')) {
      for (; copied < length; copied++) {
        const code = text.charCodeAt(copied);
        if (code < SPACE || code >= ASCII.FIRST_NON_ASCII || code === QUOTE || code === delimiter || code === EQUALS)
          break;
        bytes[at + copied] = code;
      }
      if (copied === length && bytes[at] > SPACE && !FORMULA_STARTS.includes(bytes[at])) return at + length;
    }
    if (MAX_BYTES_PER_UNIT * length > this.scratch.length) return DECLINED;
    return this.text(at, this.scratch, this.scratchView, 0, this.scratch.write(text));
  }

  private hasPlainEnds(from: Buffer, start: number, length: number): boolean {
    let last = start + length - 1;
    while (from[last] >> 6 === 2) last--;
    return from[start] >= SPACE && spaceLength(from, start) === 0 && spaceLength(from, last) === 0;
  }

  /** Prints a text a byte at a time, in quotes if it needs them. */
  private carefulText(at: number, from: Buffer, start: number, length: number): number {
    const { bytes } = this;
    const end = start + length;
    const mayBeMarker = length === 2 ? from[start] === BACKSLASH : length > 3 && isSepLine(from.readInt32LE(start));
    const startsWithSpace = from[start] < SPACE || spaceLength(from, start) > 0;
    if (length > 0 && (mayBeMarker || startsWithSpace)) return DECLINED;
    if (length > 0 && FORMULA_STARTS.includes(from[start])) this.formulaCells++;
    let needsQuotes = length === 0 || !this.hasPlainEnds(from, start, length);
    for (let i = start; i < end && !needsQuotes; i++) {
      const byte = from[i];
      needsQuotes = byte === this.delimiter || byte === QUOTE || byte === 0 || isLineEnd(byte);
    }
    if (needsQuotes) bytes[at++] = QUOTE;
    for (let i = start; i < end; i++) if ((bytes[at++] = from[i]) === QUOTE) bytes[at++] = QUOTE;
    if (needsQuotes) bytes[at++] = QUOTE;
    return at;
  }
}
