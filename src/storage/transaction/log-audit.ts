/**
 * Whether the log that was found belongs with the files around it. A crash tears only what was never synced, so a log that
 * lacks what the control block or the marker vouches for has been damaged, removed, or left out of a copy.
 */
import { sqlError, type RookError } from '../../types/error.js';
import { parsePendingName } from '../file/paths.js';
import type { LogMarker } from '../log/log-marker.js';
import type { PageStore } from '../pager/page-store.js';
import type { ControlBlock } from './control-block.js';

const PROBLEMS = {
  missing: 'missing',
  empty: 'empty',
  unreadable: 'damaged in its header',
  obsolete: 'older than the catalog beside it',
  current: 'not the one that belongs with the catalog',
} as const;

function lostCommits({ paths }: PageStore, problem: string): RookError {
  return sqlError('dataCorrupted', `log "${paths.log}" is ${problem}, and committed changes were in it`, {
    hint:
      'put the log back, or restore a backup to an empty directory; to go on without those changes, ' +
      `delete "${paths.logMarker}" and "${paths.writeLock}"`,
  });
}

/** Whether a backup was copied over a crashed directory. That leaves the marker, but replaces all that it speaks of. */
function wasCopiedOver({ disk, paths, log }: PageStore, generation: number, marker: LogMarker, { end }: ControlBlock) {
  if (log.state !== 'empty' || end > 0) return false;
  if (generation < marker.generation) return true;
  const catalog = disk.status(paths.catalog);
  const markedAt = disk.status(paths.logMarker)?.changed;
  if (!catalog || markedAt === undefined) return false;
  return catalog.inode.toString() === marker.catalog && catalog.changed > markedAt;
}

/** Call it once the log has been read. The marker and the control block must have been read before the log was. */
export function auditLog(store: PageStore, generation: number, marker: LogMarker | undefined, control: ControlBlock) {
  const { log, paths, monitor } = store;
  if (marker && marker.generation >= generation) {
    const isMarkedLog =
      log.state === 'current' && marker.generation === generation && (marker.salt ?? log.salt) === log.salt;
    if (!isMarkedLog && !wasCopiedOver(store, generation, marker, control))
      throw lostCommits(store, PROBLEMS[log.state]);
  }

  const { isSynced, salt, end, previousEnd } = control;
  if (!isSynced || end === 0) return;
  if (log.state === 'missing' || log.state === 'unreadable') throw lostCommits(store, PROBLEMS[log.state]);
  if (log.state === 'empty') {
    // The control block is never synced, so a power cut can bring back one from before the last checkpoint.
    const warning = `log "${paths.log}" is empty, though commits were in it`;
    return monitor.onWarning?.(`${warning}; they are lost, unless the power failed just after a checkpoint`);
  }
  const { offset } = log.committed;
  if (log.state !== 'current' || log.salt !== salt || offset >= end) return;
  if (offset < previousEnd && log.size() >= end) throw lostCommits(store, `damaged after byte ${offset}`);
  monitor.onWarning?.(`log "${paths.log}" is torn after byte ${offset}; the commits that followed are lost`);
}

/**
 * The pending files that would hide a table's real file. A file that the catalog names is pending only in the middle of a
 * checkpoint, which the log would show. So these were left by a crash, before a backup was copied over the directory.
 */
export function findStalePendingFiles({ disk, paths, log, openFiles }: PageStore): string[] {
  if (log.hasCommits || log.state === 'obsolete') return [];
  return disk.list(paths.global).flatMap((name) => {
    const pending = parsePendingName(name);
    const file = pending && openFiles.checkpointed.get(pending.fileId);
    const isStale = file && disk.sizeOf(paths.home(file)[pending.part]) !== undefined;
    return isStale ? [paths.pending(pending.fileId)[pending.part]] : [];
  });
}
