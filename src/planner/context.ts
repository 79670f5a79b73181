/** What the planner and the executor need of the layers above them, as interfaces that the session fills in. */
import type { FunctionContext } from '../functions/context.js';
import type { Storage } from '../storage/storage.js';
import type { ZoneSettings } from '../types/session-zone.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { TableFunction } from './row-source.js';

/** Bytes that arrive in order. `read` blocks until it has some, and returns 0 at the end. */
export interface ByteSource {
  read(into: Uint8Array, offset: number, length: number): number;
}

export interface Progress {
  /** What the statement is busy with, such as `COPY orders`. */
  readonly task: string;
  readonly rows: number;
  /** From 0 to 1, when the size of the work is known. */
  readonly fraction?: number;
}

/** What the program around a session provides. The executor itself never prints. */
export interface Host {
  notice?(message: string): void;
  /** Called often during long work: the host decides how often to draw. */
  progress?(progress: Progress): void;
  /** Polled during long work. True cancels the statement. */
  isCancelled?(): boolean;
  /** The data for `COPY FROM STDIN`. It is `inline` when it follows the statement in a script, up to `\.`. */
  openStdin?(): { readonly source: ByteSource; readonly inline: boolean; readonly firstLine: number };
  /** Takes the data of `COPY TO STDOUT`, and is done with the bytes when it returns. */
  writeStdout?(bytes: Uint8Array): void;
}

/** What a statement runs in. The session has already begun the transaction, and undoes the statement if it throws. */
export interface Context extends FunctionContext {
  readonly host: Host;
  /** The statement's text, which its spans point into. */
  readonly sql: string;
  readonly parameters: readonly Value[];
  readonly parameterTypes: readonly SqlType[];
  /** Bytes that one sort or hash table may hold before it spills. */
  readonly workMemory: number;
  /** A plan's types and constants may depend on these, so it serves only statements that have the same object. */
  readonly zoneSettings: ZoneSettings;
  /** Everything that FROM can read besides tables and views. */
  readonly tableFunctions: readonly TableFunction[];
  notice(message: string): void;
  /** Call before any work, on finding that a statement that was thought to read will write. It may start the statement again. */
  requireWriteLock(): void;
  /** The temporary file that holds all that the statement spills. It is removed when the statement ends. */
  spillFile(): ReturnType<Storage['createTemporaryFile']>;
  /** Long work calls this every few milliseconds. It reports progress, and throws if the statement is cancelled or the heap is nearly full. */
  tick(progress?: Progress): void;
}
