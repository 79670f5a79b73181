/**
 * Some values have two readings: `1,234` by two decimal marks, `01/02/2024` by two orders. A column follows one
 * convention throughout, and the first of its values that has only one reading shows which.
 */
import { hasShortYear, YearPosition } from './year-position.js';

export type Convention = 0 | 1;
export const DECIMAL_POINT = 0;
export const DECIMAL_COMMA = 1;
export const DAY_FIRST = 0;
export const MONTH_FIRST = 1;

/** A value in standard spelling under each convention, where it has a reading. At least one is set. */
export type Readings = readonly [string | undefined, string | undefined];

/** A value from the file that a conclusion rests on, kept for messages. */
export interface Witness {
  readonly line: number;
  readonly text: string;
}

/** What the values of one column have shown so far about its convention. */
export class Evidence {
  convention: Convention | undefined;
  /** The value that settled the convention. */
  witness: Witness | undefined;
  /** The first value that only the other convention reads. */
  conflict: Witness | undefined;
  /** The first value of each shape that has two readings. */
  readonly ambiguous = new Map<string, Witness>();
  private readonly year = new YearPosition();

  constructor(stated?: Convention) {
    this.convention = stated;
  }

  /** Whether no later value can change how the column is read. */
  get isSettled(): boolean {
    return this.convention !== undefined && (!this.restsOnShortYear || this.year.isSurelyLast);
  }

  /** Whether the dates that seem to have the day first may as well have the year there. */
  get yearMayBeFirst(): boolean {
    return this.restsOnShortYear && this.year.mayBeFirst;
  }

  private get restsOnShortYear(): boolean {
    return this.convention === DAY_FIRST && this.witness !== undefined && hasShortYear(this.witness.text);
  }

  observe([first, second]: Readings, text: string, line: number): void {
    if (first === second) return;
    this.year.observe(text);
    if (first !== undefined && second !== undefined) {
      if (this.convention !== undefined) return;
      // What a number's only mark is, and whether anything but zeros follows it, is all that `decimalMarkOf` asks.
      const shape = (text.includes(',') ? ',' : '.') + (text.endsWith('000') ? '000' : '');
      if (!this.ambiguous.has(shape)) this.ambiguous.set(shape, { line, text });
      return;
    }
    const shown = first === undefined ? 1 : 0;
    if (this.convention === undefined) {
      this.convention = shown;
      this.witness = { line, text };
    } else if (shown !== this.convention) {
      this.conflict ??= { line, text };
    }
  }
}

/**
 * The decimal mark of a column that has been read to its end, if there is only one sensible choice. `1.234` alone is
 * what it is in SQL, unless the file has decimal commas elsewhere. `1,234` alone is thousands only in an integer
 * column. Semicolons as separators are the sign of a spreadsheet that writes decimal commas.
 */
export function decimalMarkOf(
  { convention, ambiguous }: Evidence,
  setting: { isInteger: boolean; delimiter: string; fileHasDecimalCommas: boolean },
): Convention | undefined {
  if (convention !== undefined) return convention;
  const hasPoint = ambiguous.has('.') || ambiguous.has('.000');
  const hasComma = ambiguous.has(',') || ambiguous.has(',000');
  if (hasPoint === hasComma) return hasPoint ? undefined : DECIMAL_POINT;
  if (!setting.isInteger) return hasPoint && !setting.fileHasDecimalCommas ? DECIMAL_POINT : undefined;
  if (setting.delimiter !== ';' && !setting.fileHasDecimalCommas) return DECIMAL_POINT;
  if (ambiguous.has('.')) return DECIMAL_COMMA;
  return ambiguous.has(',') && !setting.fileHasDecimalCommas ? DECIMAL_POINT : undefined;
}
