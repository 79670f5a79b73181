/** One connection to a data directory: its current database, settings and transaction. The shell and the library both run on it. */
import type { Command, Result } from '../commands/result.js';
import { RowBuffer } from '../executor/runtime/row-buffer.js';
import type { Do, SetSetting, Use } from '../parser/ast/ast.js';
import { nameForeignDialect } from '../parser/foreign-dialects.js';
import type { Context, Host } from '../planner/context.js';
import { Storage } from '../storage/storage.js';
import { RookError, sqlError } from '../types/error.js';
import { fromJavaScript } from '../types/javascript.js';
import { didYouMean, sameName } from '../types/names.js';
import type { Field, SqlType } from '../types/sql-type.js';
import type { Row, Value } from '../types/value.js';
import { blockCommand } from './block-command.js';
import { clientEncodingOf } from './client-encoding.js';
import { commandFor } from './dispatch.js';
import { OpenStream } from './open-stream.js';
import type { Prepared } from './prepared.js';
import { Settings } from './settings.js';
import { type Invocation, relocate, StatementCache } from './statement-cache.js';
import { NeedsWriteLock, StatementContext, tick } from './statement-context.js';
import { isTransactionControl, Transaction } from './transaction.js';

const DEFAULT_DATABASE = 'main';

export interface SessionOptions {
  readonly database?: string;
  readonly readOnly?: boolean;
  /** Bytes, or a size such as `'64MB'`. */
  readonly bufferPoolSize?: number | string;
  readonly fileSystem?: Storage['fileSystem'];
  readonly host?: Host;
}

/** A result with its rows read. */
export interface CollectedResult {
  readonly fields: readonly Field[];
  readonly rows: Row[];
  readonly rowCount: number;
}

function collected({ rows: stream, rowCount }: Result, most: number): CollectedResult {
  let rows: Row[] = [];
  for (const batch of stream?.batches ?? []) {
    if (rows.length === 0) rows = batch;
    else for (const row of batch) rows.push(row);
    if (rows.length >= most) break;
  }
  return { fields: stream?.fields ?? [], rows, rowCount: rowCount ?? rows.length };
}

/** The error as the user should see it: V8's limits become SQL errors, and a position points into the user's own text. */
function userError(error: unknown, invocation?: Invocation, sql = invocation?.prepared.sql): unknown {
  if (error instanceof RangeError) {
    if (/call stack/i.test(error.message))
      return sqlError('statementTooComplex', 'the statement is too complex', { hint: 'split it into simpler parts' });
    if (/invalid (string|array|typed array) length|maximum size|allocation failed/i.test(error.message)) {
      return sqlError('outOfMemory', `the statement needs more memory than there is for it (${error.message})`);
    }
  }
  if (error instanceof RookError && error.position !== undefined && invocation?.sql !== undefined)
    error.position = relocate(invocation, error.position - 1) + 1;
  if (error instanceof RookError && sql !== undefined) nameForeignDialect(error, sql);
  return error;
}

export class Session {
  database = DEFAULT_DATABASE;
  private readonly settings: Settings;
  private readonly transaction: Transaction;
  private readonly statements = new StatementCache();
  private stream: OpenStream | undefined;
  private closed = false;
  private readonly notice = (message: string) => this.host.notice?.(message);

  private constructor(
    private readonly storage: Storage,
    public host: Host,
  ) {
    this.settings = new Settings(storage);
    this.transaction = new Transaction(storage);
    storage.onWarning = this.notice;
    storage.onWork = (progress) => tick(this.host, progress);
  }

  static open(
    directory: string,
    { database, readOnly, bufferPoolSize, fileSystem, host = {} }: SessionOptions = {},
  ): Session {
    const session = new Session(Storage.open(directory, { readOnly, fileSystem, onWarning: host.notice }), host);
    try {
      if (bufferPoolSize !== undefined) session.settings.setByName('buffer_pool_size', String(bufferPoolSize));
      if (database !== undefined) session.use({ text: database });
    } catch (error) {
      session.close();
      throw error;
    }
    return session;
  }

  get inTransaction(): boolean {
    return this.transaction.isExplicit;
  }

