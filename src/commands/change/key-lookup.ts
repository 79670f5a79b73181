import type { IndexDefinition } from '../../storage/catalog/definitions.js';
import type { IndexCursor, Table } from '../../storage/table/table.js';
import { sameName } from '../../types/names.js';
import type { Value } from '../../types/value.js';

/** Whether the index has every row, and starts with these columns in any order. */
function startsWith(index: IndexDefinition, columns: readonly string[]): boolean {
  if (index.predicate !== undefined) return false;
  const leading = index.columns.slice(0, columns.length);
  return columns.every((name) => leading.some((column) => sameName(column.name, name)));
}

/** Whether the index makes exactly these columns unique, as a foreign key needs. */
export function isKeyOn(index: IndexDefinition, columns: readonly string[]): boolean {
  return index.unique && index.columns.length === columns.length && startsWith(index, columns);
}

/** Finds rows by the values of some columns, through an index that starts with those columns in any order. */
export class KeyLookup {
  private readonly cursor: IndexCursor;
  /** For each leading column of the index, its place in a key. */
  private readonly order: number[];

  constructor(table: Table, index: IndexDefinition, columns: readonly string[]) {
    this.cursor = table.indexCursor(index.name);
    this.order = columns.map((_, i) => columns.findIndex((name) => sameName(name, index.columns[i].name)));
  }

  static on(table: Table, columns: readonly string[]): KeyLookup | undefined {
    const index = table.definition.indexes.find((each) => startsWith(each, columns));
    return index && new KeyLookup(table, index, columns);
  }

  /** Calls `visit` with the tid of each row that has the key, until it returns false. */
  each(key: readonly Value[], visit: (tid: number) => boolean): void {
    const { cursor } = this;
    try {
      cursor.seek(this.order.map((position) => key[position]));
      while (cursor.next()) for (let i = 0; i < cursor.count; i++) if (!visit(cursor.tid(i))) return;
    } finally {
      cursor.close();
    }
  }

  first(key: readonly Value[]): number | undefined {
    let found: number | undefined;
    this.each(key, (tid) => {
      found = tid;
      return false;
    });
    return found;
  }
}
