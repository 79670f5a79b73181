/**
 * The chevrotain lexer. It never fails: a string that does not close runs to the end of the text and is marked, and a
 * character that means nothing is a `Stray` token. So the same lexer serves the parser and colours half-typed SQL.
 *
 * All words match one pattern and all symbols another. Their own token types are then looked up, which is far quicker
 * to set up and to run than a pattern for each keyword.
 */
import { Lexer, createToken, type CustomPatternMatcherReturn, type IToken, type TokenType } from 'chevrotain';
import { endOfWord, isSpace, isWordStart } from './characters.js';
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

interface Lexeme {
  /** The characters that it can start with. */
  readonly starts: string | readonly number[];
  readonly end: (text: string, start: number) => number;
  /** Unset for white space. */
  readonly type?: (image: string) => TokenType;
}

/** chevrotain files the characters past Latin-1 in buckets of 255, so one of each bucket stands for them all. */
const LATIN_1 = Array.from({ length: 256 }, (_, code) => code);
const EVERY_CHARACTER = LATIN_1.concat(
  LATIN_1.map((bucket) => 255 * (bucket + 2)),
  256,
);

function wordType(image: string): TokenType {
  const keyword = keywordOf(image);
  return keyword === undefined ? Word : tokenType(keyword);
}

/** In order of preference. */
function lexemes(): Lexeme[] {
  const orNoMatch = (end: number, start: number) => (end > start ? end : NO_MATCH);
  return [
    {
      starts: LATIN_1.concat(0xfeff).filter(isSpace),
      end: (text, start) => orNoMatch(endOfSpace(text, start), start),
    },
    { starts: '-/', end: endOfComment, type: () => Comment },
    { starts: "'eEnN", end: endOfString, type: () => StringLiteral },
    { starts: 'xX', end: endOfString, type: () => HexString },
    { starts: '$', end: endOfDollarString, type: () => StringLiteral },
    { starts: '"`', end: endOfQuoted, type: () => QuotedName },
    { starts: '0123456789.', end: endOfNumber, type: () => NumberLiteral },
    { starts: '$?', end: endOfParameter, type: () => Parameter },
    { starts: OPERATOR_CHARACTERS, end: endOfOperator, type: (image) => symbolType(image) ?? OtherOperator },
    { starts: EVERY_CHARACTER.filter(isWordStart), end: endOfWord, type: wordType },
    {
      starts: LATIN_1.filter((code) => !isWordStart(code)),
      end: (text, start) => start + (text.startsWith('::', start) ? 2 : 1),
      type: (image) => symbolType(image) ?? Stray,
    },
  ];
}

const typeByPattern = new Map<TokenType, Lexeme['type']>();

function patternFor(lexeme: Lexeme, index: number): TokenType {
  const pattern = createToken({
    name: `lexeme${index}`,
    line_breaks: true,
    start_chars_hint: [...lexeme.starts],
    ...(lexeme.type ? {} : { group: Lexer.SKIPPED }),
    pattern: (text, start): CustomPatternMatcherReturn | null => {
      const end = lexeme.end(text, start);
      if (end === NO_MATCH) return null;
      if (end !== UNTERMINATED) return [text.slice(start, end)];
      return Object.assign([text.slice(start)] satisfies [string], { payload: UNTERMINATED });
    },
  });
  typeByPattern.set(pattern, lexeme.type);
  return pattern;
}

let lexer: Lexer | undefined;

/** Every token of the text, comments included. */
export function lex(sql: string): IToken[] {
  lexer ??= new Lexer(lexemes().map(patternFor), { positionTracking: 'onlyOffset', skipValidations: true });
  const { tokens } = lexer.tokenize(sql);
  for (const token of tokens) {
    token.tokenType = typeByPattern.get(token.tokenType)!(token.image);
    token.tokenTypeIdx = token.tokenType.tokenTypeIdx!;
  }
  return tokens;
}

export function isUnterminated(token: IToken): boolean {
  return token.payload === UNTERMINATED;
}

export function endOfToken(token: IToken): number {
  return token.startOffset + token.image.length;
}
