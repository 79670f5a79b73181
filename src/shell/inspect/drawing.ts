/** What the drawings of the storage have in common. */
import { cutToWidth, displayWidth, fillLines, padToWidth } from '../text/display-text.js';
import type { Palette, Style } from '../text/palette.js';

export interface Canvas {
  readonly width: number;
  readonly palette: Palette;
  /** Whether long lines are cut. False for a file or pipe, where users' values may run past the width. */
  readonly cuts: boolean;
}

/** One character of a drawing, and its style. */
export type Stroke = readonly [glyph: string, style: Style];

const SHADES = '░▒▓█';

/** The glyph for a page's fill: from `·` for an empty page to `█` for one that is nearly full. */
export function shadeOf(fill: number): string {
  return fill <= 0 ? '·' : SHADES[fill < 1 / 3 ? 0 : fill < 2 / 3 ? 1 : fill < 0.9 ? 2 : 3];
}

export const SHADE_LEGEND = `·${SHADES}`;

export function fit(text: string, { width, cuts }: Canvas, used = 0): string {
  return cuts ? cutToWidth(text, width - used) : text;
}

/** A name in bold, and then facts about it. */
export function title(name: string, facts: readonly string[], canvas: Canvas): string {
  const shownName = fit(name, canvas, Math.ceil(canvas.width / 2));
  return canvas.palette.strong(shownName) + fit(['', ...facts].join(' · '), canvas, displayWidth(shownName));
}

/** Cuts a list into groups of `size`, such as the rows of a drawing. The last may be shorter. */
export function groupsOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** Joins glyphs, with one style code for each run. */
export function paint(strokes: readonly Stroke[]): string {
  let line = '';
  let run = '';
  strokes.forEach(([glyph, style], index) => {
    run += glyph;
    if (strokes[index + 1]?.[1] === style) return;
    line += style(run);
    run = '';
  });
  return line;
}

export function legend(entries: readonly (readonly [Stroke, string])[], { width, palette }: Canvas): string[] {
  const pieces = entries.map(([[glyph, style], meaning]) => `${style(glyph)} ${palette.faint(meaning)}`);
  return fillLines(pieces, '  ', width);
}

/** Lines up rows of plain text. `alignment` has an `l` or `r` for each column. */
export function alignColumns(rows: readonly (readonly string[])[], alignment: string): string[] {
  const widths = Array.from(alignment, (_, column) =>
    rows.reduce((widest, row) => Math.max(widest, displayWidth(row[column])), 0),
  );
  return rows.map((row) =>
    row
      .map((text, column) => padToWidth(text, widths[column], alignment[column] === 'r'))
      .join('  ')
      .trimEnd(),
  );
}
