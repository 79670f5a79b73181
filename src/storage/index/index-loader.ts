/**
 * Adds many entries to an index. They are sorted first. An empty index is then built bottom up; any other takes them
 * in order, so that each of its pages is visited once.
 */
import type { TemporaryFile } from '../file/temporary-file.js';
import { tidOf } from '../heap/heap.js';
import type { Page } from '../page/page.js';
import { ExternalSorter } from '../sort/external-sorter.js';
import { recordLength } from '../sort/record-sort.js';
import { KeyBuffer, TID_SIZE, tidBefore } from './index-key.js';
import { sharedPrefix } from '../sort/key-words.js';
import { appendPlainEntries, isPlainKey, type PageTuples } from './plain-entries.js';
import type { TableIndex } from './table-index.js';
import { TreeBuilder } from './tree-builder.js';

/** A byte after each entry, where it cannot affect the order, says whether the entry's key must be unique. */
const FLAG_SIZE = 1;

/** The length of a sorted entry's key if that must be unique, and else 0. */
function uniquePrefix({ bytes }: Page, start: number, flaggedLength: number): number {
  const length = flaggedLength - FLAG_SIZE;
  return bytes[start + length] ? length - TID_SIZE : 0;
}

function recordLengths({ view }: Page, starts: Int32Array): Int32Array {
  const lengths = new Int32Array(starts.length);
  for (let i = 0; i < starts.length; i++) lengths[i] = recordLength(view, starts[i]);
  return lengths;
}

export class IndexLoader {
  private readonly sorter: ExternalSorter<KeyBuffer>;
  /** The entry that was dealt with last. */
  private readonly latest = new KeyBuffer();
  private file: TemporaryFile | undefined;

  constructor(
    private readonly index: TableIndex,
    memory: number,
  ) {
    const { store } = index.tree.file;
    const spillFile = () => (this.file ??= store.createTemporaryFile('transaction'));
    this.sorter = new ExternalSorter({ spillFile, tick: () => store.monitor.onWork?.() }, memory, KeyBuffer);
  }

  /** Takes the entry of the tuple that starts at `start`. */
  add(source: Page, start: number, tid: number): void {
    if (!this.index.covers(source, start)) return;
    const { sorter } = this;
    const { records } = sorter;
    const entryStart = sorter.begin();
    const mustBeUnique = this.index.appendEntry(records, source, start, tid);
    records.reserve(FLAG_SIZE);
    records.bytes[records.length++] = mustBeUnique ? 1 : 0;
    sorter.end(entryStart);
  }

  /** Takes the entries of a page's tuples, by the fast path where that can. */
  addPage(tuples: PageTuples): void {
    const { index, sorter } = this;
    const isPlain = !index.isComputed && isPlainKey(index.columns);
    for (let next = 0; next < tuples.count; next++) {
      if (isPlain) {
        const first = next;
        next = appendPlainEntries(sorter.records, index.columns[0], index.definition.unique, tuples, first);
        sorter.appended(next - first);
      }
      if (next < tuples.count)
        this.add(tuples.source, tuples.starts[next], tidOf(tuples.pageNumber, tuples.slots[next]));
    }
  }

  /** Puts the entries into the index. Their rows must be in the table by now, for an error to show a repeated key. */
  finish(): void {
    const { index, sorter } = this;
    const { tree } = index;
    if (sorter.total === 0) return;
    const builder = tree.isEmpty ? new TreeBuilder(tree.file) : undefined;
    const task = `Index ${index.definition.name}`;
    let rows = 0;
    for (const starts of sorter.batches()) {
      const source = sorter.records;
      const lengths = recordLengths(source, starts);
      if (!builder) this.insertAll(source, starts, lengths);
      else if (index.definition.unique) this.refuseRepeats(source, starts, lengths);
      builder?.addAll(source, starts, lengths, FLAG_SIZE);
      rows += starts.length;
      if (rows < sorter.total) tree.file.store.monitor.onWork?.({ task, rows, fraction: rows / sorter.total });
    }
    this.file?.close();
    builder?.finish();
    sorter.total = 0;
  }

  private insertAll(source: Page, starts: Int32Array, lengths: Int32Array): void {
    const { index, latest } = this;
    for (let i = 0; i < starts.length; i++) {
      latest.set(source, starts[i], lengths[i] - FLAG_SIZE);
      if (index.tree.insert(latest, latest.length, uniquePrefix(source, starts[i], lengths[i]))) continue;
      throw index.duplicateAt(tidBefore(latest.view, latest.length));
    }
  }

  /** Throws if a key that must be unique is repeated. Sorting has brought equal keys together. */
  private refuseRepeats(source: Page, starts: Int32Array, lengths: Int32Array): void {
    const { latest } = this;
    for (let i = 0; i < starts.length; i++) {
      const start = starts[i];
      const keyLength = uniquePrefix(source, start, lengths[i]);
      const shared =
        i === 0
          ? sharedPrefix(latest, 0, source, start, Math.min(keyLength, latest.length))
          : sharedPrefix(source, starts[i - 1], source, start, Math.min(keyLength, lengths[i - 1]));
      if (keyLength > 0 && shared === keyLength) {
        throw this.index.duplicateAt(tidBefore(source.view, start + keyLength + TID_SIZE));
      }
    }
    const last = starts.length - 1;
    latest.set(source, starts[last], lengths[last]);
  }
}
