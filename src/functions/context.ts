import type { Storage } from '../storage/storage.js';

/** What a function may ask of the statement that calls it. */
export interface FunctionContext {
  readonly storage: Storage;
  /** The current database. `main` may not exist yet. */
  readonly database: string;
  /** When the transaction began, in microseconds since 1970 began in UTC. */
  now(): number;
  /** Long work calls this every few milliseconds. It throws if the statement is cancelled. */
  tick(): void;
}
