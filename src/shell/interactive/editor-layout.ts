/** Lays the editor's text out in rows: coloured, wrapped between graphemes, and with the place of the cursor. */
import type { SessionState } from '../engine-thread/protocol.js';
import { cutToWidth, displayWidth, graphemes, showControls, visibleLine } from '../text/display-text.js';
import { styledRanges } from '../text/highlight-sql.js';
import type { Palette, Style } from '../text/palette.js';
import type { EditorText } from './text-editor.js';

const TAB = '    ';
const LONGEST_PROMPT_NAME = 20;

/** Longer text is not coloured, as it would be read again at every key. */
const MOST_COLOURED_CHARACTERS = 200_000;

export interface Point {
  readonly x: number;
  readonly y: number;
}

interface EditorRow {
  /** What stands before it: the prompt, the mark of a further line, or nothing where a line has wrapped. */
  readonly lead: 'prompt' | 'continuation' | 'wrap';
  text: string;
}

interface Prompt {
  readonly width: number;
  readonly leads: Record<EditorRow['lead'], string>;
}

/** Such as `school> `, or `school*> ` inside a transaction. */
export function promptFor({ database, inTransaction }: SessionState, palette: Palette): Prompt {
  const name = cutToWidth(visibleLine(database), LONGEST_PROMPT_NAME);
  const mark = inTransaction ? '*' : '';
  const width = displayWidth(`${name}${mark}> `);
  const prompt = `${palette.strong(`${name}${palette.orange(mark)}>`)} `;
  return {
    width,
    leads: { prompt, continuation: `${palette.faint('->'.padStart(width - 1))} `, wrap: ' '.repeat(width) },
  };
}

function shown(text: string): string {
  return showControls(text.replaceAll('\t', TAB));
}

export function widthInEditor(text: string): number {
  return displayWidth(shown(text));
}

/** The offset at which the line `count` lines before or after the one at `offset` starts or ends. */
function linesAway(text: string, offset: number, count: number): number {
  let at = count < 0 ? offset : offset - 1;
  for (let left = Math.abs(count); left >= 0; left--) {
    at = count < 0 ? (at === 0 ? -1 : text.lastIndexOf('\n', at - 1)) : text.indexOf('\n', at + 1);
    if (at < 0) return count < 0 ? 0 : text.length;
  }
  return count < 0 ? at + 1 : at;
}

/** The rows round the cursor, at most `height` of them, each at most `width` wide. */
export function layOut({ text, cursor }: EditorText, width: number, height: number, palette: Palette) {
  const [start, end] = [linesAway(text, cursor, -height), linesAway(text, cursor, height)];
  const ranges = text.length > MOST_COLOURED_CHARACTERS ? [] : styledRanges(text, palette);
  const rows: EditorRow[] = [{ lead: start === 0 ? 'prompt' : 'continuation', text: '' }];
  let [offset, column, range, run] = [start, 0, 0, ''];
  let style: Style = palette.plain;
  let point: Point | undefined;

  const endRun = () => {
    rows[rows.length - 1].text += style(run);
    run = '';
  };
  const startRow = (lead: EditorRow['lead']) => {
    endRun();
    rows.push({ lead, text: '' });
    column = 0;
  };
  for (const grapheme of graphemes(text.slice(start, end))) {
    const visible = grapheme.endsWith('\n') ? '' : shown(grapheme);
    const needed = displayWidth(visible);
    if (column > 0 && column + needed > width) startRow('wrap');
    if (offset >= cursor) point ??= { x: column, y: rows.length - 1 };
    while (range < ranges.length && ranges[range].end <= offset) range++;
    const nextStyle = range < ranges.length && ranges[range].start <= offset ? ranges[range].style : palette.plain;
    if (nextStyle !== style) endRun();
    style = nextStyle;
    run += visible;
    column += needed;
    offset += grapheme.length;
    if (visible === '') startRow('continuation');
  }
  endRun();
  point ??= { x: column, y: rows.length - 1 };
  const top = Math.max(Math.min(point.y - Math.floor(height / 2), rows.length - height), 0);
  return {
    rows: rows.slice(top, top + height),
    cursor: { x: point.x, y: point.y - top },
    isCut: rows.length > height,
  };
}
