/**
 * A session's transaction. Without BEGIN, each statement is one. BEGIN itself takes nothing: the first statement takes
 * the snapshot, and the first write the writer's lock, so a transaction that starts by writing is never stale.
 */
import type { Result } from '../commands/result.js';
import type { Name, Statement, TransactionControl } from '../parser/ast/ast.js';
import type { Storage } from '../storage/storage.js';
import { sqlError } from '../types/error.js';
import { namesOf } from '../types/named.js';
import { didYouMean, sameName } from '../types/names.js';

type Savepoint = ReturnType<Storage['savepoint']>;

const MICROSECONDS_PER_MILLISECOND = 1000;

const CONTROL_KINDS = new Set(['begin', 'commit', 'rollback', 'savepoint', 'rollbackTo', 'release']);

export function isTransactionControl(statement: Statement): statement is TransactionControl {
  return CONTROL_KINDS.has(statement.kind);
}

export class Transaction {
  /** Whether the session is in a transaction block: after BEGIN, and before COMMIT or ROLLBACK. */
  isExplicit = false;
  private state: 'idle' | 'reading' | 'writing' = 'idle';
  private readOnly = false;
  private startedAt: number | undefined;
  /** The open savepoints, oldest first. `mark` is storage's own savepoint, which exists only from the first write on. */
  private savepoints: { readonly name: string; mark?: Savepoint }[] = [];
  /** In a transaction block, a statement that writes has a savepoint of its own, so that its failure undoes only it. */
  private statementMark: Savepoint | undefined;

  constructor(private readonly storage: Storage) {}

  get isWriting(): boolean {
    return this.state === 'writing';
  }

  get mayWrite(): boolean {
    return !this.readOnly && !this.storage.readOnly;
  }

  now(): number {
    return (this.startedAt ??= Date.now() * MICROSECONDS_PER_MILLISECOND);
  }

  /** Starts a statement, which `finishStatement` or `undoStatement` has to end. */
  startStatement(writes: boolean): void {
    const { storage } = this;
    if (!writes) {
      if (this.state !== 'idle') return;
      storage.begin();
      this.state = 'reading';
      return;
    }
    if (this.state !== 'writing') {
      if (this.readOnly) throw sqlError('readOnlyTransaction', 'cannot write in a read-only transaction');
      storage.beginWrite();
      this.state = 'writing';
      for (const savepoint of this.savepoints) savepoint.mark = storage.savepoint();
    }
    if (this.isExplicit) this.statementMark = storage.savepoint();
  }

  finishStatement(): void {
    if (!this.isExplicit) return this.end(true);
    if (this.statementMark !== undefined) this.storage.release(this.statementMark);
    this.statementMark = undefined;
  }

  undoStatement(): void {
    if (!this.isExplicit) return this.end(false);
    if (this.statementMark !== undefined) this.storage.rollbackTo(this.statementMark);
    this.finishStatement();
  }

  /** Runs `action` within the current statement. If it throws, what it changed is undone, and the statement goes on. */
  subtransaction<Outcome>(action: () => Outcome): Outcome {
    if (!this.isWriting) return action();
    const { storage } = this;
    const mark = storage.savepoint();
    let outcome: Outcome;
    try {
      outcome = action();
    } catch (error) {
      storage.rollbackTo(mark);
      storage.release(mark);
      throw error;
    }
    storage.release(mark);
    return outcome;
  }

  /** Commits or rolls back. The transaction is over even if the commit fails. */
  end(commit: boolean): void {
    const { state } = this;
    this.state = 'idle';
    this.isExplicit = this.readOnly = false;
    this.startedAt = this.statementMark = undefined;
    if (this.savepoints.length > 0) this.savepoints = [];
    if (state === 'idle') return;
    if (commit) this.storage.commit();
    else this.storage.rollback();
  }

  private positionOf({ text, start }: Name): number {
    const position = this.savepoints.findLastIndex(({ name }) => sameName(name, text));
    if (position >= 0) return position;
    const hint = didYouMean(text, namesOf(this.savepoints));
    throw sqlError('invalidSavepoint', `savepoint "${text}" does not exist`, { at: start, hint });
  }

  control(statement: TransactionControl, notice: (message: string) => void): Result {
    const { storage, savepoints } = this;
    switch (statement.kind) {
      case 'begin':
        if (this.isExplicit) notice('there is already a transaction in progress');
        else this.readOnly = statement.readOnly;
        this.isExplicit = true;
        this.now();
        return { command: 'BEGIN' };
      case 'commit':
      case 'rollback':
        if (!this.isExplicit) notice('there is no transaction in progress');
        this.end(statement.kind === 'commit');
        return { command: statement.kind.toUpperCase() };
    }
    const command = { savepoint: 'SAVEPOINT', rollbackTo: 'ROLLBACK', release: 'RELEASE' }[statement.kind];
    if (!this.isExplicit) {
      const written = statement.kind === 'rollbackTo' ? 'ROLLBACK TO' : command;
      throw sqlError('noActiveTransaction', `${written} can only be used in transaction blocks`, {
        at: statement.start,
        hint: 'start one with BEGIN',
      });
    }
    if (statement.kind === 'savepoint') {
      savepoints.push({ name: statement.name.text, mark: this.isWriting ? storage.savepoint() : undefined });
      return { command };
    }
    const position = this.positionOf(statement.name);
    const { mark } = savepoints[position];
    const isRollback = statement.kind === 'rollbackTo';
    if (mark !== undefined && isRollback) storage.rollbackTo(mark);
    else if (mark !== undefined) storage.release(mark);
    savepoints.length = position + Number(isRollback);
    return { command };
  }
}
