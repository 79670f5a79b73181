import type { Context } from '../../planner/context.js';

/** Rows between two looks at whether the statement was cancelled. */
const STEPS_PER_TICK = 4096;

/** The state of one execution of compiled code. Every generated function takes it as its first argument. */
export class Run {
  /** What is computed at most once: uncorrelated subqueries, WITH queries, reused hash tables. */
  readonly cache: unknown[] = [];
  private steps = 0;
  private suspended?: Generator<unknown, void>[];

  constructor(
    readonly context: Context,
    /** The statement's parameters, and what is derived from them alone. */
    readonly derived: readonly unknown[],
  ) {}

  /** Has the generator closed when the run ends, since one that is left half-way may keep pages pinned. */
  closeAtEnd(generator: Generator<unknown, void>): void {
    (this.suspended ??= []).push(generator);
  }

  close(): void {
    for (const generator of this.suspended ?? []) generator.return();
  }

  /** Every loop calls this, for each row or for each page of rows, so that a long statement can be cancelled. */
  step(rows = 1): void {
    if ((this.steps += rows) < STEPS_PER_TICK) return;
    this.steps = 0;
    this.context.tick();
  }
}
