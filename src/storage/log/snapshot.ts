/**
 * A process's picture of the committed state: the last checkpoint, plus the commits in the log. Refreshing it costs one
 * read of the bulletin when nothing has changed, a read of the log's new tail when something has, and a fresh start
 * when another process has begun a checkpoint.
 */
import { sqlError } from '../../types/error.js';
import { readCatalogFile } from '../catalog/catalog-file.js';
import type { Catalog } from '../catalog/catalog.js';
import { decodeChanges } from '../catalog/entry-json.js';
import type { PageStore } from '../table/page-store.js';
import { BulletinBoard, type Bulletin } from './bulletin.js';
import type { Locks } from './locks.js';
import type { LoggedCommit } from './log-reader.js';

export class Snapshot {
  /** That of `catalog.json`. */
  generation = 0;
  /** Whether the log holds changes to the catalog. */
  hasCatalogChanges = false;
  private readonly board = new BulletinBoard();
  /** The bulletin that the picture is up to date with; unset when it has to start afresh. */
  private seen: Bulletin | undefined;

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly locks: Locks,
  ) {}

  readBulletin(): Bulletin {
    return this.board.read(this.locks.writeFile);
  }

  /** Whether nothing has been committed since the last refresh. Needs no lock. */
  isCurrent(): boolean {
    return this.locks.writeFile !== undefined && this.readBulletin() === this.seen;
  }

  /** Whether the files and the log still hold this picture: no checkpoint has begun since. */
  isOnDisk(bulletin = this.readBulletin()): boolean {
    return bulletin.epoch === this.seen?.epoch;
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
    if (isFresh) this.startAfresh();
    if (this.catchUp(bulletin) && isFresh) {
      // That commit is being synced right now, or else its announcement was lost in a crash. A live writer is about
      // to announce it in either case, and if there is none, the log has the last word.
      const isAnnounced = () => this.readBulletin() !== bulletin && !this.catchUp(this.readBulletin(), 1);
      this.locks.outwait(() => this.locks.ifNoWriter(() => this.catchUp()) || isAnnounced(), 'commit');
    }
    if (isFresh) this.compareWithBulletin(bulletin);
    this.seen = bulletin;
  }

  /** Needs the writer's lock. Takes in every commit in the log, and announces those that a crash left unannounced. */
  refreshForWriting(): void {
    const bulletin = this.readBulletin();
    const isFresh = !this.isOnDisk(bulletin);
    this.seen = undefined;
    if (isFresh) this.startAfresh();
    this.catchUp();
    if (isFresh) this.compareWithBulletin(bulletin);
    this.seen = bulletin;

    const { log } = this.store;
    const end = log.hasCommits ? log.committed.offset : 0;
    if (bulletin.end !== end || (end > 0 && bulletin.salt !== log.salt)) {
      log.isSuspect = end > 0;
      this.announce({ salt: log.salt, end, previousEnd: 0, isSynced: false });
    } else if (bulletin.writer !== process.pid) {
      this.announce({});
    }
  }

  /** Needs the writer's lock, and a picture that is up to date. */
  announce(news: Partial<Bulletin>): void {
    const old = this.seen as Bulletin;
    const { epoch = old.epoch, salt = old.salt, end = old.end, previousEnd = old.previousEnd } = news;
    const { yieldUntil = old.yieldUntil, isSynced = old.isSynced } = news;
    const bulletin = { epoch, salt, end, previousEnd, yieldUntil, isSynced, writer: process.pid };
    this.seen = undefined;
    if (this.locks.writeFile) this.board.post(this.locks.writeFile, bulletin);
    this.seen = bulletin;
  }

  /** Starts from the catalog that is now on disk, and an empty log. */
  startFrom(generation: number): void {
    this.generation = generation;
    this.hasCatalogChanges = false;
    this.store.openFiles.checkpointed = new Map(this.catalog.files);
  }

  /** Lets go of the files that have left the catalog. */
  forgetDepartedFiles(): void {
    const { departedFiles, files } = this.catalog;
    if (departedFiles.size === 0) return;
    for (const fileId of departedFiles) if (!files.has(fileId)) this.store.forget(fileId);
    departedFiles.clear();
  }

  private startAfresh(): void {
    const { store } = this;
    store.forgetAll();
    this.startFrom(readCatalogFile(store.disk, store.paths, this.catalog));
    store.log.restart(this.generation);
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

  /** A crash tears only what was never synced. A log that lacks a commit announced as synced has been damaged. */
  private compareWithBulletin({ isSynced, salt, end, previousEnd }: Bulletin): void {
    const { log, paths, monitor } = this.store;
    if (!isSynced || end === 0) return;
    const refuse = (problem: string) =>
      sqlError('dataCorrupted', `log "${paths.log}" is ${problem}, and committed changes were in it`, {
        hint: `restore the directory from a backup, or delete "${paths.writeLock}" to go on without those changes`,
      });
    if (log.state === 'missing') throw refuse('missing');
    if (log.state === 'unreadable') throw refuse('damaged in its header');
    const { offset } = log.committed;
    if (log.state !== 'current' || log.salt !== salt || offset >= end) return;
    if (offset < previousEnd && log.size() >= end) throw refuse(`damaged after byte ${offset}`);
    monitor.onWarning?.(`log "${paths.log}" is torn after byte ${offset}; the commits that followed are lost`);
  }
}
