/**
 * Tuples on their way into a table, in the slotted encoding whatever the table's layout. They are packed downward, as
 * a slotted page packs them, so a page takes a whole run of them with one copy.
 */
export interface TupleBatch {
  readonly bytes: Uint8Array;
  readonly count: number;
  /** Tuple `i` starts at `starts[i]` and ends where tuple `i - 1` starts. */
  readonly starts: Int32Array;
  /** Where the first tuple ends. */
  readonly end: number;
}
