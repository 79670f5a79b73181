/** A result that is fetched only as far as someone has looked, with the width of each column so far. */
import type { RowStream } from '../../session/index.js';
import type { Row } from '../../types/value.js';
import { type Cell, cellMaker, type Column, columnsOf, headingWidth, NULL_TEXT } from '../format/cells.js';
import { displayWidth } from '../text/display-text.js';
import { RowSpool } from './row-spool.js';

export class FetchedRows {
  readonly columns: Column[];
  readonly widths: number[];
  readonly rows = new RowSpool();
  isComplete = false;
  private readonly batches: Iterator<Row[]>;
  private readonly cellsOf: (row: Row) => Cell[];

  constructor({ fields, batches }: RowStream) {
    this.columns = columnsOf(fields);
    this.widths = this.columns.map(headingWidth);
    this.cellsOf = cellMaker(fields);
    this.batches = batches[Symbol.iterator]();
  }

  /** Fetches until there are `count` rows, or no more. */
  fetch(count: number): void {
    while (!this.isComplete && this.rows.length < count) {
      const batch = this.batches.next();
      if (batch.done) this.isComplete = true;
      else for (const row of batch.value) this.add(this.cellsOf(row));
    }
  }

  /** Ends the statement. */
  close(): void {
    this.rows.close();
    this.batches.return?.();
  }

  private add(cells: Cell[]): void {
    this.rows.add(cells);
    for (let index = 0; index < cells.length; index++) {
      this.widths[index] = Math.max(this.widths[index], displayWidth(cells[index] ?? NULL_TEXT));
    }
  }
}
