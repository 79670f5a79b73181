/**
 * Creating, changing and dropping what the catalog lists, together with its files. All of it is transactional, because
 * no file that a committed state refers to is ever emptied or rewritten in place: a new file takes over, and a
 * checkpoint removes the old one.
 */
import { sqlError } from '../types/error.js';
import { didYouMean, nameKey, sameName } from '../types/names.js';
import type { Row } from '../types/value.js';
import type { CatalogJournal } from './catalog/catalog-journal.js';
import { type Catalog, type Entry, removalOf, type TableEntry } from './catalog/catalog.js';
import {
  allIndexes,
  formatVersionOf,
  type IndexDefinition,
  SECOND_FORMAT_VERSION,
  type TableDefinition,
} from './catalog/definitions.js';
import { checkName, checkTable } from './catalog/validation.js';
import type { PageStore } from './pager/page-store.js';
import { HeapTable } from './table/heap-table.js';
import { compactInPlace, rewriteSavesPages } from './table/vacuum.js';
import { decodeTuple, tupleLength } from './tuple/tuple-codec.js';

/** The default database comes into being with the first thing that is put in it. */
export const DEFAULT_DATABASE = 'main';

export interface AlterOptions {
  /** Makes each new row from an old one. Without it, the columns keep their positions and their bytes. */
  readonly rewrite?: (oldRow: Row) => Row;
  /** The new name of each index that is renamed, by its old name. */
  readonly renamedIndexes?: ReadonlyMap<string, string>;
}

/** What decides an index's entries. Columns go by position, so renaming them changes nothing. */
function keySignature({ columns }: TableDefinition, index: IndexDefinition): string {
  const keys = index.columns.map(({ name, descending, nullsFirst, type }) => {
    const position = columns.findIndex((column) => sameName(column.name, name));
    return [position, (type ?? columns[position].type).name, descending, nullsFirst];
  });
  return JSON.stringify([index.unique, keys]);
}

/** What decides a table's pages, given its rows. */
function storageSignature({ options, columns }: TableDefinition): string {
  const { layout, pageSize, extentPages, slotsPerPage } = options;
  const types = columns.map(({ type }) => [type.name, type.length, type.precision, type.scale]);
  return JSON.stringify([layout, pageSize, extentPages, slotsPerPage, types]);
}

/** What takes a name among the relations of a database. */
function relationsOf({ kind, definition }: Entry): readonly { readonly name: string }[] {
  if (kind === 'type') return [];
  return kind === 'table' ? [definition, ...allIndexes(definition)] : [definition];
}

function isNewToFirstRelease({ kind, definition }: Entry): boolean {
  return kind === 'type' || Boolean(definition.comment ?? (kind === 'view' && definition.columnComments));
}

export class Schema {
  private readonly tables = new WeakMap<TableEntry, HeapTable>();

  constructor(
    private readonly store: PageStore,
    private readonly catalog: Catalog,
    private readonly journal: CatalogJournal,
  ) {}

  table(database: string, name: string): HeapTable {
    return this.open(database, this.entry(database, name, 'table') as TableEntry);
  }

  createDatabase(name: string): void {
    checkName('database', name);
    if (this.catalog.findDatabase(name) !== undefined) {
      throw sqlError('duplicateDatabase', `database "${name}" already exists`);
    }
    this.journal.change({ kind: 'createDatabase', database: name });
  }

  dropDatabase(database: string): void {
    this.requireDatabase(database);
    for (const entry of this.catalog.entries(database)) this.journal.change(removalOf(database, entry));
    this.journal.change({ kind: 'dropDatabase', database });
  }

  requireDatabase(name: string): string {
    const found = this.catalog.findDatabase(name);
    if (found !== undefined) return found;
    const hint = didYouMean(name, this.catalog.databaseNames());
    throw sqlError('undefinedDatabase', `database "${name}" does not exist`, { hint });
  }

  createTable(database: string, definition: TableDefinition): HeapTable {
    checkTable(definition);
    return this.putEmptyTable(database, definition);
  }

  /** Adds a view, a sequence or a type, or replaces the one of that name. */
  replace(database: string, entry: Entry): void {
    checkName(entry.kind, entry.definition.name);
    const old = this.catalog.findEntry(database, entry.definition.name, entry.kind === 'type');
    this.put(database, entry, old?.kind === entry.kind ? old : undefined);
  }

  drop(database: string, name: string, kind: Entry['kind']): void {
    this.journal.change(removalOf(database, this.entry(database, name, kind)));
  }

  truncateTable(database: string, name: string): void {
    const old = this.table(database, name);
    this.putEmptyTable(database, old.definition, old);
  }

