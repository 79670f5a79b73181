/**
 * A value in a result. NUMERIC, dates, times and intervals are strings, and a TIMESTAMPTZ is a Date. A BIGINT is a
 * `bigint` only beyond 2^53. JSON is parsed.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Date | Value[] | { [key: string]: Value };

/**
 * A value for `$1` or `?`. A string takes the type that its place needs, like a quoted literal. A Date is its time in UTC.
 * An array becomes an SQL array or JSON, as its place needs, and a plain object becomes JSON.
 */
export type Parameter = Value | readonly Parameter[] | { readonly [key: string]: unknown };

export interface OpenOptions {
  /** The database to start in, as with `USE`. The default is `main`. */
  database?: string;
  /** Writes nothing to the directory, which has to exist. */
  readOnly?: boolean;
  /** Memory for cached pages: bytes, or a size such as `'64MB'`. */
  bufferPoolSize?: number | string;
  /**
   * Gets each notice that the shell would show, such as a guess about a CSV file. It is called once the statement has
   * done its work, and may use the database. What it throws is thrown by the call that ran the statement.
   */
  onNotice?: (message: string) => void;
}

export interface Field {
  name: string;
  /** As it would be declared: `INT`, `VARCHAR(20)`. */
  type: string;
}

export interface QueryResult<Row = Record<string, Value>> {
  rows: Row[];
  fields: Field[];
  /** The rows returned, or for INSERT, UPDATE, DELETE and COPY the rows written. */
  rowCount: number;
}

/**
 * A statement that is parsed once. It keeps working when the schema changes.
 *
 * @example
 * const byId = db.prepare('SELECT name FROM users WHERE id = ?');
 * byId.get(1); // { name: 'Ada' }
 */
export interface Statement<Row = Record<string, Value>> {
  /** Runs it for its effect. */
  run(...parameters: Parameter[]): { rowCount: number };
  /** The first row, if there is one. */
  get(...parameters: Parameter[]): Row | undefined;
  all(...parameters: Parameter[]): Row[];
  /** Computes rows as they are asked for. Other statements may run meanwhile, and do not change what it gives. */
  iterate(...parameters: Parameter[]): IterableIterator<Row>;
}

/** An open data directory. Every call is synchronous, and throws a `RookError` when it fails. */
export interface Database {
  /**
   * Runs statements that are separated by semicolons, and stops at the first that fails.
   *
   * @example
   * db.exec('CREATE TABLE users (id INT PRIMARY KEY, name TEXT); CREATE INDEX ON users (name)');
   */
  exec(sql: string): void;
  /**
   * Runs one statement.
   *
   * @example
   * db.query('SELECT * FROM users WHERE id = $1', [1]).rows; // [{ id: 1, name: 'Ada' }]
   * db.query('SELECT 1, 2', [], { rowMode: 'array' }).rows; // [[1, 2]]
   * db.query('SELECT ARRAY[1, 2] AS a', [], { valueMode: 'text' }).rows; // [{ a: '{1,2}' }]
   */
  query<Row = Record<string, Value>>(
    sql: string,
    parameters?: readonly Parameter[],
    options?: { rowMode?: 'object'; valueMode?: 'text' },
  ): QueryResult<Row>;
  query<Row = Value[]>(
    sql: string,
    parameters: readonly Parameter[] | undefined,
    options: { rowMode: 'array'; valueMode?: 'text' },
  ): QueryResult<Row>;
  prepare<Row = Record<string, Value>>(sql: string): Statement<Row>;
  /**
   * Runs `work` in a transaction and returns its result. Commits, or rolls back if `work` throws. Inside another
   * transaction it is a savepoint. `work` must not be `async`.
   *
   * @example
   * db.transaction(() => {
   *   db.query('UPDATE accounts SET balance = balance - 10 WHERE id = 1');
   *   db.query('UPDATE accounts SET balance = balance + 10 WHERE id = 2');
   * });
   */
  transaction<T>(work: () => T): T;
  /** Rolls back an open transaction and releases the directory. Closing twice is harmless. */
  close(): void;
}
