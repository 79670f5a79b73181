/**
 * A process's picture of the committed state: the last checkpoint, plus the commits in the log. Refreshing it costs one
 * read of the bulletin when nothing has changed, a read of the log's new tail when something has, and a fresh start
 * when another process has begun a checkpoint.
 */
import { readCatalogFile } from '../catalog/catalog-file.js';
import type { Catalog } from '../catalog/catalog.js';
import { decodeChanges } from '../catalog/entry-json.js';
import { attempt } from '../file/disk.js';
import { readLogMarker, writeLogMarker, type LogMarker } from '../log/log-marker.js';
import type { LoggedCommit } from '../log/log-reader.js';
import type { PageStore } from '../pager/page-store.js';
import { BLANK_BULLETIN, BulletinBoard, DRAINING, type Bulletin } from './bulletin.js';
import type { DirectoryGuard } from './directory-guard.js';
import type { Locks } from './locks.js';
import { auditLog, findStalePendingFiles } from './log-audit.js';

export class Snapshot {
  /** The generation of `catalog.json`. */
  generation = 0;
  /** Whether the log holds changes to the catalog. */
  hasCatalogChanges = false;
  private readonly board = new BulletinBoard();
  /** The bulletin that the picture is up to date with; unset when it has to start afresh. */
  private seen: Bulletin | undefined;
  /** Whether this connection has written the marker of the present log. */
  private hasMarkedLog = false;
  /** Whether there is a marker beside a log without commits. */
  private hasStaleMarker = false;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly locks: Locks,
    private readonly guard: DirectoryGuard,
  ) {}

  /** Whether a crash has left files that the next writer has to remove before it commits. */
  get hasStaleFiles(): boolean {
    return this.hasStaleMarker || this.store.openFiles.stale.length > 0;
  }

  readBulletin(): Bulletin {
    const bulletin = this.board.read(this.locks.writeFile);
    if (bulletin !== BLANK_BULLETIN) this.locks.hasSeenBulletin = true;
    return bulletin;
  }

  /** Whether nothing has been committed since the last refresh. Needs no lock. */
  isCurrent(): boolean {
    return this.locks.writeFile !== undefined && this.readBulletin() === this.seen;
  }

  /** Whether the files and the log still hold this picture: no checkpoint has begun since. */
  isOnDisk(bulletin = this.readBulletin()): boolean {
    return bulletin.epoch === this.seen?.epoch;
  }

  /** Whether a commit has been announced that is not in the picture. */
  isBehindBulletin(bulletin: Bulletin): boolean {
    return bulletin.end > this.store.log.committed.offset;
  }

  /** Whether the log holds a commit that is not in the picture. Only for the writer. */
  isBehindLog(): boolean {
    const { log } = this.store;
    return log.reader()?.readCommit(log.committed) !== undefined;
  }

  invalidate(): void {
    this.seen = undefined;
  }

  /** Needs the readers' lock. Takes in the announced commits only, because a later one may not be synced yet. */
  refreshForReading(bulletin: Bulletin): void {
    if (bulletin === this.seen) return;
    const isFresh = !this.isOnDisk(bulletin);
    this.seen = undefined;
    const marker = isFresh ? this.startAfresh(bulletin) : undefined;
    if (this.catchUp(bulletin) && isFresh) {
      // That commit is being synced right now, or else its announcement was lost in a crash. A live writer is about
      // to announce it in either case, and if there is none, the log has the last word.
      const isAnnounced = () => this.readBulletin() !== bulletin && !this.catchUp(this.readBulletin(), 1);
      this.locks.outwait(() => this.locks.ifNoWriter(() => this.catchUp()) || isAnnounced(), 'commit');
    }
    this.audit(bulletin, marker, isFresh);
    this.seen = bulletin;
  }

  /** Needs the writer's lock. Takes in every commit in the log, and announces those that a crash left unannounced. */
  refreshForWriting(): void {
    const bulletin = this.readBulletin();
    const isFresh = !this.isOnDisk(bulletin);
    this.seen = undefined;
    const marker = isFresh ? this.startAfresh(bulletin) : undefined;
    this.catchUp();
    this.audit(bulletin, marker, isFresh);
    this.seen = bulletin;
    if (this.hasStaleFiles) this.removeStaleFiles();

    const { log } = this.store;
    const end = log.hasCommits ? log.committed.offset : 0;
    if (bulletin.end !== end || (end > 0 && bulletin.salt !== log.salt)) {
      log.isSuspect = end > 0;
      this.announce({ salt: log.salt, end, previousEnd: 0, isSynced: false, backlog: 0 });
    } else if (bulletin.backlog === DRAINING) {
      // The checkpoint that was waiting has died.
      this.announce({ backlog: 0 });
    } else if (bulletin.writer !== process.pid) {
      this.announce({});
    }
  }

  /** Call it after a commit. The commit stands without the marker, so a failure is left for the next one to mend. */
  markLog(isSynced: boolean): void {
    const { disk, paths, log } = this.store;
    this.hasMarkedLog ||= attempt(() => writeLogMarker(disk, paths, this.generation, isSynced ? log.salt : undefined));
  }

  /** Needs the writer's lock, and a picture that is up to date. */
  announce(news: Partial<Bulletin>): void {
    const old = this.seen as Bulletin;
    const { epoch = old.epoch, salt = old.salt, end = old.end, previousEnd = old.previousEnd } = news;
    const { backlog = old.backlog, isSynced = old.isSynced } = news;
    const bulletin = { epoch, salt, end, previousEnd, backlog, isSynced, writer: process.pid };
    this.seen = undefined;
    if (this.locks.writeFile) this.board.post(this.locks.writeFile, bulletin);
    this.locks.hasSeenBulletin = true;
    this.seen = bulletin;
  }

  /** Starts from the catalog that is now on disk, and an empty log. */
  startFrom(generation: number): void {
    this.generation = generation;
    this.hasCatalogChanges = this.hasMarkedLog = false;
    this.store.openFiles.checkpointed = new Map(this.catalog.files);
  }

  /** Lets go of the files that have left the catalog. */
  forgetDepartedFiles(): void {
    const { departedFiles, files } = this.catalog;
    if (departedFiles.size === 0) return;
    for (const fileId of departedFiles) {
      if (files.has(fileId)) continue;
      this.store.forget(fileId);
      if (!this.store.openFiles.checkpointed.has(fileId)) this.guard.forgetFile(fileId);
    }
    departedFiles.clear();
  }

  /** Returns the log's marker, which has to be read before the log: a writer makes them in the opposite order. */
  private startAfresh(bulletin: Bulletin): LogMarker | undefined {
    const { store, guard } = this;
    guard.verifyBeforeFreshStart();
    store.forgetAll();
    this.startFrom(readCatalogFile(store.disk, store.paths, this.catalog));
    store.log.restart(this.generation);
    guard.setBaseline(bulletin, this.generation);
    return readLogMarker(store.disk, store.paths);
  }

  private audit(bulletin: Bulletin, marker: LogMarker | undefined, isFresh: boolean): void {
    const { store } = this;
    if (isFresh) {
      auditLog(store, this.generation, marker, bulletin);
      this.hasStaleMarker = marker !== undefined && !store.log.hasCommits;
      store.openFiles.stale = findStalePendingFiles(store);
    } else if (this.isBehindBulletin(bulletin)) {
      auditLog(store, this.generation, readLogMarker(store.disk, store.paths), bulletin);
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
   * Takes in the log's commits, or only those that a bulletin announces. Returns true if it had to leave one out before
   * it had taken `enough`.
   */
  private catchUp(announced?: Bulletin, enough = Infinity): boolean {
    const { log } = this.store;
    const reader = log.reader();
    const limit = !announced ? Infinity : announced.salt === log.salt ? announced.end : 0;
    for (let taken = 0; ; taken++) {
      const commit = reader?.readCommit(log.committed);
      if (!commit) return false;
      if (commit.end.offset > limit) return taken < enough;
      this.adopt(commit);
    }
  }

  private adopt(commit: LoggedCommit): void {
    const { store } = this;
    store.log.adopt(commit);
    for (const { fileId, pageNumber } of commit.pages) {
      const file = store.usedFile(fileId);
      if (file) store.pool.discard(file, pageNumber);
    }
    for (const change of decodeChanges(commit.catalogChanges)) {
      this.catalog.apply(change);
      this.hasCatalogChanges = true;
    }
    this.forgetDepartedFiles();
  }
}
