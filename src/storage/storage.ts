/**
 * The storage manager: one open data directory. It knows pages, tuples and transactions, and no SQL.
 *
 * Everything happens inside a transaction, and every change needs `beginWrite`. A change that throws may be half done:
 * the caller rolls back to a savepoint.
 */
import { resolve } from 'node:path';
import { RookError, sqlError } from '../types/error.js';
import type { Integer } from '../types/value.js';
import { writeBackup } from './backup.js';
import type { PolicyName } from './buffer/buffer-pool.js';
import { CatalogJournal } from './catalog/catalog-journal.js';
import { Catalog } from './catalog/catalog.js';
import type { SequenceDefinition, TableDefinition, UserTypeDefinition, ViewDefinition } from './catalog/definitions.js';
import type { Counters } from './counters.js';
import { prepareDirectory } from './data-directory.js';
import { Disk, attempt } from './file/disk.js';
import type { FileSystem } from './file/file-system.js';
import { nodeFileSystem } from './file/node-file-system.js';
import { Paths } from './file/paths.js';
import type { TemporaryFile } from './file/temporary-file.js';
import type { Savepoint } from './log/undo-log.js';
import type { Monitor } from './monitor.js';
import { PageStore } from './pager/page-store.js';
import { onProcessExit, runLastAtExit, type ExitHandler } from './process-exit.js';
import { Schema, type AlterOptions } from './schema.js';
import type { HeapTable } from './table/heap-table.js';
import { DirectoryGuard } from './transaction/directory-guard.js';
import { Locks } from './transaction/locks.js';
import { Transactions } from './transaction/transactions.js';

export type { Savepoint };

export interface OpenOptions {
  readonly readOnly?: boolean;
  readonly mustExist?: boolean;
  /** The pool's capacity in bytes. */
  readonly bufferPoolSize?: number;
  readonly fileSystem?: FileSystem;
  /** As `Storage.onWarning`, for what opening itself finds. */
  readonly onWarning?: Monitor['onWarning'];
  /** Told in place of `onWarning` what was recovered and what was dropped, if a crash has left the log. */
  readonly onRecovery?: Monitor['onWarning'];
}

/** Sizes are in bytes. */
interface StorageSettings {
  readonly bufferPoolSize?: number;
  readonly bufferPolicy?: PolicyName;
  readonly bufferManager?: boolean;
  /** In milliseconds; Infinity waits for ever. */
  readonly lockTimeout?: number;
  readonly synchronousCommit?: boolean;
  readonly workMemory?: number;
  /** How long the log may grow before a commit checkpoints it. */
  readonly checkpointSize?: number;
}

export class Storage implements Monitor {
  onWork: Monitor['onWork'];
  onWarning: Monitor['onWarning'];
  /** An absolute path. */
  readonly directory: string;
  /** Whether the directory was opened read-only, or this process has no permission to write it. */
  readonly readOnly: boolean;
  readonly fileSystem: FileSystem;
  readonly catalog = new Catalog();
  readonly counters: Counters;
  readonly store: PageStore;

  private readonly whyReadOnly: RookError | undefined;
  private readonly locks: Locks;
  private readonly guard: DirectoryGuard;
  private readonly journal: CatalogJournal;
  private readonly transactions: Transactions;
  private readonly schema: Schema;
  private isClosed = false;
  private removeExitHandler: (() => void) | undefined;

  /** Makes the directory if there is none, and recovers from any crash. */
  static open(directory: string, options: OpenOptions = {}): Storage {
    const storage = new Storage(directory, options);
    try {
      storage.configure({ bufferPoolSize: options.bufferPoolSize });
      storage.begin();
      const recovery = storage.transactions.snapshot.takeOverLog();
      storage.rollback();
      if (recovery) (options.onRecovery ?? options.onWarning)?.(recovery);
    } catch (error) {
      storage.closeFiles();
      throw error;
    }
    if (storage.fileSystem === nodeFileSystem) storage.removeExitHandler = onProcessExit(storage.exitHandler());
    return storage;
  }

