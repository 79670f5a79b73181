/** `\tree`: a B+tree level by level from the root, with as many of each level's pages as fit. */
import type { Session } from '../../session/index.js';
import { readRows } from '../read-rows.js';
import { cutToWidth, padToWidth, visibleLine } from '../text/display-text.js';
import { countOf, formatCount, formatPercent } from '../text/quantities.js';
import { type Canvas, fit, shadeOf, title } from './drawing.js';
import { clamp } from './navigation.js';

const BOX_TEXT_WIDTH = 18;
const BOX_WIDTH = BOX_TEXT_WIDTH + 4;
const GAP_WIDTH = 11;

export interface IndexPage {
  readonly page: number;
  readonly parent: number | null;
  readonly level: number;
  readonly entries: number;
  readonly fill: number;
  readonly first_key: string | null;
}

/** The page of a level that has to be in sight. */
interface Focus {
  readonly page: IndexPage;
  readonly isSelected: boolean;
}

function box(shown: IndexPage, { palette }: Canvas, focus?: Focus): string[] {
  const { page, entries, fill, first_key: firstKey } = shown;
  const { blue } = palette;
  const isSelected = focus?.page === shown && focus.isSelected;
  const border = isSelected ? palette.orange : focus?.page === shown ? blue : palette.faint;
  const [topLeft, topRight, bottomLeft, bottomRight, across, side] = isSelected ? '╔╗╚╝═║' : '┌┐└┘─│';
  const inside = (text: string) => `${border(side)} ${text} ${border(side)}`;
  const fitted = (text: string, width: number) => padToWidth(cutToWidth(text, width), width);
  return [
    border(`${topLeft}${across} page ${page} `.padEnd(BOX_WIDTH - 1, across) + topRight),
    inside(fitted(visibleLine(firstKey ?? ''), BOX_TEXT_WIDTH)),
    inside(
      `${blue(shadeOf(entries === 0 ? 0 : fill))} ${fitted(countOf(entries, 'entry', 'entries'), BOX_TEXT_WIDTH - 2)}`,
    ),
    border(bottomLeft + across.repeat(BOX_WIDTH - 2) + bottomRight),
  ];
}

/** The first pages and the last, with the number of those between; or else the pages around the focus. */
function levelBoxes(pages: readonly IndexPage[], canvas: Canvas, focus?: Focus): string[] {
  const fitting = (width: number) => Math.max(Math.floor(width / (BOX_WIDTH + 1)), 1);
  const shown =
    focus || pages.length <= fitting(canvas.width) ? fitting(canvas.width) : fitting(canvas.width - GAP_WIDTH);
  const hasGap = !focus && shown < pages.length;
  const first = focus ? clamp(pages.indexOf(focus.page) - Math.floor(shown / 2), 0, pages.length - shown) : 0;
  const boxes = pages
    .slice(first, first + (hasGap ? Math.max(shown - 1, 1) : shown))
    .map((page) => box(page, canvas, focus));
  if (hasGap) {
    const gap = ['', '    …', ` ${formatCount(pages.length - shown)}`.padStart(5), '   more'];
    boxes.push(gap.map((text) => canvas.palette.faint(text.padEnd(GAP_WIDTH - 1))));
    if (shown > 1) boxes.push(box(pages[pages.length - 1], canvas));
  }
  const indent = ' '.repeat(Math.max(Math.floor(((fitting(canvas.width) - boxes.length) * (BOX_WIDTH + 1)) / 2), 0));
  return boxes[0].map((_, line) => indent + boxes.map((lines) => lines[line]).join(' '));
}

export function readTree(session: Session, index: string): IndexPage[] {
  return readRows(session, 'SELECT * FROM rook_index_pages($1)', index);
}

export function treeTitle(index: string, pages: readonly IndexPage[], canvas: Canvas): string {
  return title(
    visibleLine(index),
    ['B+tree', countOf(pages[0].level + 1, 'level'), countOf(pages.length, 'page')],
    canvas,
  );
}

export function levelLines(pages: readonly IndexPage[], level: number, canvas: Canvas, focus?: Focus): string[] {
  const onLevel = pages.filter((page) => page.level === level);
  const total = (column: 'entries' | 'fill') => onLevel.reduce((sum, page) => sum + page[column], 0);
  const isRoot = level === pages[0].level;
  const role = [isRoot && 'root', level === 0 ? 'leaf' : !isRoot && 'interior'].filter(Boolean);
  const facts = [
    `level ${level} (${role.join(', ')})`,
    countOf(onLevel.length, 'page'),
    countOf(total('entries'), 'entry', 'entries'),
    `${formatPercent(total('fill') / onLevel.length)} full`,
  ];
  return ['', fit(facts.join(' · '), canvas), ...levelBoxes(onLevel, canvas, focus)];
}

export function drawTree(session: Session, index: string, canvas: Canvas): string[] {
  const pages = readTree(session, index);
  const levels = [...new Set(pages.map(({ level }) => level))];
  return [treeTitle(index, pages, canvas), ...levels.flatMap((level) => levelLines(pages, level, canvas))];
}
