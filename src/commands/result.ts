/** A statement that is ready to run, and what it gives back. */
import type { Context } from '../planner/context.js';
import type { Field } from '../types/sql-type.js';
import type { Row } from '../types/value.js';

export interface Command {
  readonly writes: boolean;
  /** Set if the command cannot run inside a transaction block, to the name that the error message gives it. */
  readonly standalone?: string;
  run(context: Context): Result;
}

export interface Result {
  /** The status line's word or words: `SELECT`, `INSERT`, `CREATE TABLE`. */
  readonly command: string;
  /** Rows changed or copied, for the commands that count them. */
  readonly rowCount?: number;
  /** Set when the statement returns rows. */
  readonly rows?: RowStream;
}

/** Rows that are computed as they are read. Read `batches` once, to its end or until leaving the loop. */
export interface RowStream {
  readonly fields: readonly Field[];
  readonly batches: Iterable<Row[]>;
}