  get counters(): Storage['counters'] {
    return this.storage.counters;
  }

  /** Parses one statement, to run it any number of times. */
  prepare(sql: string): Prepared {
    this.checkOpen();
    this.storage.requireRunning();
    try {
      return this.statements.byText(sql);
    } catch (error) {
      throw userError(error, undefined, sql);
    }
  }

  /** Runs one statement. One that returns rows has ended only when they have been read, or the loop over them left. */
  execute(statement: string | Prepared, parameters: readonly unknown[] = []): Result {
    return this.run(this.invocationOf(statement, parameters));
  }

  /** Runs one statement and reads its rows, or at least the first `most`. */
  collect(statement: string | Prepared, parameters: readonly unknown[], most = Infinity): CollectedResult {
    const invocation = this.invocationOf(statement, parameters);
    const { prepared } = invocation;
    const { statement: parsed } = prepared;
    if (parsed.kind !== 'query' || !prepared.isCompiled || prepared.writes || this.transaction.isExplicit)
      return collected(this.run(invocation), most);
    // An optimistic read: nobody sees a row until all are read, so the query runs without a lock, and again if it must.
    this.readyForStatement();
    const context = this.contextFor(invocation, false);
    try {
      return this.storage.readOptimistically(() => collected(prepared.run(parsed, context), most));
    } catch (error) {
      if (error instanceof NeedsWriteLock) return collected(this.run(invocation), most);
      throw userError(error, invocation);
    } finally {
      context.close();
      this.transaction.end(false);
    }
  }

  /** Runs `action` on one snapshot. */
  read<T>(action: (context: Context) => T): T {
    this.readyForStatement();
    const context = this.contextFor({ prepared: { sql: '' }, parameters: [], parameterTypes: [] }, false);
    this.transaction.startStatement(false);
    try {
      return action(context);
    } finally {
      context.close();
      this.transaction.finishStatement();
    }
  }

  /** Rolls back an open transaction. Closing twice is harmless. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    try {
      this.stream?.abort(sqlError('objectNotInPrerequisiteState', 'the database was closed before the rows were read'));
      this.transaction.end(false);
    } finally {
      this.storage.close();
    }
  }

  private checkOpen(): void {
    if (this.closed) throw sqlError('objectNotInPrerequisiteState', 'the database is closed');
  }

  /** A session runs one statement at a time, so the unread rows of the last one are set aside. */
  private readyForStatement(): void {
    this.checkOpen();
    this.stream?.setAside();
    this.stream = undefined;
  }

  private invocationOf(statement: string | Prepared, inputs: readonly unknown[]): Invocation {
    if (typeof statement === 'string' && inputs.length === 0) {
      try {
        return this.statements.byShape(statement);
      } catch (error) {
        throw userError(error, undefined, statement);
      }
    }
    const prepared = typeof statement === 'string' ? this.prepare(statement) : statement;
    prepared.checkParameterCount(inputs.length);
    const parameters: Value[] = [];
    const parameterTypes: SqlType[] = [];
    for (const input of inputs) {
      const { value, type } = fromJavaScript(input);
      parameters.push(value);
      parameterTypes.push(type);
    }
    return { prepared, parameters, parameterTypes };
  }

  private contextFor(
    { prepared, parameters, parameterTypes }: Omit<Invocation, 'prepared'> & { prepared: { sql: string } },
    writes: boolean,
  ): StatementContext {
    const { storage, database, host, settings, transaction } = this;
    return new StatementContext(
      storage,
      database,
      host,
      settings,
      transaction,
      prepared.sql,
      parameters,
      parameterTypes,
      writes,
    );
  }

  private use({ text, start }: Partial<Use['database']> & { text: string }): Result {
    this.database = this.read(({ storage: { catalog } }) => {
      const found = catalog.findDatabase(text) ?? (sameName(text, DEFAULT_DATABASE) ? DEFAULT_DATABASE : undefined);
      if (found !== undefined) return found;
      const hint =
        didYouMean(text, catalog.databaseNames()) ?? 'SHOW DATABASES lists them, and CREATE DATABASE makes one';
      throw sqlError('undefinedDatabase', `database "${text}" does not exist`, { at: start, hint });
    });
    return { command: 'USE' };
  }

