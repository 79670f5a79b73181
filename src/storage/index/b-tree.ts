/**
 * A B+tree of distinct byte strings. A full page splits in the middle, except where keys arrive in rising order: there
 * it splits at the new key, and so leaves full pages behind. A leaf that falls under half full joins a neighbour if the
 * two fit in one page, and a page left with nothing goes to the free list.
 */
import type { Frame } from '../buffer/frame.js';
import {
  CELL_SLOT_SIZE,
  CHILD_SIZE,
  appendCells,
  cellCount,
  cellLength,
  cellOffset,
  childAt,
  indexFreeSpace,
  indexUsedSpace,
  initIndexPage,
  insertCell,
  levelOf,
  removeCell,
  setFirstChild,
  storedKeyLength,
} from '../page/index-page.js';
import { blankPage, copyOfPage, type Page } from '../page/page.js';
import { freeChain } from '../pager/overflow.js';
import type { PageFile } from '../pager/page-file.js';
import {
  EQUAL,
  EXTENDS,
  chainOfCell,
  maxInlineKey,
  separatorBetween,
  storeKey,
  storeLongKey,
  wholeKey,
} from './stored-key.js';
import { ROOT_PAGE, TreePath } from './tree-path.js';

const UNDERFULL = 1 / 2;
/** What a merged leaf must have left, or the next insert would split it again. */
const MERGE_SLACK = 1 / 16;

export function interiorCell(storedKey: Uint8Array, child: number): Buffer {
  const cell = Buffer.allocUnsafe(storedKey.length + CHILD_SIZE);
  cell.set(storedKey);
  cell.writeUInt32LE(child, storedKey.length);
  return cell;
}

/** The first cell past the middle of a page's bytes. */
function middleCell(page: Page): number {
  let position = 0;
  for (let rest = indexUsedSpace(page) / 2; rest > 0; position++) rest -= cellLength(page, position) + CELL_SLOT_SIZE;
  return position;
}

export class BTree {
  private readonly path: TreePath;
  /** Where the last entry went. */
  private lastLeaf = 0;
  private lastPosition = 0;

  constructor(readonly file: PageFile) {
    this.path = new TreePath(file);
  }

  create(): void {
    this.file.create();
    initIndexPage(this.file.overwrite(this.file.append()), 0);
  }

  get isEmpty(): boolean {
    const root = this.file.page(ROOT_PAGE);
    return levelOf(root) === 0 && cellCount(root) === 0;
  }

  /** Adds the entry, unless `uniquePrefix` is positive and another entry starts with that many of its bytes. */
  insert(entry: Page, length: number, uniquePrefix: number): boolean {
    const { path } = this;
    const leaf = path.descend(entry, length, false);
    const position = path.positions[path.depth];
    if (uniquePrefix > 0) {
      if (position > 0 && path.compare(leaf, position - 1, entry, uniquePrefix) === EXTENDS) return false;
      if (position < cellCount(leaf) && path.compare(leaf, position, entry, uniquePrefix) === EXTENDS) return false;
    }
    if (length <= maxInlineKey(this.file.pageSize)) {
      this.addCell(leaf, path.depth, entry.bytes, length);
    } else {
      const cell = storeLongKey(this.file, entry.bytes, 0, length);
      this.addCell(this.nodeAt(path.depth), path.depth, cell, cell.length);
    }
    this.lastLeaf = path.pages[path.depth];
    this.lastPosition = position;
    return true;
  }

  /** Says whether the entry was there. */
  remove(entry: Page, length: number): boolean {
    const { path } = this;
    const leaf = path.descend(entry, length, false);
    const position = path.positions[path.depth];
    if (position === cellCount(leaf) || path.compare(leaf, position, entry, length) !== EQUAL) return false;
    const used = this.dropCell(leaf, position);
    if (path.depth === 0) return true;
    if (used === 0) this.dropNode(path.depth);
    else if (used < this.file.pageSize * UNDERFULL) this.mergeLeaf(path.depth);
    return true;
  }

  private nodeAt(depth: number): Frame {
    return this.file.page(this.path.pages[depth]);
  }

  /** Adds a cell at the path's position in the page at this depth. */
  private addCell(frame: Frame, depth: number, cell: Uint8Array, length: number): void {
    if (indexFreeSpace(frame) < length + CELL_SLOT_SIZE) this.split(copyOfPage(frame), depth, cell, length);
    else insertCell(this.file.modify(frame), this.path.positions[depth], cell, 0, length);
  }

