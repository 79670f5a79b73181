/**
 * Copies a snapshot to a new data directory, page by page, verifying each. It is a reader like any other, so writers
 * go on meanwhile. The catalog is written last: a copy that was cut short cannot be mistaken for a whole one.
 */
import { dirname, join, resolve } from 'node:path';
import { sqlError } from '../types/error.js';
import { writeCatalogFile } from './catalog/catalog-file.js';
import type { Catalog } from './catalog/catalog.js';
import { makeSkeleton } from './data-directory.js';
import { attempt, type Disk, type DiskFile } from './file/disk.js';
import { refuseOwnFiles } from './file/own-files.js';
import { Paths, type FilePair } from './file/paths.js';
import { HEADER_WIDE, lengthInPages } from './page/header-page.js';
import { ChecksummedFile } from './pager/checksummed-file.js';
import type { PageFile } from './pager/page-file.js';
import type { PageStore } from './pager/page-store.js';

const RUN_BYTES = 512 * 1024;

function copyFile(source: PageFile, target: FilePair, run: Buffer, task: string): void {
  const { disk, monitor } = source.store;
  const { pageCount, pageSize } = source;
  const rows = source.wideField(HEADER_WIDE.rowCount);
  const parts: DiskFile[] = [];
  try {
    for (const path of [target.pages, target.checksums]) parts.push(disk.create(path));
    const copy = new ChecksummedFile(parts[0], parts[1], pageSize, disk.counters);
    for (let first = 0; first < pageCount; first += run.length / pageSize) {
      monitor.onWork?.({ task, rows: Math.floor((rows * first) / pageCount), fraction: first / pageCount });
      const count = Math.min(run.length / pageSize, pageCount - first);
      for (let i = 0; i < count; i++) run.set(source.bulkRead(first + i).bytes, i * pageSize);
      copy.write(first, run.subarray(0, count * pageSize));
    }
    copy.setLength(pageCount, lengthInPages(pageCount, source.shape.extentPages));
    copy.sync('backupFiles');
  } finally {
    for (const part of parts) part.close();
  }
}

/** Empties a directory that was empty before the copy began. */
function removeCopy(disk: Disk, paths: Paths): void {
  const databases = disk.list(paths.base).map((name) => join(paths.base, name));
  for (const directory of [...databases, paths.base, paths.global]) {
    for (const name of disk.list(directory)) disk.removeIfPresent(join(directory, name));
    disk.removeDirectoryIfEmpty(directory);
  }
}

/** Returns the target's write lock, which keeps out another backup, and a process that would start a database there. */
function claimEmptyDirectory(disk: Disk, target: Paths, name: string): DiskFile {
  const notEmpty = () =>
    sqlError('duplicateFile', `cannot back up to "${name}": it is not empty`, {
      hint: 'name a directory that is empty or does not exist yet',
    });
  if (disk.list(target.root).length > 0) throw notEmpty();
  let lock: DiskFile | undefined;
  try {
    disk.makeDirectories(target.global);
    lock = disk.create(target.writeLock);
    // Another process may have found the directory empty too, and have come first.
    if (lock.tryLock('exclusive') && disk.sizeOf(target.catalog) === undefined) return lock;
  } catch (error) {
    lock?.close();
    attempt(() => disk.removeDirectoryIfEmpty(target.global));
    throw error;
  }
  lock.close();
  throw notEmpty();
}

export function writeBackup(store: PageStore, catalog: Catalog, directory: string): void {
  const { disk } = store;
  const target = new Paths(resolve(directory));
  refuseOwnFiles(store.paths.root, target.root);
  const lock = claimEmptyDirectory(disk, target, directory);
  try {
    makeSkeleton(disk, target);
    for (const name of catalog.databaseNames()) disk.makeDirectories(target.database(name));
    const run = Buffer.allocUnsafeSlow(RUN_BYTES);
    const directories = new Set<string>();
    for (const file of catalog.files.values()) {
      copyFile(store.file(file.shape), target.home(file), run, `BACKUP ${file.name}`);
      directories.add(dirname(target.home(file).pages));
    }
    for (const each of directories) disk.syncDirectory(each, 'backupFiles');
    writeCatalogFile(disk, target, catalog, 1);
    disk.syncDirectory(target.global, 'catalogName');
  } catch (error) {
    attempt(() => removeCopy(disk, target));
    throw error;
  } finally {
    lock.close();
  }
}
