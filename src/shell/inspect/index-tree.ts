/** `\tree`: a B+tree level by level from the root, with as many of each level's pages as fit. */
import type { Session } from '../../session/index.js';
import { readRows } from '../read-rows.js';
import { cutToWidth, padToWidth, visibleLine } from '../text/display-text.js';
import { countOf, formatCount, formatPercent } from '../text/quantities.js';
import { type Canvas, fit, shadeOf, title } from './drawing.js';

const BOX_TEXT_WIDTH = 18;
const BOX_WIDTH = BOX_TEXT_WIDTH + 4;
const GAP_WIDTH = 11;

interface IndexPage {
  readonly page: number;
  readonly level: number;
  readonly entries: number;
  readonly fill: number;
  readonly first_key: string | null;
}

function box({ page, entries, fill, first_key: firstKey }: IndexPage, { palette }: Canvas): string[] {
  const { faint, blue } = palette;
  const inside = (text: string) => `${faint('│')} ${text} ${faint('│')}`;
  const fitted = (text: string, width: number) => padToWidth(cutToWidth(text, width), width);
  return [
    faint(`${`┌─ page ${page} `.padEnd(BOX_WIDTH - 1, '─')}┐`),
    inside(fitted(visibleLine(firstKey ?? ''), BOX_TEXT_WIDTH)),
    inside(
      `${blue(shadeOf(entries === 0 ? 0 : fill))} ${fitted(countOf(entries, 'entry', 'entries'), BOX_TEXT_WIDTH - 2)}`,
    ),
    faint(`└${'─'.repeat(BOX_WIDTH - 2)}┘`),
  ];
}

/** The first pages and the last, with the number of those between. */
function levelBoxes(pages: readonly IndexPage[], canvas: Canvas): string[] {
  const fitting = (width: number) => Math.max(Math.floor(width / (BOX_WIDTH + 1)), 1);
  const shown = pages.length <= fitting(canvas.width) ? pages.length : fitting(canvas.width - GAP_WIDTH);
  const boxes = pages.slice(0, shown < pages.length ? Math.max(shown - 1, 1) : shown).map((page) => box(page, canvas));
  if (shown < pages.length) {
    const gap = ['', '    …', ` ${formatCount(pages.length - shown)}`.padStart(5), '   more'];
    boxes.push(gap.map((text) => canvas.palette.faint(text.padEnd(GAP_WIDTH - 1))));
    if (shown > 1) boxes.push(box(pages[pages.length - 1], canvas));
  }
  const indent = ' '.repeat(Math.max(Math.floor(((fitting(canvas.width) - boxes.length) * (BOX_WIDTH + 1)) / 2), 0));
  return boxes[0].map((_, line) => indent + boxes.map((lines) => lines[line]).join(' '));
}

export function drawTree(session: Session, index: string, canvas: Canvas): string[] {
  const pages = readRows<IndexPage>(session, 'SELECT * FROM rook_index_pages($1)', index);
  const levels = [...new Set(pages.map(({ level }) => level))];
  const lines = [
    title(visibleLine(index), ['B+tree', countOf(levels.length, 'level'), countOf(pages.length, 'page')], canvas),
  ];
  for (const level of levels) {
    const onLevel = pages.filter((page) => page.level === level);
    const total = (column: 'entries' | 'fill') => onLevel.reduce((sum, page) => sum + page[column], 0);
    const role = [level === levels[0] && 'root', level === 0 ? 'leaf' : level !== levels[0] && 'interior'].filter(
      Boolean,
    );
    const facts = [
      `level ${level} (${role.join(', ')})`,
      countOf(onLevel.length, 'page'),
      countOf(total('entries'), 'entry', 'entries'),
      `${formatPercent(total('fill') / onLevel.length)} full`,
    ];
    lines.push('', fit(facts.join(' · '), canvas), ...levelBoxes(onLevel, canvas));
  }
  return lines;
}
