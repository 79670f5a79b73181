import type { DateFormat } from './spelling/date-text.js';
import type { Convention } from './spelling/evidence.js';

/** What the user stated about a file. Whatever is unset is detected, and whatever is set is never overridden. */
export interface ReadOptions {
  readonly format?: 'csv' | 'text';
  /** `match` also requires the header to name the columns in order. */
  readonly header?: boolean | 'match';
  readonly delimiter?: string;
  /** The name ends in `.tsv`, so a file of one column is not cut at its commas. */
  readonly isNamedTsv?: boolean;
  readonly quote?: string;
  readonly escape?: string;
  readonly nullTexts?: readonly string[];
  readonly encoding?: string;
  /** Physical lines to pass over first. */
  readonly skip?: number;
  readonly trim?: boolean;
  readonly decimal?: Convention;
  readonly dateFormat?: DateFormat;
  /** What becomes of a row of units under the header, and of totals at the end. */
  readonly summaryRows?: 'refuse' | 'skip' | 'keep';
  readonly ignoreErrors?: boolean;
  /** Infer no types. */
  readonly allText?: boolean;
  /** An option as the user would write it, for hints: `DECIMAL ','` or `read_csv(..., decimal => ',')`. */
  spell(name: string, value: string): string;
}
