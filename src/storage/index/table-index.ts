/** One index of a table: a B+tree with an entry for each of the table's rows. */
import { KeyViolation, sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { sameName } from '../../types/names.js';
import type { Row } from '../../types/value.js';
import type { IndexColumn, IndexDefinition, TableDefinition } from '../catalog/definitions.js';
import type { Page } from '../page/page.js';
import type { PageFile } from '../pager/page-file.js';
import { isNullAt, isVariable, skipField } from '../tuple/tuple-codec.js';
import type { TupleLayout } from '../tuple/tuple-layout.js';
import { BTree } from './b-tree.js';
import { KeyBuffer, keyField, type KeyField, TID_SIZE } from './index-key.js';
import { sharedPrefix } from '../sort/key-words.js';

const MAX_SHOWN_LENGTH = 80;

export interface KeyColumn extends KeyField {
  /** The column's position among those of the table. */
  readonly position: number;
  /** The field lies this many variable fields after `offset`. */
  readonly fieldsToSkip: number;
  readonly offset: number;
}

/** What an index needs of its table. */
interface IndexedTable {
  readonly definition: TableDefinition;
  readonly layout: TupleLayout;
  get(tid: number): Row | undefined;
}

function keyColumn({ definition, layout }: IndexedTable, order: IndexColumn): KeyColumn {
  const position = definition.columns.findIndex(({ name }) => sameName(name, order.name));
  const field = layout.columns[position];
  const fieldsToSkip = field.offset === undefined ? layout.columns.slice(0, position).filter(isVariable).length : 0;
  return { ...keyField(field, order), position, fieldsToSkip, offset: field.offset ?? layout.fixedSize };
}

export class TableIndex {
  readonly tree: BTree;
  readonly columns: readonly KeyColumn[];
  private readonly entry = new KeyBuffer();
  /** The entry of the row that is being updated or deleted. */
  private readonly noted = new KeyBuffer();

  constructor(
    private readonly table: IndexedTable,
    readonly definition: IndexDefinition,
    file: PageFile,
  ) {
    this.tree = new BTree(file);
    this.columns = definition.columns.map((column) => keyColumn(table, column));
  }

  /** Appends the entry of the tuple that starts at `start`, and says whether its key must be unique. */
  appendEntry(into: KeyBuffer, source: Page, start: number, tid: number): boolean {
    const { bytes } = source;
    const { columns } = this;
    let mustBeUnique = this.definition.unique;
    for (let i = 0; i < columns.length; i++) {
      const { field, order, offset, fieldsToSkip } = columns[i];
      if (isNullAt(field, bytes, start)) {
        into.appendNull(order);
        mustBeUnique = false;
        continue;
      }
      let at = start + offset;
      for (let skipped = 0; skipped < fieldsToSkip; skipped++) at = skipField(bytes, at);
      into.appendField(columns[i], source, at);
    }
    into.appendTid(tid);
    return mustBeUnique;
  }

  /** Adds the entry of the tuple at the start of `source`. */
  add(source: Page, tid: number): void {
    this.entry.length = 0;
    this.insertEntry(this.appendEntry(this.entry, source, 0, tid), tid);
  }

  /** Remembers a row's entry before the row is changed. */
  note(source: Page, start: number, tid: number): void {
    this.noted.length = 0;
    this.appendEntry(this.noted, source, start, tid);
  }

  removeNoted(): void {
    if (this.tree.remove(this.noted, this.noted.length)) return;
    throw sqlError('indexCorrupted', `index "${this.definition.name}" is damaged: it lacks the entry of a row`, {
      hint: 'VACUUM builds it again',
    });
  }

  replaceNoted(source: Page, tid: number): void {
    const { entry, noted } = this;
    entry.length = 0;
    const mustBeUnique = this.appendEntry(entry, source, 0, tid);
    if (entry.length === noted.length && sharedPrefix(entry, 0, noted, 0, entry.length) === entry.length) {
      return;
    }
    this.removeNoted();
    this.insertEntry(mustBeUnique, tid);
  }

  /** The values of a row's key, if the row is live. */
  keyAt(tid: number): Row | undefined {
    const row = this.table.get(tid);
    return row && this.columns.map(({ position }) => row[position]);
  }

  /** A key as people read it: `(1, ann)`. */
  describeKey(key: Row): string {
    const values = this.columns.map(({ field }, i) => {
      const text = key[i] === null ? 'NULL' : formatterFor(field.type)(key[i]);
      return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH).toWellFormed()}...` : text;
    });
    return `(${values.join(', ')})`;
  }

  /** The error for a row whose key another row has too. */
  duplicateAt(tid: number): KeyViolation {
    const values = this.keyAt(tid) as Row;
    const columns = this.columns.map(({ position }) => this.table.definition.columns[position].name);
    return new KeyViolation(
      'uniqueViolation',
      `duplicate key value violates unique constraint "${this.definition.name}"`,
      { columns, values },
      `key (${columns.join(', ')})=${this.describeKey(values)} already exists`,
    );
  }

  private insertEntry(mustBeUnique: boolean, tid: number): void {
    const { length } = this.entry;
    if (!this.tree.insert(this.entry, length, mustBeUnique ? length - TID_SIZE : 0)) throw this.duplicateAt(tid);
  }
}
