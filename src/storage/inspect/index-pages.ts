/** A B+tree's pages, described level by level, and the cells of each. */
import { tidBefore } from '../index/index-key.js';
import type { TableIndex } from '../index/table-index.js';
import { chainOfCell } from '../index/stored-key.js';
import { ROOT_PAGE } from '../index/tree-path.js';
import {
  cellCount,
  cellLength,
  cellOffset,
  childAt,
  indexFreeSpace,
  levelOf,
  storedKeyLength,
} from '../page/index-page.js';
import { copyOfPage, pageKind } from '../page/page.js';

interface IndexPageSummary {
  readonly page: number;
  readonly level: number;
  readonly parent?: number;
  /** A leaf's entries, or an interior page's children. */
  readonly entries: number;
  readonly freeBytes: number;
  /** The least key under the page. */
  readonly firstKey?: string;
}

interface CellSummary {
  /** These three are unset for an interior page's first child, which has no cell. */
  readonly offset?: number;
  readonly length?: number;
  /** The entry or separator as the page holds it. */
  readonly bytes?: Uint8Array;
  /** A leaf's key, or the least key under a child. */
  readonly key?: string;
  readonly child?: number;
  readonly tid?: number;
  readonly overflowPage?: number;
}

export function levelCount({ tree }: TableIndex): number {
  return levelOf(tree.file.bulkRead(ROOT_PAGE)) + 1;
}

/** Separators are cut short, so the key is read from the row that the leftmost entry points to. */
function firstKeyUnder(index: TableIndex, pageNumber: number): string | undefined {
  const { file } = index.tree;
  let page = file.bulkRead(pageNumber);
  for (let level = levelOf(page); level > 0; level--) page = file.bulkRead(childAt(page, 0));
  const key = cellCount(page) > 0 && index.keyAt(tidBefore(page.view, cellOffset(page, 0) + cellLength(page, 0)));
  return key ? index.describeKey(key) : undefined;
}

/** The root first, then each level from left to right. */
export function* summarizeIndexPages(index: TableIndex): Iterable<IndexPageSummary> {
  const queue: { page: number; parent?: number }[] = [{ page: ROOT_PAGE }];
  for (const place of queue) {
    const page = index.tree.file.bulkRead(place.page);
    const level = levelOf(page);
    const entries = cellCount(page) + (level > 0 ? 1 : 0);
    for (let child = 0; level > 0 && child < entries; child++)
      queue.push({ page: childAt(page, child), parent: place.page });
    yield { ...place, level, entries, freeBytes: indexFreeSpace(page), firstKey: firstKeyUnder(index, place.page) };
  }
}

/** A leaf's entries or an interior page's children, in key order. Other pages have none. */
export function* summarizeCells(index: TableIndex, pageNumber: number): Iterable<CellSummary> {
  const page = copyOfPage(index.tree.file.bulkRead(pageNumber));
  const kind = pageKind(page);
  if (kind !== 'leaf' && kind !== 'interior') return;
  const childSummary = (child: number) => ({ child, key: firstKeyUnder(index, child) });
  if (kind === 'interior') yield childSummary(childAt(page, 0));
  for (let position = 0; position < cellCount(page); position++) {
    const offset = cellOffset(page, position);
    const length = cellLength(page, position);
    const bytes = new Uint8Array(page.bytes.subarray(offset, offset + storedKeyLength(page, position)));
    const cell = { offset, length, bytes, overflowPage: chainOfCell(page, position)?.firstPage };
    if (kind === 'interior') {
      yield { ...cell, ...childSummary(childAt(page, position + 1)) };
    } else {
      const tid = tidBefore(page.view, offset + length);
      const key = index.keyAt(tid);
      yield { ...cell, tid, key: key && index.describeKey(key) };
    }
  }
}
