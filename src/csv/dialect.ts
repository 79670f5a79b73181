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
