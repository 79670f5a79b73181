/** The catalog operations of `rookdb/storage`. Tables are those of the selected database. */
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import { compareText } from '../../types/text.js';
import { typeFromSql } from '../../types/type-names.js';
import { DEFAULT_STORAGE_OPTIONS } from '../catalog/definitions.js';
import { DEFAULT_DATABASE } from '../schema.js';
import { Storage } from '../storage.js';
import { CatalogHandle, TableHandle } from './handles.js';
import type { Catalog, CatalogOptions, Column, Table, TableOptions } from './types.js';

/**
 * Opens a data directory, and first makes it, with an empty catalog, if there is none.
 *
 * @example
 * const catalog = initCatalog('./database');
 */
export function initCatalog(directory: string, { readOnly, bufferPoolSize }: CatalogOptions = {}): Catalog {
  return new CatalogHandle(Storage.open(directory, { readOnly, bufferPoolSize }));
}

/**
 * Opens a data directory that must exist already.
 *
 * @example
 * const catalog = loadCatalog('./database', { readOnly: true });
 */
export function loadCatalog(directory: string, { readOnly, bufferPoolSize }: CatalogOptions = {}): Catalog {
  return new CatalogHandle(Storage.open(directory, { readOnly, bufferPoolSize, mustExist: true }));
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
  columns: readonly Column[],
  options: TableOptions = {},
): Table {
  const handle = CatalogHandle.of(catalog);
  const defaults = DEFAULT_STORAGE_OPTIONS;
  const { layout = defaults.layout, pageSize = defaults.pageSize, extentPages = defaults.extentPages } = options;
  const definition = {
    name,
    columns: columns.map((column) => ({ name: column.name, type: typeFromSql(column.type), notNull: column.notNull })),
    options: { layout, pageSize, extentPages, slotsPerPage: options.slotsPerPage },
    indexes: [],
    checks: [],
    foreignKeys: [],
  };
  handle.write((storage) => storage.createTable(handle.database, definition));
  return new TableHandle(handle, definition);
}

/**
 * The table of that name, if there is one. Names ignore case.
 *
 * @example
 * const students = lookupTable(catalog, 'students');
 */
export function lookupTable(catalog: Catalog, name: string): Table | undefined {
  const handle = CatalogHandle.of(catalog);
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
  const { database } = catalog;
  CatalogHandle.of(catalog).write((storage) => {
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
