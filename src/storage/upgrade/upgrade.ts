/**
 * `rookdb upgrade`: converts a directory of the Rust RookDB. The original files are moved, and never changed or removed.
 *
 *   1. The new files are built in `upgrade-in-progress/converted`.
 *   2. The original ones move to `upgrade-in-progress/original`, and the new `base/` takes their place.
 *   3. The catalog is swapped. Until then every open is refused, and from then on the directory is whole.
 *   4. The original becomes `legacy-backup`.
 *
 * One upgrade runs at a time. If it is cut short before step 3, the next run undoes its steps and starts again; after
 * step 3, the next run does step 4.
 */
import { lstatSync, rmSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { sqlError } from '../../types/error.js';
import { isLegacyCatalog, parseCatalogFile } from '../catalog/catalog-file.js';
import { DEFAULT_STORAGE_OPTIONS } from '../catalog/definitions.js';
import { makeSkeleton, requireCatalog } from '../data-directory.js';
import { attempt, Disk, damaged, type DiskFile } from '../file/disk.js';
import { nodeFileSystem } from '../file/node-file-system.js';
import { parsePendingName, Paths } from '../file/paths.js';
import { Storage } from '../storage.js';
import { legacyDatabases, legacyRows, type LegacyTable } from './legacy-format.js';

const WORK_DIRECTORY = 'upgrade-in-progress';
const LOCK_FILE = 'upgrade.lock';
const BACKUP_DIRECTORY = 'legacy-backup';

interface UpgradeReport {
  /** Where the original now is. */
  readonly backup: string;
  readonly databases: number;
  readonly tables: number;
  readonly rows: number;
}

type Databases = Map<string, LegacyTable[]>;

const exists = (path: string) => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/**
 * Runs `action` as the only upgrade of the directory. The lock's file is removed afterwards, so a process may come to
 * lock a file that has just lost its name. It finds that out by writing a token, and reading it back by that name.
 */
function withUpgradeLock<T>(disk: Disk, root: string, action: () => T): T {
  return disk.create(join(root, LOCK_FILE)).closeAfter((lock) => {
    const token = Buffer.from(process.getBuiltinModule('node:crypto').randomUUID());
    const isLocked = lock.tryLock('exclusive');
    if (isLocked) lock.write(token, 0, token.length, 0);
    if (!isLocked || !disk.readWhole(lock.path)?.subarray(0, token.length).equals(token)) {
      throw sqlError('lockNotAvailable', `another process is upgrading "${root}"`, { hint: 'wait until it has ended' });
    }
    try {
      return action();
    } finally {
      attempt(() => disk.removeIfPresent(lock.path));
    }
  });
}

function withLegacyFile<T>(disk: Disk, base: string, database: string, table: string, read: (file: DiskFile) => T): T {
  const path = join(base, database, `${table}.dat`);
  const file = path.startsWith(base + sep) ? disk.open(path, 'read') : undefined;
  if (!file) throw damaged(`file "${path}" is missing`);
  return file.closeAfter(read);
}

class Upgrade {
  private readonly work: string;
  private readonly original: Paths;
  private readonly converted: Paths;

  constructor(
    private readonly disk: Disk,
    private readonly paths: Paths,
  ) {
    this.work = join(paths.root, WORK_DIRECTORY);
    this.original = new Paths(join(this.work, 'original'));
    this.converted = new Paths(join(this.work, 'converted'));
  }

  /** Needs the lock. Returns nothing if an earlier run has already put the original in its last place. */
  run(): UpgradeReport | undefined {
    const { disk, paths, original } = this;
    if (!isLegacyCatalog(parseCatalogFile(disk, paths))) {
      if (!exists(original.catalog)) return void this.removeWork();
      const databases = legacyDatabases(parseCatalogFile(disk, original));
      return this.finish(databases, this.countOriginalRows(databases));
    }
    this.undo();
    const databases = legacyDatabases(parseCatalogFile(disk, paths));
    let rows: number;
    try {
      rows = this.convert(databases);
      this.setOriginalAside();
      disk.rename(this.converted.base, paths.base);
      makeSkeleton(disk, paths);
      disk.rename(this.converted.catalog, paths.catalog);
    } catch (error) {
      attempt(() => isLegacyCatalog(parseCatalogFile(disk, paths)) && this.undo());
      throw error;
    }
    return this.finish(databases, rows);
  }

  /** Returns the number of rows. */
  private convert(databases: Databases): number {
    const storage = Storage.open(this.converted.root);
    try {
      let rows = 0;
      for (const [database, tables] of databases) {
        storage.createDatabase(database);
        for (const old of tables) {
          const definition = { ...old, options: DEFAULT_STORAGE_OPTIONS, indexes: [], checks: [], foreignKeys: [] };
          rows += withLegacyFile(this.disk, this.paths.base, database, old.name, (file) => {
            const table = storage.createTable(database, definition);
            const loader = table.bulkLoader();
            for (const row of legacyRows(file, old.columns)) loader.add(row);
            loader.finish();
            return table.rowCount;
          });
        }
      }
      storage.commit();
      storage.checkpoint();
      return rows;
    } finally {
      storage.close();
    }
  }

  private countOriginalRows(databases: Databases): number {
    let rows = 0;
    for (const [database, tables] of databases) {
      for (const { name, columns } of tables) {
        withLegacyFile(this.disk, this.original.base, database, name, (file) => {
          for (const reader = legacyRows(file, columns); !reader.next().done;) rows++;
        });
      }
    }
    return rows;
  }

  private setOriginalAside(): void {
    const { disk, paths, original } = this;
    disk.makeDirectories(original.global);
    const text = disk.readWhole(paths.catalog) as Buffer;
    disk.create(original.catalog).closeAfter((copy) => {
      copy.write(text, 0, text.length, 0);
      copy.sync('backupFiles');
    });
    // Old files that were copied over a current directory lie beside its log, which must not be read as theirs.
    const strays = disk.list(paths.global).filter((name) => parsePendingName(name));
    if (disk.sizeOf(paths.log)) strays.push(basename(paths.log));
    for (const name of strays) disk.rename(join(paths.global, name), join(original.global, name));
    disk.syncDirectory(original.global, 'backupFiles');
    disk.makeDirectory(paths.base);
    disk.rename(paths.base, original.base);
    disk.syncDirectory(original.root, 'backupFiles');
  }

  /** Puts the directory back as it was before step 1. It may itself be cut short and run again. */
  private undo(): void {
    const { disk, paths, original } = this;
    if (exists(original.base)) {
      this.vacateBase();
      disk.rename(original.base, paths.base);
      disk.syncDirectory(paths.root, 'backupFiles');
    }
    for (const name of disk.list(original.global)) {
      if (name !== basename(original.catalog)) disk.rename(join(original.global, name), join(paths.global, name));
    }
    this.removeWork();
  }

  /** `base/` is taken back only if it is the converted one. The Rust RookDB may have run since, and written its own. */
  private vacateBase(): void {
    const { disk, paths, original, converted } = this;
    const isCatalogUnchanged = disk.readWhole(original.catalog)?.equals(disk.readWhole(paths.catalog) as Buffer);
    if (isCatalogUnchanged && exists(converted.catalog) && !exists(converted.base) && exists(paths.base)) {
      disk.rename(paths.base, converted.base);
    }
    disk.removeDirectoryIfEmpty(paths.base);
    if (!exists(paths.base)) return;
    const message = `an earlier upgrade moved the original to "${original.root}", and "${paths.root}" has changed since`;
    throw sqlError('objectNotInPrerequisiteState', message, {
      hint: 'nothing has been removed; move that original elsewhere, and upgrade it there',
    });
  }

  private finish(databases: Databases, rows: number): UpgradeReport {
    const { disk, paths } = this;
    disk.syncDirectory(paths.global, 'catalogName');
    let backup = join(paths.root, BACKUP_DIRECTORY);
    for (let number = 2; exists(backup); number++) backup = join(paths.root, `${BACKUP_DIRECTORY}-${number}`);
    disk.rename(this.original.root, backup);
    disk.syncDirectory(paths.root, 'backupFiles');
    this.removeWork();
    const tables = [...databases.values()].reduce((total, each) => total + each.length, 0);
    return { backup, databases: databases.size, tables, rows };
  }

  /** Only the converted files go as a whole tree, so no order of events can take an original table with them. */
  private removeWork(): void {
    const { disk, original } = this;
    rmSync(this.converted.root, { recursive: true, force: true, maxRetries: 3 });
    disk.removeIfPresent(original.catalog);
    for (const directory of [original.global, original.root, this.work]) disk.removeDirectoryIfEmpty(directory);
  }
}

export function upgradeDirectory(directory: string): UpgradeReport {
  const disk = new Disk(nodeFileSystem);
  const paths = new Paths(resolve(directory));
  requireCatalog(disk, paths);
  const hasWork =
    isLegacyCatalog(parseCatalogFile(disk, paths)) ||
    [WORK_DIRECTORY, LOCK_FILE].some((name) => exists(join(paths.root, name)));
  const report = hasWork && withUpgradeLock(disk, paths.root, () => new Upgrade(disk, paths).run());
  if (report) return report;
  throw sqlError('objectNotInPrerequisiteState', `"${paths.root}" is already in the current format`);
}
