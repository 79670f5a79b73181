/**
 * A place in a B+tree: the page and position at each level, from the root down to a leaf. Pages have no links to their
 * neighbours, so stepping off a leaf goes by way of its parent. A path is good until the tree changes.
 */
import type { Frame } from '../buffer/frame.js';
import {
  CHILD_SIZE,
  cellCount,
  cellLength,
  cellOffset,
  childAt,
  levelOf,
  storedKeyLength,
} from '../page/index-page.js';
import { pageKind, type Page } from '../page/page.js';
import type { PageFile } from '../pager/page-file.js';
import { BEFORE, EQUAL, EXTENDS, compareInline, compareLong, maxInlineKey } from './stored-key.js';

/** The root never moves, so a search need not read the header. */
export const ROOT_PAGE = 1;

export class TreePath {
  readonly pages: number[] = [];
  /** In an interior page, the child that the path takes; in the leaf, a cell. */
  readonly positions: number[] = [];
  /** Where the leaf is in the two arrays. */
  depth = 0;

  constructor(private readonly file: PageFile) {}

  /**
   * Goes to the gap before the entries that start with the probe, or to the gap after them. The position is that of
   * the cell after the gap, and may be the leaf's end. Returns the leaf.
   */
  descend(probe: Page, length: number, pastEqual: boolean): Frame {
    for (let depth = 0, pageNumber = ROOT_PAGE, parentLevel = Infinity; ; depth++) {
      const frame = this.node(pageNumber, parentLevel);
      parentLevel = levelOf(frame);
      // A separator that equals the probe has no matching entry to its left.
      const passed = pastEqual ? EXTENDS : parentLevel === 0 ? BEFORE : EQUAL;
      const position = this.countPassed(frame, probe, length, passed);
      this.pages[depth] = pageNumber;
      this.positions[depth] = position;
      this.depth = depth;
      if (parentLevel === 0) {
        this.file.store.trace?.('descend', `page ${this.pages.slice(0, depth + 1).join(' › ')}`, this.file.fileId);
        return frame;
      }
      pageNumber = childAt(frame, position);
    }
  }

  /** Goes to the first cell of the next leaf, or the last cell of the one before, if there is such a leaf. */
  stepLeaf(step: 1 | -1): Frame | undefined {
    const { pages, positions } = this;
    let depth = this.depth - 1;
    while (depth >= 0 && positions[depth] === (step < 0 ? 0 : cellCount(this.file.page(pages[depth])))) depth--;
    if (depth < 0) return undefined;
    positions[depth] += step;
    let frame = this.file.page(pages[depth]);
    while (depth < this.depth) {
      pages[depth + 1] = childAt(frame, positions[depth]);
      frame = this.node(pages[++depth], levelOf(frame));
      positions[depth] = step > 0 ? 0 : cellCount(frame) - (depth === this.depth ? 1 : 0);
    }
    return frame;
  }

  /** Whether no page to the right of the path's page at this depth is on the same level. */
  isRightmost(depth: number): boolean {
    for (let above = 0; above < depth; above++) {
      if (this.positions[above] < cellCount(this.file.page(this.pages[above]))) return false;
    }
    return true;
  }

  /** How a cell compares with the probe. The frame stays good, however long the probe. */
  compare(frame: Frame, position: number, probe: Page, length: number): number {
    if (length <= maxInlineKey(this.file.pageSize)) {
      return compareInline(frame, cellOffset(frame, position), storedKeyLength(frame, position), probe, length);
    }
    const { pool } = this.file.store;
    pool.pin(frame);
    try {
      return compareLong(this.file, frame, position, probe, length);
    } finally {
      pool.unpin(frame);
    }
  }

  private node(pageNumber: number, parentLevel: number): Frame {
    const frame = this.file.page(pageNumber);
    const level = levelOf(frame);
    if (level < parentLevel && pageKind(frame) === (level === 0 ? 'leaf' : 'interior')) return frame;
    throw this.file.damage(pageNumber, 'it is not the index page that its parent points to');
  }

  /** How many of the page's cells compare with the probe as `passed` or lower. */
  private countPassed(frame: Frame, probe: Page, length: number, passed: number): number {
    const isShort = length <= maxInlineKey(this.file.pageSize);
    const afterKey = levelOf(frame) === 0 ? 0 : CHILD_SIZE;
    let low = 0;
    let high = cellCount(frame);
    while (low < high) {
      const middle = (low + high) >> 1;
      const order = isShort
        ? compareInline(frame, cellOffset(frame, middle), cellLength(frame, middle) - afterKey, probe, length)
        : this.compare(frame, middle, probe, length);
      if (order <= passed) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
