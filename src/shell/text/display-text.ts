/** Text as a terminal shows it: measured in columns, cut between graphemes, and with no control character left in it. */
import stringWidth from 'string-width';

/** Anything outside Latin, Greek, Cyrillic, common punctuation and box drawing, whose characters take one column each. */
const MAY_NOT_BE_NARROW = /[^ -~\u00a0-\u00ac\u00ae-\u02ff\u0370-\u0482\u2010-\u2027\u2190-\u21ff\u2500-\u25fc]/;

/** C0 and C1 controls, line separators, and the marks that reorder text. Tab and line feed are handled apart. */
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
// eslint-disable-next-line no-control-regex
const STYLE_CODES = /\x1b\[[\d;]*m/g;
const BEYOND_PRINTABLE_ASCII = /[^ -~]/;

/** Segmenting takes quadratic time on a long string, so long text goes through in pieces of this many UTF-16 units. */
const SEGMENTED_AT_ONCE = 512;

let segmenter: Intl.Segmenter | undefined;

function escapeControl(character: string): string {
  if (character === '\r') return '\\r';
  const code = character.charCodeAt(0);
  const hex = code.toString(16).toUpperCase();
  return code < 0x100 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex}`;
}

/** Spells out control characters, but for tabs and line feeds. */
export function showControls(text: string): string {
  return text.replace(CONTROLS, escapeControl);
}

/** Spells out control characters, but for line feeds. */
export function visibleLines(text: string): string {
  return BEYOND_PRINTABLE_ASCII.test(text) ? showControls(text).replaceAll('\t', '\\t') : text;
}

/** Spells out every control character. */
export function visibleLine(text: string): string {
  return visibleLines(text).replaceAll('\n', '\\n');
}

export function* graphemes(text: string): Generator<string> {
  if (!MAY_NOT_BE_NARROW.test(text)) return yield* text;
  segmenter ??= new Intl.Segmenter();
  for (let at = 0; at < text.length;) {
    const end = at + SEGMENTED_AT_ONCE;
    const found = Array.from(segmenter.segment(text.slice(at, end)), ({ segment }) => segment);
    // The piece may end inside a surrogate pair, and that pair may belong to the grapheme before it.
    if (end < text.length && found.length > 2) found.length -= 2;
    for (const grapheme of found) {
      at += grapheme.length;
      yield grapheme;
    }
  }
}

const graphemeWidths = new Map<string, number>();
const REMEMBERED_WIDTHS = 50_000;

/** The columns that one line of visible, unstyled text takes. The binary loads string-width only for text that needs it. */
export function displayWidth(text: string): number {
  if (!MAY_NOT_BE_NARROW.test(text)) return text.length;
  let total = 0;
  for (const grapheme of text.length === 1 ? text : graphemes(text)) {
    let width = graphemeWidths.get(grapheme);
    if (width === undefined) {
      width = stringWidth(grapheme);
      if (graphemeWidths.size < REMEMBERED_WIDTHS) graphemeWidths.set(grapheme, width);
    }
    total += width;
  }
  return total;
}

export function withoutStyles(text: string): string {
  return text.replace(STYLE_CODES, '');
}

/** The part of `text` in the columns from `start` up to `end`. Half of a wide character becomes a space. */
export function sliceColumns(text: string, start: number, end: number): string {
  if (!MAY_NOT_BE_NARROW.test(text)) return text.slice(start, end);
  let slice = '';
  let column = 0;
  for (const grapheme of graphemes(text)) {
    if (column >= end) break;
    const next = column + displayWidth(grapheme);
    if (column >= start && next <= end) slice += grapheme;
    else if (next > start) slice += ' '.repeat(Math.min(next, end) - Math.max(column, start));
    column = next;
  }
  return slice;
}

/** At most `width` columns of `text`, ending in an ellipsis if any was cut. */
export function cutToWidth(text: string, width: number): string {
  const beginning = sliceColumns(text, 0, Math.max(width, 0));
  return beginning === text ? text : `${sliceColumns(beginning, 0, Math.max(width - 1, 0))}…`;
}

export function padToWidth(text: string, width: number, alignRight = false): string {
  const padding = ' '.repeat(Math.max(width - displayWidth(text), 0));
  return alignRight ? padding + text : text + padding;
}

/** Breaks a line into pieces of at most `width` columns. */
export function wrapToWidth(text: string, width: number): string[] {
  const pieces = [''];
  let used = 0;
  for (const grapheme of graphemes(text)) {
    const needed = displayWidth(grapheme);
    if (used > 0 && used + needed > width) {
      pieces.push('');
      used = 0;
    }
    pieces[pieces.length - 1] += grapheme;
    used += needed;
  }
  return pieces;
}

/** Fills lines of at most `width` columns with narrow pieces of text, which may be styled and are never broken. */
export function fillLines(pieces: readonly string[], separator: string, width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const joined = `${lines.at(-1)}${separator}${piece}`;
    if (lines.length > 0 && withoutStyles(joined).length <= width) lines[lines.length - 1] = joined;
    else lines.push(piece);
  }
  return lines;
}

export function wrapWords(text: string, width: number): string[] {
  return fillLines(text.trim().split(/\s+/), ' ', width);
}
