/**
 * The shape of a statement: its text with the numbers and strings taken out. Statements of one shape can share a plan,
 * so a script of many INSERTs is parsed once and after that only scanned, here.
 *
 * This is a fast path beside the lexer, and a property test holds it to the parser. It knows only the plain forms of
 * each token, and gives up on a statement that has any other.
 */
import {
  BACKTICK,
  COLON,
  DOLLAR,
  DOT,
  DOUBLE_QUOTE,
  MINUS,
  QUOTE,
  SLASH,
  STAR,
  endOfWord,
  isDigit,
  isSpace,
  isWordPart,
  isWordStart,
} from './lexer/characters.js';
import { keywordOf } from './lexer/keywords.js';
import { endOfDecimal, endOfQuoted, endOfSpace } from './lexer/lexemes.js';

export interface ShapeLiteral {
  readonly type: 'number' | 'string';
  /** As in the parser's `Literal`. */
  readonly text: string;
  readonly start: number;
}

export interface StatementShape {
  readonly key: string;
  readonly literals: ShapeLiteral[];
}

/** These stand for the literals in a key. No statement that has a shape holds a control character outside quotes. */
const NUMBER_MARK = '\x01';
const STRING_MARK = '\x02';
const FIRST_PRINTABLE = 32;

/** After one of these, a minus sign belongs to the number that follows it. */
const OPENS_OPERAND = '(,=<>+-*/%^|[';

/** Whether the minus at `at` is a sign, or undefined where that takes the grammar to tell, as after a keyword. */
function isSign(sql: string, at: number): boolean | undefined {
  let end = at;
  while (end > 0 && isSpace(sql.charCodeAt(end - 1))) end--;
  if (end === 0) return undefined;
  if (OPENS_OPERAND.includes(sql[end - 1])) return true;
  if (`)'"\`?`.includes(sql[end - 1])) return false;
  let start = end;
  while (start > 0 && isWordPart(sql.charCodeAt(start - 1))) start--;
  return start === end || keywordOf(sql.slice(start, end)) !== undefined ? undefined : false;
}

/** Undefined when the scan cannot be sure: the statement then takes the usual path through the parser. */
export function statementShape(sql: string): StatementShape | undefined {
  const literals: ShapeLiteral[] = [];
  let key = '';
  let copied = 0;
  let minus = -1;
  for (let at = 0; at < sql.length;) {
    const code = sql.charCodeAt(at);
    if (isWordStart(code)) {
      const end = endOfWord(sql, at);
      // A letter before a quote changes how the string is read.
      if (end === at + 1 && sql.charCodeAt(end) === QUOTE) return undefined;
      at = end;
    } else if (code === QUOTE) {
      const end = endOfQuoted(sql, at);
      if (end < 0 || sql.charCodeAt(endOfSpace(sql, end)) === QUOTE) return undefined;
      const body = sql.slice(at + 1, end - 1);
      literals.push({ type: 'string', text: body.includes("'") ? body.replaceAll("''", "'") : body, start: at });
      key += sql.slice(copied, at) + STRING_MARK;
      copied = at = end;
    } else if (isDigit(code) || (code === DOT && isDigit(sql.charCodeAt(at + 1)))) {
      const end = endOfDecimal(sql, at);
      const digits = sql.slice(at, end);
      if (isWordPart(sql.charCodeAt(end)) || digits.includes('_')) return undefined;
      const mayBeSigned =
        minus >= 0 && endOfSpace(sql, minus + 1) === at && sql.charCodeAt(endOfSpace(sql, end)) !== COLON;
      const signed = mayBeSigned && isSign(sql, minus);
      // A number whose sign is in doubt stays in the key, as a part of the shape.
      if (signed !== undefined) {
        const start = signed ? minus : at;
        literals.push({ type: 'number', text: signed ? `-${digits}` : digits, start });
        key += sql.slice(copied, start) + NUMBER_MARK;
        copied = end;
      }
      minus = -1;
      at = end;
    } else if (code === DOUBLE_QUOTE || code === BACKTICK) {
      at = endOfQuoted(sql, at);
      if (at < 0) return undefined;
    } else if (code === DOLLAR) {
      if (!isDigit(sql.charCodeAt(at + 1))) return undefined;
      at = endOfWord(sql, at);
    } else {
      if (code === MINUS || code === SLASH) {
        if (sql.charCodeAt(at + 1) === (code === MINUS ? MINUS : STAR)) return undefined;
        if (code === MINUS) minus = at;
      } else if (code < FIRST_PRINTABLE && !isSpace(code)) return undefined;
      at++;
    }
  }
  return { key: key + sql.slice(copied), literals };
}
