import type { Table, TupleCursor } from '../../storage/table/table.js';
import { SLOTS_PER_TID_PAGE } from '../../types/value.js';
import type { Context } from '../context.js';

/** Rows between two looks at whether the statement was cancelled. */
const STEPS_PER_TICK = 4096;
/** A scan of fewer pages is over before anyone wants to see its progress. */
const LONG_SCAN_PAGES = 1024;

/** The state of one execution of compiled code. Every generated function takes it as its first argument. */
export class Run {
  /** What is computed at most once: uncorrelated subqueries, WITH queries, reused hash tables. */
  readonly cache: unknown[] = [];
  steps = 0;

  constructor(
    readonly context: Context,
    /** The statement's parameters, and what is derived from them alone. */
    readonly given: readonly unknown[],
  ) {}

  step(): void {
    if (++this.steps < STEPS_PER_TICK) return;
    this.steps = 0;
    this.context.tick();
  }

  /** `rows` is how many the scan has read so far. */
  scanned(table: Table, cursor: TupleCursor, rows: number): void {
    if ((this.steps += cursor.count) < STEPS_PER_TICK) return;
    this.steps = 0;
    const { pageCount } = table;
    const fraction = cursor.tid(0) / SLOTS_PER_TID_PAGE / pageCount;
    this.context.tick(
      pageCount < LONG_SCAN_PAGES ? undefined : { task: `scan ${table.definition.name}`, rows, fraction },
    );
  }
}
