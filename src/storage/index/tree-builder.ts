/**
 * Fills an empty B+tree from sorted entries, bottom up. Each level has one page under construction; when it is full it
 * is written, once, and becomes a child on the level above.
 */
import {
  CELL_SLOT_SIZE,
  appendShortCells,
  cellCount,
  indexFreeSpace,
  initIndexPage,
  insertCell,
} from '../page/index-page.js';
import { blankPage, type Page } from '../page/page.js';
import { PageAppender } from '../pager/page-appender.js';
import type { PageFile } from '../pager/page-file.js';
import { interiorCell } from './b-tree.js';
import { maxInlineKey, separatorBetween, storeKey, wholeKey } from './stored-key.js';
import { ROOT_PAGE } from './tree-path.js';

/** Left free in each page, so that the first inserts afterwards do not split them all. */
const SLACK = 0.1;

interface Level {
  readonly page: Page;
  /** The stored separator between this page and the one before it. */
  separator: Buffer | undefined;
}

export class TreeBuilder {
  private readonly appender: PageAppender;
  private readonly levels: Level[] = [];
  private readonly slack: number;
  /** The last entry, if it is in a chain: that cannot be read back before `finish`. */
  private lastLongEntry: Buffer | undefined;

  constructor(private readonly file: PageFile) {
    this.appender = new PageAppender(file);
    this.slack = Math.floor(file.pageSize * SLACK);
    this.addLevel(0);
  }

  /** Each of `lengths` counts `trailer` bytes that follow its entry. */
  addAll(source: Page, starts: Int32Array, lengths: Int32Array, trailer: number): void {
    const leaf = this.levels[0].page;
    const { pageSize } = this.file;
    for (let next = 0; next < starts.length; next++) {
      const first = next;
      next = appendShortCells(
        leaf,
        source.view,
        { starts, lengths, trailer, first },
        maxInlineKey(pageSize),
        this.slack,
      );
      if (next > first) this.lastLongEntry = undefined;
      if (next < starts.length) this.add(source, starts[next], lengths[next] - trailer);
    }
  }

  finish(): void {
    let level = 0;
    for (; level < this.levels.length - 1; level++) this.closePage(level, undefined, 0);
    this.appender.finish();
    this.file.write(ROOT_PAGE, this.levels[level].page);
  }

  private add(source: Page, start: number, length: number): void {
    const leaf = this.levels[0].page;
    const entry = Buffer.from(source.bytes.subarray(start, start + length));
    const stored = storeKey(this.appender, entry);
    if (!this.fits(leaf, stored.length)) {
      const last = this.lastLongEntry ?? wholeKey(this.file, leaf, cellCount(leaf) - 1);
      this.closePage(0, storeKey(this.appender, separatorBetween(last, entry)), 0);
    }
    insertCell(leaf, cellCount(leaf), stored, 0, stored.length);
    this.lastLongEntry = stored === entry ? undefined : entry;
  }

  private fits(page: Page, length: number): boolean {
    return indexFreeSpace(page) >= length + CELL_SLOT_SIZE + this.slack;
  }

  private addLevel(firstChild: number): void {
    const page = blankPage(this.file.pageSize);
    initIndexPage(page, this.levels.length, firstChild);
    this.levels.push({ page, separator: undefined });
  }

  /** Writes a level's page, and starts the next with the given separator and first child. */
  private closePage(height: number, nextSeparator: Buffer | undefined, nextFirstChild: number): void {
    const level = this.levels[height];
    const pageNumber = this.appender.allocate();
    this.appender.write(pageNumber, level.page);
    if (level.separator) this.addChild(height + 1, level.separator, pageNumber);
    else this.addLevel(pageNumber);
    initIndexPage(level.page, height, nextFirstChild);
    level.separator = nextSeparator;
  }

  private addChild(height: number, separator: Buffer, child: number): void {
    const { page } = this.levels[height];
    const cell = interiorCell(separator, child);
    if (this.fits(page, cell.length)) insertCell(page, cellCount(page), cell, 0, cell.length);
    else this.closePage(height, separator, child);
  }
}
