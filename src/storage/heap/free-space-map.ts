/**
 * The free-space map: a byte for each page that has had something deleted, saying how much room it has. It is a tree
 * whose root lies in the header page, so a table needs no page for it until it has about as many pages as a page has
 * bytes. Each node starts at byte 128 of its page.
 *
 *   leaf       a byte for each page in its range
 *   interior   for each child the most room under it (u8), and after all of those, each child's page (u32), or 0
 *
 * The map may promise more room than there is. An insert that finds less corrects it.
 */
import { HEADER, HEADER_SIZE } from '../page/header-page.js';
import { initTaggedPage, type Page } from '../page/page.js';
import type { PageFile } from '../pager/page-file.js';

export const MAX_ROOM = 255;
const CHILD_SIZE = 4;

export class FreeSpaceMap {
  private readonly leafSpan: number;
  private readonly fanOut: number;

  constructor(private readonly file: PageFile) {
    this.leafSpan = file.pageSize - HEADER_SIZE;
    this.fanOut = Math.floor(this.leafSpan / (1 + CHILD_SIZE));
  }

  /** Records a page's room. This may allocate a page for the map. */
  raise(pageNumber: number, room: number): void {
    if (room === 0) return;
    const { file } = this;
    while (pageNumber >= this.span(file.field(HEADER.mapHeight))) this.growRoot();
    file.setField(HEADER.mapCeiling, Math.max(room, file.field(HEADER.mapCeiling)));
    let node = 0;
    for (let height = file.field(HEADER.mapHeight); height > 0; height--) {
      const entry = this.entryOf(pageNumber, height);
      if (room > this.room(node, entry)) this.setRoom(node, entry, room);
      node = this.child(node, entry) || this.addChild(node, entry);
    }
    this.setRoom(node, this.entryOf(pageNumber, 0), room);
  }

  /** Records that a page has no more than this much room. This never allocates. */
  lower(pageNumber: number, room: number): void {
    let height = this.file.field(HEADER.mapHeight);
    if (pageNumber >= this.span(height)) return;
    let node = 0;
    for (; height > 0; height--) {
      node = this.child(node, this.entryOf(pageNumber, height));
      if (node === 0) return;
    }
    const entry = this.entryOf(pageNumber, 0);
    if (room < this.room(node, entry)) this.setRoom(node, entry, room);
  }

  /** The earliest page that is recorded with at least this much room, or 0. */
  find(room: number): number {
    const { file } = this;
    if (room > file.field(HEADER.mapCeiling)) return 0;
    const found = this.findUnder(0, file.field(HEADER.mapHeight), 0, room);
    if (found === 0) file.setField(HEADER.mapCeiling, room - 1);
    return found;
  }

  /** The pages that the map itself takes. */
  pages(node = 0, height = this.file.field(HEADER.mapHeight)): number[] {
    if (height === 0) return [];
    const children = Array.from({ length: this.fanOut }, (_, entry) => this.child(node, entry));
    return children.filter((child) => child !== 0).flatMap((child) => [child, ...this.pages(child, height - 1)]);
  }

  private findUnder(node: number, height: number, firstPage: number, room: number): number {
    const span = height === 0 ? 1 : this.span(height - 1);
    const entries = Math.min(
      height === 0 ? this.leafSpan : this.fanOut,
      Math.ceil((this.file.pageCount - firstPage) / span),
    );
    for (let entry = 0; ; entry++) {
      const { bytes } = this.file.page(node);
      while (entry < entries && bytes[HEADER_SIZE + entry] < room) entry++;
      if (entry >= entries) return 0;
      if (height === 0) return firstPage + entry;
      const found = this.findUnder(this.child(node, entry), height - 1, firstPage + entry * span, room);
      if (found !== 0) return found;
      this.setRoom(node, entry, room - 1);
    }
  }

  /** How many pages a node of this height covers. */
  private span(height: number): number {
    return height === 0 ? this.leafSpan : this.leafSpan * this.fanOut ** height;
  }

  private entryOf(pageNumber: number, height: number): number {
    return height === 0 ? pageNumber % this.leafSpan : Math.floor(pageNumber / this.span(height - 1)) % this.fanOut;
  }

  private node(node: number): Page {
    return node === 0 ? this.file.header() : this.file.page(node);
  }

  private room(node: number, entry: number): number {
    return this.node(node).bytes[HEADER_SIZE + entry];
  }

  private setRoom(node: number, entry: number, room: number): void {
    if (this.room(node, entry) !== room) this.file.modify(this.file.page(node)).bytes[HEADER_SIZE + entry] = room;
  }

  private childOffset(entry: number): number {
    return HEADER_SIZE + this.fanOut + entry * CHILD_SIZE;
  }

  private child(node: number, entry: number): number {
    return this.node(node).view.getUint32(this.childOffset(entry), true);
  }

  private addChild(node: number, entry: number): number {
    const { file } = this;
    const child = file.allocate();
    initTaggedPage(file.overwrite(child), 'map');
    file.modify(file.page(node)).view.setUint32(this.childOffset(entry), child, true);
    return child;
  }

  /** Moves the root's entries to a page of their own, which becomes the root's first child. */
  private growRoot(): void {
    const { file } = this;
    const { bytes } = file.modify(file.header());
    const entries = Buffer.from(bytes.subarray(HEADER_SIZE));
    bytes.fill(0, HEADER_SIZE);
    file.modify(file.page(this.addChild(0, 0))).bytes.set(entries, HEADER_SIZE);
    this.setRoom(0, 0, file.field(HEADER.mapCeiling));
    file.setField(HEADER.mapHeight, file.field(HEADER.mapHeight) + 1);
  }
}
