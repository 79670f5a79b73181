/**
 * Adds many entries to an index. They are sorted first. An empty index is then built bottom up; any other takes them
 * in order, so that each of its pages is visited once.
 */
import { copyBytes, type Page } from '../page/page.js';
import { EntrySorter } from './entry-sorter.js';
import { KeyBuffer, TID_SIZE, sharedPrefix, tidBefore } from './index-key.js';
import type { TableIndex } from './table-index.js';
import { TreeBuilder } from './tree-builder.js';

const ENTRIES_BETWEEN_REPORTS = 1 << 14;
/** Sorted after each entry, where it cannot affect the order: whether its key must be unique. */
const FLAG_SIZE = 1;

export class IndexLoader {
  private readonly sorter: EntrySorter;

  constructor(
    private readonly index: TableIndex,
    memory: number,
  ) {
    this.sorter = new EntrySorter(index.tree.file.store, memory);
  }

  /** Takes the entry of the tuple that starts at `start`. */
  add(source: Page, start: number, tid: number): void {
    const { sorter } = this;
    const { entries } = sorter;
    const entryStart = sorter.begin();
    const mustBeUnique = this.index.appendEntry(entries, source, start, tid);
    entries.reserve(FLAG_SIZE);
    entries.bytes[entries.length++] = mustBeUnique ? 1 : 0;
    sorter.end(entryStart);
  }

  /** The rows must be in the table by now. */
  finish(): void {
    const { index, sorter } = this;
    const { tree } = index;
    if (sorter.total === 0) return;
    const builder = tree.isEmpty ? new TreeBuilder(tree.file) : undefined;
    const task = `Index ${index.definition.name}`;
    const latest = new KeyBuffer();
    let rows = 0;

    sorter.drain(({ bytes }, start, flaggedLength) => {
      const length = flaggedLength - FLAG_SIZE;
      const uniquePrefix = bytes[start + length] ? length - TID_SIZE : 0;
      const shared = sharedPrefix(latest.bytes, 0, bytes, start, latest.length);
      latest.length = shared;
      latest.reserve(length - shared);
      copyBytes(bytes, start + shared, length - shared, latest.bytes, shared);
      latest.length = length;

      const repeatsKey = uniquePrefix > 0 && shared >= uniquePrefix;
      if (repeatsKey || (!builder && !tree.insert(latest.bytes, length, uniquePrefix))) {
        throw index.duplicateAt(tidBefore(latest.view, length));
      }
      builder?.add(bytes, start, length, shared);
      if (++rows % ENTRIES_BETWEEN_REPORTS === 0) {
        tree.file.store.monitor.onWork?.({ task, rows, fraction: rows / sorter.total });
      }
    });
    builder?.finish();
    sorter.total = 0;
  }
}
