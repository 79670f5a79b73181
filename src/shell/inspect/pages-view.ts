/**
 * `\pages` on a full screen: move over the map of a file, open a page, and move over its items. In an index,
 * an item leads down to a child, or on to its row.
 */
import { type View, VIEW_FOOTER_ROWS, type ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import type { TerminalSize } from '../io/output.js';
import type { Palette } from '../text/palette.js';
import { type Canvas, groupsOf } from './drawing.js';
import { actionOf, clamp, scrolledTo, sidewaysOf, stepOf } from './navigation.js';
import {
  bitmapLines,
  dumpLines,
  indexItemLines,
  itemLines,
  pageTitle,
  scaleDrawing,
  tupleLines,
} from './page-diagram.js';
import { cellColumn, mapLegend, mapRow, mapTitle, pageFacts, pagesPerRow } from './page-map.js';
import { type IndexItem, isTreePage, type PageContents, type PageSummary, type TableFile } from './table-file.js';

const FEWEST_ITEM_LINES = 4;

/** The view that has opened a page, and that Escape goes back to. */
interface Origin {
  readonly name: string;
  /** The item to start on. */
  readonly slot?: number;
}

export class PagesView implements View {
  private page: number;
  private topRow = 0;
  private summaries: { readonly range: string; readonly pages: PageSummary[] } | undefined;
  private opened: PageContents | undefined;
  /** The selected item of the open page, or the first line shown of one that has no items. */
  private position = 0;
  private topItem = 0;
  private topField = 0;
  /** How many rows of the map, or lines of the open page's list, the last picture had room for. */
  private listHeight = 1;
  /** The view of the child page or the row that an index's item has led to. */
  private followed: PagesView | undefined;

  constructor(
    private readonly file: TableFile,
    private readonly palette: Palette,
    opened?: number,
    private readonly origin?: Origin,
  ) {
    this.page = opened ?? 1;
    if (opened !== undefined) this.open(opened);
    this.position = origin?.slot ?? 0;
  }

  press(key: Key, size: TerminalSize): boolean {
    const name = actionOf(key);
    if (name === 'q' || (name === 'escape' && !this.opened)) return false;
    const sideways = sidewaysOf(name);
    if (this.followed) {
      if (!this.followed.press(key, size)) this.followed = undefined;
    } else if (!this.opened) {
      const perRow = pagesPerRow(this.file, size.columns);
      this.page = clamp(this.page + sideways + stepOf(name, perRow, perRow * this.listHeight), 0, this.file.pages - 1);
      if (name === 'enter') this.open(this.page);
    } else if (name === 'escape' || name === 'backspace') {
      if (this.origin) return false;
      this.opened = undefined;
    } else if (sideways !== 0) {
      this.open(clamp(this.page + sideways, 0, this.file.pages - 1));
    } else if (name === 'tab') {
      this.topField++;
    } else if (name === 'enter' && this.opened.indexItems.length > 0) {
      this.followed = this.follow(this.opened.indexItems[this.position]);
    } else if (name === 'enter') {
      const next = this.opened.items[this.position]?.overflow_page ?? this.opened.next_page;
      if (next) this.open(next);
    } else {
      this.position = clamp(this.position + stepOf(name, 1, this.listHeight), 0, this.lastPosition(this.opened, size));
    }
    return true;
  }

  draw(size: TerminalSize): ViewPicture {
    if (this.followed) return this.followed.draw(size);
    const height = size.rows - VIEW_FOOTER_ROWS;
    const { opened } = this;
    if (!opened) return this.drawMap(this.canvasOf(size), height);
    if (isTreePage(opened)) return this.drawIndexItems(opened, this.canvasOf(size), height);
    return opened.kind === 'slotted' || opened.kind === 'fixed'
      ? this.drawItems(opened, this.canvasOf(size), height)
      : this.drawBytes(opened, this.canvasOf(size), height);
  }

  private canvasOf({ columns }: TerminalSize): Canvas {
    return { width: columns, palette: this.palette, cuts: true };
  }

  private open(page: number): void {
    this.opened = this.file.contents(page);
    this.page = page;
    this.position = this.topItem = this.topField = 0;
  }

  private get wayBack(): string {
    return `Esc ${this.origin?.name ?? 'map'} · q quit`;
  }

  private follow({ child_page: child, row_ctid: ctid }: IndexItem): PagesView {
    const { file, palette } = this;
    if (child !== null) return new PagesView(file, palette, child, { name: 'parent' });
    const [page, slot] = (ctid?.match(/\d+/g) ?? []).map(Number);
    return new PagesView(file.table ?? file, palette, page, { name: 'index', slot });
  }

  private lastPosition(page: PageContents, size: TerminalSize): number {
    const { items, indexItems, bytes } = page;
    if (isTreePage(page)) return indexItems.length - 1;
    return items.length > 0 ? items.length - 1 : dumpLines(bytes, this.canvasOf(size)).length - this.listHeight;
  }

  private drawMap(canvas: Canvas, height: number): ViewPicture {
    const { file } = this;
    const heading = [mapTitle(file, canvas), ...mapLegend(file, canvas), ''];
    const perRow = pagesPerRow(file, canvas.width);
    const row = Math.floor(this.page / perRow);
    this.listHeight = Math.max(height - heading.length, 1);
    this.topRow = scrolledTo(row, this.topRow, this.listHeight);
    const [first, count] = [this.topRow * perRow, this.listHeight * perRow];
    const range = `${first}+${count}`;
    if (this.summaries?.range !== range) this.summaries = { range, pages: file.summaries(first, count) };
    const { pages } = this.summaries;
    const rows = groupsOf(pages, perRow).map((group) => mapRow(file, group, this.palette, this.page));
    const selected = pages[this.page - first];
    return {
      body: [...heading, ...rows],
      status: selected ? [`page ${this.page}`, `extent ${selected.extent}`, ...pageFacts(selected)].join(' · ') : '',
      keys: '↑↓←→ move · Enter open the page · q quit',
      cursor: { x: cellColumn(file, this.page % perRow), y: heading.length + row - this.topRow },
    };
  }

  private drawItems(page: PageContents, canvas: Canvas, height: number): ViewPicture {
    const selected = page.items.at(this.position);
    const top = [
      ...pageTitle(this.file, page, canvas),
      ...scaleDrawing(page, height >= 40 ? 16 : height >= 26 ? 8 : 4, canvas, selected),
      ...(page.kind === 'fixed' ? bitmapLines(page, canvas, this.position) : []),
      '',
    ];
    // The list keeps its height from item to item, so that moving over a dead one does not make the screen jump.
    const firstLive = page.items.find((item) => item.bytes);
    const room = height - top.length - 2;
    const tupleHeight = clamp(
      firstLive ? tupleLines(firstLive, canvas).length : 0,
      0,
      room - Math.min(FEWEST_ITEM_LINES, page.items.length),
    );
    this.listHeight = Math.max(room - tupleHeight, 1);
    this.topItem = scrolledTo(this.position, this.topItem, this.listHeight);
    const items = itemLines(page.items.slice(this.topItem, this.topItem + this.listHeight), canvas, selected);

    const [fieldHeading, ...fields] = selected ? tupleLines(selected, canvas) : [];
    const perScreen = Math.max(tupleHeight - 1, 1);
    const firstField = (this.topField % Math.max(Math.ceil(fields.length / perScreen), 1)) * perScreen;
    const shownFields = fields.slice(firstField, firstField + perScreen);
    const hasMore = shownFields.length < fields.length;
    const fieldStatus = hasMore
      ? ` · fields ${firstField + 1}-${firstField + shownFields.length} of ${fields.length}`
      : '';
    const extraKeys = (hasMore ? ' · Tab fields' : '') + (selected?.overflow_page ? ' · Enter follow' : '');
    return {
      body: [...top, ...(selected ? items : []), '', ...(fieldHeading ? [fieldHeading, ...shownFields] : [])],
      status: selected ? `ctid (${page.page},${selected.slot}) · ${selected.state}${fieldStatus}` : 'an empty page',
      keys: `↑↓ item · ←→ page${extraKeys} · ${this.wayBack}`,
    };
  }

  private drawIndexItems(page: PageContents, canvas: Canvas, height: number): ViewPicture {
    const selected = page.indexItems.at(this.position);
    const top = [...pageTitle(this.file, page, canvas), ''];
    this.listHeight = Math.max(height - top.length - 1, 1);
    this.topItem = scrolledTo(this.position, this.topItem, this.listHeight);
    const shown = page.indexItems.slice(this.topItem, this.topItem + this.listHeight);
    const target = page.kind === 'leaf' ? 'row' : 'child';
    return {
      body: [...top, ...indexItemLines(page, shown, canvas, selected)],
      status: selected ? `page ${page.page} · slot ${selected.slot} of ${page.indexItems.length}` : 'an empty page',
      keys: `↑↓ item · ←→ page · Enter go to the ${target} · ${this.wayBack}`,
    };
  }

  private drawBytes(page: PageContents, canvas: Canvas, height: number): ViewPicture {
    const top = [...pageTitle(this.file, page, canvas), ''];
    this.listHeight = Math.max(height - top.length, 1);
    return {
      body: [...top, ...dumpLines(page.bytes, canvas).slice(this.position, this.position + this.listHeight)],
      status: `page ${page.page} · ${page.kind}`,
      keys: `↑↓ scroll · ←→ page${page.next_page ? ' · Enter follow' : ''} · ${this.wayBack}`,
    };
  }
}
