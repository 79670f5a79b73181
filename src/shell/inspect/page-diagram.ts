/** The inside of one page: its regions drawn to scale, its items, and a tuple's bytes beside their values. */
import { cutToWidth, visibleLine } from '../text/display-text.js';
import type { Palette } from '../text/palette.js';
import { countOf, formatCount } from '../text/quantities.js';
import { alignColumns, type Canvas, fit, groupsOf, legend, paint, type Stroke, title } from './drawing.js';
import { pageFacts } from './page-map.js';
import { fieldsOf, type IndexItem, type Item, type PageContents, type TableFile } from './table-file.js';

/** A slotted page begins with `lower` and `upper`, and each ItemId is an offset and a length. */
const SLOTTED_HEADER_BYTES = 8;
const ITEM_ID_BYTES = 8;

const OFFSET_LABEL_WIDTH = 6;
const BYTES_PER_DUMP_LINE = 16;
const WIDEST_FIELD_NAME = 16;
/** The most of a screen's width that an index's keys may take. */
const KEY_SHARE = 0.5;

function strokesOf({ purple, green, faint, blue, red, orange }: Palette) {
  return {
    header: ['H', purple],
    itemId: ['i', green],
    free: ['·', faint],
    evenTuple: ['▓', blue],
    oddTuple: ['▒', blue],
    dead: ['x', red],
    selected: ['█', orange],
  } satisfies Record<string, Stroke>;
}

export function pageTitle(file: TableFile, page: PageContents, canvas: Canvas): string[] {
  const free = `${formatCount(page.free_bytes)} bytes free`;
  const facts =
    page.kind === 'slotted'
      ? [`lower ${page.lower}`, `upper ${page.upper}`, free, countOf(page.items.length, 'ItemId')]
      : [`${countOf(page.items.length, 'slot')} of ${countOf(page.items[0]?.length ?? 0, 'byte')}`, free];
  const heading = title(`${visibleLine(file.name)}, page ${page.page}`, pageFacts(page), canvas);
  return page.items.length > 0 || page.kind === 'slotted' ? [heading, fit(facts.join(' · '), canvas)] : [heading];
}

/** The bytes from `start` in `count` cells. The small regions are painted last, so that each gets at least a cell. */
function regionCells(
  page: PageContents,
  start: number,
  bytesPerCell: number,
  count: number,
  palette: Palette,
  selected?: Item,
): Stroke[] {
  const strokes = strokesOf(palette);
  const cells = new Array<Stroke>(count).fill(strokes.free);
  const cellAt = (offset: number) => Math.round((offset - start) / bytesPerCell);
  const fill = (offset: number, length: number, stroke: Stroke) => {
    const first = Math.min(cellAt(offset), count - 1);
    if (length > 0 && offset >= start) cells.fill(stroke, first, Math.max(cellAt(offset + length), first + 1));
  };
  // Whatever lies above `upper` and belongs to no live tuple is a hole that a deleted one left.
  if (page.upper !== null) fill(page.upper, page.bytes.length - page.upper, strokes.dead);
  const live = page.items
    .filter((item) => item.bytes !== null)
    .sort((left, right) => right.item_offset - left.item_offset);
  live.forEach((item, at) => fill(item.item_offset, item.length, at % 2 === 0 ? strokes.evenTuple : strokes.oddTuple));
  if (page.kind === 'slotted' && start === 0) {
    fill(Math.max(SLOTTED_HEADER_BYTES, bytesPerCell), page.items.length * ITEM_ID_BYTES, strokes.itemId);
  }
  fill(0, page.kind === 'slotted' ? SLOTTED_HEADER_BYTES : page.items[0].item_offset, strokes.header);
  if (selected?.bytes) fill(selected.item_offset, selected.length, strokes.selected);
  return cells;
}

/** The whole page in `rows` lines. If its tuples take only a small part, one more line shows that part enlarged. */
export function scaleDrawing(page: PageContents, rows: number, canvas: Canvas, selected?: Item): string[] {
  const { palette } = canvas;
  const strokes = strokesOf(palette);
  const size = page.bytes.length;
  const perRow = 2 ** Math.floor(Math.log2(Math.max(canvas.width - OFFSET_LABEL_WIDTH, 1)));
  const bytesPerCell = size / (perRow * rows);
  const isSlotted = page.kind === 'slotted';
  const line = (offset: number, cells: Stroke[]) =>
    palette.faint(`${offset} `.padStart(OFFSET_LABEL_WIDTH)) + paint(cells);
  const cells = regionCells(page, 0, bytesPerCell, perRow * rows, palette, selected);
  const lines = groupsOf(cells, perRow).map((group, row) => line((row * size) / rows, group));

  const last = page.items.at(-1);
  const used = page.upper === null ? (last?.item_offset ?? 0) + (last?.length ?? 0) : size - page.upper;
  const closeUpScale = Math.ceil(used / perRow);
  if (used > 0 && closeUpScale * 2 <= bytesPerCell) {
    const start = isSlotted ? size - closeUpScale * perRow : 0;
    const closeUp = line(start, regionCells(page, start, closeUpScale, perRow, palette, selected));
    const label = ` ×${Math.round(bytesPerCell / closeUpScale)} zoom`;
    lines.push(OFFSET_LABEL_WIDTH + perRow + label.length <= canvas.width ? closeUp + palette.faint(label) : closeUp);
  }
  const meanings: [Stroke, string][] = [[strokes.header, isSlotted ? 'header' : 'header, bitmap']];
  if (isSlotted) meanings.push([strokes.itemId, 'ItemIds']);
  meanings.push([strokes.free, 'free'], [['▓▒', canvas.palette.blue], 'tuples']);
  if (isSlotted) meanings.push([strokes.dead, 'dead']);
  if (selected) meanings.push([strokes.selected, 'selected']);
  meanings.push([['□', canvas.palette.faint], `= ${countOf(bytesPerCell, 'byte')}`]);
  return [...lines, ...legend(meanings, canvas)];
}

