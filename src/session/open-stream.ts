import { RowBuffer } from '../executor/runtime/row-buffer.js';
import type { Row } from '../types/value.js';
import type { StatementContext } from './statement-context.js';

/**
 * The rows of a statement that has returned to its caller and is still being read. Until they run out it holds a
 * snapshot, and perhaps pins. If the session is needed for another statement first, the rest is computed and set aside,
 * so a loop over a query may change the tables that it reads.
 */
export class OpenStream implements IterableIterator<Row[]> {
  private batches: Iterator<Row[]>;
  private first?: IteratorResult<Row[]>;
  /** What went wrong while the rest was set aside. It is thrown when the reader gets that far. */
  private failure?: { readonly error: unknown };

  /** `release` ends the statement, if that is still to do. `explain` turns whatever was thrown into what to throw. */
  constructor(
    batches: Iterable<Row[]>,
    private readonly context: StatementContext,
    private release: (() => void) | undefined,
    private readonly explain: (error: unknown) => unknown,
  ) {
    this.batches = batches[Symbol.iterator]();
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** Computes the first batch now, so that a query that fails at once does so before anyone has printed its header. */
  start(): this {
    this.first = this.next();
    return this;
  }

  next(): IteratorResult<Row[]> {
    this.context.resume();
    const { first } = this;
    this.first = undefined;
    if (first) return first;
    try {
      const step = this.batches.next();
      if (step.done && this.failure) throw this.failure.error;
      if (step.done) this.return();
      return step;
    } catch (error) {
      this.return();
      throw this.explain(error);
    }
  }

  return(): IteratorResult<Row[]> {
    this.failure = this.first = undefined;
    try {
      this.batches.return?.();
    } finally {
      this.batches = [].values();
      this.context.close();
      this.endStatement();
    }
    return { done: true, value: undefined };
  }

  private endStatement(): void {
    const { release } = this;
    this.release = undefined;
    release?.();
  }

  /** Computes the remaining rows into a buffer and ends the statement, so that the session can run another. */
  setAside(): void {
    if (!this.release) return;
    this.context.resume();
    const rest = new RowBuffer(this.context);
    try {
      rest.addAll({ [Symbol.iterator]: () => this.batches });
    } catch (error) {
      this.failure = { error };
    }
    this.batches = rest.batches()[Symbol.iterator]();
    this.endStatement();
  }

  /** Ends the statement now. A reader that comes back for more gets `error`. */
  abort(error: unknown): void {
    if (!this.release) return;
    this.return();
    this.failure = { error };
  }
}
