/**
 * The catalog in memory, as the current transaction sees it. It changes only by `apply`, one entry at a time, which is
 * also what the log records: a change costs the same however large the catalog is.
 *
 * Names ignore case. The tables, indexes, views and sequences of a database share one set of names, and its types
 * have another.
 */
import { cutName } from '../../types/long-names.js';
import { nameKey } from '../../types/names.js';
import type { Integer } from '../../types/value.js';
import { FIRST_FORMAT_VERSION } from '../format-version.js';
import type { FileShape } from '../page/header-page.js';
import type { FileName } from '../pager/open-files.js';
import {
  allIndexes,
  type IndexDefinition,
  type SequenceDefinition,
  type TableDefinition,
  type UserTypeDefinition,
  type ViewDefinition,
} from './definitions.js';
import { shapeOfIndex, shapeOfTable } from './file-shapes.js';

export interface TableEntry {
  readonly kind: 'table';
  readonly definition: TableDefinition;
  /** Ids are never reused. A truncated or rewritten table gets a new one, and the old file stays for its readers. */
  readonly fileId: number;
  /** The file id of each of the definition's indexes, in their order. */
  readonly indexFileIds: readonly number[];
}

export interface ViewEntry {
  readonly kind: 'view';
  readonly definition: ViewDefinition;
}

/** The one kind of entry that changes in place, so that drawing a value invalidates no plan. */
export interface SequenceEntry {
  readonly kind: 'sequence';
  definition: SequenceDefinition;
  /** The serial number of the savepoint under which the sequence last got an undo record. */
  lastSavedSerial: number;
}

export interface TypeEntry {
  readonly kind: 'type';
  readonly definition: UserTypeDefinition;
}

export type Entry = TableEntry | ViewEntry | SequenceEntry | TypeEntry;

/** No name holds a NUL, so the key of a type is never that of a relation. */
function entryKey(name: string, isType = false): string {
  return isType ? `\0${nameKey(cutName(name))}` : nameKey(cutName(name));
}

/** The change that takes an entry out of the catalog. */
export function removalOf(database: string, { kind, definition }: Entry): CatalogChange {
  return { kind: 'remove', database, name: definition.name, isType: kind === 'type' || undefined };
}

/** Only an empty database is dropped, and only a free name is added. */
export type CatalogChange =
  | { readonly kind: 'setFormat'; readonly formatVersion: number }
  | { readonly kind: 'createDatabase' | 'dropDatabase'; readonly database: string }
  | { readonly kind: 'add'; readonly database: string; readonly entry: Entry }
  | { readonly kind: 'remove'; readonly database: string; readonly name: string; readonly isType?: boolean }
  | { readonly kind: 'advance'; readonly database: string; readonly name: string; readonly last: Integer | undefined };

interface CatalogFile extends FileName {
  readonly shape: FileShape;
}

class Database {
  readonly entries = new Map<string, Entry>();
  /** The same entries, so that listing one kind does not cost as much as listing all. */
  readonly byKind = {
    table: new Set<Entry>(),
    view: new Set<Entry>(),
    sequence: new Set<Entry>(),
    type: new Set<Entry>(),
  };
  /** The table of each index. */
  readonly indexes = new Map<string, TableEntry>();
  /** The tables that have a foreign key to each name. */
  readonly referrers = new Map<string, Set<TableEntry>>();

  constructor(readonly name: string) {}
}

export class Catalog {
  /** Changes whenever a definition or a table's files do, and never comes back to an earlier value. */
  version = 0;
  /** The version of the directory's format on disk. No commit lowers it. */
  formatVersion = FIRST_FORMAT_VERSION;
  nextFileId = 1;
  readonly files = new Map<number, CatalogFile>();
  /** The ids of dropped files, of which some may be back. The snapshot closes the others, and clears this. */
  readonly droppedFiles = new Set<number>();
  private readonly databases = new Map<string, Database>();

  databaseNames(): string[] {
    return Array.from(this.databases.values(), ({ name }) => name);
  }

  /** The name as it was spelled when the database was created. */
  findDatabase(name: string): string | undefined {
    return this.databases.get(nameKey(name))?.name;
  }

  entries(database: string): Entry[] {
    return [...(this.databases.get(nameKey(database))?.entries.values() ?? [])];
  }

  findEntry(database: string, name: string, isType = false): Entry | undefined {
    return this.databases.get(nameKey(database))?.entries.get(entryKey(name, isType));
  }

  definitions(database: string, kind: Entry['kind']): Entry['definition'][] {
    return [...(this.databases.get(nameKey(database))?.byKind[kind] ?? [])].map((entry) => entry.definition);
  }

  tables(database: string): TableDefinition[] {
    return this.definitions(database, 'table') as TableDefinition[];
  }

