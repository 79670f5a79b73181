/** Colours SQL by what the real lexer makes of it. */
import { type HighlightedToken, tokenize } from '../../parser/lexer/highlight.js';
import type { Palette, Style } from './palette.js';

interface StyledRange {
  readonly start: number;
  readonly end: number;
  readonly style: Style;
}

const STYLE_NAMES: Partial<Record<HighlightedToken['kind'], keyof Palette>> = {
  keyword: 'blue',
  string: 'green',
  number: 'orange',
  parameter: 'purple',
  comment: 'faint',
  error: 'red',
};

/** Keywords that, when written in lower case, are far more often the names of columns. */
const USUALLY_NAMES = /^(comment|data|day|hour|level|minute|month|name|page|position|second|value|year)$/;

/** The parts of `sql` that have a style, in order. A backslash command's arguments have none. */
export function styledRanges(sql: string, palette: Palette): StyledRange[] {
  const ranges: StyledRange[] = [];
  let commandEnd = 0;
  for (const { kind, start, end, text } of sql.trim() === '' ? [] : tokenize(sql)) {
    const name = STYLE_NAMES[kind];
    if (start < commandEnd) continue;
    if (kind === 'error' && text.startsWith('\\')) {
      const [line, command] = /^(\S*).*/.exec(sql.slice(start)) as RegExpExecArray;
      ranges.push({ start, end: start + command.length, style: palette.purple });
      commandEnd = start + (command === '\\copy' ? command : line).length;
    } else if (name && !USUALLY_NAMES.test(text)) {
      ranges.push({ start, end, style: palette[name] });
    }
  }
  return ranges;
}

/** For text that is known to hold no control characters but line feeds. */
export function highlightSql(sql: string, palette: Palette): string {
  let highlighted = '';
  let done = 0;
  for (const { start, end, style } of styledRanges(sql, palette)) {
    highlighted += sql.slice(done, start) + sql.slice(start, end).split('\n').map(style).join('\n');
    done = end;
  }
  return highlighted + sql.slice(done);
}
