/**
 * Takes an edit of `catalog.json` that the files bear out. The edited catalog gets its checksum in a scratch directory, and
 * is tried there, through a file system that shows it in the real one's place. Only if it passes does it replace that.
 */
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RookError, sqlError, unlessRefused } from '../../types/error.js';
import { readCatalogFile, writeCatalogFile } from '../catalog/catalog-file.js';
import { Catalog } from '../catalog/catalog.js';
import { formatVersionOf } from '../catalog/definitions.js';
import { checkName, checkTable } from '../catalog/validation.js';
import { requireCatalog } from '../data-directory.js';
import { Disk } from '../file/disk.js';
import type { FileSystem } from '../file/file-system.js';
import { nodeFileSystem } from '../file/node-file-system.js';
import { Paths, temporaryName } from '../file/paths.js';
import { FIRST_FORMAT_VERSION } from '../format-version.js';
import { Locks } from '../transaction/locks.js';
import { checkDirectory } from './check-directory.js';

const LOCK_TIMEOUT_MS = 5000;

/** The directory as it would be with the edit. */
export interface CatalogTrial {
  readonly fileSystem: FileSystem;
  readonly databases: readonly string[];
  /** A directory that is removed after the trial. */
  readonly scratch: string;
}

function refusal(reason: string, hint = 'nothing has been changed; mend or undo the edit'): RookError {
  return sqlError('dataCorrupted', `the edited catalog cannot be accepted: ${reason}`, { hint });
}

function requireNumber(key: string, value: number, least: number): void {
  if (Number.isInteger(value) && value >= least && value < 2 ** 31) return;
  throw refusal(`"${key}" must be a whole number from ${least} up, and below 2^31`);
}

function checkDefinitions(catalog: Catalog): void {
  requireNumber('format_version', catalog.formatVersion, FIRST_FORMAT_VERSION);
  requireNumber('next_file_id', catalog.nextFileId, 1);
  for (const fileId of catalog.files.keys()) requireNumber('next_file_id', catalog.nextFileId, fileId + 1);
  for (const database of catalog.databaseNames()) {
    for (const table of catalog.tables(database)) {
      try {
        checkName('database', database);
        checkTable(table);
      } catch (error) {
        throw refusal(
          `in table "${table.name}", ${error instanceof RookError ? error.message : 'an entry is malformed'}`,
        );
      }
      requireNumber('format_version', catalog.formatVersion, formatVersionOf(table));
    }
  }
}

/** A file that no entry names would be lost, and would be taken for that of the next table of its name. */
function checkNoFileIsLeftOut(disk: Disk, paths: Paths, catalog: Catalog): void {
  const named = new Set(Array.from(catalog.files.values(), (file) => paths.home(file).pages.normalize()));
  for (const database of disk.list(paths.base).filter((name) => !name.startsWith('.'))) {
    for (const name of disk.list(join(paths.base, database)).filter((each) => /^[^.].*\.(dat|idx)$/.test(each))) {
      const path = join(paths.base, database, name);
      if (!named.has(path.normalize())) throw refusal(`it has no entry for "${path}"`);
    }
  }
}

function tryEdit(disk: Disk, paths: Paths, scratch: string, tryInSql: (trial: CatalogTrial) => void): void {
  const catalog = new Catalog();
  const generation = readCatalogFile(disk, paths, catalog, true);
  requireNumber('generation', generation, 1);
  const trialPaths = new Paths(scratch);
  disk.makeDirectory(trialPaths.global);
  writeCatalogFile(disk, trialPaths, catalog, generation);
  // What counts is what will be read back, where two entries of one name have become one.
  readCatalogFile(disk, trialPaths, catalog);
  checkDefinitions(catalog);
  checkNoFileIsLeftOut(disk, paths, catalog);

  const shown = (path: string) => (path === paths.catalog ? trialPaths.catalog : path);
  const fileSystem: FileSystem = {
    ...nodeFileSystem,
    open: (path, mode) => nodeFileSystem.open(shown(path), mode),
    status: (path) => nodeFileSystem.status?.(shown(path)),
  };
  const [problem] = checkDirectory(paths.root, fileSystem).problems;
  if (problem) throw refusal(`by it, ${problem}`);
  try {
    tryInSql({ fileSystem, databases: catalog.databaseNames(), scratch });
  } catch (error) {
    throw error instanceof RookError ? refusal(error.message) : error;
  }
  writeCatalogFile(disk, paths, catalog, generation + 1);
  disk.syncDirectory(paths.global, 'catalogName');
}

function isEdited(disk: Disk, paths: Paths): boolean {
  return unlessRefused(() => readCatalogFile(disk, paths, new Catalog())) === undefined;
}

/** Says whether there was an edit. Storage cannot judge constraints and views, so `tryInSql` throws if those do not hold. */
export function acceptEditedCatalog(directory: string, tryInSql: (trial: CatalogTrial) => void): boolean {
  const disk = new Disk(nodeFileSystem);
  const paths = new Paths(resolve(directory));
  requireCatalog(disk, paths);
  if (!isEdited(disk, paths)) return false;
  // What cannot even be read is refused before any lock file is made.
  readCatalogFile(disk, paths, new Catalog(), true);
  const locks = new Locks(disk, paths, 'write', {});
  const scratch = join(paths.root, temporaryName());
  try {
    locks.openFiles();
    if (!locks.lockForWriting(LOCK_TIMEOUT_MS)) {
      throw sqlError('lockNotAvailable', 'could not accept the catalog: another process is writing');
    }
    if (disk.sizeOf(paths.log)) {
      const hint = 'undo the edit, run CHECKPOINT, and make the edit again';
      throw refusal('the log is not empty, and continues the catalog as it was', hint);
    }
    disk.makeDirectory(scratch);
    try {
      tryEdit(disk, paths, scratch, tryInSql);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
    return true;
  } finally {
    locks.close();
  }
}
