/** The catalog operations of `rookdb/storage`. Tables are those of the selected database. */
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import { compareText } from '../../types/text.js';
import { POLICY_NAMES } from '../buffer/buffer-pool.js';
import { DEFAULT_DATABASE } from '../schema.js';
import { Storage } from '../storage.js';
import { badArgument, requireObject, requireText, tableFrom } from './arguments.js';
import { CatalogHandle, TableHandle } from './handles.js';
import type { Catalog, CatalogOptions, NewColumn, Table, TableOptions } from './types.js';

function openCatalog(directory: string, options: CatalogOptions, mustExist: boolean): Catalog {
  requireText('a data directory', directory);
  const { readOnly, bufferPoolSize: size, bufferPolicy } = requireObject('the options', options);
  const isSize = (typeof size === 'number' || typeof size === 'string') && Number(size) > 0;
  if (size !== undefined && !isSize) throw badArgument('bufferPoolSize must be a number of bytes above 0');
  if (bufferPolicy !== undefined && !POLICY_NAMES.includes(bufferPolicy)) {
    throw badArgument(`bufferPolicy must be one of ${POLICY_NAMES.join(', ')}`);
  }
  const storage = Storage.open(directory, { readOnly, mustExist, bufferPoolSize: size && Number(size) });
  storage.configure({ bufferPolicy });
  return new CatalogHandle(storage);
}

/**
 * Opens a data directory, and first makes it, with an empty catalog, if there is none.
 *
 * @example
 * const catalog = initCatalog('./database');
 */
export function initCatalog(directory: string, options: CatalogOptions = {}): Catalog {
  return openCatalog(directory, options, false);
}

/**
 * Opens a data directory that must exist already.
 *
 * @example
 * const catalog = loadCatalog('./database', { readOnly: true });
 */
export function loadCatalog(directory: string, options: CatalogOptions = {}): Catalog {
  return openCatalog(directory, options, true);
}

/**
 * Commits all changes and checkpoints, so that `catalog.json` and the files under `base/` hold everything.
 *
 * @example
 * createDatabase(catalog, 'school');
 * saveCatalog(catalog);
 */
export function saveCatalog(catalog: Catalog): void {
  const handle = CatalogHandle.of(catalog);
  handle.commit();
  handle.storage.checkpoint();
}

/**
 * @example
 * createDatabase(catalog, 'school');
 */
export function createDatabase(catalog: Catalog, name: string): void {
  requireText("a database's name", name);
  CatalogHandle.of(catalog).write((storage) => storage.createDatabase(name));
}

/**
 * The names of all databases, sorted.
 *
 * @example
 * showDatabases(catalog); // ['main', 'school']
 */
export function showDatabases(catalog: Catalog): string[] {
  return CatalogHandle.of(catalog).read((storage) => storage.catalog.databaseNames().sort(compareText));
}

/**
 * Chooses the database that tables are created, listed and looked up in. Tables already looked up are not affected.
 *
 * @example
 * selectDatabase(catalog, 'school');
 */
export function selectDatabase(catalog: Catalog, name: string): void {
  const handle = CatalogHandle.of(catalog);
  requireText("a database's name", name);
  handle.database = handle.read((storage) =>
    sameName(name, DEFAULT_DATABASE) ? DEFAULT_DATABASE : storage.requireDatabase(name),
  );
}

/**
 * The names of the selected database's tables, sorted.
 *
 * @example
 * showTables(catalog); // ['students']
 */
export function showTables(catalog: Catalog): string[] {
  const tables = CatalogHandle.of(catalog).read((storage) => storage.catalog.tables(catalog.database));
  return tables.map(({ name }) => name).sort(compareText);
}

/**
 * Adds a table to the catalog, and gives it a file with a header and one empty page.
 *
 * @example
 * const students = createTable(catalog, 'students', [{ name: 'id', type: 'INT' }, { name: 'name', type: 'TEXT' }]);
 */
export function createTable(
  catalog: Catalog,
  name: string,
  columns: readonly NewColumn[],
  options: TableOptions = {},
): Table {
  const handle = CatalogHandle.of(catalog);
  const { database } = handle;
  return handle.write((storage) => {
    const isTaken = (other: string) =>
      (storage.catalog.findEntry(database, other) ?? storage.catalog.findIndex(database, other)) !== undefined;
    const definition = tableFrom(name, columns, options, isTaken);
    storage.createTable(database, definition);
    return new TableHandle(handle, definition);
  });
}

/**
 * The table of that name, if there is one. Names ignore case.
 *
 * @example
 * const students = lookupTable(catalog, 'students');
 */
export function lookupTable(catalog: Catalog, name: string): Table | undefined {
  const handle = CatalogHandle.of(catalog);
  requireText("a table's name", name);
  const definition = handle.read((storage) => storage.catalog.findTable(handle.database, name));
  return definition && new TableHandle(handle, definition);
}

/**
 * Drops a table with its indexes and sequences, unless a view or another table's foreign key needs it.
 *
 * @example
 * dropTable(catalog, 'students');
 */
export function dropTable(catalog: Catalog, name: string): void {
  const handle = CatalogHandle.of(catalog);
  const { database } = handle;
  requireText("a table's name", name);
  handle.write((storage) => {
    const isThis = (other = '') => sameName(other, name);
    storage.dropTable(database, name);
    const [dependent] = [
      ...storage.catalog.referencingTables(database, name),
      ...storage.catalog.views(database).filter((view) => view.dependsOn.some(isThis)),
    ];
    if (dependent)
      throw sqlError('dependentObjectsStillExist', `cannot drop "${name}": "${dependent.name}" depends on it`);
    for (const sequence of storage.catalog.sequences(database)) {
      if (isThis(sequence.ownedBy?.table)) storage.dropSequence(database, sequence.name);
    }
  });
}
