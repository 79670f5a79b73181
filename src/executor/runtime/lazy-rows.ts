import type { Row } from '../../types/value.js';
import { RowBuffer } from './row-buffer.js';
import type { Run } from './run.js';

/** The rows of a query that may never end. They are computed only as far as some reader has come, and kept for the others. */
export class LazyRows {
  private readonly rows: RowBuffer;

  constructor(
    run: Run,
    private readonly source: Generator<Row, void>,
  ) {
    this.rows = new RowBuffer(run.context);
    run.closeAtEnd(source);
  }

  /** The row with this number, or undefined past the last row. Each reader asks for the rows in order. */
  at(number: number): Row | undefined {
    if (number < this.rows.count) return this.rows.at(number);
    const step = this.source.next();
    if (step.done) return undefined;
    this.rows.add(step.value);
    return step.value;
  }
}
