import type { Row } from '../types/value.js';

/** One export format: the text before the rows, of each row, and after them. */
export interface LineFormat {
  readonly opening: string;
  line(row: Row): string;
  closing?(): string;
  readonly counts?: { readonly formulaCells: number; readonly markedRows: number };
}
