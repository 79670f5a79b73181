/**
 * Walks a range of an index and returns the tuples that its entries point to. Neighbouring entries that point into one
 * page come as one batch.
 *
 * It holds no pin on the index. It remembers the last entry that it returned, and if the tree has changed since, finds
 * its place again from there.
 */
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';
import type { Frame } from '../buffer/frame.js';
import { HeapCursor } from '../heap/heap-cursor.js';
import { NO_TUPLE, OVERFLOWED, pageOfTid, slotOfTid, type Heap } from '../heap/heap.js';
import { tidBefore } from '../index/index-key.js';
import { AFTER, BEFORE, chainOfCell, wholeKey } from '../index/stored-key.js';
import type { TableIndex } from '../index/table-index.js';
import { TreePath } from '../index/tree-path.js';
import { cellCount, cellLength, cellOffset } from '../page/index-page.js';
import { pageOver } from '../page/page.js';
import { KeyBound } from './key-bounds.js';
import type { IndexCursor, KeyRange } from './table.js';

const MAX_BATCH = 128;
const BATCHES_BETWEEN_REPORTS = 4096;

function tidAt(leaf: Frame, position: number): number {
  return tidBefore(leaf.view, cellOffset(leaf, position) + cellLength(leaf, position));
}

export class BTreeCursor extends HeapCursor implements IndexCursor {
  private readonly path: TreePath;
  /** Where the rest of the walk starts, and where it stops. */
  private readonly from = new KeyBound();
  private readonly to = new KeyBound();
  private step: 1 | -1 = 1;
  private isDone = true;
  /** Whether the search is for a whole key of a unique index, and so finds one tuple at most. */
  private isSingle = false;
  /** The tree's change count when the path was last good; -1 before the first descent. */
  private changeCount = -1;
  private batches = 0;

  constructor(
    heap: Heap,
    private readonly index: TableIndex,
  ) {
    super(heap, MAX_BATCH);
    this.path = new TreePath(index.tree.file);
  }

  seek(equal: readonly Value[], range?: KeyRange, backward = false): void {
    const { from, to } = this;
    const { columns, definition } = this.index;
    this.endBatch();
    this.changeCount = -1;
    this.isSingle = definition.unique && equal.length === columns.length && !equal.includes(null);
    this.step = backward && !this.isSingle ? -1 : 1;
    this.isDone = !from.setEqual(columns, equal);
    if (this.isDone || this.isSingle) return;

    to.setEqual(columns, equal);
    if (!range) return;
    const column = columns[equal.length];
    const startsLow = column.order.descending === backward;
    this.isDone =
      !from.narrow(column, range, startsLow ? 'low' : 'high') || !to.narrow(column, range, startsLow ? 'high' : 'low');
  }

  next(): boolean {
    this.endBatch();
    if (++this.batches % BATCHES_BETWEEN_REPORTS === 0) this.heap.file.store.monitor.onWork?.();
    const leaf = this.isDone ? undefined : this.findLeaf();
    const position = this.path.positions[this.path.depth];
    if (!leaf || !this.isWithin(leaf, position)) {
      this.isDone = true;
      return false;
    }
    this.isDone = this.isSingle;
    if (this.isSingle) this.startBatchAt(tidAt(leaf, position));
    else this.fillBatch(leaf, position);
    return true;
  }

  close(): void {
    this.endBatch();
    this.isDone = true;
  }

  /** Puts the path on the next entry, and returns its leaf, if the index has one. */
  private findLeaf(): Frame | undefined {
    const { path, from, step } = this;
    const { file } = this.index.tree;
    let leaf: Frame;
    if (this.changeCount === file.changeCount) {
      leaf = file.page(path.pages[path.depth]);
    } else {
      leaf = path.descend(from.key, from.key.length, from.inclusive === step < 0);
      if (step < 0) path.positions[path.depth]--;
      this.changeCount = file.changeCount;
    }
    const position = path.positions[path.depth];
    if (position >= 0 && position < cellCount(leaf)) return leaf;
    return this.isSingle ? undefined : path.stepLeaf(step);
  }

  private isWithin(leaf: Frame, position: number): boolean {
    const { key, inclusive } = this.isSingle ? this.from : this.to;
    const order = this.path.compare(leaf, position, key, key.length);
    if (order === BEFORE) return this.step > 0;
    return order === AFTER ? this.step < 0 : inclusive;
  }

  /** Starts a batch with a tuple, and says whether that lies in its page, where its neighbours can join it. */
  private startBatchAt(tid: number): boolean {
    const offset = this.startBatchOfOne(pageOfTid(tid), slotOfTid(tid));
    if (offset !== NO_TUPLE) return offset !== OVERFLOWED;
    throw sqlError('indexCorrupted', `index "${this.index.definition.name}" is damaged: it points to a missing row`, {
      hint: 'VACUUM builds it again',
    });
  }

  private fillBatch(leaf: Frame, first: number): void {
    const { path, step } = this;
    this.pool.pin(leaf);
    try {
      let next = first + step;
      if (this.startBatchAt(tidAt(leaf, first))) while (this.joinsBatch(leaf, next)) next += step;
      path.positions[path.depth] = next;
      this.resumeAfter(leaf, next - step);
    } finally {
      this.pool.unpin(leaf);
    }
  }

  private joinsBatch(leaf: Frame, position: number): boolean {
    if (this.count === MAX_BATCH || position < 0 || position >= cellCount(leaf)) return false;
    const tid = tidAt(leaf, position);
    if (pageOfTid(tid) !== this.pageNumber || !this.isWithin(leaf, position)) return false;
    const offset = this.heap.locate(this, slotOfTid(tid));
    if (offset < 0) return false;
    this.offsets[this.count] = offset;
    this.slots[this.count++] = slotOfTid(tid);
    return true;
  }

  private resumeAfter(leaf: Frame, position: number): void {
    const { key } = this.from;
    const whole = chainOfCell(leaf, position) && wholeKey(this.index.tree.file, leaf, position);
    if (whole) key.set(pageOver(whole), 0, whole.length);
    else key.set(leaf, cellOffset(leaf, position), cellLength(leaf, position));
    this.from.inclusive = false;
  }
}
