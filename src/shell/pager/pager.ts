/** A window on a result, which scrolls both ways under a fixed heading. Nothing is cut that scrolling cannot reach. */
import { type Cell, LINE_BREAK_MARK, NULL_TEXT } from '../format/cells.js';
import { type View, VIEW_FOOTER_ROWS, type ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import type { TerminalSize } from '../io/output.js';
import { padToWidth, sliceColumns, withoutStyles } from '../text/display-text.js';
import type { Palette, Style } from '../text/palette.js';
import { formatCount } from '../text/quantities.js';
import type { FetchedRows } from './fetched-rows.js';

const HEADING_ROWS = 3;
const SEPARATOR = ' │ ';

/** A column on each side is kept for the marks that say there is more that way. */
const MARGINS = 2;

const ROWS_PER_SLICE_OF_WORK = 20_000;

export class Pager implements View {
  private top = 0;
  /** How far the rows are scrolled sideways, in terminal columns. */
  private left = 0;
  private isGoingToEnd = false;

  constructor(
    private readonly result: FetchedRows,
    private readonly palette: Palette,
  ) {}

  press({ name }: Key, size: TerminalSize): boolean {
    const height = this.bodyHeight(size);
    this.isGoingToEnd = name === 'end' || name === 'G';
    if (['q', 'escape', 'ctrl-c', 'ctrl-d'].includes(name)) return false;
    if (['down', 'j', 'enter', 'ctrl-n'].includes(name)) this.top++;
    else if (['up', 'k', 'ctrl-p'].includes(name)) this.top--;
    else if (['page-down', ' ', 'f', 'ctrl-f'].includes(name)) this.top += height;
    else if (['page-up', 'b', 'ctrl-b'].includes(name)) this.top -= height;
    else if (['home', 'g'].includes(name)) this.top = 0;
    else if (['right', 'l', 'tab'].includes(name)) this.scrollSideways(1, size);
    else if (['left', 'h', 'shift-tab'].includes(name)) this.scrollSideways(-1, size);
    else if (name === '0') this.left = 0;
    else if (name === '$') this.left = Infinity;
    this.clampToResult(size);
    return true;
  }

  work(): boolean {
    if (!this.isGoingToEnd) return false;
    this.result.fetch(this.result.rows.length + ROWS_PER_SLICE_OF_WORK);
    this.top = this.result.rows.length;
    this.isGoingToEnd = !this.result.isComplete;
    return true;
  }

  draw(size: TerminalSize): ViewPicture {
    this.clampToResult(size);
    const { columns, widths, rows, isComplete } = this.result;
    const { faint, strong, plain } = this.palette;
    const width = size.columns - MARGINS;
    const starts = this.columnStarts();
    const shown = columns.flatMap((_, index) =>
      starts[index] < this.left + width && starts[index] + widths[index] + SEPARATOR.length > this.left ? [index] : [],
    );
    const [before, after] = [this.left > 0 ? '‹' : ' ', this.left + width < this.totalWidth() ? '›' : ''];
    const clip = (text: string, start: number) =>
      sliceColumns(text, Math.max(this.left - start, 0), Math.max(this.left + width - start, 0));
    const line = (textOf: (index: number) => string, styleOf: (index: number) => Style) => {
      const parts = shown.map((index) => {
        const [start, columnWidth] = [starts[index], widths[index]];
        // A column may be far wider than the screen, so only the part in sight is padded.
        const inSight = Math.min(start + columnWidth, this.left + width) - Math.max(start, this.left);
        const text = columns[index].alignRight ? padToWidth(textOf(index), columnWidth, true) : textOf(index);
        const end = index < columns.length - 1 ? clip(SEPARATOR, start + columnWidth) : '';
        return styleOf(index)(padToWidth(clip(text, start), inSight)) + faint(end);
      });
      return faint(before) + parts.join('') + faint(after);
    };
    const rowLine = (cells: Cell[]) =>
      line(
        (index) => (cells[index] ?? NULL_TEXT).replaceAll('\n', LINE_BREAK_MARK),
        (index) => (cells[index] === null ? faint : plain),
      );

    const visible = rows.slice(this.top, this.bodyHeight(size));
    const lineIn = (style: Style, textOf: (index: number) => string) => line(textOf, () => style);
    const blankLine = withoutStyles(lineIn(plain, () => ''));
    const heading = [
      lineIn(strong, (index) => columns[index].name),
      lineIn(faint, (index) => columns[index].type),
      faint(blankLine.replaceAll(' ', '─').replaceAll('│', '┼')),
    ];
    const range = `${formatCount(Math.min(this.top + 1, rows.length))}-${formatCount(this.top + visible.length)}`;
    const rowStatus = `rows ${range} of ${formatCount(rows.length)}${isComplete ? '' : '+'}`;
    const columnStatus = ` · columns ${shown[0] + 1}-${shown[shown.length - 1] + 1} of ${columns.length}`;
    return {
      body: [...heading, ...visible.map(rowLine)],
      status: rowStatus + (this.totalWidth() > width ? columnStatus : '') + (this.isGoingToEnd ? ' · fetching' : ''),
      keys: '↑↓←→ scroll · space b page · g G first, last · q quit',
    };
  }

  private bodyHeight({ rows }: TerminalSize): number {
    return Math.max(rows - VIEW_FOOTER_ROWS - HEADING_ROWS, 1);
  }

  private columnStarts(): number[] {
    let end = 0;
    return this.result.widths.map((width) => (end += width + SEPARATOR.length) - width - SEPARATOR.length);
  }

  private totalWidth(): number {
    return this.result.widths.reduce((total, width) => total + width + SEPARATOR.length, -SEPARATOR.length);
  }

  /** Goes to the next column's edge, but never by more than half the screen. */
  private scrollSideways(direction: 1 | -1, size: TerminalSize): void {
    const step = Math.ceil(size.columns / 2);
    const starts = this.columnStarts();
    this.left =
      direction > 0
        ? Math.min(starts.find((start) => start > this.left) ?? Infinity, this.left + step)
        : Math.max(starts.findLast((start) => start < this.left) ?? 0, this.left - step);
  }

  /** Fetches the rows in sight, and pulls the window back over the result. */
  private clampToResult(size: TerminalSize): void {
    const height = this.bodyHeight(size);
    if (!this.isGoingToEnd) this.result.fetch(this.top + height + 1);
    this.top = Math.max(Math.min(this.top, this.result.rows.length - height), 0);
    this.left = Math.max(Math.min(this.left, this.totalWidth() - size.columns + MARGINS), 0);
  }
}