/** A fixed page's occupancy bitmap, in groups of eight slots: the line that holds `slot`, or else all lines. */
export function bitmapLines({ items }: PageContents, { width, palette }: Canvas, slot?: number): string[] {
  const label = (first: number) => `bitmap ${String(first).padStart(String(items.length).length)} `;
  const perLine = 8 * Math.max(Math.floor((width - label(0).length) / 9), 1);
  const lines: string[] = [];
  for (let first = 0; first < items.length; first += perLine) {
    if (slot !== undefined && (slot < first || slot >= first + perLine)) continue;
    const bits = items.slice(first, first + perLine).map((item, at): Stroke => {
      const style = item.slot === slot ? palette.orange : item.state === 'free' ? palette.faint : palette.blue;
      return [`${at > 0 && at % 8 === 0 ? ' ' : ''}${item.state === 'free' ? 0 : 1}`, style];
    });
    lines.push(palette.faint(label(first)) + paint(bits));
  }
  return lines;
}

/** A heading, and a line for each item. */
export function itemLines(items: readonly Item[], canvas: Canvas, selected?: Item): string[] {
  const { faint, orange, plain } = canvas.palette;
  const rows = items.map((item) => [
    item === selected ? '>' : ' ',
    ...[item.slot, item.item_offset, item.length].map(String),
    item.state === 'overflow' ? `overflow to page ${item.overflow_page}` : item.state,
    visibleLine(fit(item.data ?? '', canvas)),
  ]);
  const heading = [' ', 'slot', 'offset', 'length', 'state', 'row'];
  return alignColumns([heading, ...rows], 'lrrrll').map((line, at) => {
    const item = items[at - 1];
    return (item && item === selected ? orange : item?.bytes ? plain : faint)(fit(line, canvas));
  });
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}

/** A heading, and a line for each entry of a leaf or child of an interior page. */
export function indexItemLines(
  page: PageContents,
  items: readonly IndexItem[],
  canvas: Canvas,
  selected?: IndexItem,
): string[] {
  const { faint, orange, plain } = canvas.palette;
  const rows = items.map((item) => [
    item === selected ? '>' : ' ',
    ...[item.slot, item.item_offset ?? '', item.row_ctid ?? `page ${item.child_page}`].map(String),
    fit(visibleLine(item.key ?? ''), canvas, Math.ceil(canvas.width * (1 - KEY_SHARE))),
    hex(item.bytes ?? new Uint8Array()),
  ]);
  const meanings = page.kind === 'leaf' ? ['row', 'key', 'bytes'] : ['child', 'least key', 'separator'];
  return alignColumns([[' ', 'slot', 'offset', ...meanings], ...rows], 'lrrlll').map((line, at) =>
    (at === 0 ? faint : items[at - 1] === selected ? orange : plain)(fit(line, canvas)),
  );
}

/** A heading, and a line for each field of a tuple: where it lies, its bytes, and what they mean. */
export function tupleLines(item: Item, canvas: Canvas): string[] {
  const { bytes } = item;
  if (!bytes) return [];
  const mostBytes = Math.max(Math.floor(canvas.width / 6), 2);
  const fields = fieldsOf(item);
  // The flags, and whatever comes before them, describe the tuple and have no value of their own.
  const firstColumn = fields.findIndex(({ name }) => name === 'flags') + 1;
  const rows = fields.map(({ name, offset, length, value }, at) => [
    ' ',
    cutToWidth(visibleLine(name), WIDEST_FIELD_NAME),
    String(item.item_offset + offset),
    hex(bytes.subarray(offset, offset + Math.min(length, mostBytes))) + (length > mostBytes ? '…' : ''),
    visibleLine(fit(value ?? (at < firstColumn ? '' : 'NULL'), canvas)),
  ]);
  const lines = alignColumns([[' ', 'field', 'at', 'bytes', 'value'], ...rows], 'llrll');
  return lines.map((line, at) => (at === 0 ? canvas.palette.faint : canvas.palette.plain)(fit(line, canvas)));
}

/** For the pages that hold no items: offset, bytes and characters. A run of equal lines is shown once. */
export function dumpLines(bytes: Uint8Array, canvas: Canvas): string[] {
  const lines: string[] = [];
  let previous = '';
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_DUMP_LINE) {
    const run = bytes.subarray(offset, offset + BYTES_PER_DUMP_LINE);
    const characters = Array.from(run, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'));
    const text = fit(` ${hex(run)}  ${characters.join('')}`, canvas, OFFSET_LABEL_WIDTH);
    const line = canvas.palette.faint(`${text === previous ? '*' : offset} `.padStart(OFFSET_LABEL_WIDTH));
    if (text !== previous) lines.push(line + text);
    else if (lines.at(-1) !== line) lines.push(line);
    previous = text;
  }
  return lines;
}