  alterTable(database: string, name: string, next: TableDefinition, options: AlterOptions): HeapTable {
    checkTable(next);
    const old = this.table(database, name);
    if (options.rewrite || storageSignature(old.definition) !== storageSignature(next)) {
      return this.rewrite(database, old, next, options.rewrite ?? ((row) => row));
    }
    const renamed = new Map([...(options.renamedIndexes ?? [])].map(([from, to]) => [nameKey(from), to]));
    const identity = (table: TableDefinition, index: IndexDefinition, indexName = index.name) =>
      keySignature(table, index) + nameKey(indexName);
    const keptFiles = new Map(
      old.indexes.map(({ definition, tree }) => [
        identity(old.definition, definition, renamed.get(nameKey(definition.name))),
        tree.file.fileId,
      ]),
    );
    return this.reindex(database, old, next, (index) => keptFiles.get(identity(next, index)));
  }

  /** Rewrites the table if that makes it shorter, and else compacts its pages. Its indexes are built anew. */
  vacuum(database: string, name: string): void {
    const old = this.table(database, name);
    if (rewriteSavesPages(old)) {
      this.rewrite(database, old, old.definition);
    } else {
      compactInPlace(old);
      if (old.indexes.length > 0) this.reindex(database, old, old.definition, () => undefined);
    }
  }

  private entry(database: string, name: string, kind: Entry['kind']): Entry {
    const entry = this.catalog.findEntry(database, name, kind === 'type');
    if (entry?.kind === kind) return entry;
    if (entry) throw sqlError('wrongObjectType', `"${name}" is not a ${kind}`);
    const names = this.catalog.definitions(database, kind).map((each) => each.name);
    throw sqlError('undefinedTable', `${kind} "${name}" does not exist`, { hint: didYouMean(name, names) });
  }

  private open(database: string, entry: TableEntry): HeapTable {
    let table = this.tables.get(entry);
    if (!table) this.tables.set(entry, (table = new HeapTable(this.store, entry, { catalog: this.catalog, database })));
    return table;
  }

  /** Adds an entry, in place of `old` if that is given. */
  private put(database: string, entry: Entry, old?: Entry): void {
    const { catalog, journal } = this;
    if (database === DEFAULT_DATABASE && catalog.findDatabase(database) === undefined) this.createDatabase(database);
    this.requireDatabase(database);
    if (old) journal.change(removalOf(database, old));
    const taken = new Set<string>();
    for (const { name } of relationsOf(entry)) {
      if (taken.has(nameKey(name)) || catalog.findEntry(database, name) || catalog.findIndex(database, name)) {
        throw sqlError('duplicateTable', `relation "${name}" already exists`);
      }
      taken.add(nameKey(name));
    }
    if (entry.kind === 'table') journal.requireFormat(formatVersionOf(entry.definition));
    else if (isNewToFirstRelease(entry)) journal.requireFormat(SECOND_FORMAT_VERSION);
    journal.change({ kind: 'add', database, entry });
  }

  /** Adds an empty table with new files. If it replaces `old`, that can still be read until the transaction ends. */
  private putEmptyTable(database: string, definition: TableDefinition, old?: HeapTable): HeapTable {
    const fileId = this.catalog.nextFileId++;
    const indexFileIds = definition.indexes.map(() => this.catalog.nextFileId++);
    const entry: TableEntry = { kind: 'table', definition, fileId, indexFileIds };
    this.put(database, entry, old?.entry);
    const table = this.open(database, entry);
    table.create();
    return table;
  }

  private rewrite(database: string, old: HeapTable, next: TableDefinition, convert?: (row: Row) => Row): HeapTable {
    const table = this.putEmptyTable(database, next, old);
    const loader = table.unguardedLoader();
    for (const cursor = old.unguardedScan({ once: true, task: `Rewrite ${next.name}` }); cursor.next();) {
      for (let i = 0; i < cursor.count; i++) {
        const start = cursor.offsets[i];
        if (convert) loader.add(convert(decodeTuple(old.layout, cursor.bytes, start, cursor.view)));
        else loader.addTuple(cursor, start, tupleLength(old.layout, cursor.bytes, start));
      }
    }
    loader.finish();
    return table;
  }

  /** Keeps the table's own file, and builds each index that `keptFile` finds no file for. */
  private reindex(
    database: string,
    old: HeapTable,
    definition: TableDefinition,
    keptFile: (index: IndexDefinition) => number | undefined,
  ): HeapTable {
    const firstNewId = this.catalog.nextFileId;
    const indexFileIds = definition.indexes.map((index) => keptFile(index) ?? this.catalog.nextFileId++);
    const entry: TableEntry = { ...old.entry, definition, indexFileIds };
    this.put(database, entry, old.entry);
    const table = this.open(database, entry);
    table.build(table.indexes.filter(({ tree }) => tree.file.fileId >= firstNewId));
    return table;
  }
}
