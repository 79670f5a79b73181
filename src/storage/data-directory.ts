/** Finds a data directory, or makes it. Any number of processes may try to make the same one at once. */
import { RookError, SQLSTATE, sqlError } from '../types/error.js';
import { damagedCatalog, readCatalogFile, writeCatalogFile } from './catalog/catalog-file.js';
import { Catalog } from './catalog/catalog.js';
import type { Disk } from './file/disk.js';
import type { Paths } from './file/paths.js';
import { Locks } from './transaction/locks.js';

function hasCatalog(disk: Disk, paths: Paths): boolean {
  return disk.sizeOf(paths.catalog) !== undefined;
}

export function requireCatalog(disk: Disk, paths: Paths): void {
  if (hasCatalog(disk, paths)) return;
  throw sqlError('undefinedFile', `"${paths.root}" is not a RookDB data directory: it has no global/catalog.json`);
}

/** Data without a catalog is damage, and must not be taken for a new directory. */
function refuseOrphanedData(disk: Disk, paths: Paths): void {
  const hasData = disk.list(paths.base).some((name) => !name.startsWith('.')) || (disk.sizeOf(paths.log) ?? 0) > 0;
  if (hasData && !hasCatalog(disk, paths)) throw damagedCatalog(paths, 'missing');
}

/** Makes all of a directory but its catalog, which is what completes it. */
export function makeSkeleton(disk: Disk, paths: Paths): void {
  for (const directory of [paths.root, paths.global, paths.base]) disk.makeDirectories(directory);
  for (const file of [paths.readLock, paths.writeLock, paths.log]) disk.create(file).close();
}

function create(disk: Disk, paths: Paths): void {
  makeSkeleton(disk, paths);
  const locks = new Locks(disk, paths, 'write', {});
  try {
    locks.openFiles();
    locks.waitUntilDone(() => hasCatalog(disk, paths) || locks.lockForWriting(0), 'first start');
    if (hasCatalog(disk, paths)) return;
    writeCatalogFile(disk, paths, new Catalog(), 1);
    disk.syncDirectory(paths.global, 'catalogName');
  } finally {
    locks.close();
  }
}

/** Returns the error that says why the directory may not be written, if it may not. */
export function prepareDirectory(
  disk: Disk,
  paths: Paths,
  readOnly: boolean,
  mayCreate: boolean,
): RookError | undefined {
  if (!hasCatalog(disk, paths)) {
    refuseOrphanedData(disk, paths);
    if (mayCreate && !readOnly) create(disk, paths);
    requireCatalog(disk, paths);
  }
  if (readOnly) return sqlError('readOnlyTransaction', 'cannot write: the data directory was opened read-only');

  try {
    const lock = disk.open(paths.writeLock, 'write');
    // No file is added to a directory that is going to be refused.
    if (!lock) readCatalogFile(disk, paths, new Catalog());
    (lock ?? disk.create(paths.writeLock)).close();
    disk.open(paths.log, 'write')?.close();
    return undefined;
  } catch (error) {
    if (!(error instanceof RookError) || error.code !== SQLSTATE.insufficientPrivilege) throw error;
    return sqlError('readOnlyTransaction', `cannot write: the data directory is read-only (${error.message})`);
  }
}
