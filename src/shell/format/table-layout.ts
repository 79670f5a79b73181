/** Fits a table's columns into a width, and draws its rules and rows. */
import { cutToWidth, padToWidth } from '../text/display-text.js';
import type { Palette, Style } from '../text/palette.js';
import { type Cell, type Column, LINE_BREAK_MARK, linesOf, NULL_TEXT } from './cells.js';

/** A border and a space on either side of a cell's text. */
const CELL_OVERHEAD = 3;

/** Columns are hidden rather than cut to less than this. */
const NARROWEST_CUT = 8;

/** The width of the column of ellipses, which stands for the columns that are hidden. */
const ELLIPSIS_COLUMN_WIDTH = 1 + CELL_OVERHEAD;

export const RULES = { top: '┌┬┐', middle: '├┼┤', bottom: '└┴┘' } as const;

function totalWidth(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width + CELL_OVERHEAD, 1);
}

/** The widths of the leading columns that fit in `available`. The widest are cut first, and numbers are never cut. */
export function fitWidths(columns: readonly Column[], natural: readonly number[], available: number): number[] {
  const capped = (count: number, cap: number) =>
    natural.slice(0, count).map((width, index) => (columns[index].alignRight ? width : Math.min(width, cap)));
  const room = (count: number) => available - (count < natural.length ? ELLIPSIS_COLUMN_WIDTH : 0);
  const fits = (count: number, cap: number) => totalWidth(capped(count, cap)) <= room(count);

  let count = Math.min(natural.length, available);
  while (count > 1 && !fits(count, NARROWEST_CUT)) count--;
  if (count === 1) return [Math.max(Math.min(natural[0], room(1) - CELL_OVERHEAD - 1), 1)];
  let cap = NARROWEST_CUT;
  while (cap < available && fits(count, cap + 1)) cap++;
  return capped(count, cap);
}

export class TableLayout {
  private readonly border: string;
  private readonly separator: string;
  private readonly hidesColumns: boolean;

  /** `widths` may leave out the last columns. Unless `cuts`, a longer value pushes its row's borders aside. */
  constructor(
    private readonly columns: readonly Column[],
    private readonly widths: readonly number[],
    private readonly palette: Palette,
    private readonly cuts: boolean,
  ) {
    this.border = palette.faint('│');
    this.separator = ` ${this.border} `;
    this.hidesColumns = widths.length < columns.length;
  }

  rule([left, between, right]: string): string {
    const widths = this.hidesColumns ? [...this.widths, 1] : this.widths;
    return `${this.palette.faint(left + widths.map((width) => '─'.repeat(width + 2)).join(between) + right)}\n`;
  }

  heading(): string {
    const names = this.line((index) => this.fit(this.columns[index].name, index, this.palette.strong));
    const types = this.line((index) => this.fit(this.columns[index].type, index, this.palette.faint));
    return names + types + this.rule(RULES.middle);
  }

  /** A row's lines: more than one if a value has line breaks, but no more than `maxLines`. */
  row(cells: readonly Cell[], maxLines = Infinity): string {
    const { faint, plain } = this.palette;
    const styleOf = (index: number) => (cells[index] === null ? faint : plain);
    if (!cells.some((cell) => cell?.includes('\n'))) {
      return this.line((index) => this.fit(cells[index] ?? NULL_TEXT, index, styleOf(index)));
    }
    const stacks = cells.slice(0, this.widths.length).map(linesOf);
    const height = stacks.reduce((tallest, stack) => Math.max(tallest, stack.length), 1);
    let lines = '';
    for (let at = 0; at < Math.min(height, maxLines); at++) {
      const mark = (text: string) =>
        at === maxLines - 1 && text.endsWith(LINE_BREAK_MARK) ? `${text.slice(0, -1)}…` : text;
      lines += this.line((index) => this.fit(mark(stacks[index][at] ?? ''), index, styleOf(index)));
    }
    return lines;
  }

  private fit(text: string, index: number, style: Style): string {
    const width = this.widths[index];
    return style(padToWidth(this.cuts ? cutToWidth(text, width) : text, width, this.columns[index].alignRight));
  }

  private line(textOf: (index: number) => string): string {
    let line = `${this.border} `;
    for (let index = 0; index < this.widths.length; index++) line += (index > 0 ? this.separator : '') + textOf(index);
    if (this.hidesColumns) line += this.separator + this.palette.faint('…');
    return `${line} ${this.border}\n`;
  }
}
