import type { Row } from '../types/value.js';

/** One export format: the text before the rows, of each row, and after them. */
export interface LineFormat {
  readonly opening: string;
  /** Called with the first rows before any is written. Returns how many of them a fast path must leave to `line`. */
  preview?(rows: readonly Row[]): number;
  line(row: Row): string;
  closing?(): string;
  readonly counts?: { readonly formulaCells: number; readonly markedRows: number };
}

const PIECE_LENGTH = 1 << 16;

/** Replaces single characters. Done at once in a value of many megabytes, it would take gigabytes. */
export function replaceInPieces(text: string, pattern: RegExp, replace: (found: string) => string): string {
  let result = '';
  for (let at = 0; at < text.length; at += PIECE_LENGTH)
    result += text.slice(at, at + PIECE_LENGTH).replace(pattern, replace);
  return result;
}
