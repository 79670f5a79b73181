/** The `Context` of one statement: what the planner and the generated code may ask of the session while it runs. */
import { TABLE_FUNCTIONS } from '../commands/row-sources.js';
import type { Context, Host, Progress } from '../planner/context.js';
import type { Storage } from '../storage/storage.js';
import { sqlError } from '../types/error.js';
import { noteAllocation, startWatchingHeap } from '../types/heap-guard.js';
import { zonedIfWanted } from '../types/instant.js';
import { enterZoneSettings, type ZoneSettings } from '../types/session-zone.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { Settings } from './settings.js';
import type { Transaction } from './transaction.js';

/** What the work between two ticks is taken to allocate, so that the heap is watched even where nothing counts bytes. */
const BYTES_PER_TICK = 256 * 1024;

/** Thrown when binding shows that a statement writes after all, as `SELECT nextval('s')` does. It is then run again. */
export class NeedsWriteLock extends Error {}

/** Long work calls this regularly. It throws if the statement was cancelled, and passes progress on to the host. */
export function tick(host: Host, progress?: Progress): void {
  if (host.isCancelled?.()) throw sqlError('queryCanceled', 'canceling statement due to user request');
  if (progress) host.progress?.(progress);
}

export class StatementContext implements Context {
  readonly workMemory: number;
  readonly zoneSettings: ZoneSettings;
  private file: ReturnType<Context['spillFile']> | undefined = undefined;

  constructor(
    readonly storage: Storage,
    readonly database: string,
    readonly host: Host,
    settings: Settings,
    private readonly transaction: Transaction,
    readonly sql: string,
    readonly parameters: readonly Value[],
    readonly parameterTypes: readonly SqlType[],
    private readonly writes: boolean,
  ) {
    this.workMemory = settings.workMemory;
    this.zoneSettings = settings.zoneSettings;
    this.resume();
    // A `Date` arrives as an unzoned instant.
    if (this.zoneSettings.zonedResults) this.parameterTypes = parameterTypes.map(zonedIfWanted);
    startWatchingHeap();
  }

  /** Call before each piece of the statement's work: another session may have run since the last. */
  resume(): void {
    enterZoneSettings(this.zoneSettings);
  }

  get tableFunctions(): Context['tableFunctions'] {
    return TABLE_FUNCTIONS;
  }

  now(): number {
    return this.transaction.now();
  }

  notice(message: string): void {
    this.host.notice?.(message);
  }

  tick(progress?: Progress): void {
    tick(this.host, progress);
    noteAllocation(BYTES_PER_TICK);
  }

  spillFile(): ReturnType<Context['spillFile']> {
    return (this.file ??= this.storage.createTemporaryFile());
  }

  requireWriteLock(): void {
    if (!this.writes) throw new NeedsWriteLock();
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }
}
