/**
 * Data that follows a COPY in a script and has no FORMAT is PostgreSQL's text format to PostgreSQL, and CSV to someone
 * who knows only RookDB. The statement and the data show which was meant.
 */
import { countNamed } from '../../csv/column-names.js';
import { readFully } from '../../csv/decode.js';
import type { Input } from '../../csv/input.js';
import type { ReadOptions } from '../../csv/read-options.js';
import { isTextDelimiter } from '../../csv/text-format.js';
import type { CopyFrom } from '../../parser/data-statement-nodes.js';
import type { Field } from '../../types/sql-type.js';

const HEAD_BYTES = 1 << 16;
const OPTIONS_OF_TEXT_FORMAT = new Set(['delimiter', 'null', 'header', 'encoding', 'on_error', 'rejects']);
const ESCAPE = /\\([^])/g;
const KNOWN_ESCAPES = '\\Nbfnrtvx01234567\r\n';

/** The whole lines around the data's first backslash, or nothing if it has none. */
function linesWithBackslash(input: Input): string {
  input.retain(0);
  const source = input.open(0);
  const piece = Buffer.allocUnsafe(2 * HEAD_BYTES);
  for (let length; (length = readFully(source, piece, 0, HEAD_BYTES)) > 0;) {
    if (!piece.subarray(0, length).includes('\\')) continue;
    return piece.toString('utf8', 0, length + readFully(source, piece, length, HEAD_BYTES));
  }
  return '';
}

/** Whether the backslashes are escapes. In CSV they are text, as in `C:\Users`, and fields may be in quotes. */
function hasEscapes(text: string, delimiter: string): boolean {
  const cells = text.split(/[\r\n]/).flatMap((line) => line.split(delimiter));
  if (cells.includes('\\N')) return true;
  const escaped = [...text.matchAll(ESCAPE)].map(([, character]) => character);
  const isKnown = (character: string) => character === delimiter || KNOWN_ESCAPES.includes(character);
  return escaped.length > 0 && escaped.every(isKnown) && !cells.some((cell) => /^".*"$/.test(cell));
}

export function isPostgresText(
  statement: CopyFrom,
  input: Input,
  columns: readonly Field[],
  { delimiter = '\t', header }: ReadOptions,
): boolean {
  if (!statement.options.every(({ name }) => OPTIONS_OF_TEXT_FORMAT.has(name)) || !isTextDelimiter(delimiter)) {
    return false;
  }
  const head = Buffer.allocUnsafe(HEAD_BYTES);
  const text = head.toString('utf8', 0, readFully(input.open(0), head, 0, HEAD_BYTES));
  const [firstLine] = text.replace(/\\[^]/g, '__').split(/[\r\n]/, 1);
  const cells = firstLine.split(delimiter);
  const hasWidth = cells.length === columns.length || firstLine.length === text.length;
  const hasOptions = statement.options.length > 0;
  // pg_dump names the schema and the columns, and gives no options.
  if (!hasOptions && statement.table.schema !== undefined && statement.columns !== undefined) return hasWidth;
  if (cells.length !== columns.length) return false;
  if (header === undefined && countNamed(cells, columns) === columns.length) return false;
  if (!hasOptions && cells.length > 1 && !cells.some((cell) => /^".*"$/.test(cell))) return true;
  return hasEscapes(linesWithBackslash(input), delimiter);
}
