/**
 * `rookdb upgrade`: converts a directory of the Rust RookDB. The new files are built aside, the original ones are moved
 * and never changed, and the catalog is swapped last. Until then the directory still asks to be upgraded, and an
 * upgrade that was cut short can simply be run again.
 */
import { existsSync, rmSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { sqlError } from '../types/error.js';
import { isLegacyCatalog, parseCatalogFile } from './catalog/catalog-file.js';
import { DEFAULT_STORAGE_OPTIONS } from './catalog/definitions.js';
import { makeSkeleton, requireCatalog } from './data-directory.js';
import { Disk, damaged } from './file/disk.js';
import { nodeFileSystem } from './file/node-file-system.js';
import { Paths } from './file/paths.js';
import { legacyDatabases, legacyRows, type LegacyTable } from './legacy-format.js';
import { Storage } from './storage.js';

const WORK_DIRECTORY = 'upgrade-in-progress';
const BACKUP_DIRECTORY = 'legacy-backup';

interface UpgradeReport {
  /** Where the original now is. */
  readonly backup: string;
  readonly databases: number;
  readonly tables: number;
  readonly rows: number;
}

function convertTable(disk: Disk, storage: Storage, base: string, database: string, old: LegacyTable): number {
  const path = join(base, database, `${old.name}.dat`);
  const file = path.startsWith(base + sep) ? disk.open(path, 'read') : undefined;
  if (!file) throw damaged(`file "${path}" is missing`);
  try {
    const definition = { ...old, options: DEFAULT_STORAGE_OPTIONS, indexes: [], checks: [], foreignKeys: [] };
    const table = storage.createTable(database, definition);
    const loader = table.bulkLoader();
    for (const row of legacyRows(file, old.columns)) loader.add(row);
    loader.finish();
    return table.rowCount;
  } finally {
    file.close();
  }
}

/** Returns the number of rows. */
function convert(disk: Disk, databases: Map<string, LegacyTable[]>, base: string, target: Paths): number {
  rmSync(target.root, { recursive: true, force: true });
  const storage = Storage.open(target.root);
  try {
    let rows = 0;
    for (const [database, tables] of databases) {
      storage.createDatabase(database);
      for (const table of tables) rows += convertTable(disk, storage, base, database, table);
    }
    storage.commit();
    storage.checkpoint();
    return rows;
  } finally {
    storage.close();
  }
}

function setOriginalAside(disk: Disk, paths: Paths, original: Paths): void {
  disk.makeDirectories(original.global);
  const text = disk.readWhole(paths.catalog) as Buffer;
  const copy = disk.create(original.catalog);
  try {
    copy.write(text, 0, text.length, 0);
    copy.sync('backupFiles');
  } finally {
    copy.close();
  }
  disk.syncDirectory(original.global, 'backupFiles');
  disk.makeDirectory(paths.base);
  disk.rename(paths.base, original.base);
  disk.syncDirectory(original.root, 'backupFiles');
}

export function upgradeDirectory(directory: string): UpgradeReport {
  const disk = new Disk(nodeFileSystem);
  const paths = new Paths(resolve(directory));
  requireCatalog(disk, paths);
  const catalog = parseCatalogFile(disk, paths);
  if (!isLegacyCatalog(catalog)) {
    throw sqlError('objectNotInPrerequisiteState', `"${paths.root}" is already in the current format`);
  }
  const databases = legacyDatabases(catalog);
  const work = join(paths.root, WORK_DIRECTORY);
  const original = new Paths(join(work, 'original'));
  const converted = new Paths(join(work, 'converted'));
  const isResumed = existsSync(original.base);

  let rows: number;
  try {
    rows = convert(disk, databases, isResumed ? original.base : paths.base, converted);
  } catch (error) {
    if (!isResumed) rmSync(work, { recursive: true, force: true });
    throw error;
  }
  if (isResumed) rmSync(paths.base, { recursive: true, force: true });
  else setOriginalAside(disk, paths, original);
  disk.rename(converted.base, paths.base);
  makeSkeleton(disk, paths);
  disk.rename(converted.catalog, paths.catalog);
  disk.syncDirectory(paths.global, 'catalogName');

  let backup = join(paths.root, BACKUP_DIRECTORY);
  for (let attempt = 2; existsSync(backup); attempt++) backup = join(paths.root, `${BACKUP_DIRECTORY}-${attempt}`);
  disk.rename(original.root, backup);
  disk.syncDirectory(paths.root, 'backupFiles');
  rmSync(work, { recursive: true });
  const tables = [...databases.values()].reduce((total, each) => total + each.length, 0);
  return { backup, databases: databases.size, tables, rows };
}
