/**
 * Fills an empty B+tree from sorted entries, bottom up. Each level has one page under construction; when it is full it
 * is written, once, and becomes a child on the level above.
 */
import {
  CELL_SLOT_SIZE,
  appendSlot,
  cellCount,
  indexFreeSpace,
  initIndexPage,
  insertCell,
} from '../page/index-page.js';
import { blankPage, type Page } from '../page/page.js';
import { PageAppender } from '../table/page-appender.js';
import type { PageFile } from '../table/page-file.js';
import { interiorCell } from './b-tree.js';
import { copyKey } from './key-words.js';
import { maxInlineKey, separatorBetween, storeKey, storeLongKey, wholeKey } from './stored-key.js';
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

  add(source: Page, start: number, length: number): void {
    const leaf = this.levels[0].page;
    if (length <= maxInlineKey(this.file.pageSize)) {
      if (!this.fits(leaf, length)) this.closeLeaf(source, start, length);
      copyKey(source, start, length, leaf, appendSlot(leaf, length));
      this.lastLongEntry = undefined;
      return;
    }
    const stored = storeLongKey(this.appender, source.bytes, start, length);
    if (!this.fits(leaf, stored.length)) this.closeLeaf(source, start, length);
    insertCell(leaf, cellCount(leaf), stored, 0, stored.length);
    this.lastLongEntry = Buffer.from(source.bytes.subarray(start, start + length));
  }

  finish(): void {
    let level = 0;
    for (; level < this.levels.length - 1; level++) this.closePage(level, undefined, 0);
    this.appender.finish();
    this.file.write(ROOT_PAGE, this.levels[level].page);
  }

  private fits(page: Page, length: number): boolean {
    return indexFreeSpace(page) >= length + CELL_SLOT_SIZE + this.slack;
  }

  /** Makes room for the entry that starts at `start`. */
  private closeLeaf({ bytes }: Page, start: number, length: number): void {
    const leaf = this.levels[0].page;
    const last = this.lastLongEntry ?? wholeKey(this.file, leaf, cellCount(leaf) - 1);
    const separator = Buffer.from(separatorBetween(last, bytes.subarray(start, start + length)));
    this.closePage(0, storeKey(this.appender, separator), 0);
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