  private split(full: Page, depth: number, cell: Uint8Array, length: number): void {
    const { file, path } = this;
    const position = path.positions[depth];
    const level = levelOf(full);
    const count = cellCount(full);
    // An interior page hands its middle cell up. A leaf keeps all its cells, and hands up a separator.
    const promoted = level === 0 ? 0 : 1;
    const followsLast = path.pages[depth] === this.lastLeaf && position === this.lastPosition + 1 && !promoted;
    const isRising = followsLast || (position === count && path.isRightmost(depth));
    const middle = isRising ? position - promoted : middleCell(full);

    const left = blankPage(file.pageSize);
    const right = blankPage(file.pageSize);
    initIndexPage(left, level, childAt(full, 0));
    initIndexPage(right, level, promoted ? childAt(full, middle + 1) : 0);
    appendCells(full, 0, middle, left);
    appendCells(full, middle + promoted, count, right);
    const endsLeft = followsLast && position < count && indexFreeSpace(left) >= length + CELL_SLOT_SIZE;
    if (endsLeft || position < middle + promoted) insertCell(left, position, cell, 0, length);
    else insertCell(right, position - middle - promoted, cell, 0, length);

    const separator = promoted
      ? full.bytes.subarray(cellOffset(full, middle), cellOffset(full, middle) + storedKeyLength(full, middle))
      : storeKey(file, separatorBetween(wholeKey(file, left, cellCount(left) - 1), wholeKey(file, right, 0)));
    const leftPage = depth === 0 ? file.allocate() : path.pages[depth];
    file.write(leftPage, left);
    const rightPage = file.allocate();
    file.write(rightPage, right);
    file.store.trace?.('split', `page ${path.pages[depth]} into pages ${leftPage} and ${rightPage}`, file.fileId);
    if (depth === 0) {
      initIndexPage(file.overwrite(ROOT_PAGE), level + 1, leftPage);
      path.positions[0] = 0;
    }
    const parentDepth = Math.max(depth - 1, 0);
    const parentCell = interiorCell(separator, rightPage);
    this.addCell(this.nodeAt(parentDepth), parentDepth, parentCell, parentCell.length);
  }

  /** Removes a cell and its chain, and returns the space that the page still uses. */
  private dropCell(frame: Frame, position: number): number {
    const page = this.file.modify(frame);
    const chain = chainOfCell(page, position);
    removeCell(page, position);
    const used = indexUsedSpace(page);
    if (chain) freeChain(this.file, chain);
    return used;
  }

  /** Frees the path's page at this depth, and takes it out of its parent. */
  private dropNode(depth: number): void {
    const { file, path } = this;
    file.free(path.pages[depth]);
    const parent = file.modify(this.nodeAt(depth - 1));
    // The root has two children at least, so this ends below it.
    if (cellCount(parent) === 0) return this.dropNode(depth - 1);
    const child = path.positions[depth - 1];
    if (child === 0) setFirstChild(parent, childAt(parent, 1));
    this.dropCell(parent, Math.max(child - 1, 0));
    this.shortenTree();
  }

  private mergeLeaf(depth: number): void {
    const { file, path } = this;
    const parent = this.nodeAt(depth - 1);
    if (cellCount(parent) === 0) return;
    const rightChild = Math.max(path.positions[depth - 1], 1);
    const leftPage = childAt(parent, rightChild - 1);
    const rightPage = childAt(parent, rightChild);
    const room = indexFreeSpace(file.page(leftPage)) - file.pageSize * MERGE_SLACK;
    if (indexUsedSpace(file.page(rightPage)) > room) return;

    const right = copyOfPage(file.page(rightPage));
    appendCells(right, 0, cellCount(right), file.modify(file.page(leftPage)));
    path.pages[depth] = rightPage;
    path.positions[depth - 1] = rightChild;
    this.dropNode(depth);
  }

  /** A root with one child is replaced by that child. */
  private shortenTree(): void {
    const { file } = this;
    for (let root = file.page(ROOT_PAGE); levelOf(root) > 0 && cellCount(root) === 0; root = file.page(ROOT_PAGE)) {
      const child = childAt(root, 0);
      file.write(ROOT_PAGE, copyOfPage(file.page(child)));
      file.free(child);
    }
  }
}
