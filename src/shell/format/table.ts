/**
 * The `table` format. Rows are held back a block at a time to measure them, so memory stays bounded; a column grows
 * when a later block needs it to. On a terminal the table is cut to fit. Anywhere else nothing is cut.
 */
import type { Output } from '../io/output.js';
import { wrapToWidth } from '../text/display-text.js';
import { type Cell, cellWidth, type Column, headingWidth } from './cells.js';
import type { CellWriter } from './formats.js';
import { fitWidths, RULES, TableLayout } from './table-layout.js';

const BLOCK_ROWS = 5000;
const BLOCK_CHARACTERS = 4 * 1024 * 1024;

/** Other rows are not padded to match a longer value than this, or one huge value would multiply the output. */
const WIDEST_PADDING = 300;

const PLAN_COLUMN = 'QUERY PLAN';
const NARROWEST_WRAP = 10;
const BORDERS_WIDTH = '│  │'.length;

/** Breaks at spaces where it can, and indents what follows further than the first line. */
function wrapIndented(text: string, width: number): string[] {
  const indent = ' '.repeat(Math.min(text.length - text.trimStart().length + 4, Math.floor(width / 2)));
  const lines: string[] = [];
  for (let rest = text; ;) {
    const [fitting] = wrapToWidth(rest, width);
    if (fitting === rest) return [...lines, rest];
    const space = fitting.lastIndexOf(' ');
    const end = space > indent.length ? space : fitting.length;
    lines.push(rest.slice(0, end));
    rest = indent + rest.slice(end).trimStart();
  }
}

export class TableWriter implements CellWriter {
  private readonly natural: number[];
  private block: Cell[][] = [];
  private blockCharacters = 0;
  private started = false;
  private shownColumns = 0;
  private hasCut = false;

  constructor(
    private readonly columns: readonly Column[],
    private readonly output: Output,
    private readonly header: boolean,
    private readonly maxRowLines?: number,
  ) {
    this.natural = columns.map((column) => (header ? headingWidth(column) : 1));
  }

  write(cells: Cell[]): void {
    const width = this.output.terminal?.columns;
    const isPlan = cells.length === 1 && this.columns[0].name === PLAN_COLUMN;
    if (!width || !isPlan || this.maxRowLines) return this.add(cells);
    // The figures of a plan stand at the ends of its lines, so those are wrapped and not cut.
    for (const line of wrapIndented(cells[0] ?? '', Math.max(width - BORDERS_WIDTH, NARROWEST_WRAP))) this.add([line]);
  }

  private add(cells: Cell[]): void {
    this.block.push(cells);
    for (let index = 0; index < cells.length; index++) {
      this.natural[index] = Math.max(this.natural[index], cellWidth(cells[index]));
      this.blockCharacters += (cells[index]?.length ?? 0) + 1;
    }
    if (this.block.length >= BLOCK_ROWS || this.blockCharacters >= BLOCK_CHARACTERS) this.writeBlock();
  }

  finish(): string | undefined {
    this.output.write(this.writeBlock().rule(RULES.bottom));
    const { length } = this.columns;
    if (this.shownColumns < length) return `${this.shownColumns} of ${length} columns shown, \\x shows all`;
    return this.hasCut ? 'cut to fit, \\x shows all' : undefined;
  }

  private writeBlock(): TableLayout {
    const { columns, output } = this;
    const available = output.terminal?.columns;
    const widths = available
      ? fitWidths(columns, this.natural, available)
      : this.natural.map((width) => Math.min(width, WIDEST_PADDING));
    const layout = new TableLayout(columns, widths, output.palette, available !== undefined);
    if (!this.started) output.write(layout.rule(RULES.top) + (this.header ? layout.heading() : ''));
    for (const cells of this.block) output.write(layout.row(cells, this.maxRowLines));
    this.block = [];
    this.blockCharacters = 0;
    this.shownColumns = widths.length;
    this.hasCut ||= available !== undefined && widths.some((width, index) => width < this.natural[index]);
    this.started = true;
    return layout;
  }
}
