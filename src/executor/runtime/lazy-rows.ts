import type { Row } from '../../types/value.js';
import { PagedRows, ROWS_FOR_SCANS } from './paged-rows.js';
import type { Run } from './run.js';

/** The rows of a query that may never end. They are computed only as far as some reader has come, and kept for the others. */
export class LazyRows {
  private readonly rows: PagedRows;

  constructor(
    run: Run,
    private readonly source: Generator<Row, void>,
  ) {
    this.rows = new PagedRows(run.context, run.context.workMemory, ROWS_FOR_SCANS);
    run.closeAtEnd(source);
  }

  /** Undefined past the last row. Each reader asks for the rows in order. */
  at(number: number): Row | undefined {
    if (number < this.rows.length) return this.rows.at(number);
    const step = this.source.next();
    if (step.done) return undefined;
    this.rows.add(step.value);
    return step.value;
  }
}
