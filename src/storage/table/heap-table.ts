/** A table: a heap in either layout, and the indexes that it keeps in step with it. */
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import type { Row } from '../../types/value.js';
import type { TableEntry } from '../catalog/catalog.js';
import type { TableDefinition } from '../catalog/definitions.js';
import { shapeOfIndex, shapeOfTable } from '../catalog/file-shapes.js';
import { FixedHeap } from '../heap/fixed-heap.js';
import { NO_TUPLE, OVERFLOWED, noSuchTuple, pageOfTid, slotOfTid, type Heap } from '../heap/heap.js';
import { ScanCursor } from '../heap/scan-cursor.js';
import { SlottedHeap } from '../heap/slotted-heap.js';
import { IndexLoader } from '../index/index-loader.js';
import { TableIndex } from '../index/table-index.js';
import { HEADER_WIDE } from '../page/header-page.js';
import { pageOver, type Page } from '../page/page.js';
import { readChain } from '../pager/overflow.js';
import type { PageStore } from '../pager/page-store.js';
import { TupleEncoder, decodeTuple } from '../tuple/tuple-codec.js';
import { layoutOf, type TupleLayout } from '../tuple/tuple-layout.js';
import { HeapLoader } from './bulk-loader.js';
import { BTreeCursor } from './index-cursor.js';
import type { IndexCursor, ScanOptions, Table } from './table.js';

let sharedEncoder: TupleEncoder | undefined;

export class HeapTable implements Table {
  readonly definition: TableDefinition;
  readonly layout: TupleLayout;
  readonly heap: Heap;
  readonly indexes: readonly TableIndex[];
  private readonly duplicateFinders = new Map<TableIndex, IndexCursor>();

  constructor(
    private readonly store: PageStore,
    readonly entry: TableEntry,
    readonly home: Table['home'],
  ) {
    const { definition } = entry;
    const { layout, slotsPerPage } = definition.options;
    this.definition = definition;
    this.layout = layoutOf(definition.columns, layout);
    const file = store.file(shapeOfTable(entry));
    this.heap =
      layout === 'fixed' ? new FixedHeap(file, this.layout, slotsPerPage) : new SlottedHeap(file, this.layout);
    this.indexes = definition.indexes.map(
      (index, position) => new TableIndex(this, index, store.file(shapeOfIndex(entry, position))),
    );
  }

  get rowCount(): number {
    return this.heap.file.wideField(HEADER_WIDE.rowCount);
  }

  get pageCount(): number {
    return this.heap.file.pageCount;
  }

  insert(row: Row): number {
    this.checkWritable();
    const encoder = (sharedEncoder ??= new TupleEncoder());
    const length = encoder.encode(this.layout, row);
    const tid = this.heap.insert(encoder.bytes, 0, length);
    for (const index of this.indexes) index.add(encoder, tid);
    this.store.pool.writeThrough();
    return tid;
  }

  update(tid: number, row: Row): number {
    this.checkWritable();
    const encoder = (sharedEncoder ??= new TupleEncoder());
    const length = encoder.encode(this.layout, row);
    this.noteEntries(tid);
    const newTid = this.heap.update(tid, encoder.bytes, length);
    for (const index of this.indexes) index.replaceNoted(encoder, newTid);
    this.store.pool.writeThrough();
    return newTid;
  }

  delete(tid: number): void {
    this.checkWritable();
    this.noteEntries(tid);
    this.heap.delete(tid);
    for (const index of this.indexes) index.removeNoted();
    this.store.pool.writeThrough();
  }

  get(tid: number): Row | undefined {
    const tuple = this.find(tid);
    return tuple && decodeTuple(this.layout, tuple.page.bytes, tuple.start, tuple.page.view);
  }

  scan(options?: ScanOptions): ScanCursor {
    if (this.definition.materialized?.isPopulated !== false) return this.unguardedScan(options);
    throw sqlError(
      'objectNotInPrerequisiteState',
      `materialized view "${this.definition.name}" has not been populated`,
      {
        hint: 'use REFRESH MATERIALIZED VIEW',
      },
    );
  }

  /** A scan that also reads a materialized view that has not been populated, for the upkeep of its files. */
  unguardedScan({ once = false, task = `Scan ${this.definition.name}` }: ScanOptions = {}): ScanCursor {
    return new ScanCursor(this.heap, task, once);
  }

  index(name: string): TableIndex {
    const index = this.indexes.find(({ definition }) => sameName(definition.name, name));
    if (!index) throw sqlError('undefinedObject', `index "${name}" does not exist`);
    return index;
  }

  indexCursor(indexName: string): IndexCursor {
    return new BTreeCursor(this.heap, this.index(indexName));
  }

  findDuplicate(indexName: string, row: Row): number | undefined {
    const index = this.index(indexName);
    const key = index.keyOf(row);
    if (!key || key.includes(null)) return undefined;
    let cursor = this.duplicateFinders.get(index);
    if (!cursor) this.duplicateFinders.set(index, (cursor = new BTreeCursor(this.heap, index)));
    try {
      cursor.seek(key);
      return cursor.next() ? cursor.tid(0) : undefined;
    } finally {
      cursor.close();
    }
  }

  bulkLoader(): HeapLoader {
    this.checkWritable();
    return this.unguardedLoader();
  }

  /** A loader that also fills a materialized view, for a rewrite or a refresh. */
  unguardedLoader(): HeapLoader {
    return new HeapLoader(this.heap, this.indexLoaders(this.indexes));
  }

  /** Gives a new table its files. */
  create(): void {
    this.heap.create();
    for (const index of this.indexes) index.tree.create();
  }

  /** Makes new indexes over the rows that are there. */
  build(indexes: readonly TableIndex[]): void {
    if (indexes.length === 0) return;
    for (const index of indexes) index.tree.create();
    const loaders = this.indexLoaders(indexes);
    for (const cursor = this.unguardedScan({ once: true, task: `Index ${this.definition.name}` }); cursor.next();) {
      const { offsets: starts, slots, count } = cursor;
      const tuples = { source: cursor, starts, slots, count, pageNumber: pageOfTid(cursor.tid(0)) };
      for (const loader of loaders) loader.addPage(tuples);
    }
    for (const loader of loaders) loader.finish();
  }

  /** Where a live tuple's bytes are, until the next page is asked for. */
  find(tid: number): { page: Page; start: number } | undefined {
    const frame = this.heap.frameOf(tid);
    const start = frame ? this.heap.locate(frame, slotOfTid(tid)) : NO_TUPLE;
    if (!frame || start === NO_TUPLE) return undefined;
    if (start !== OVERFLOWED) return { page: frame, start };
    return { page: pageOver(readChain(this.heap.file, this.heap.chainOf(frame, slotOfTid(tid)))), start: 0 };
  }

  private checkWritable(): void {
    if (!this.definition.materialized) return;
    throw sqlError('wrongObjectType', `cannot change materialized view "${this.definition.name}"`, {
      hint: 'REFRESH MATERIALIZED VIEW runs its query again',
    });
  }

  private indexLoaders(indexes: readonly TableIndex[]): IndexLoader[] {
    return indexes.map((index) => new IndexLoader(index, this.store.workMemory / indexes.length));
  }

  private noteEntries(tid: number): void {
    if (this.indexes.length === 0) return;
    const tuple = this.find(tid);
    if (!tuple) throw noSuchTuple(tid);
    for (const index of this.indexes) index.note(tuple.page, tuple.start, tid);
  }
}
