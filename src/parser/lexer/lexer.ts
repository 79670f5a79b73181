/**
 * Turns text into chevrotain's tokens. It never fails: a string that does not close runs to the end of the text and is
 * marked, and a character that means nothing is a `Stray` token. So it can colour half-typed SQL too.
 *
 * chevrotain's own `Lexer` is not used. Few of SQL's tokens are regular expressions, so it would only be calling the
 * functions in lexemes.ts, and setting it up takes longer than the rest of a small statement does.
 */
import type { IToken, TokenType } from 'chevrotain';
import { keywordOf } from './keywords.js';
import { type Lexeme, UNTERMINATED, endOfLexeme, endOfSpace, lexemeAt } from './lexemes.js';
import { questionOperatorAt } from './question-mark.js';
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

/** The kinds of lexeme whose token type does not depend on their text. */
const FIXED_TYPES = {
  number: NumberLiteral,
  quotedName: QuotedName,
  dollarString: StringLiteral,
  parameter: Parameter,
  comment: Comment,
};

function typeOf(lexeme: Lexeme, image: string): TokenType {
  switch (lexeme) {
    case 'word': {
      const keyword = keywordOf(image);
      return keyword === undefined ? Word : tokenType(keyword);
    }
    case 'punctuation':
      return symbolType(image) ?? Stray;
    case 'operator':
      return symbolType(image) ?? OtherOperator;
    case 'string':
      return image[0] === 'x' || image[0] === 'X' ? HexString : StringLiteral;
    default:
      return FIXED_TYPES[lexeme];
  }
}

function tokenAt(sql: string, startOffset: number, before: readonly IToken[]): IToken {
  const operator = questionOperatorAt(sql, startOffset, before);
  const lexeme = operator ? 'operator' : lexemeAt(sql, startOffset);
  const end = operator ? startOffset + operator.length : endOfLexeme(lexeme, sql, startOffset);
  const payload = end === UNTERMINATED ? end : undefined;
  const image = sql.slice(startOffset, payload ? sql.length : end);
  const type = typeOf(lexeme, image);
  return { image, startOffset, tokenType: type, tokenTypeIdx: type.tokenTypeIdx!, payload };
}

/** The tokens of the text, comments included, up to `limit` of them. */
export function lex(sql: string, limit = Infinity): IToken[] {
  const tokens: IToken[] = [];
  // The two lists are one until the first comment.
  let significant = tokens;
  for (let at = endOfSpace(sql, 0); at < sql.length && tokens.length < limit;) {
    const next = tokenAt(sql, at, significant);
    if (significant === tokens && next.tokenType === Comment) significant = [...tokens];
    else if (significant !== tokens && next.tokenType !== Comment) significant.push(next);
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
