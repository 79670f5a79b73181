/**
 * A checkpoint moves all that the log holds into the files under `base/` and into `catalog.json`. It runs with both
 * locks held. A crash may end it after any step, and whoever reads the directory then finds the same state:
 *
 *   1. Pages are copied from the log to their files, wherever those are.  The log still overrides them.
 *   2. Dropped files are removed, and renamed ones become pending.        The log says they are dropped; see OpenFiles.
 *   3. The catalog is replaced, with a new generation.                    That makes the log obsolete.
 *   4. Pending files move to their names under `base/`.                   See OpenFiles.
 *   5. The log is emptied.
 *
 * The catalog is replaced even if no definition has changed, so that a log never passes for the continuation of files
 * from another time. Steps 4 and 5 disturb no reader, so the next writer who finds an obsolete log does them.
 */
import { dirname, join } from 'node:path';
import { writeCatalogFile } from '../catalog/catalog-file.js';
import type { Catalog } from '../catalog/catalog.js';
import { isTemporaryName, parsePendingName } from '../file/paths.js';
import { HEADER, lengthInPages } from '../page/header-page.js';
import { MAX_OPEN_FILES } from '../pager/open-files.js';
import type { PageFile } from '../pager/page-file.js';
import type { PageStore } from '../pager/page-store.js';
import { randomUint32 } from '../random.js';
import type { DirectoryGuard } from './directory-guard.js';
import type { Snapshot } from './snapshot.js';

const RUN_BYTES = 512 * 1024;
const PARTS = ['pages', 'checksums'] as const;

export class Checkpointer {
  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly snapshot: Snapshot,
    private readonly guard: DirectoryGuard,
  ) {}

  /** With `keepLength`, the log's file keeps its length for the commits to come. */
  run(keepLength: boolean): void {
    const { store, snapshot, guard } = this;
    const { disk, paths, log } = store;
    try {
      guard.verify();
      guard.dropBaseline();
      const { isSynced } = snapshot.readControlBlock();
      snapshot.announce({ checkpointId: randomUint32(), end: 0, previousEnd: 0, isSynced: false, backlog: 0 });
      if (log.hasCommits) {
        const { hasCatalogChanges } = snapshot;
        if (!isSynced) log.sync('logBeforeCheckpoint');
        this.writeLoggedPages();
        if (hasCatalogChanges) {
          this.vacateNames();
          disk.syncDirectory(paths.global, 'newFileName');
        }
        writeCatalogFile(disk, paths, this.catalog, snapshot.generation + 1);
        snapshot.startFrom(snapshot.generation + 1);
        this.finish(keepLength, hasCatalogChanges);
      } else {
        this.placeFiles(false);
        log.reset(snapshot.generation, keepLength);
      }
      guard.setBaseline(snapshot.readControlBlock(), snapshot.generation);
      for (const fileId of this.catalog.files.keys()) if (store.usedFile(fileId)) guard.watchFile(fileId);
    } catch (error) {
      snapshot.invalidate();
      throw error;
    }
  }

  /** Does steps 4 and 5, which follow the replacement of the catalog. */
  finish(keepLength: boolean, hasCatalogChanges = true): void {
    const { disk, paths, log } = this.store;
    disk.syncDirectory(paths.global, 'catalogName');
    this.placeFiles(hasCatalogChanges);
    log.reset(this.snapshot.generation, keepLength);
  }

  /** Step 1. Files are written in groups and then synced, so that the file system can commit a group at once. */
  private writeLoggedPages(): void {
    const { store } = this;
    const files = [...store.log.pages].flatMap(([fileId, pages]) => {
      const file = this.catalog.files.get(fileId);
      return file && pages.size > 0 ? [store.file(file.shape)] : [];
    });
    if (files.length === 0) return;
    const run = Buffer.allocUnsafeSlow(RUN_BYTES);
    for (let first = 0; first < files.length; first += MAX_OPEN_FILES) {
      const group = files.slice(first, first + MAX_OPEN_FILES);
      for (const file of group) this.copyFile(file, run);
      for (const file of group) file.onDisk().sync('checkpointPages');
    }
  }

  private copyFile(file: PageFile, run: Buffer): void {
    const { log } = this.store;
    const { fileId, pageSize } = file;
    const pageNumbers = Uint32Array.from(log.pages.get(fileId)?.keys() ?? []).sort();
    this.store.trace?.('checkpoint', `${pageNumbers.length} of its pages from the log to its file`, fileId);
    let count = 0;
    for (const [i, pageNumber] of pageNumbers.entries()) {
      const page = run.subarray(count * pageSize, ++count * pageSize);
      const frame = file.frames.get(pageNumber);
      if (frame) page.set(frame.bytes);
      else log.readPage(fileId, pageNumber, page);
      if (pageNumber === 0) {
        const pageCount = page.readUInt32LE(HEADER.pageCount);
        file.onDisk(true).setLength(pageCount, lengthInPages(pageCount, file.shape.extentPages));
      }
      if (pageNumbers[i + 1] === pageNumber + 1 && count * pageSize < run.length) continue;
      file.onDisk(true).write(pageNumber + 1 - count, run.subarray(0, count * pageSize));
      count = 0;
    }
  }

  /** Step 2. It frees the names under `base/` that the new catalog may give to other files. */
  private vacateNames(): void {
    const { disk, paths, openFiles } = this.store;
    const directories = new Set<string>();
    for (const [fileId, old] of openFiles.checkpointed) {
      const current = this.catalog.files.get(fileId);
      if (current?.name === old.name && current.database === old.database) continue;
      const home = paths.home(old);
      directories.add(dirname(home.pages));
      for (const part of PARTS) {
        if (!current) disk.removeIfPresent(home[part]);
        else if (disk.sizeOf(home[part]) !== undefined) disk.rename(home[part], paths.pending(fileId)[part]);
      }
    }
    for (const directory of directories) disk.syncDirectory(directory, 'vacatedNames');
  }

  /** Step 4. It also removes the log's marker, and what failed transactions and dead processes left in `global/`. */
  private placeFiles(hasCatalogChanges: boolean): void {
    const { disk, paths } = this.store;
    const names = disk.list(paths.global);
    const pending = names.flatMap((name) => parsePendingName(name) ?? []);
    if (hasCatalogChanges || pending.some(({ fileId }) => this.catalog.files.has(fileId))) this.matchDirectories();

    const directories = new Set<string>();
    for (const { fileId, part } of pending) {
      const file = this.catalog.files.get(fileId);
      if (!file) {
        disk.removeIfPresent(paths.pending(fileId)[part]);
        continue;
      }
      this.store.openFiles.close(fileId);
      disk.rename(paths.pending(fileId)[part], paths.home(file)[part]);
      directories.add(paths.database(file.database)).add(paths.global);
    }
    for (const directory of directories) disk.syncDirectory(directory, 'placedFiles');
    for (const name of names.filter(isTemporaryName)) disk.removeIfPresent(join(paths.global, name));
  }

  /** Gives each database its directory, and removes those that dropped databases have left empty. */
  private matchDirectories(): void {
    const { disk, paths } = this.store;
    const present = new Set(disk.list(paths.base).map((name) => join(paths.base, name)));
    const wanted = new Set(this.catalog.databaseNames().map((name) => paths.database(name)));
    if (present.size === 0) disk.makeDirectories(paths.base);
    for (const directory of present) if (!wanted.has(directory)) disk.removeDirectoryIfEmpty(directory);
    for (const directory of wanted) if (!present.has(directory)) disk.makeDirectory(directory);
    disk.syncDirectory(paths.base, 'newDirectory');
  }
}