  private run(invocation: Invocation): Result {
    this.readyForStatement();
    const { prepared } = invocation;
    const { statement } = prepared;
    // Storage that has failed refuses statements. A query outside a transaction block is checked when it begins its
    // own transaction, and a statement that ends a transaction is always let through.
    const isCheckedLater = statement.kind === 'query' && !this.inTransaction;
    const endsTransaction =
      statement.kind === 'rollback' || (statement.kind === 'commit' && this.transaction.isWriting);
    if (!isCheckedLater && !endsTransaction) this.storage.requireUsable();
    if (isTransactionControl(statement)) return this.transaction.control(statement, this.notice);
    switch (statement.kind) {
      case 'use':
        return this.use(statement.database);
      case 'set':
        try {
          return this.set(statement);
        } catch (error) {
          throw userError(error, invocation);
        }
      case 'showSetting':
        return this.settings.show(statement);
      case 'do':
        return this.runBlock(statement, invocation);
      default: {
        const command = commandFor(statement, prepared, this.inTransaction);
        return command.standalone
          ? this.runAlone(command, invocation)
          : this.runInTransaction(command, invocation, command.writes || prepared.writes);
      }
    }
  }

  /** There is no telling what a block will run, so it takes the writer's lock wherever writing is allowed. */
  private runBlock(statement: Do, invocation: Invocation): Result {
    const { transaction } = this;
    const command = blockCommand(statement, {
      transaction,
      contextFor: (inner) => this.contextFor(inner, transaction.isWriting),
      set: (inner) => this.set(inner),
      show: (inner) => this.settings.show(inner),
    });
    return this.runInTransaction(command, invocation, transaction.mayWrite);
  }

  private set(statement: SetSetting): Result {
    // A statement reaches the session as text, so its encoding matters only to whoever reads it from a script.
    return clientEncodingOf(statement) ? { command: 'SET' } : this.settings.set(statement, this.notice);
  }

  private runAlone(command: Command, invocation: Invocation): Result {
    if (this.transaction.isExplicit) {
      throw sqlError('activeTransaction', `${command.standalone} cannot run inside a transaction block`, {
        hint: 'COMMIT or ROLLBACK first',
      });
    }
    const context = this.contextFor(invocation, command.writes);
    try {
      return command.run(context);
    } finally {
      context.close();
    }
  }

  private lockWithoutWaiting(): void {
    const [[lockTimeout]] = this.collect('SHOW lock_timeout', []).rows;
    this.storage.configure({ lockTimeout: 0 });
    try {
      this.transaction.startStatement(true);
    } finally {
      this.settings.setByName('lock_timeout', lockTimeout as string);
    }
  }

  private runInTransaction(command: Command, invocation: Invocation, writes: boolean): Result {
    const { transaction } = this;
    const context = this.contextFor(invocation, writes);
    let result: Result;
    const { statement } = invocation.prepared;
    if (writes && 'locking' in statement && statement.locking === 'nowait') this.lockWithoutWaiting();
    else transaction.startStatement(writes);
    try {
      result = command.run(context);
      // A statement that writes is whole and committed before anyone sees a row of it.
      if (writes && result.rows)
        result = {
          ...result,
          rows: { ...result.rows, batches: new RowBuffer(context).addAll(result.rows.batches).batches() },
        };
      if (writes || !result.rows) transaction.finishStatement();
    } catch (error) {
      context.close();
      transaction.undoStatement();
      if (!(error instanceof NeedsWriteLock)) throw userError(error, invocation);
      invocation.prepared.writes = true;
      return this.runInTransaction(command, invocation, true);
    }
    if (!result.rows) {
      context.close();
      return result;
    }
    const release = writes ? undefined : () => transaction.finishStatement();
    this.stream = new OpenStream(result.rows.batches, context, release, (error) => userError(error, invocation));
    return { ...result, rows: { fields: result.rows.fields, batches: this.stream.start() } };
  }
}
