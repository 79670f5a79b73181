/**
 * Tells a log that a crash has left from one that is in use. Recovery itself does not need to know: it reads both alike.
 *
 * A log is in use while some connection holds the writer's lock, or has a claim on it. A claim is a shared lock on the
 * log's marker, which a connection takes when it commits, and which the system ends with its process. A writer that closes
 * while a reader keeps it from checkpointing says so in the control block. Any other log with records in it is a crash's.
 */
import { attempt, type DiskFile } from '../file/disk.js';
import { LOG_HEADER_SIZE } from '../log/log-format.js';
import { listRecords, type ListedRecord } from '../log/log-listing.js';
import type { PageStore } from '../pager/page-store.js';
import { BLANK_CONTROL_BLOCK, NO_WRITER, type ControlBlock } from './control-block.js';

export class LogClaim {
  private marker: DiskFile | undefined;

  constructor(private readonly store: PageStore) {}

  /** Only a notice depends on the claim, so it may fail. */
  take(): void {
    const { disk, paths } = this.store;
    attempt(() => (this.marker ??= disk.open(paths.logMarker, 'read'))?.tryLock('shared'));
  }

  release(): void {
    this.marker?.close();
    this.marker = undefined;
  }
}

/** Signal 0 only asks whether the process exists. */
function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** The first release commits without a marker. Its process id has to do, although ids are used again. */
function isClaimed({ disk, paths, log }: PageStore, { writer }: ControlBlock): boolean {
  const marker = disk.open(paths.logMarker, 'write');
  return marker ? marker.closeAfter(() => !marker.tryLock('exclusive')) : log.hasCommits && isRunning(writer);
}

/** Whether a writer has left the log as it is. Call it with writers kept out, and before taking a claim. */
export function wasAbandoned(store: PageStore, control: ControlBlock): boolean {
  const wasClosed = control !== BLANK_CONTROL_BLOCK && control.writer === NO_WRITER;
  return !wasClosed && !isClaimed(store, control);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function pageImages(records: readonly ListedRecord[]): string {
  return counted(records.filter(({ kind }) => kind === 'page').length, 'page image');
}

/** What recovery has kept of an abandoned log and what it has dropped, unless there was nothing of either. */
export function describeRecovery({ log }: PageStore): string | undefined {
  const records = listRecords(log, false);
  const kept = records.filter(({ isCommitted }) => isCommitted);
  const dropped = records.slice(kept.length);
  // A bulk load writes the log's header, and then only to the table's file.
  if (records.length === 0 && log.size() !== LOG_HEADER_SIZE) return undefined;
  const commits = kept.at(-1)?.transaction ?? 0;
  const recovered = commits > 0 ? `${counted(commits, 'commit')} (${pageImages(kept)})` : 'no commits';
  const lost = dropped.length > 0 ? `an unfinished transaction (${pageImages(dropped)})` : 'any uncommitted work';
  return `the last writer did not close the database: recovered ${recovered} from the log, and dropped ${lost}`;
}
