/**
 * What a table offers, whatever its layout. A tid names a tuple: `page * SLOTS_PER_TID_PAGE + slot`.
 *
 * A call that throws may leave part of its work behind: the caller rolls back to a savepoint.
 */
import type { Row, Value } from '../../types/value.js';
import type { TupleCursor } from '../heap/tuple-cursor.js';
import type { CatalogedTable } from '../index/index-expressions.js';
import type { TupleBatch } from '../tuple/tuple-batch.js';
import type { TupleLayout } from '../tuple/tuple-layout.js';

export interface ScanOptions {
  /** The pages will not be needed again soon, so the pool need not keep them. */
  readonly once?: boolean;
  /** What to call the work in reports of progress. */
  readonly task?: string;
}

/** Keeps its indexes in step with its rows, and refuses a duplicate in a unique one. */
export interface Table extends CatalogedTable {
  readonly layout: TupleLayout;
  readonly rowCount: number;
  readonly pageCount: number;
  insert(row: Row): number;
  /** Returns the row's tid, which is another if the row outgrew its page. */
  update(tid: number, row: Row): number;
  delete(tid: number): void;
  get(tid: number): Row | undefined;
  /** In physical order, over the pages that the table has now. */
  scan(options?: ScanOptions): TupleCursor;
  indexCursor(indexName: string): IndexCursor;
  /** The tid of the row that `row` would be a duplicate of in a unique index, if there is one. */
  findDuplicate(indexName: string, row: Row): number | undefined;
  bulkLoader(): BulkLoader;
}

/** Bounds in the order of values, also on a descending column. NULL is in no range. */
export interface KeyRange {
  readonly low?: Value;
  readonly lowInclusive?: boolean;
  readonly high?: Value;
  readonly highInclusive?: boolean;
}

/** A table's tuples in the order of an index. It can seek again at any time, also after `close`. */
export interface IndexCursor extends TupleCursor {
  /**
   * @param equal values of the leading columns, in the columns' own types; null matches NULL
   * @param range bounds on the column after those
   */
  seek(equal: readonly Value[], range?: KeyRange, backward?: boolean): void;
}

/** Until `finish`, the added rows may be missing from the table and its indexes, and duplicates may go unnoticed. */
export interface BulkLoader {
  add(row: Row): void;
  /** Is done with the batch's bytes when it returns. */
  addTuples(batch: TupleBatch): void;
  finish(): void;
}
