/** The lexer's view of SQL that may be half typed, for colours and completion. */
import { type IToken } from 'chevrotain';
import { lexemeAt } from './lexemes.js';
import { endOfToken, lex } from './lexer.js';
import { Parameter, Stray, Word } from './tokens.js';

export interface HighlightedToken {
  /** Punctuation is `operator`. A string, quoted name or comment that is still open has its own kind. */
  readonly kind: 'keyword' | 'name' | 'string' | 'number' | 'comment' | 'operator' | 'parameter' | 'error';
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function kindOf({ tokenType, image }: IToken): HighlightedToken['kind'] {
  const lexeme = lexemeAt(image, 0);
  switch (lexeme) {
    case 'word':
      return tokenType === Word ? 'name' : 'keyword';
    case 'quotedName':
      return 'name';
    case 'parameter':
      return tokenType === Parameter ? 'parameter' : 'operator';
    case 'dollarString':
      return 'string';
    case 'punctuation':
      return tokenType === Stray ? 'error' : 'operator';
    default:
      return lexeme;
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
