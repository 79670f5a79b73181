/** What stands behind the handles of `rookdb/storage`: the transaction that its operations run in, and its values. */
import { castFor } from '../../types/cast.js';
import { sqlError } from '../../types/error.js';
import { fromJavaScript, toJavaScriptFor } from '../../types/javascript.js';
import { typeToSql } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import type { Frame } from '../buffer/frame.js';
import type { TableDefinition } from '../catalog/definitions.js';
import { DEFAULT_DATABASE } from '../schema.js';
import type { Storage } from '../storage.js';
import type { HeapTable } from '../table/heap-table.js';
import { decodeTuple, encodeTuple, isWellFormed } from '../tuple/tuple-codec.js';
import { layoutOf } from '../tuple/tuple-layout.js';
import { requireBytes } from './arguments.js';
import type { Catalog, Column, PinnedPage, Table, Value } from './types.js';

export function toRow({ name, columns }: TableDefinition, values: readonly Value[]): Row {
  if (!Array.isArray(values) || values.length !== columns.length) {
    throw sqlError('invalidParameterValue', `a row of table "${name}" is an array of ${columns.length} values`);
  }
  return columns.map((column, position) => {
    const { value, type } = fromJavaScript(values[position]);
    if (value !== null) return castFor(type, column.type, 'assignment')?.(value) ?? value;
    if (column.notNull) throw sqlError('notNullViolation', `column "${column.name}" of table "${name}" cannot be NULL`);
    return null;
  });
}

export function rowConverter({ columns }: TableDefinition): (row: Row) => Value[] {
  const converters = columns.map(({ type }) => toJavaScriptFor(type));
  return (row) =>
    row.map(
      (value, position) => (value === null || !converters[position] ? value : converters[position](value)) as Value,
    );
}

export class CatalogHandle implements Catalog {
  database = DEFAULT_DATABASE;
  readonly directory: string;
  readonly pins = new Map<PinnedPage, Frame>();
  private state: 'idle' | 'reading' | 'writing' = 'idle';
  /** How many operations are under way. There may be several, because a search's predicate may start another. */
  private depth = 0;

  constructor(readonly storage: Storage) {
    this.directory = storage.directory;
  }

  static of(catalog: Catalog): CatalogHandle {
    if (catalog instanceof CatalogHandle) return catalog;
    throw sqlError('invalidParameterValue', 'expected a catalog from initCatalog or loadCatalog');
  }

  /** The snapshot lasts for as long as the action, or any pin that it leaves. */
  read<T>(action: (storage: Storage) => T): T {
    if (this.state === 'idle') {
      this.storage.begin();
      this.state = 'reading';
    } else if (this.depth === 0) {
      this.storage.requireUsable();
    }
    this.depth++;
    try {
      return action(this.storage);
    } finally {
      if (--this.depth === 0 && this.state === 'reading' && this.pins.size === 0) this.rollback();
    }
  }

  write<T>(action: (storage: Storage) => T): T {
    const { storage } = this;
    if (this.state === 'writing') storage.requireUsable();
    storage.beginWrite();
    this.state = 'writing';
    const savepoint = storage.savepoint();
    try {
      return action(storage);
    } catch (error) {
      storage.rollbackTo(savepoint);
      throw error;
    } finally {
      storage.release(savepoint);
    }
  }

  commit(): void {
    if (this.pins.size > 0 || this.depth > 0) {
      throw sqlError('objectInUse', 'cannot save while a page is pinned or a search is running');
    }
    const wasWriting = this.state === 'writing';
    this.state = 'idle';
    this.storage.commit();
    if (!wasWriting) this.storage.requireUsable();
  }

  rollback(): void {
    this.state = 'idle';
    this.pins.clear();
    this.storage.rollback();
  }

  close(): void {
    this.pins.clear();
    try {
      if (this.state === 'writing' || this.depth > 0) this.commit();
    } finally {
      this.storage.close();
    }
  }
}

export class TableHandle implements Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly pageSize: number;
  private readonly database: string;

  constructor(
    readonly catalog: CatalogHandle,
    private readonly definition: TableDefinition,
  ) {
    this.database = catalog.database;
    this.name = definition.name;
    this.pageSize = definition.options.pageSize;
    this.columns = definition.columns.map(({ name, type, notNull = false }) => ({
      name,
      type: typeToSql(type),
      notNull,
    }));
  }

  static of(table: Table): TableHandle {
    if (table instanceof TableHandle) return table;
    throw sqlError('invalidParameterValue', 'expected a table from createTable or lookupTable');
  }

  encode(row: readonly Value[]): Uint8Array {
    return new Uint8Array(encodeTuple(layoutOf(this.definition.columns, 'slotted'), toRow(this.definition, row)));
  }

  decode(tuple: Uint8Array): Value[] {
    const layout = layoutOf(this.definition.columns, 'slotted');
    const bytes = requireBytes('a tuple', tuple);
    if (isWellFormed(layout, bytes, 0, bytes.length)) return rowConverter(this.definition)(decodeTuple(layout, bytes));
    throw sqlError('invalidParameterValue', `these bytes are not a row of table "${this.name}"`);
  }

  read<T>(action: (table: HeapTable) => T): T {
    return this.catalog.read((storage) => action(storage.table(this.database, this.name)));
  }

  /** CHECK and foreign keys are enforced by SQL, so a table that has to do with any cannot be changed from here. */
  write<T>(action: (table: HeapTable, database: string) => T): T {
    return this.catalog.write((storage) => {
      const table = storage.table(this.database, this.name);
      const { checks, foreignKeys } = table.definition;
      if (checks.length + foreignKeys.length + storage.catalog.referencingTables(this.database, this.name).length > 0) {
        throw sqlError('featureNotSupported', `table "${this.name}" is bound by a CHECK or a foreign key`, {
          hint: 'change it with SQL, which enforces them',
        });
      }
      return action(table, this.database);
    });
  }
}
