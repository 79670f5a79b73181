/** How a file marks its fields. Whatever the dialect, a line ends in LF, CRLF or CR. */
export interface Dialect {
  /** `text` is PostgreSQL's format, which has backslash escapes and no quoting. */
  readonly format: 'csv' | 'text';
  readonly delimiter: string;
  /** One ASCII character, or empty when nothing is quoted. */
  readonly quote: string;
  /** What stands before a quote inside quotes: usually the quote itself. */
  readonly escape: string;
  /** Whether white space around a field, outside its quotes, is dropped. */
  readonly trim: boolean;
  /** The spellings of NULL, when there are others than the bare empty field. */
  readonly nullTexts?: readonly string[];
}

/** Alone on its row, this stands for a row of NULLs in text columns, which would otherwise be a blank line. */
export const NULL_ROW_MARKER = '\\N';

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const BACKSLASH = 0x5c;
/** In place of a byte that the dialect does not have. */
export const NO_BYTE = -1;

export function byteOf(character: string): number {
  return character === '' ? NO_BYTE : character.charCodeAt(0);
}

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}

const FIRST_LEAD_BYTE = 0xc2;
const NO_BREAK_SPACE_TAIL = 0xa0;
const WIDE_SPACES = new Set([0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000, 0xfeff]);

/** The bytes of the white space at `at`, or 0. It is what `String.trim` drops, but for line ends. */
export function spaceLength(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < FIRST_LEAD_BYTE)
    return first === SPACE || (first >= TAB && first < CARRIAGE_RETURN && first !== LINE_FEED) ? 1 : 0;
  if (first === FIRST_LEAD_BYTE) return bytes[at + 1] === NO_BREAK_SPACE_TAIL ? 2 : 0;
  if (first >> 4 !== 0xe || bytes[at + 1] >> 6 !== 2 || bytes[at + 2] >> 6 !== 2) return 0;
  const code = ((first & 0x0f) << 12) | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
  const mayBeSpace = code <= 0x3000 || code === 0xfeff;
  return mayBeSpace && ((code >= 0x2000 && code <= 0x200a) || WIDE_SPACES.has(code)) ? 3 : 0;
}

/** Copies the inside of a quoted field, with one quote for each doubled one. Returns where the copy ends. */
export function copyUnquoted(
  from: Uint8Array,
  start: number,
  end: number,
  quote: number,
  to: Uint8Array,
  at: number,
): number {
  for (let i = start; i < end; i += from[i] === quote ? 2 : 1) to[at++] = from[i];
  return at;
}

/** The same as text. Replacing in a string would take many times its size in memory. */
export function unquotedText(bytes: Uint8Array, start: number, end: number, quote: number): string {
  const single = Buffer.allocUnsafe(end - start);
  return single.toString('utf8', 0, copyUnquoted(bytes, start, end, quote, single, 0));
}