  findTable(database: string, name: string): TableDefinition | undefined {
    const entry = this.findEntry(database, name);
    return entry?.kind === 'table' ? entry.definition : undefined;
  }

  views(database: string): ViewDefinition[] {
    return this.definitions(database, 'view') as ViewDefinition[];
  }

  findView(database: string, name: string): ViewDefinition | undefined {
    const entry = this.findEntry(database, name);
    return entry?.kind === 'view' ? entry.definition : undefined;
  }

  sequences(database: string): SequenceDefinition[] {
    return this.definitions(database, 'sequence') as SequenceDefinition[];
  }

  findSequence(database: string, name: string): SequenceDefinition | undefined {
    const entry = this.findEntry(database, name);
    return entry?.kind === 'sequence' ? entry.definition : undefined;
  }

  types(database: string): UserTypeDefinition[] {
    return this.definitions(database, 'type') as UserTypeDefinition[];
  }

  findType(database: string, name: string): UserTypeDefinition | undefined {
    const entry = this.findEntry(database, name, true);
    return entry?.kind === 'type' ? entry.definition : undefined;
  }

  findIndex(database: string, name: string): { table: TableDefinition; index: IndexDefinition } | undefined {
    const key = entryKey(name);
    const table = this.databases.get(nameKey(database))?.indexes.get(key)?.definition;
    const index = table && allIndexes(table).find((each) => nameKey(each.name) === key);
    return table && index && { table, index };
  }

  /** The tables that have a foreign key to this one, itself included. */
  referencingTables(database: string, table: string): TableDefinition[] {
    const referrers = this.databases.get(nameKey(database))?.referrers.get(nameKey(table));
    return Array.from(referrers ?? [], ({ definition }) => definition);
  }

  clear(): void {
    this.version++;
    this.databases.clear();
    this.files.clear();
    this.droppedFiles.clear();
  }

  /** Makes a change that is known to be valid, and returns the change that undoes it. */
  apply(change: CatalogChange): CatalogChange {
    if (change.kind === 'setFormat') {
      const { formatVersion } = this;
      this.formatVersion = change.formatVersion;
      return { ...change, formatVersion };
    }
    const key = nameKey(change.database);
    const database = this.databases.get(key) ?? new Database(change.database);
    if (change.kind !== 'advance') this.version++;
    switch (change.kind) {
      case 'createDatabase':
        this.databases.set(key, database);
        return { kind: 'dropDatabase', database: database.name };
      case 'dropDatabase':
        this.databases.delete(key);
        return { kind: 'createDatabase', database: database.name };
      case 'add':
        database.entries.set(entryKey(change.entry.definition.name, change.entry.kind === 'type'), change.entry);
        database.byKind[change.entry.kind].add(change.entry);
        if (change.entry.kind === 'table') this.link(database, change.entry);
        return removalOf(database.name, change.entry);
      case 'remove': {
        const entry = database.entries.get(entryKey(change.name, change.isType)) as Entry;
        database.entries.delete(entryKey(change.name, change.isType));
        database.byKind[entry.kind].delete(entry);
        if (entry.kind === 'table') this.unlink(database, entry);
        return { kind: 'add', database: database.name, entry };
      }
      case 'advance': {
        const entry = database.entries.get(nameKey(change.name)) as SequenceEntry;
        const { last } = entry.definition;
        entry.definition = { ...entry.definition, last: change.last };
        return { ...change, last };
      }
    }
  }

  private link(database: Database, table: TableEntry): void {
    const { name, indexes, foreignKeys } = table.definition;
    this.addFile({ database: database.name, name, isIndex: false, shape: shapeOfTable(table) });
    for (const index of allIndexes(table.definition)) database.indexes.set(nameKey(index.name), table);
    indexes.forEach((index, position) => {
      this.addFile({ database: database.name, name: index.name, isIndex: true, shape: shapeOfIndex(table, position) });
    });
    for (const { referencedTable } of foreignKeys) {
      const key = nameKey(referencedTable);
      database.referrers.set(key, (database.referrers.get(key) ?? new Set<TableEntry>()).add(table));
    }
  }

  private addFile(file: CatalogFile): void {
    this.files.set(file.shape.fileId, file);
    this.nextFileId = Math.max(this.nextFileId, file.shape.fileId + 1);
  }

  private unlink(database: Database, table: TableEntry): void {
    for (const fileId of [table.fileId, ...table.indexFileIds]) {
      this.files.delete(fileId);
      this.droppedFiles.add(fileId);
    }
    for (const { name } of allIndexes(table.definition)) database.indexes.delete(nameKey(name));
    for (const key of table.definition.foreignKeys) database.referrers.get(nameKey(key.referencedTable))?.delete(table);
  }
}
