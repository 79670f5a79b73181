/** Rows in PostgreSQL's text format. */
import { formatterFor } from '../../../types/format-value.js';
import type { Field } from '../../../types/sql-type.js';
import { type LineFormat, replaceInPieces } from '../../line-format.js';
import { CONTROLS, LETTERS, TEXT_FORMAT_NULL } from '../records/text-escapes.js';
import type { DelimitedOptions } from './delimited-format.js';

export function textFormat(fields: readonly Field[], options: DelimitedOptions): LineFormat {
  const { delimiter = '\t', nullText = TEXT_FORMAT_NULL } = options;
  // At the start of a file, a bare U+FEFF would be taken for a byte-order mark.
  const needsEscape = new RegExp(`[\\\\\\0${CONTROLS}\ufeff\\u{${delimiter.codePointAt(0)!.toString(16)}}]`, 'gu');
  const escape = (found: string) => `\\${found === '\0' ? '000' : (LETTERS[CONTROLS.indexOf(found)] ?? found)}`;
  const escaped = (text: string) => replaceInPieces(text, needsEscape, escape);
  const formatters = fields.map(({ type }) => formatterFor(type));
  return {
    opening: options.header ? `${fields.map(({ name }) => escaped(name)).join(delimiter)}\n` : '',
    line: (row) =>
      `${formatters.map((text, position) => (row[position] === null ? nullText : escaped(text(row[position])))).join(delimiter)}\n`,
  };
}
