/**
 * Batches of live tuples, at most a page at a time. A tuple from an overflow chain comes reassembled, as a batch of
 * its own. A batch is good until the next call of `next` or the next change to the table; `bytes`, `view` and
 * `offsets` may be other objects after each `next`.
 */
export interface TupleCursor {
  /** Moves to the next batch, which is never empty. At the end it returns false, and has closed the cursor. */
  next(): boolean;
  readonly bytes: Buffer;
  /** A view of the same bytes, with the same offsets. */
  readonly view: DataView;
  readonly count: number;
  /** Where in `bytes` each tuple starts. */
  readonly offsets: Int32Array;
  tid(position: number): number;
  /** Releases the pin. Closing twice is harmless. */
  close(): void;
}
