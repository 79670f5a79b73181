/**
 * A connection's snapshot of the committed state: the last checkpoint, plus the commits in the log. Refreshing it costs
 * one read of the control block when nothing has changed, and a read of the log's new tail when something has. When
 * another process has begun a checkpoint, the connection drops its cached pages and reloads the catalog and the log.
 */
import { readCatalogFile } from '../catalog/catalog-file.js';
import type { Catalog } from '../catalog/catalog.js';
import { decodeChanges } from '../catalog/entry-json.js';
import { attempt } from '../file/disk.js';
import { readLogMarker, writeLogMarker, type LogMarker } from '../log/log-marker.js';
import type { LoggedCommit } from '../log/log-reader.js';
import type { PageStore } from '../pager/page-store.js';
import { BLANK_CONTROL_BLOCK, ControlFile, DRAINING, type ControlBlock } from './control-block.js';
import { describeRecovery, LogClaim, wasAbandoned } from './crash-report.js';
import type { DirectoryGuard } from './directory-guard.js';
import type { Locks } from './locks.js';
import { auditLog, findStalePendingFiles } from './log-audit.js';

export class Snapshot {
  /** The generation of `catalog.json`. */
  generation = 0;
  /** Whether the log holds changes to the catalog. */
  hasCatalogChanges = false;
  readonly claim: LogClaim;
  private readonly controlFile = new ControlFile();
  /** The control block that the snapshot is up to date with; unset when it has to be reloaded. */
  private seen: ControlBlock | undefined;
  /** Whether this connection has written the marker of the present log. */
  private hasMarkedLog = false;
  /** Whether there is a marker beside a log without commits. */
  private hasStaleMarker = false;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly locks: Locks,
    private readonly guard: DirectoryGuard,
  ) {
    this.claim = new LogClaim(store);
  }

  /** Whether a crash has left files that the next writer has to remove before it commits. */
  get hasStaleFiles(): boolean {
    return this.hasStaleMarker || this.store.openFiles.stale.length > 0;
  }

  readControlBlock(): ControlBlock {
    const control = this.controlFile.read(this.locks.writeFile);
    if (control !== BLANK_CONTROL_BLOCK) this.locks.hasSeenControlBlock = true;
    return control;
  }

  /** Whether nothing has been committed since the last refresh. Needs no lock. */
  isCurrent(): boolean {
    return this.locks.writeFile !== undefined && this.readControlBlock() === this.seen;
  }

  /** Whether the files and the log still hold this snapshot: no checkpoint has begun since. */
  isOnDisk(control = this.readControlBlock()): boolean {
    return control.checkpointId === this.seen?.checkpointId;
  }

  /** Whether a commit has been announced that is not in the snapshot. */
  isBehindAnnounced(control: ControlBlock): boolean {
    return control.end > this.store.log.committed.offset;
  }

  /** Whether the log holds a commit that is not in the snapshot. Needs the writer's lock. */
  isBehindLog(): boolean {
    const { log } = this.store;
    return log.reader()?.readCommit(log.committed) !== undefined;
  }

  invalidate(): void {
    this.seen = undefined;
  }

  /** Needs the readers' lock. Takes in the announced commits only, because a later one may not be synced yet. */
  refreshForReading(control: ControlBlock): void {
    if (control === this.seen) return;
    const mustReload = !this.isOnDisk(control);
    this.seen = undefined;
    const marker = mustReload ? this.reload(control) : undefined;
    if (this.catchUp(control) && mustReload) {
      // That commit is being synced right now, or else its announcement was lost in a crash. A live writer is about
      // to announce it in either case, and if there is none, the log has the last word.
      const isAnnounced = () => this.readControlBlock() !== control && !this.catchUp(this.readControlBlock(), 1);
      this.locks.waitUntilDone(() => this.locks.ifNoWriter(() => this.catchUp()) || isAnnounced(), 'commit');
    }
    this.audit(control, marker, mustReload);
    this.seen = control;
  }

  /** Needs the writer's lock. Takes in every commit in the log, and announces those that a crash left unannounced. */
  refreshForWriting(): void {
    const control = this.readControlBlock();
    const mustReload = !this.isOnDisk(control);
    this.seen = undefined;
    const marker = mustReload ? this.reload(control) : undefined;
    this.catchUp();
    this.audit(control, marker, mustReload);
    this.seen = control;
    if (this.hasStaleFiles) this.removeStaleFiles();

    const { log } = this.store;
    const end = log.hasCommits ? log.committed.offset : 0;
    if (control.end !== end || (end > 0 && control.salt !== log.salt)) {
      log.needsRewrite = end > 0;
      this.announce({ salt: log.salt, end, previousEnd: 0, isSynced: false, backlog: 0 });
    } else if (control.backlog === DRAINING) {
      // The checkpoint that was waiting has died.
      this.announce({ backlog: 0 });
    } else if (control.writer !== process.pid) {
      this.announce({});
    }
  }

  /** Writes the log's marker after a commit. The commit stands without it, so the next one may mend a failure. */
  markLog(isSynced: boolean): void {
    const { disk, paths, log } = this.store;
    if (this.hasMarkedLog) return;
    this.hasMarkedLog = attempt(() => writeLogMarker(disk, paths, this.generation, isSynced ? log.salt : undefined));
    this.claim.take();
  }

  /** Call it in a connection's first transaction. If a crash has left the log, it says what became of its records. */
  takeOverLog(): string | undefined {
    const { store } = this;
    if (store.log.state !== 'current') return undefined;
    let report: string | undefined;
    attempt(() => {
      let isCrash = false;
      this.locks.ifNoWriter(() => (isCrash = wasAbandoned(store, this.readControlBlock())));
      if (isCrash) report = describeRecovery(store);
    });
    if (store.mode === 'write') this.claim.take();
    return report;
  }

  /** Changes some fields of the control block. Needs the writer's lock, and a snapshot that is up to date. */
  announce(changes: Partial<ControlBlock>): void {
    const old = this.seen as ControlBlock;
    const { checkpointId = old.checkpointId, salt = old.salt, end = old.end, previousEnd = old.previousEnd } = changes;
    const { backlog = old.backlog, isSynced = old.isSynced, writer = process.pid } = changes;
    const control = { checkpointId, salt, end, previousEnd, backlog, isSynced, writer };
    this.seen = undefined;
    if (this.locks.writeFile) this.controlFile.write(this.locks.writeFile, control);
    this.locks.hasSeenControlBlock = true;
    this.seen = control;
  }

  /** Starts from the catalog that is now on disk, and an empty log. */
  startFrom(generation: number): void {
    this.generation = generation;
    this.hasCatalogChanges = this.hasMarkedLog = false;
    this.claim.release();
    this.store.openFiles.checkpointed = new Map(this.catalog.files);
  }

  /** Lets go of the files that have left the catalog. */
  forgetDroppedFiles(): void {
    const { droppedFiles, files } = this.catalog;
    if (droppedFiles.size === 0) return;
    for (const fileId of droppedFiles) {
      if (files.has(fileId)) continue;
      this.store.forget(fileId);
      if (!this.store.openFiles.checkpointed.has(fileId)) this.guard.forgetFile(fileId);
    }
    droppedFiles.clear();
  }

  /**
   * Goes back to the catalog on disk. Returns the log's marker, which has to be read before the log, because a writer
   * makes them in the opposite order.
   */
  private reload(control: ControlBlock): LogMarker | undefined {
    const { store, guard } = this;
    guard.verifyBeforeReload();
    store.forgetAll();
    this.startFrom(readCatalogFile(store.disk, store.paths, this.catalog));
    store.log.restart(this.generation);
    guard.setBaseline(control, this.generation);
    return readLogMarker(store.disk, store.paths);
  }

  private audit(control: ControlBlock, marker: LogMarker | undefined, mustReload: boolean): void {
    const { store } = this;
    if (mustReload) {
      auditLog(store, this.generation, marker, control);
      this.hasStaleMarker = marker !== undefined && !store.log.hasCommits;
      store.openFiles.stale = findStalePendingFiles(store);
    } else if (this.isBehindAnnounced(control)) {
      auditLog(store, this.generation, readLogMarker(store.disk, store.paths), control);
    }
  }

  private removeStaleFiles(): void {
    const { disk, paths, openFiles, log } = this.store;
    for (const path of openFiles.stale) disk.removeIfPresent(path);
    if (!log.hasCommits) disk.removeIfPresent(paths.logMarker);
    disk.syncDirectory(paths.global, 'placedFiles');
    openFiles.stale = [];
    this.hasStaleMarker = false;
  }

  /**
   * Takes in the log's commits, or only those that a control block announces. Returns true if it had to leave one
   * out before it had taken `enough`.
   */
  private catchUp(announced?: ControlBlock, enough = Infinity): boolean {
    const { log } = this.store;
    const reader = log.reader();
    const limit = !announced ? Infinity : announced.salt === log.salt ? announced.end : 0;
    for (let taken = 0; ; taken++) {
      const commit = reader?.readCommit(log.committed);
      if (!commit) return false;
      if (commit.end.offset > limit) return taken < enough;
      this.replay(commit);
    }
  }

  /** Takes one commit into the snapshot. Its pages stay in the log, and are read from there when they are needed. */
  private replay(commit: LoggedCommit): void {
    const { store } = this;
    store.log.replay(commit);
    for (const { fileId, pageNumber } of commit.pages) {
      const file = store.usedFile(fileId);
      if (file) store.pool.discard(file, pageNumber);
    }
    for (const change of decodeChanges(commit.catalogChanges, store.paths.log)) {
      this.catalog.apply(change);
      this.hasCatalogChanges = true;
    }
    this.forgetDroppedFiles();
  }
}
