/**
 * The shape of a statement: its text with the numbers and strings taken out. Statements of one shape can share a plan,
 * so a script of many INSERTs is parsed once and after that only scanned, here.
 *
 * It reads by the lexer's rules, but makes no tokens. It gives up on a statement that has a comment, or a string or
 * number whose text is not simply its value. A property test holds its literals equal to the parser's.
 */
import { MINUS, QUOTE } from './lexer/characters.js';
import { keywordOf } from './lexer/keywords.js';
import { UNTERMINATED, endOfDecimal, endOfLexeme, endOfQuoted, endOfSpace, lexemeAt } from './lexer/lexemes.js';

export interface ShapeLiteral {
  readonly type: 'number' | 'string';
  /** A number with its sign, or a string's content without its quotes, as in the parser's `Literal`. */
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

/** Whether a minus after the lexeme at `previous` is a sign. Undefined if only the grammar can tell, as after a keyword. */
function isSignAfter(sql: string, previous: number): boolean | undefined {
  const lexeme = lexemeAt(sql, previous);
  const end = endOfLexeme(lexeme, sql, previous);
  if (lexeme === 'word') return keywordOf(sql.slice(previous, end)) === undefined ? false : undefined;
  if ((lexeme !== 'operator' && lexeme !== 'punctuation') || sql[previous] === ')') return false;
  return OPENS_OPERAND.includes(sql[end - 1]) ? true : undefined;
}

/** Undefined when the scan cannot be sure: the statement then takes the usual path through the parser. */
export function statementShape(sql: string): StatementShape | undefined {
  const literals: ShapeLiteral[] = [];
  let key = '';
  let copied = 0;
  let at = endOfSpace(sql, 0);
  // Where the last two lexemes start, and whether the last is a lone minus.
  let previous = at;
  let beforePrevious = at;
  let followsMinus = false;
  while (at < sql.length) {
    const lexeme = lexemeAt(sql, at);
    const end = endOfLexeme(lexeme, sql, at);
    const code = sql.charCodeAt(at);
    if (end === UNTERMINATED || lexeme === 'comment' || lexeme === 'dollarString' || code < FIRST_PRINTABLE) return;
    const next = endOfSpace(sql, end);
    if (lexeme === 'string') {
      const body = sql.slice(at + 1, end - 1);
      const hasQuotes = body.includes("'");
      // A prefix changes how the string is read, and so does a continuation on the next line.
      if (code !== QUOTE || (hasQuotes && endOfQuoted(sql, at) !== end)) return;
      literals.push({ type: 'string', text: hasQuotes ? body.replaceAll("''", "'") : body, start: at });
      key += sql.slice(copied, at) + STRING_MARK;
      copied = end;
    } else if (lexeme === 'number') {
      const digits = sql.slice(at, end);
      if (endOfDecimal(sql, at) !== end || digits.includes('_')) return;
      // In `-1::text` the cast comes before the minus.
      const signed = followsMinus && !sql.startsWith('::', next) && isSignAfter(sql, beforePrevious);
      // A number whose sign is in doubt stays in the key, as a part of the shape.
      if (signed !== undefined) {
        const start = signed ? previous : at;
        literals.push({ type: 'number', text: signed ? `-${digits}` : digits, start });
        key += sql.slice(copied, start) + NUMBER_MARK;
        copied = end;
      }
    }
    followsMinus = code === MINUS && end === at + 1;
    beforePrevious = previous;
    previous = at;
    at = next;
  }
  return { key: key + sql.slice(copied), literals };
}
