/** `\pages` as it is printed where there is no screen to move about on. */
import { type Canvas, groupsOf } from './drawing.js';
import { bitmapLines, dumpLines, indexItemLines, itemLines, pageTitle, scaleDrawing } from './page-diagram.js';
import { mapLegend, mapRow, mapTitle, pagesPerRow } from './page-map.js';
import { isTreePage, type TableFile } from './table-file.js';

const MAP_ROWS_PER_QUERY = 64;
const SCALE_ROWS = 8;

export function* drawStaticMap(file: TableFile, canvas: Canvas): Generator<string> {
  const perRow = pagesPerRow(file, canvas.width);
  yield mapTitle(file, canvas);
  for (let first = 0; first < file.pages; first += perRow * MAP_ROWS_PER_QUERY) {
    const pages = file.summaries(first, perRow * MAP_ROWS_PER_QUERY);
    for (const group of groupsOf(pages, perRow)) yield mapRow(file, group, canvas.palette);
  }
  yield* mapLegend(file, canvas);
}

export function* drawStaticPage(file: TableFile, number: number, canvas: Canvas): Generator<string> {
  const page = file.contents(number);
  yield* pageTitle(file, page, canvas);
  if (isTreePage(page)) return yield* indexItemLines(page, page.indexItems, canvas);
  if (page.kind !== 'slotted' && page.kind !== 'fixed') return yield* dumpLines(page.bytes, canvas);
  yield* scaleDrawing(page, SCALE_ROWS, canvas);
  if (page.kind === 'fixed') yield* bitmapLines(page, canvas);
  const items = page.items.filter(({ state }) => state !== 'free');
  if (items.length > 0) yield* itemLines(items, canvas);
}