  private constructor(directory: string, options: OpenOptions) {
    this.directory = resolve(directory);
    this.fileSystem = options.fileSystem ?? nodeFileSystem;
    this.onWarning = options.onWarning;
    const disk = new Disk(this.fileSystem);
    const paths = new Paths(this.directory);
    this.counters = disk.counters;
    this.whyReadOnly = prepareDirectory(disk, paths, options.readOnly ?? false, !options.mustExist);
    this.readOnly = this.whyReadOnly !== undefined;

    const mode = this.readOnly ? 'read' : 'write';
    this.store = new PageStore(disk, paths, mode, this);
    this.locks = new Locks(disk, paths, mode, this);
    this.guard = new DirectoryGuard(this.store, this.locks);
    this.journal = new CatalogJournal(this.catalog, this.store.undo);
    this.transactions = new Transactions(this.store, this.catalog, this.journal, this.locks, this.guard);
    this.schema = new Schema(this.store, this.catalog, this.journal);
  }

  /** Rolls back an open transaction, and checkpoints if no other process is in the way. */
  close(): void {
    if (this.isClosed) return;
    this.onWork = undefined;
    try {
      this.transactions.rollback();
      this.transactions.checkpoints.runAtClose();
    } finally {
      this.closeFiles();
    }
  }

  /** How long the log may grow before a commit checkpoints it. */
  get checkpointSize(): number {
    return this.transactions.checkpoints.size;
  }

  configure(settings: StorageSettings): void {
    const { store, transactions } = this;
    const { bufferPoolSize } = settings;
    if (bufferPoolSize !== undefined) {
      if (!(bufferPoolSize > 0)) throw sqlError('invalidParameterValue', 'the buffer pool needs a size above 0 bytes');
      store.pool.resize(bufferPoolSize);
    }
    if (settings.bufferPolicy) store.pool.setPolicy(settings.bufferPolicy);
    store.pool.isCaching = settings.bufferManager ?? store.pool.isCaching;
    store.pool.writeThrough();
    store.workMemory = settings.workMemory ?? store.workMemory;
    transactions.checkpoints.size = settings.checkpointSize ?? transactions.checkpoints.size;
    transactions.lockTimeout = settings.lockTimeout ?? transactions.lockTimeout;
    transactions.synchronousCommit = settings.synchronousCommit ?? transactions.synchronousCommit;
  }

  /** Throws if the database has been closed, or its files have been changed behind its back. Call it between statements. */
  requireUsable(): void {
    this.requireOpen();
    this.guard.enter();
  }

  /** As `requireUsable`, but goes by what is known already, and looks at no file. */
  requireRunning(): void {
    this.guard.requireRunning();
  }

  /** Takes a snapshot. The catalog is current from here on. */
  begin(): void {
    this.requireUsable();
    runLastAtExit();
    this.transactions.begin();
  }

  /**
   * Takes the writer's lock, unless the transaction has it. Outside a transaction it begins one, and never fails with
   * 40001; after `begin` it does if the snapshot has gone stale.
   */
  beginWrite(): void {
    if (this.store.isWriting) return;
    this.requireWritable();
    runLastAtExit();
    this.transactions.beginWrite();
  }

  /** Runs a whole read-only transaction, at the cost of one system call if all is cached. It may run `action` twice. */
  readOptimistically<T>(action: () => T): T {
    this.requireUsable();
    return this.transactions.readOptimistically(action);
  }

  /** Ends the transaction, also when it throws, and releases its locks and pins. */
  commit(): void {
    this.requireOpen();
    this.transactions.commit();
  }

  /** Does nothing outside a transaction. */
  rollback(): void {
    this.transactions.rollback();
  }

  savepoint(): Savepoint {
    return this.transactions.savepoint();
  }

  /** The savepoint stays, and those after it go. */
  rollbackTo(savepoint: Savepoint): void {
    this.transactions.rollbackTo(savepoint);
  }

  /** The savepoint and those after it go, and their changes stay. */
  release(savepoint: Savepoint): void {
    this.transactions.release(savepoint);
  }

  /** Moves the log's commits to their files. Call it outside a transaction. */
  checkpoint(): void {
    this.requireWritable();
    this.transactions.checkpoint();
  }

  /** Checkpoints once the open transaction has ended: its own pages must not reach their files before it commits. */
  checkpointAfterTransaction(): void {
    this.requireWritable();
    this.transactions.checkpoints.isWanted = true;
  }

