/**
 * Finds where one record and its fields begin and end, without reading what they hold. A quote counts only at the
 * start of a field, so `27" screen` is plain text.
 */
import {
  BACKSLASH,
  byteOf,
  CARRIAGE_RETURN,
  type Dialect,
  isLineEnd,
  LINE_FEED,
  NO_BYTE,
  spaceLength,
} from '../dialect.js';

/** The longest thing that must be seen whole to be recognised, apart from the delimiter: a space of three bytes. */
const LOOKAHEAD_BYTES = 3;

/** A file may have more columns than a table, as long as COPY takes only some. */
export const MAX_FIELDS = 100_000;

/** Where a record and its fields lie in the reader's window. */
export interface RecordLayout {
  /** Each field's start and end, with its quotes and padding. */
  readonly bounds: number[];
  readonly quoted: boolean[];
  /** Where the next record starts. */
  end: number;
  /** Line ends inside the fields. */
  lineBreaks: number;
  /** False when there is padding around quotes, or an escape other than the doubled quote. */
  isSimple: boolean;
  /** Where an escape character stands before something that needs no escaping, and so is just itself. */
  readonly loneEscapes: number[];
  /** What is wrong with the last field in `bounds`. The record then ends with its first line. */
  fault?: 'unclosedQuote' | 'textAfterQuote' | 'tooManyFields';
}

/** The position after the line end at `at`. */
export function afterLineEnd(bytes: Uint8Array, at: number, limit: number): number {
  if (at >= limit) return limit;
  return bytes[at] === CARRIAGE_RETURN && at + 1 < limit && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1;
}

/** The position of the next line end, or `limit`. */
export function findLineEnd(bytes: Uint8Array, at: number, limit: number): number {
  while (at < limit && !isLineEnd(bytes[at])) at++;
  return at;
}

export class RecordSplitter {
  private readonly delimiter: Buffer;
  private readonly quote: number;
  private readonly escape: number;
  private readonly bareEscape: number;

  constructor(private readonly dialect: Dialect) {
    this.delimiter = Buffer.from(dialect.delimiter);
    this.quote = byteOf(dialect.quote);
    this.escape = dialect.escape === dialect.quote ? NO_BYTE : byteOf(dialect.escape);
    this.bareEscape = dialect.format === 'text' ? BACKSLASH : NO_BYTE;
  }

  /** The record at `start`, or undefined if it may go on past `limit`. The bytes from `limit` on must be zero. */
  split(bytes: Buffer, start: number, limit: number, isFinal: boolean): RecordLayout | undefined {
    const layout: RecordLayout = { bounds: [], quoted: [], end: 0, lineBreaks: 0, isSimple: true, loneEscapes: [] };
    let at = start;
    for (;;) {
      const fieldStart = at;
      at = this.afterPadding(bytes, at);
      const isQuoted = at < limit && bytes[at] === this.quote;
      if (isQuoted) {
        const closed = this.afterQuoted(bytes, at + 1, limit, layout);
        const padded = this.afterPadding(bytes, closed);
        if (at > fieldStart || padded > closed) layout.isSimple = false;
        at = padded;
        if (at < limit && !isLineEnd(bytes[at]) && !this.isDelimiter(bytes, at)) layout.fault = 'textAfterQuote';
      }
      if (!isQuoted || layout.fault) at = this.afterBare(bytes, at, limit, layout);
      layout.bounds.push(fieldStart, at);
      if (layout.quoted.push(isQuoted) > MAX_FIELDS) return { ...layout, fault: 'tooManyFields' };
      if (layout.fault || at >= limit || isLineEnd(bytes[at])) break;
      at += this.delimiter.length;
    }
    if (layout.fault) at = Math.max(at, findLineEnd(bytes, start, limit));
    if (!isFinal && at + Math.max(LOOKAHEAD_BYTES, this.delimiter.length) >= limit) return undefined;
    if (layout.fault) {
      at = findLineEnd(bytes, start, limit);
      layout.lineBreaks = 0;
    }
    layout.end = afterLineEnd(bytes, at, limit);
    return layout;
  }

  private isDelimiter(bytes: Buffer, at: number): boolean {
    const { delimiter } = this;
    for (let i = 0; i < delimiter.length; i++) if (bytes[at + i] !== delimiter[i]) return false;
    return true;
  }

  private afterPadding(bytes: Buffer, at: number): number {
    if (!this.dialect.trim) return at;
    for (let length; (length = spaceLength(bytes, at)) > 0 && !this.isDelimiter(bytes, at);) at += length;
    return at;
  }

  private afterBare(bytes: Buffer, at: number, limit: number, layout: RecordLayout): number {
    const first = this.delimiter[0];
    for (; at < limit; at++) {
      const byte = bytes[at];
      if (isLineEnd(byte) || (byte === first && this.isDelimiter(bytes, at))) break;
      if (byte === this.bareEscape && at + 1 < limit && isLineEnd(bytes[++at])) layout.lineBreaks++;
    }
    return at;
  }

  private afterQuoted(bytes: Buffer, at: number, limit: number, layout: RecordLayout): number {
    const { quote, escape } = this;
    for (; at < limit; at++) {
      const byte = bytes[at];
      if (byte === quote) {
        if (escape !== NO_BYTE || bytes[at + 1] !== quote) return at + 1;
        at++;
      } else if (byte === escape) {
        layout.isSimple = false;
        if (bytes[at + 1] === quote || bytes[at + 1] === escape) at++;
        else layout.loneEscapes.push(at);
      } else if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) {
        layout.lineBreaks++;
      }
    }
    layout.fault = 'unclosedQuote';
    return limit;
  }
}
