/**
 * Finds the comments that instruments and scripts write above a table. They are prose, so their commas and quotes must
 * not count when the separator is judged. A mark alone proves nothing: `#,name` is a header and `#ff0000,red` is a row.
 */
import type { Field } from '../../../types/sql-type.js';
import { countNamed } from '../../column-names.js';
import type { Dialect } from '../dialect.js';
import { parseRecords } from '../records/reference-parser.js';
import { isWord, typedPositions } from './cell-kinds.js';

const MARKED = /^(?:[ \t]*(?:#|\/\/|%|--|; +\p{L})|"#.*"[,;\t]+$)/u;
/** `# of items` and `% of total` are names. */
const MARK_AND_PHRASE = /^\s*"?(?:#+|\/\/+|%+|--+|;) +(?!of )\S/;
const LABEL = /\p{L}:|:(?:\s|$)|=/u;
const LONG_PREAMBLE_LINES = 20;

/** What follows the marked lines, read with its own separator. */
export interface Body {
  readonly dialect: Dialect;
  readonly rows: readonly string[][];
}

/** The lines at the start of `head` that have a comment's mark or are blank, and the bytes that they take. */
export function markedLines(head: Buffer): { lines: string[]; length: number } {
  const lines: string[] = [];
  let length = 0;
  for (const [whole, line] of head.toString('latin1').matchAll(/([^\r\n]*)(?:\r\n?|\n)/gy)) {
    if (!MARKED.test(line) && /[^ \t,;]/.test(line)) break;
    lines.push(head.toString('utf8', length, length + line.length));
    length += whole.length;
  }
  return { lines, length };
}

/** Whether there may be a comment at the start of `head`, going by its first bytes. */
export function startsWithMark(head: Buffer): boolean {
  return /^\s*(?:"?#|\/\/|%|--|; )/.test(head.toString('latin1', 0, 64));
}

/**
 * The lines at the start of `head` that have no separator, if they are too many to be found as titles, and the bytes
 * that they take. They are prose only if a table follows.
 */
export function longPreamble(head: Buffer): { count: number; length: number } | undefined {
  const text = head.toString('latin1');
  const separator = Math.max(0, text.search(/[,;|\t]/));
  const length = Math.max(text.lastIndexOf('\n', separator), text.lastIndexOf('\r', separator)) + 1;
  const lines = text
    .slice(0, length)
    .split(/\r\n?|\n/)
    .slice(0, -1);
  const isProse = lines.filter((line) => /\p{L}.* \S/u.test(line)).length >= LONG_PREAMBLE_LINES;
  return isProse ? { count: lines.length, length } : undefined;
}

/** Whether the rows are all as wide as their first, which has words above numbers or dates. */
export function isPlainTable({ rows: [first = [], ...others] }: Body): boolean {
  const typed = typedPositions(others.map((fields) => ({ fields })));
  const isEven = others.every((row) => row.length === first.length);
  return first.length > 1 && first.every(isWord) && typed.includes(true) && isEven;
}

/** Prose may have quotes that never close. It is then cut at every separator. */
function cellsOf(line: string, dialect: Dialect): string[] {
  const hasQuotes = dialect.quote !== '' && line.includes(dialect.quote);
  const [cells] = hasQuotes
    ? parseRecords(Buffer.from(line), { ...dialect, trim: false }, { skip_records_with_error: true })
    : [];
  return cells ?? line.split(dialect.delimiter);
}

/** How many of the marked `lines` are comments. The others are left to be the header or rows. */
export function countComments(lines: readonly string[], body: Body, columns?: readonly Field[]): number {
  const [first, ...others] = body.rows.map((row) => row.map((cell) => cell.trim()));
  if (!first) return 0;
  const filledWidth = (cells: readonly string[]) => cells.findLastIndex((cell) => cell !== '') + 1;
  const named = (cells: readonly string[]) => (columns ? countNamed(cells, columns) : 0);
  const typed = typedPositions(others.map((fields) => ({ fields })));
  const couldBeHeader = first.every((cell) => cell === '' || isWord(cell));
  const isNameAboveTyped = (cell: string, at: number) => couldBeHeader && typed[at] && isWord(cell);
  const isSurelyHeader = named(first) > first.length / 2 || isNameAboveTyped(first[0], 0);
  const isLikelyHeader = isSurelyHeader || first.some(isNameAboveTyped);
  const hasSpaces = (cells: readonly string[]) => cells.slice(1).some((cell) => cell.startsWith(' '));
  const last = lines.findLastIndex((line) => MARKED.test(line));

  const phrases = lines.filter((line) => MARK_AND_PHRASE.test(line)).length;
  const isBlock = !columns && couldBeHeader && phrases > (first.length > 1 ? 1 : 2);

  const isComment = (line: string, position: number) => {
    const written = cellsOf(line, body.dialect);
    const cells = written.map((cell) => cell.trim());
    if (named(cells) > named(first)) return false;
    const width = filledWidth(cells);
    const isPhrase = MARK_AND_PHRASE.test(line) && /\p{L}|\d/u.test(cells[0]);
    const isLabelled = LABEL.test(cells[0]);
    if (width === 1 && first.length > 1) return cells.length === 1 || isPhrase || isLabelled || !/\w/.test(line);
    if (!isPhrase && !isLabelled) return width === 1 && !/[\p{L}\d]/u.test(line) && isLikelyHeader;
    const isSpaced = hasSpaces(written) && !hasSpaces(body.rows[0]);
    const hasWidth = cells.length >= filledWidth(first) && width <= first.length;
    if (!hasWidth) return isLabelled || isSpaced || isLikelyHeader || position < last;
    if (isSurelyHeader || (isLikelyHeader && (isLabelled || isSpaced))) return true;
    if (isBlock && (position < last || isSpaced || isLikelyHeader || first.length === 1)) return true;
    // Above rows that have no header of their own, the last marked line may be theirs.
    return isLabelled && isSpaced && (position < last || (couldBeHeader && !columns));
  };

  let count = 0;
  for (const [position, line] of lines.entries()) {
    if (!MARKED.test(line)) continue;
    if (isComment(line, position)) count = position + 1;
    // A phrase that could be a row is a comment only if another comment follows it.
    else if (!MARK_AND_PHRASE.test(line) || named(cellsOf(line, body.dialect)) > named(first)) break;
  }
  return count;
}
