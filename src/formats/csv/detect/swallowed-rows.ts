/**
 * A stray quote at the start of a field, and an inch mark some lines on, make one valid field of all that lies between.
 * Nothing forbids such a field, so it is read as it stands, but a user is told when its lines look like whole rows.
 */
import { isLineEnd, SPACE } from '../dialect.js';
import type { CsvRecord } from '../records/record-reader.js';
import { isWord } from './cell-kinds.js';

const COMMA = 0x2c;
const HABITUAL_RECORDS = 10;

interface RowShape {
  readonly width: number;
  readonly delimiter: string;
  readonly typed: readonly boolean[];
  readonly isSpaced: boolean;
}

/**
 * Whether the first line of a quoted text has the separators for the `after` fields that follow it, and its last line
 * those for the `before` fields ahead of it. The byte path asks this, so that it keeps ordinary text of many lines.
 */
export function endsLikeRows(
  bytes: Uint8Array,
  start: number,
  end: number,
  delimiter: number,
  before: number,
  after: number,
  isSpaced: boolean,
): boolean {
  let found = 0;
  let at = start;
  for (; at < end && !isLineEnd(bytes[at]); at++) {
    if (bytes[at] === delimiter && (isSpaced || isSeparator(bytes, at, end)) && ++found > after) return false;
  }
  if (at === end || found < after) return false;
  found = 0;
  for (at = end - 1; !isLineEnd(bytes[at]); at--) {
    if (bytes[at] === delimiter && (isSpaced || isSeparator(bytes, at, end)) && ++found > before) return false;
  }
  return found === before;
}

/** A comma with a space after it is prose, unless the file's own separators are written so. */
function isSeparator(bytes: Uint8Array, at: number, end: number): boolean {
  return bytes[at] !== COMMA || at + 1 === end || bytes[at + 1] !== SPACE;
}

/** Whether the text of the field at `position` looks like rows of `width` fields, with numbers where they are `typed`. */
function holdsRows(text: string, position: number, { width, delimiter, typed, isSpaced }: RowShape): boolean {
  const lines = text.split(/\r\n?|\n/).map((line) => line.split(delimiter === ',' && !isSpaced ? /,(?! )/ : delimiter));
  if (width < 2 || lines.length < 2) return false;
  if (lines[0].length !== width - position || lines.at(-1)!.length !== position + 1) return false;
  lines[0] = [...Array<string>(position).fill(''), ...lines[0]];
  lines.at(-1)!.push(...Array<string>(width - position - 1).fill(''));
  const rows = lines.filter((cells) => cells.length > 1 || cells[0].trim() !== '');
  const isRow = (cells: string[]) =>
    cells.length === width && !cells.some((cell, at) => at !== position && typed[at] && isWord(cell.trim()));
  return rows.filter(isRow).length > rows.length / 2;
}

export function swallowsRows({ fields }: CsvRecord, shape: RowShape): boolean {
  return fields.some((text, position) => holdsRows(text, position, shape));
}

/** Whoever wrote many ordinary texts of several lines knew how to quote, so the rest of the file needs no watching. */
export function quotesLinesByHabit(sample: readonly CsvRecord[], shape: RowShape): boolean {
  const long = sample.filter(({ line, lastLine }) => lastLine > line);
  return long.length >= HABITUAL_RECORDS && !long.some((record) => swallowsRows(record, shape));
}
