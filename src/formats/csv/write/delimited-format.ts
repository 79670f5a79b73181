/**
 * Rows as CSV (RFC 4180), TSV, or CSV for spreadsheets. A field is quoted exactly when loading would otherwise take
 * it for something else, so `csv` and `tsv` read back as the values that were written.
 */
import { formatterFor } from '../../../types/format-value.js';
import { definitionOf } from '../../../types/registry.js';
import type { Field } from '../../../types/sql-type.js';
import { isIntegerType, isNumericType, isTextType } from '../../../types/type-names.js';
import type { Row, Value } from '../../../types/value.js';
import { type LineFormat, replaceInPieces } from '../../line-format.js';
import { NULL_ROW_MARKER } from '../dialect.js';
import { type LookalikeTest, lookalikeTest, SAMPLED_ROWS } from './export-lookalikes.js';

export interface DelimitedOptions {
  readonly header: boolean;
  readonly delimiter?: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly nullText?: string;
  readonly decimalMark?: '.' | ',';
  /** Positions of the fields that are quoted whatever they hold. */
  readonly forceQuote?: ReadonlySet<number>;
  /** Write a row of NULLs so that it differs from a blank line, which readers skip. */
  readonly markNullRows?: boolean;
}

const BYTE_ORDER_MARK = '\ufeff';
const FORMULA_START = /^(?:[\t\r]|\s*[=+\-@])/;
/** The start of a value is enough to show what it looks like. */
const SAMPLED_LENGTH = 1 << 12;
/** The separators that detection looks for. */
export const USUAL_DELIMITER = /^[,;|\t]$/;

function literalPattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function delimitedFormat(
  format: 'csv' | 'tsv' | 'excel',
  fields: readonly Field[],
  options: DelimitedOptions,
): LineFormat {
  const { delimiter = format === 'tsv' ? '\t' : ',', quote = '"', escape = quote, nullText = '' } = options;
  const lineEnd = format === 'excel' ? '\r\n' : '\n';
  const counts = { formulaCells: 0, markedRows: 0 };
  // Bare, these would be trimmed, split, or taken for NULL, the end of inline data or a `sep=` line.
  const needsQuotes = new RegExp(
    `[\\r\\n\\0]|${literalPattern(delimiter)}|${literalPattern(quote)}|^\\s|\\s$|^(?:|\\\\[.N]|[sS][eE][pP]=.*|${literalPattern(nullText)})$`,
  );
  const needsEscape = new RegExp(`${literalPattern(quote)}|${literalPattern(escape)}`, 'g');
  const escaped = (text: string) => replaceInPieces(text, needsEscape, (found) => escape + found);
  const quoted = (text: string) => quote + escaped(text) + quote;
  const quotedIfNeeded = (text: string) => (needsQuotes.test(text) ? quoted(text) : text);

  /** Counts a text that a spreadsheet would run as a formula, and in the `excel` format defuses it. */
  const keptAsText = (text: string) => {
    if (!FORMULA_START.test(text)) return text;
    counts.formulaCells++;
    return format === 'excel' ? `'${text}` : text;
  };

  const usualDialect = USUAL_DELIMITER.test(delimiter) && quote === '"' && nullText === '';
  const formatters = fields.map(({ type }) => formatterFor(type));
  const cells = fields.map(({ type }, position): ((value: Value) => string) => {
    const enclose = options.forceQuote?.has(position) ? quoted : quotedIfNeeded;
    const text = formatters[position];
    // Unless its type promises otherwise, a value may hold any character, and gets all the care that text does.
    if (!definitionOf(type).hasPlainOutput) return (value) => enclose(keptAsText(text(value)));
    if (options.decimalMark === ',' && isNumericType(type) && !isIntegerType(type)) {
      return (value) => enclose(text(value).replace('.', ','));
    }
    return usualDialect && enclose !== quoted ? text : (value) => enclose(text(value));
  });

  // Outside a text column `""` is NULL too, and other programs read it so. Only rows of text need the marker.
  const firstTyped = fields.findIndex(({ type }) => !isTextType(type) && type.name !== 'unknown');
  const blankLine = delimiter.repeat(Math.max(0, fields.length - 1));
  const nullRow =
    firstTyped < 0
      ? NULL_ROW_MARKER + blankLine
      : fields.map((_, position) => (position === firstTyped ? quote + quote : '')).join(delimiter);

  const names = options.header ? fields.map(({ name }) => quotedIfNeeded(keptAsText(name))) : undefined;
  const opening = (format === 'excel' ? BYTE_ORDER_MARK : '') + (names ? names.join(delimiter) + lineEnd : '');

  const textsOf = (row: Row) => formatters.map((text, at) => (row[at] === null ? '' : text(row[at])));
  let isLookalike: LookalikeTest | undefined;
  const headerLine = names?.join(delimiter);
  let previewed = 0;
  let written = 0;
  return {
    counts,
    opening,
    preview(rows) {
      if (rows.length === 0 || !names || !usualDialect || !options.markNullRows) return 0;
      const sample = rows
        .slice(0, SAMPLED_ROWS)
        .map((row) => textsOf(row).map((text) => text.slice(0, SAMPLED_LENGTH)));
      const lines = sample.map((texts) => texts.map((text) => text && quotedIfNeeded(text)).join(delimiter) + lineEnd);
      isLookalike = lookalikeTest(fields, sample, opening + lines.join(''), delimiter);
      return (previewed = sample.length);
    },
    line(row) {
      let line = '';
      for (let position = 0; position < cells.length; position++) {
        const value = row[position];
        if (position > 0) line += delimiter;
        line += value === null ? nullText : cells[position](value);
      }
      const position = written++;
      const mayMislead = position < previewed || line === headerLine;
      if (mayMislead && line.length > blankLine.length && isLookalike?.(position, textsOf(row))) {
        line = textsOf(row)
          .map((text, at) => (row[at] === null ? '' : quoted(text)))
          .join(delimiter);
      }
      if (line.length > blankLine.length || !options.markNullRows) return line + lineEnd;
      if (firstTyped < 0) counts.markedRows++;
      return nullRow + lineEnd;
    },
  };
}
