import type { Context } from '../../planner/context.js';

/** What EXPLAIN ANALYZE measures of one plan node, with the nodes below it. The clock stops while a row is passed up. */
export class NodeStatistics {
  loops = 0;
  rows = 0;
  milliseconds = 0;
  pagesHit = 0;
  pagesRead = 0;
  private running = false;

  /** Subtracting the counters at the start and adding them at the end leaves what was spent in between. */
  private tally(context: Context, sign: number): void {
    const { hits, misses } = context.storage.counters;
    this.milliseconds += sign * performance.now();
    this.pagesHit += sign * hits;
    this.pagesRead += sign * misses;
  }

  resume(context: Context): void {
    this.running = true;
    this.tally(context, -1);
  }

  pause(context: Context): void {
    if (this.running) this.tally(context, 1);
    this.running = false;
  }
}
