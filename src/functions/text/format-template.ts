/** The templates of `format`: `%[position$][-][width]type`, where the width may be `*` to take it from an argument. */
import { quoteName } from '../../parser/lexer/quote-name.js';
import { type RookError, sqlError } from '../../types/error.js';
import { parseValue } from '../../types/parse-value.js';
import { doubled, quoteLiteral } from '../../types/quote.js';
import { INT } from '../../types/sql-type.js';
import { characterCount, checkValueSize } from '../../types/text.js';
import { TextBuilder } from './text-builder.js';

const PIECE = /[^%]+|%%|%(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?(.?)/gsu;

function invalidTemplate(message: string, hint?: string): RookError {
  return sqlError('invalidParameterValue', message, { hint });
}

/** As PostgreSQL quotes: text with a backslash takes the `E'...'` form, which no setting of a server can misread. */
export function quoteDefensively(text: string): string {
  return text.includes('\\') ? `E${quoteLiteral(doubled(text, '\\'))}` : quoteLiteral(text);
}

function render(type: string, text: string | null): string {
  if (type === 's') return text ?? '';
  if (type === 'L') return text === null ? 'NULL' : quoteDefensively(text);
  if (text === null) throw sqlError('nullValueNotAllowed', 'null values cannot be formatted as an SQL identifier');
  return quoteName(text);
}

export function formatTemplate(template: string, texts: readonly (string | null)[]): string {
  let next = 0;
  const take = (position: string | undefined) => {
    if (position !== undefined) next = Number(position) - 1;
    if (next < 0) throw invalidTemplate('format specifies argument 0, but arguments are numbered from 1');
    if (next >= texts.length) throw invalidTemplate('too few arguments for format()');
    return texts[next++];
  };
  const result = new TextBuilder();
  for (const [piece, position, minus, digits, star, widthPosition, type] of template.matchAll(PIECE)) {
    if (type === undefined) {
      result.append(piece === '%%' ? '%' : piece);
      continue;
    }
    if (!/[sIL]/.test(type)) {
      const problem =
        type === '' ? 'unterminated format() type specifier' : `unrecognized format() type specifier "${type}"`;
      throw invalidTemplate(problem, 'for a single "%" use "%%"');
    }
    const width = parseValue((star ? take(widthPosition) : digits) ?? '0', INT) as number;
    checkValueSize(Math.abs(width));
    const text = render(type, take(position));
    const fill = ' '.repeat(Math.max(Math.abs(width) - characterCount(text), 0));
    result.append(minus || width < 0 ? text + fill : fill + text);
  }
  return result.toString();
}
