/** The library's objects: a thin layer over a session, which checks arguments and converts values. */
import { splitStatements } from '../parser/splitter.js';
import { Session } from '../session/session.js';
import { RookError, sqlError } from '../types/error.js';
import { typeToSql } from '../types/type-names.js';
import type { Row as EngineRow } from '../types/value.js';
import type { Database, OpenOptions, Parameter, QueryResult, Statement } from './api.js';
import { Notices } from './notices.js';
import { arrayShape, convertToText, objectShape, shapeInPlace } from './row-shapes.js';

const SAVEPOINT = '"library transaction"';

/** Runs a call into the engine, and then delivers its notices. */
type Reporting = <T>(call: () => T) => T;

interface QueryOptions {
  readonly rowMode?: string;
  readonly valueMode?: string;
}

function checkArgument(holds: boolean, message: string): void {
  if (!holds) throw sqlError('invalidParameterValue', message);
}

function checkSql(sql: string): string {
  checkArgument(typeof sql === 'string', 'the SQL must be a string');
  return sql;
}

/** Runs a statement to its end, and keeps none of its rows. */
function runForEffect(session: Session, ...statement: Parameters<Session['execute']>): number {
  const { rows, rowCount } = session.execute(...statement);
  let returned = 0;
  for (const batch of rows?.batches ?? []) returned += batch.length;
  return rowCount ?? returned;
}

function iterate<Row>(
  session: Session,
  reporting: Reporting,
  ...statement: Parameters<Session['execute']>
): IterableIterator<Row> {
  let source: Iterator<EngineRow[]> = [].values();
  /** Nobody reads on after an error, so the statement must not keep its snapshot. */
  const step: Reporting = (call) => {
    try {
      return reporting(call);
    } catch (error) {
      source.return?.();
      throw error;
    }
  };
  const shape = step(() => {
    const { fields = [], batches = [] } = session.execute(...statement).rows ?? {};
    source = batches[Symbol.iterator]();
    return objectShape(fields);
  });
  const batches = { next: () => step(() => source.next()) };
  const rows = (function* () {
    try {
      for (const batch of { [Symbol.iterator]: () => batches }) for (const row of batch) yield shape(row) as Row;
    } finally {
      source.return?.();
    }
  })();
  // A generator that is closed before its first row never runs, so it would not close the rows that it reads.
  const leave = rows.return.bind(rows);
  rows.return = (value) => {
    source.return?.();
    return leave(value);
  };
  return rows;
}

function prepare<Row>(session: Session, reporting: Reporting, sql: string): Statement<Row> {
  const prepared = session.prepare(checkSql(sql));
  return {
    run: (...parameters) => ({ rowCount: reporting(() => runForEffect(session, prepared, parameters)) }),
    get(...parameters) {
      const { rows, fields } = reporting(() => session.collect(prepared, parameters, 1));
      return rows.length === 0 ? undefined : (objectShape(fields)(rows[0]) as Row);
    },
    all(...parameters) {
      const { rows, fields } = reporting(() => session.collect(prepared, parameters));
      return shapeInPlace(rows, objectShape(fields)) as Row[];
    },
    iterate: (...parameters) => iterate(session, reporting, prepared, parameters),
  };
}

function exec(session: Session, reporting: Reporting, sql: string): void {
  for (const { text, start } of splitStatements(checkSql(sql))) {
    reporting(() => {
      try {
        runForEffect(session, text);
      } catch (error) {
        if (error instanceof RookError && error.position !== undefined) error.position += start;
        throw error;
      }
    });
  }
}

function query<Row>(
  session: Session,
  sql: string,
  parameters: readonly Parameter[] = [],
  options: QueryOptions = {},
): QueryResult<Row> {
  const { rowMode = 'object', valueMode } = options;
  checkArgument(Array.isArray(parameters), 'the parameters must be an array');
  checkArgument(rowMode === 'object' || rowMode === 'array', "rowMode must be 'object' or 'array'");
  checkArgument(valueMode === undefined || valueMode === 'text', "valueMode must be 'text', or left out");
  const { rows, fields, rowCount } = session.collect(checkSql(sql), parameters);
  const held = valueMode === 'text' ? convertToText(rows, fields) : fields;
  return {
    rows:
      rows.length === 0
        ? []
        : (shapeInPlace(rows, rowMode === 'array' ? arrayShape(held) : objectShape(held)) as Row[]),
    fields: fields.map(({ name, type }) => ({ name, type: typeToSql(type) })),
    rowCount,
  };
}

/** `instanceof` would miss a library's own promises, and those of another realm, such as jest gives each test file. */
function isThenable(value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

function transaction<T>(session: Session, work: () => T): T {
  checkArgument(typeof work === 'function', 'transaction takes a function');
  const synchronous = 'the function of a transaction must not be async: it would commit before its work was done';
  checkArgument(work.constructor.name !== 'AsyncFunction', synchronous);
  const [begin, commit, ...rollback] = session.inTransaction
    ? [`SAVEPOINT ${SAVEPOINT}`, `RELEASE ${SAVEPOINT}`, `ROLLBACK TO ${SAVEPOINT}`, `RELEASE ${SAVEPOINT}`]
    : ['BEGIN', 'COMMIT', 'ROLLBACK'];
  session.execute(begin);
  let result: T;
  try {
    result = work();
    checkArgument(!isThenable(result), synchronous);
  } catch (error) {
    if (session.inTransaction) for (const statement of rollback) session.execute(statement);
    throw error;
  }
  session.execute(commit);
  return result;
}

/** If `onNotice` throws at what opening found, the caller gets no handle to close, so it is closed here. */
function openSession(reporting: Reporting, ...where: Parameters<typeof Session.open>): Session {
  let session: Session | undefined;
  try {
    return reporting(() => (session = Session.open(...where)));
  } catch (error) {
    session?.close();
    throw error;
  }
}

/**
 * Opens a data directory, and creates it if there is none. Any number of processes may have one open.
 *
 * @example
 * const db = open('./database');
 * db.query('SELECT 1 + 1 AS two').rows; // [{ two: 2 }]
 * db.close();
 */
export function open(directory: string, options: OpenOptions = {}): Database {
  checkArgument(typeof directory === 'string' && directory !== '', 'open takes the path of a data directory');
  const { database, readOnly, bufferPoolSize, onNotice, ...unknown } = options;
  checkArgument(Object.keys(unknown).length === 0, `open has no option "${Object.keys(unknown)[0]}"`);
  checkArgument(onNotice === undefined || typeof onNotice === 'function', 'onNotice must be a function');
  const notices = onNotice && new Notices(onNotice);
  const reporting: Reporting = notices ? (call) => notices.after(call) : (call) => call();
  const session = openSession(reporting, directory, {
    database,
    readOnly,
    bufferPoolSize,
    host: { notice: notices?.add },
  });
  return {
    exec: (sql) => exec(session, reporting, sql),
    query: <Row>(sql: string, parameters?: readonly Parameter[], mode?: QueryOptions) =>
      reporting(() => query<Row>(session, sql, parameters, mode)),
    prepare: (sql) => prepare(session, reporting, sql),
    transaction: (work) => reporting(() => transaction(session, work)),
    close: () => reporting(() => session.close()),
  };
}
