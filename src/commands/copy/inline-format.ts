/**
 * Data that follows a COPY in a script and has no FORMAT is PostgreSQL's text format to PostgreSQL, and CSV to someone
 * who knows only RookDB. The statement and the data show which was meant.
 */
import { countNamed } from '../../formats/column-names.js';
import type { ReadOptions } from '../../formats/csv/read-options.js';
import { isTextDelimiter } from '../../formats/csv/records/text-escapes.js';
import { readFully } from '../../formats/decode.js';
import type { Input } from '../../formats/input.js';
import type { CopyFrom } from '../../parser/ast/data-statement-nodes.js';
import type { Field } from '../../types/sql-type.js';
import { isTextType } from '../../types/type-names.js';

const HEAD_BYTES = 1 << 16;
const OPTIONS_OF_TEXT_FORMAT = new Set(['delimiter', 'null', 'header', 'encoding', 'on_error', 'rejects']);
const ESCAPE = /\\([^])/g;
const QUOTED = /^".*"$/;
const WINDOWS_PATH = /\b[A-Z]:\\[a-z]{2}/;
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
function hasEscapes(text: string, delimiter: string, nullTexts: readonly string[] = []): boolean {
  const cells = text.split(/[\r\n]/).flatMap((line) => line.split(delimiter));
  const hasQuotes = cells.some((cell) => cell.startsWith('"'));
  // Only CSV has to be told that NULL is spelled so.
  if (hasQuotes && nullTexts.includes('\\N')) return false;
  if (cells.includes('\\N')) return true;
  if (WINDOWS_PATH.test(text)) return false;
  const escaped = [...text.matchAll(ESCAPE)].map(([, character]) => character);
  const isKnown = (character: string) => character === delimiter || KNOWN_ESCAPES.includes(character);
  return escaped.length > 0 && escaped.every(isKnown) && !cells.some((cell) => QUOTED.test(cell));
}

/** Whether PostgreSQL would take the lines without an error, and store other text than CSV gives. */
function readsDifferently(text: string, delimiter: string, columns: readonly Field[], hasNullText: boolean): boolean {
  const rows = text
    .split(/\r\n?|\n/)
    .slice(0, -1)
    .map((line) => line.split(delimiter));
  const differs = (cell: string) => (cell === '' && !hasNullText) || QUOTED.test(cell) || cell.includes('\\');
  return (
    rows.every((cells) => cells.length === columns.length) &&
    rows.some((cells) => cells.some((cell, at) => isTextType(columns[at].type) && differs(cell)))
  );
}

export function isPostgresText(
  statement: CopyFrom,
  input: Input,
  columns: readonly Field[],
  { delimiter = '\t', header, nullTexts }: ReadOptions,
  notice: (message: string) => void,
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
  if (!hasOptions && cells.length > 1 && !cells.some((cell) => QUOTED.test(cell))) return true;
  if (hasEscapes(linesWithBackslash(input), delimiter, nullTexts)) return true;
  if (hasOptions && readsDifferently(text, delimiter, columns, nullTexts !== undefined)) {
    notice(
      'the data is read as CSV; FORMAT text reads it as PostgreSQL does, with quotes as text, backslashes as escapes and an empty field as the empty string',
    );
  }
  return false;
}
