/**
 * Turns text into chevrotain's tokens. It never fails: a string that does not close runs to the end of the text and is
 * marked, and a character that means nothing is a `Stray` token. So it can colour half-typed SQL too.
 *
 * chevrotain's own `Lexer` is not used. Few of SQL's tokens are regular expressions, so it would only be calling the
 * functions in lexemes.ts, and setting it up takes longer than the rest of a small statement does.
 */
import type { IToken, TokenType } from 'chevrotain';
import { BACKTICK, DOLLAR, DOT, DOUBLE_QUOTE, QUOTE, endOfWord, isDigit, isWordStart } from './characters.js';
import { keywordOf } from './keywords.js';
import {
  NO_MATCH,
  OPERATOR_CHARACTERS,
  UNTERMINATED,
  endOfComment,
  endOfDollarString,
  endOfNumber,
  endOfOperator,
  endOfParameter,
  endOfQuoted,
  endOfSpace,
  endOfString,
} from './lexemes.js';
import {
  Comment,
  HexString,
  NumberLiteral,
  OtherOperator,
  Parameter,
  QuotedName,
  Stray,
  StringLiteral,
  Word,
  symbolType,
  tokenType,
} from './tokens.js';

/** The letters that may stand before a string's quote. */
const STRING_PREFIXES = 'bBeEnNxX';

function token(image: string, startOffset: number, type: TokenType, payload?: number): IToken {
  return { image, startOffset, tokenType: type, tokenTypeIdx: type.tokenTypeIdx!, payload };
}

function tokenUpTo(end: number, sql: string, start: number, type: TokenType): IToken | undefined {
  if (end === NO_MATCH) return undefined;
  return end === UNTERMINATED ? token(sql.slice(start), start, type, end) : token(sql.slice(start, end), start, type);
}

function wordAt(sql: string, start: number): IToken {
  const image = sql.slice(start, endOfWord(sql, start));
  if (image.length === 1 && sql.charCodeAt(start + 1) === QUOTE && STRING_PREFIXES.includes(image)) {
    return tokenUpTo(endOfString(sql, start), sql, start, image === 'x' || image === 'X' ? HexString : StringLiteral)!;
  }
  if ((image === 'u' || image === 'U') && sql.startsWith("&'", start + 1)) {
    return tokenUpTo(endOfString(sql, start + 1), sql, start, StringLiteral)!;
  }
  const keyword = keywordOf(image);
  return token(image, start, keyword === undefined ? Word : tokenType(keyword));
}

function operatorAt(sql: string, start: number): IToken {
  const image = sql.slice(start, endOfOperator(sql, start));
  return token(image, start, symbolType(image) ?? OtherOperator);
}

/** Undefined where only punctuation can start. */
function tokenAt(sql: string, start: number): IToken | undefined {
  const code = sql.charCodeAt(start);
  if (isWordStart(code)) return wordAt(sql, start);
  if (isDigit(code) || code === DOT) return tokenUpTo(endOfNumber(sql, start), sql, start, NumberLiteral);
  if (code === QUOTE) return tokenUpTo(endOfString(sql, start), sql, start, StringLiteral);
  if (code === DOUBLE_QUOTE || code === BACKTICK) return tokenUpTo(endOfQuoted(sql, start), sql, start, QuotedName);
  if (code === DOLLAR || sql[start] === '?') {
    return (
      tokenUpTo(endOfParameter(sql, start), sql, start, Parameter) ??
      tokenUpTo(endOfDollarString(sql, start), sql, start, StringLiteral)
    );
  }
  if (!OPERATOR_CHARACTERS.includes(sql[start])) return undefined;
  return tokenUpTo(endOfComment(sql, start), sql, start, Comment) ?? operatorAt(sql, start);
}

function punctuationAt(sql: string, start: number): IToken {
  const image = sql[start] === ':' && sql[start + 1] === ':' ? '::' : sql[start];
  return token(image, start, symbolType(image) ?? Stray);
}

/** The tokens of the text, comments included, up to `limit` of them. */
export function lex(sql: string, limit = Infinity): IToken[] {
  const tokens: IToken[] = [];
  for (let at = endOfSpace(sql, 0); at < sql.length && tokens.length < limit;) {
    const next = tokenAt(sql, at) ?? punctuationAt(sql, at);
    tokens.push(next);
    at = endOfSpace(sql, endOfToken(next));
  }
  return tokens;
}

export function isUnterminated(token: IToken): boolean {
  return token.payload === UNTERMINATED;
}

export function endOfToken(token: IToken): number {
  return token.startOffset + token.image.length;
}
