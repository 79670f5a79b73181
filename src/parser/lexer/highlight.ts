/** The lexer's view of SQL that may be half typed, for colours and completion. */
import { tokenMatcher, type IToken } from 'chevrotain';
import { endOfToken, lex } from './lexer.js';
import {
  Comment,
  HexString,
  Label,
  NumberLiteral,
  Parameter,
  QuotedName,
  Stray,
  StringLiteral,
  Word,
} from './tokens.js';

export { KEYWORDS } from './keywords.js';

export interface HighlightedToken {
  /** Punctuation is `operator`. A string, quoted name or comment that is still open has its own kind. */
  readonly kind: 'keyword' | 'name' | 'string' | 'number' | 'comment' | 'operator' | 'parameter' | 'error';
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function kindOf(token: IToken): HighlightedToken['kind'] {
  switch (token.tokenType) {
    case Word:
    case QuotedName:
      return 'name';
    case StringLiteral:
    case HexString:
      return 'string';
    case NumberLiteral:
      return 'number';
    case Comment:
      return 'comment';
    case Parameter:
      return 'parameter';
    case Stray:
      return 'error';
    default:
      return tokenMatcher(token, Label) ? 'keyword' : 'operator';
  }
}

/** Everything in the text but its white space, in order. Never throws. */
export function tokenize(sql: string): HighlightedToken[] {
  return lex(sql).map((token) => ({
    kind: kindOf(token),
    start: token.startOffset,
    end: endOfToken(token),
    text: token.image,
  }));
}