  /** Copies the transaction's snapshot to a new directory. */
  backup(directory: string): void {
    if (this.transactions.hasChanges()) {
      throw sqlError('activeTransaction', 'BACKUP cannot run in a transaction that has uncommitted changes');
    }
    writeBackup(this.store, this.catalog, directory);
  }

  vacuum(database: string, table: string): void {
    this.writableSchema.vacuum(database, table);
    this.transactions.checkpoints.isWanted = true;
  }

  /** The handle is good for as long as the catalog's version stays the same. */
  table(database: string, name: string): HeapTable {
    return this.schema.table(database, name);
  }

  /** Returns a database's name as the catalog spells it, and throws if there is none. */
  requireDatabase(name: string): string {
    return this.schema.requireDatabase(name);
  }

  createDatabase(name: string): void {
    this.writableSchema.createDatabase(name);
  }

  dropDatabase(name: string): void {
    this.writableSchema.dropDatabase(name);
  }

  createTable(database: string, definition: TableDefinition): HeapTable {
    return this.writableSchema.createTable(database, definition);
  }

  dropTable(database: string, name: string): void {
    this.writableSchema.drop(database, name, 'table');
  }

  truncateTable(database: string, name: string): void {
    this.writableSchema.truncateTable(database, name);
  }

  /** Renames, builds the indexes that are new and drops those that are gone. */
  alterTable(database: string, name: string, next: TableDefinition, options: AlterOptions = {}): HeapTable {
    return this.writableSchema.alterTable(database, name, next, options);
  }

  putView(database: string, definition: ViewDefinition): void {
    this.writableSchema.replace(database, { kind: 'view', definition });
  }

  dropView(database: string, name: string): void {
    this.writableSchema.drop(database, name, 'view');
  }

  putSequence(database: string, definition: SequenceDefinition): void {
    this.writableSchema.replace(database, { kind: 'sequence', definition, lastSavedSerial: 0 });
  }

  dropSequence(database: string, name: string): void {
    this.writableSchema.drop(database, name, 'sequence');
  }

  putType(database: string, definition: UserTypeDefinition): void {
    this.writableSchema.replace(database, { kind: 'type', definition });
  }

  dropType(database: string, name: string): void {
    this.writableSchema.drop(database, name, 'type');
  }

  /** Raises the directory's format to this version when the transaction commits. Tables ask for their own. */
  requireFormat(version: number): void {
    this.beginWrite();
    this.journal.requireFormat(version);
  }

  /** Unlike PostgreSQL's, a sequence is rolled back with its transaction. */
  nextValue(database: string, name: string): Integer {
    this.beginWrite();
    return this.journal.nextValue(database, name);
  }

  setValue(database: string, name: string, value: Integer, isCalled: boolean): void {
    this.beginWrite();
    this.journal.setValue(database, name, value, isCalled);
  }

  /** Makes a file for work that outgrows memory. It outlives the transaction, until its user or `close` closes it. */
  createTemporaryFile(): TemporaryFile {
    return this.store.createTemporaryFile('storage');
  }

  private get writableSchema(): Schema {
    this.beginWrite();
    return this.schema;
  }

  private requireOpen(): void {
    if (this.isClosed) throw sqlError('objectNotInPrerequisiteState', 'the database has been closed');
  }

  private requireWritable(): void {
    this.requireUsable();
    if (this.whyReadOnly) throw new RookError(this.whyReadOnly.code, this.whyReadOnly.message);
  }

  /** An idle connection stays open, since a later `exit` listener may use it, and checkpoints after each transaction. */
  private exitHandler(): ExitHandler {
    const { transactions } = this;
    return {
      abandon: () => {
        if (!transactions.isOpen) return;
        this.isClosed = true;
        attempt(() => transactions.rollback());
      },
      checkpoint: () => {
        this.onWork = undefined;
        transactions.checkpoints.isExiting = true;
        if (!transactions.isOpen) transactions.checkpoints.runAtClose();
      },
    };
  }

  private closeFiles(): void {
    this.isClosed = true;
    this.removeExitHandler?.();
    this.guard.close();
    this.transactions.snapshot.claim.release();
    this.store.forgetAll();
    this.store.closeTemporaryFiles('storage');
    this.store.log.close();
    this.locks.close();
  }
}
