/** The map of a table's file: a cell for each page, shaded by fill or marked by kind, with a bar where an extent begins. */
import { visibleLine } from '../text/display-text.js';
import type { Palette } from '../text/palette.js';
import { countOf, formatBytes, formatCount, formatPercent } from '../text/quantities.js';
import { type Canvas, legend, paint, SHADE_LEGEND, shadeOf, type Stroke, title } from './drawing.js';
import { isTreePage, type PageSummary, type TableFile } from './table-file.js';

const CELL_WIDTH = 2;
const EXTENT_MARK = '│';

function markOf(kind: PageSummary['kind'], { purple, orange, faint }: Palette): Stroke | undefined {
  if (kind === 'header') return ['H', purple];
  if (kind === 'map') return ['M', purple];
  if (kind === 'interior') return ['I', purple];
  if (kind === 'overflow') return ['O', orange];
  return kind === 'free' ? ['F', faint] : undefined;
}

function strokeOf(page: PageSummary, palette: Palette): Stroke {
  const style = page.dead_items > 0 ? palette.red : palette.blue;
  return markOf(page.kind, palette) ?? [shadeOf(page.live_items === 0 ? 0 : page.fill), style];
}

function labelWidth(file: TableFile): number {
  return Math.max(String(file.pages).length, 4) + 1;
}

/** How many pages a row of the map shows. It is a power of two, so that the usual extents line up from row to row. */
export function pagesPerRow(file: TableFile, width: number): number {
  return 2 ** Math.floor(Math.log2(Math.max((width - labelWidth(file) - 1) / CELL_WIDTH, 1)));
}

/** The terminal column of the cell at `position` in its row. */
export function cellColumn(file: TableFile, position: number): number {
  return labelWidth(file) + position * CELL_WIDTH + 1;
}

export function mapTitle(file: TableFile, canvas: Canvas): string {
  const pages = `${countOf(file.pages, 'page')} of ${formatBytes(file.pageSize)}`;
  const extents = `extents of ${formatCount(file.extentPages)}`;
  return title(visibleLine(file.name), [file.layout, countOf(file.rows, 'row'), pages, extents], canvas);
}

export function mapRow(file: TableFile, pages: readonly PageSummary[], palette: Palette, selected?: number): string {
  const strokes = pages.flatMap((page, at): Stroke[] => {
    const cell = strokeOf(page, palette);
    if (page.page === selected) return [['[', palette.strong], cell];
    if (at > 0 && page.page - 1 === selected) return [[']', palette.strong], cell];
    return [page.page % file.extentPages === 0 ? [EXTENT_MARK, palette.faint] : [' ', cell[1]], cell];
  });
  if (pages.at(-1)?.page === selected) strokes.push([']', palette.strong]);
  return palette.faint(`${pages[0].page} `.padStart(labelWidth(file))) + paint(strokes);
}

export function mapLegend(file: TableFile, canvas: Canvas): string[] {
  const { palette } = canvas;
  const mark = (kind: PageSummary['kind']) => markOf(kind, palette) as Stroke;
  return legend(
    [
      [[SHADE_LEGEND, palette.blue], 'empty to full'],
      [mark('header'), 'header'],
      file.table ? [mark('interior'), 'interior'] : [mark('map'), 'space map'],
      [mark('overflow'), 'overflow'],
      [mark('free'), 'free'],
      [[EXTENT_MARK, palette.faint], 'extent'],
    ],
    canvas,
  );
}

/** What is known of a page without opening it. */
export function pageFacts(page: PageSummary): string[] {
  const next = page.next_page ? [`next page ${page.next_page}`] : [];
  if (isTreePage(page)) {
    const count =
      page.kind === 'leaf'
        ? countOf(page.live_items, 'entry', 'entries')
        : countOf(page.live_items, 'child', 'children');
    return [page.kind, count, `${formatPercent(page.fill)} full`];
  }
  if (page.kind !== 'slotted' && page.kind !== 'fixed') return [page.kind, ...next];
  const items = `${formatCount(page.live_items)} live${page.kind === 'slotted' ? `, ${formatCount(page.dead_items)} dead` : ''}`;
  return [page.kind, items, `${formatPercent(page.fill)} full`];
}
