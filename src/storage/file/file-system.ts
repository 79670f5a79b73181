/**
 * All that the storage manager asks of the operating system, so that tests can put a faulty disk under it.
 * Failures are thrown as Node throws them: an Error whose `code` is the errno's name.
 */

/** Every sync says what it orders. Leave out any one kind, and some power cut loses or damages data. */
export type SyncPurpose =
  /** A new directory, before anything in it is relied on. */
  | 'newDirectory'
  /** A new file's name, before the log record or catalog that refers to it. */
  | 'newFileName'
  /** The log's new header, before records overwrite those that the old header vouches for. */
  | 'logHeader'
  /** Pages that bypassed the log, before the commit that counts them. */
  | 'bulkPages'
  /** A commit record, before the commit is acknowledged. */
  | 'commit'
  /** Commits that were not synced, before a checkpoint copies their pages to their files. */
  | 'logBeforeCheckpoint'
  /** Pages that a checkpoint has copied, before the log forgets them. */
  | 'checkpointPages'
  /** Files moved off their old names, before the catalog that gives them new ones. */
  | 'vacatedNames'
  /** The new catalog's text, before it takes the old one's name. */
  | 'catalogText'
  /** The new catalog's name, before the log forgets the changes in it. */
  | 'catalogName'
  /** Files moved to their names under `base/`, before the checkpoint is acknowledged. */
  | 'placedFiles'
  /** The files of a backup, before its catalog. */
  | 'backupFiles';

export type OpenMode = 'read' | 'write' | 'create';
export type LockMode = 'shared' | 'exclusive';

/** What `stat` says of a file or directory. Times are in nanoseconds. */
export interface FileStatus {
  /** A bigint, because Windows uses all 64 bits. */
  readonly inode: bigint;
  readonly size: number;
  /** When the content was last written. A copy may set this back. */
  readonly modified: bigint;
  /** When anything about the file last changed, its permissions included. Nothing sets this back. */
  readonly changed: bigint;
}

export interface FileHandle {
  /** May read less than was asked, and returns 0 at the end of the file. */
  read(into: Uint8Array, offset: number, length: number, position: number): number;
  /** Fills one buffer after another in a single call. */
  readScattered(buffers: readonly Uint8Array[], position: number): number;
  /** May write less than was asked. */
  write(from: Uint8Array, offset: number, length: number, position: number): number;
  size(): number;
  /** Required of a file system that has `status`. */
  inode?(): bigint;
  resize(size: number): void;
  sync(purpose: SyncPurpose): void;
  /** Starts to write the file out in the background, so that a later `sync` has less to wait for. It promises nothing. */
  startWriteBack?(): void;
  /** The lock belongs to this handle, and ends with it or with its process. */
  tryLock(mode: LockMode): boolean;
  unlock(): void;
  close(): void;
}

export interface FileSystem {
  /** `write` needs the file to exist; `create` makes it if it does not. Neither empties it. */
  open(path: string, mode: OpenMode): FileHandle;
  /** Undefined if nothing has that path. Without it, files that are replaced while they are in use go unnoticed. */
  status?(path: string): FileStatus | undefined;
  list(directory: string): string[];
  makeDirectory(path: string): void;
  removeDirectory(path: string): void;
  remove(path: string): void;
  /** Atomic, and replaces `to`. */
  rename(from: string, to: string): void;
  /** Makes the creations, removals and renames in a directory durable. */
  syncDirectory(path: string, purpose: SyncPurpose): void;
}
