/** One index of a table: a B+tree with an entry for each of the table's rows, or in a partial index for some. */
import { KeyViolation, type RookError, sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { sameName } from '../../types/names.js';
import type { Row } from '../../types/value.js';
import { type IndexColumn, type IndexDefinition, isComputed } from '../catalog/definitions.js';
import type { Page } from '../page/page.js';
import type { PageFile } from '../pager/page-file.js';
import { decodeTuple, isNullAt, isVariable, skipField } from '../tuple/tuple-codec.js';
import { layoutOf, type TupleLayout } from '../tuple/tuple-layout.js';
import { BTree } from './b-tree.js';
import { type CatalogedTable, type CompiledIndex, compileIndex } from './index-expressions.js';
import { KeyBuffer, keyField, type KeyField, TID_SIZE } from './index-key.js';
import { sharedPrefix } from '../sort/key-words.js';

const MAX_SHOWN_LENGTH = 80;

export interface KeyColumn extends KeyField {
  /** The column's position among those of the table, or -1 for an expression. */
  readonly position: number;
  /** The field lies this many variable fields after `offset`. */
  readonly fieldsToSkip: number;
  readonly offset: number;
}

/** What an index needs of its table. */
interface IndexedTable extends CatalogedTable {
  readonly layout: TupleLayout;
  get(tid: number): Row | undefined;
}

function keyColumn({ definition, layout }: IndexedTable, order: IndexColumn): KeyColumn {
  if (order.type) {
    const [field] = layoutOf([{ name: order.name, type: order.type }], 'slotted').columns;
    return { ...keyField(field, order), position: -1, fieldsToSkip: 0, offset: 0 };
  }
  const position = definition.columns.findIndex(({ name }) => sameName(name, order.name));
  const field = layout.columns[position];
  const fieldsToSkip = field.offset === undefined ? layout.columns.slice(0, position).filter(isVariable).length : 0;
  return { ...keyField(field, order), position, fieldsToSkip, offset: field.offset ?? layout.fixedSize };
}

export class TableIndex {
  readonly tree: BTree;
  readonly columns: readonly KeyColumn[];
  /** Whether entries come from evaluating SQL over a row, and not straight from the bytes of its tuple. */
  readonly isComputed: boolean;
  private compiled: CompiledIndex | undefined;
  private readonly entry = new KeyBuffer();
  /** The entry of the row that is being updated or deleted. It is empty if the row has none. */
  private readonly noted = new KeyBuffer();

  constructor(
    private readonly table: IndexedTable,
    readonly definition: IndexDefinition,
    file: PageFile,
  ) {
    this.tree = new BTree(file);
    this.columns = definition.columns.map((column) => keyColumn(table, column));
    this.isComputed = isComputed(definition);
  }

  /** Whether the tuple that starts at `start` has an entry. */
  covers(source: Page, start: number): boolean {
    return this.definition.predicate === undefined || this.expressions.covers(this.rowAt(source, start));
  }

  /** The values of a row's key, unless the row has no entry. */
  keyOf(row: Row): Row | undefined {
    if (!this.isComputed) return this.columns.map(({ position }) => row[position]);
    return this.expressions.covers(row) ? this.expressions.keyOf(row) : undefined;
  }

  /** Appends the entry of the tuple that starts at `start`, and says whether its key must be unique. */
  appendEntry(into: KeyBuffer, source: Page, start: number, tid: number): boolean {
    if (this.isComputed) return this.appendComputedEntry(into, this.rowAt(source, start), tid);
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
    if (!this.covers(source, 0)) return;
    this.entry.length = 0;
    this.insertEntry(this.appendEntry(this.entry, source, 0, tid), tid);
  }

  /** Remembers a row's entry before the row is changed. */
  note(source: Page, start: number, tid: number): void {
    this.noted.length = 0;
    if (this.covers(source, start)) this.appendEntry(this.noted, source, start, tid);
  }

  removeNoted(): void {
    if (this.noted.length === 0 || this.tree.remove(this.noted, this.noted.length)) return;
    throw sqlError('indexCorrupted', `index "${this.definition.name}" is damaged: it lacks the entry of a row`, {
      hint: 'VACUUM builds it again',
    });
  }

  replaceNoted(source: Page, tid: number): void {
    if (!this.covers(source, 0)) return this.removeNoted();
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
    return row && this.keyOf(row);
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
  duplicateAt(tid: number): RookError {
    const values = this.keyAt(tid) as Row;
    const columns = this.columns.map(
      ({ position }, i) => this.definition.columns[i].expression ?? this.table.definition.columns[position].name,
    );
    const message = `duplicate key value violates unique constraint "${this.definition.name}"`;
    const hint = `key (${columns.join(', ')})=${this.describeKey(values)} already exists`;
    // A load finds the line of a KeyViolation by the values of its columns, which do not decide a computed entry.
    if (this.isComputed) return sqlError('uniqueViolation', message, { hint });
    return new KeyViolation('uniqueViolation', message, { columns, values }, hint);
  }

  private get expressions(): CompiledIndex {
    return (this.compiled ??= compileIndex(this.table, this.definition));
  }

  private rowAt({ bytes, view }: Page, start: number): Row {
    return decodeTuple(this.table.layout, bytes, start, view);
  }

  private appendComputedEntry(into: KeyBuffer, row: Row, tid: number): boolean {
    const key = this.expressions.keyOf(row);
    this.columns.forEach(({ write, order }, i) => into.appendColumn(write, order, key[i]));
    into.appendTid(tid);
    return this.definition.unique && !key.includes(null);
  }

  private insertEntry(mustBeUnique: boolean, tid: number): void {
    const { length } = this.entry;
    if (!this.tree.insert(this.entry, length, mustBeUnique ? length - TID_SIZE : 0)) throw this.duplicateAt(tid);
  }
}
