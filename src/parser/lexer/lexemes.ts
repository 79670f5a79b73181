/**
 * PostgreSQL's lexical rules. A lexeme is the text of one token: `lexemeAt` says which kind starts at an offset, and
 * `endOfLexeme` where it ends. Neither allocates, so a reader that needs no tokens, as shape.ts, can use them too.
 *
 * The rules are loops and not regular expressions because comments nest, and because a regular expression runs out of
 * stack on a string of many megabytes.
 */
import {
  AMPERSAND,
  BACKSLASH,
  BACKTICK,
  COLON,
  DOLLAR,
  DOT,
  DOUBLE_QUOTE,
  MINUS,
  PLUS,
  QUESTION_MARK,
  QUOTE,
  SLASH,
  STAR,
  endOfDollarTag,
  endOfWord,
  isDigit,
  isLetterE,
  isLineEnd,
  isSpace,
  isWordStart,
} from './characters.js';

export type Lexeme =
  'word' | 'quotedName' | 'string' | 'dollarString' | 'number' | 'parameter' | 'comment' | 'operator' | 'punctuation';

export const NO_MATCH = -1;
/** Stands for the end of a string, quoted name or comment that the text does not close. */
export const UNTERMINATED = -2;

/** By character code. Unlike in PostgreSQL, `?` stands alone (see question-mark.ts) and a backtick quotes a name. */
const IS_OPERATOR = new Uint8Array(256);
for (const code of Buffer.from('+-*/<>=~!@#%^&|')) IS_OPERATOR[code] = 1;
const MAX_OPERATOR_LENGTH = 63;
/** The letters that may stand before a string's quote. */
const STRING_PREFIXES = 'bBeEnNxX';

export function lexemeAt(text: string, start: number): Lexeme {
  const code = text.charCodeAt(start);
  if (isWordStart(code)) return startsPrefixedString(text, start) ? 'string' : 'word';
  if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(start + 1)))) return 'number';
  if (code === QUOTE) return 'string';
  if (code === DOUBLE_QUOTE || code === BACKTICK) return 'quotedName';
  if (code === QUESTION_MARK || (code === DOLLAR && isDigit(text.charCodeAt(start + 1)))) return 'parameter';
  if (code === DOLLAR && text.charCodeAt(endOfDollarTag(text, start)) === DOLLAR) return 'dollarString';
  if (!IS_OPERATOR[code]) return 'punctuation';
  return startsComment(text, start) ? 'comment' : 'operator';
}

/** The offset just past the lexeme that `lexemeAt` found at `start`, or `UNTERMINATED`. */
export function endOfLexeme(lexeme: Lexeme, text: string, start: number): number {
  switch (lexeme) {
    case 'word':
      return endOfWord(text, start);
    case 'punctuation':
      return start + (text.charCodeAt(start) === COLON && text.charCodeAt(start + 1) === COLON ? 2 : 1);
    case 'number':
      return endOfNumber(text, start);
    case 'string':
      return endOfString(text, start);
    case 'operator':
      return endOfOperator(text, start);
    case 'quotedName':
      return endOfQuoted(text, start);
    case 'parameter':
      return text.charCodeAt(start) === QUESTION_MARK ? start + 1 : endOfWord(text, start);
    case 'dollarString':
      return endOfDollarString(text, start);
    case 'comment':
      return text.charCodeAt(start) === MINUS ? endOfLine(text, start) : endOfBlockComment(text, start);
  }
}

/** Whether the letter at `start` begins a string, as in `E'...'` or `U&'...'`. */
function startsPrefixedString(text: string, start: number): boolean {
  if (start + 1 === text.length) return false;
  const next = text.charCodeAt(start + 1);
  if (next === QUOTE) return STRING_PREFIXES.includes(text[start]);
  return next === AMPERSAND && /^u&'/i.test(text.slice(start, start + 3));
}

function startsComment(text: string, start: number): boolean {
  const code = text.charCodeAt(start);
  return (code === MINUS || code === SLASH) && text.charCodeAt(start + 1) === (code === MINUS ? MINUS : STAR);
}

export function endOfSpace(text: string, start: number): number {
  let end = start;
  while (end < text.length && isSpace(text.charCodeAt(end))) end++;
  return end;
}

export function endOfLine(text: string, start: number): number {
  let end = start;
  while (end < text.length && !isLineEnd(text.charCodeAt(end))) end++;
  return end;
}

function endOfBlockComment(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === SLASH && text.charCodeAt(at + 1) === STAR) {
      depth++;
      at++;
    } else if (code === STAR && text.charCodeAt(at + 1) === SLASH) {
      at++;
      if (--depth === 0) return at + 1;
    }
  }
  return UNTERMINATED;
}

/** The end of text between a pair of the quote at `start`, in which a doubled quote stands for itself. */
export function endOfQuoted(text: string, start: number): number {
  const quote = text[start];
  let end = start;
  do {
    end = text.indexOf(quote, end + 1) + 1;
    if (end === 0) return UNTERMINATED;
  } while (text[end] === quote);
  return end;
}

/** As `endOfQuoted`, where a backslash also protects the next character. */
export function endOfEscaped(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH) at++;
    else if (code === QUOTE && text.charCodeAt(++at) !== QUOTE) return at;
  }
  return UNTERMINATED;
}

/** Two strings are one if only white space with a line break parts them. Finds the second's quote, or `NO_MATCH`. */
export function startOfContinuation(text: string, endOfString: number): number {
  let next = endOfSpace(text, endOfString);
  while (text.charCodeAt(next) === MINUS && startsComment(text, next)) next = endOfSpace(text, endOfLine(text, next));
  return text.charCodeAt(next) === QUOTE && /[\n\r]/.test(text.slice(endOfString, next)) ? next : NO_MATCH;
}

/** `'...'`, or the same after a prefix such as E, with its continuations. */
function endOfString(text: string, start: number): number {
  const first = text.charCodeAt(start);
  let part = first === QUOTE ? start : text.indexOf("'", start);
  for (;;) {
    const end = isLetterE(first) ? endOfEscaped(text, part) : endOfQuoted(text, part);
    if (end === UNTERMINATED) return end;
    part = startOfContinuation(text, end);
    if (part === NO_MATCH) return end;
  }
}

function endOfDollarString(text: string, start: number): number {
  const endOfTag = endOfDollarTag(text, start);
  const delimiter = text.slice(start, endOfTag + 1);
  const close = text.indexOf(delimiter, endOfTag + 1);
  return close < 0 ? UNTERMINATED : close + delimiter.length;
}

/** Digits, with single underscores between them. */
function endOfDigits(text: string, start: number): number {
  let end = start;
  while (isDigit(text.charCodeAt(end)) || (end > start && text[end] === '_' && isDigit(text.charCodeAt(end + 1))))
    end++;
  return end;
}

export function endOfDecimal(text: string, start: number): number {
  let end = endOfDigits(text, start);
  if (text.charCodeAt(end) === DOT) end = endOfDigits(text, end + 1);
  if (!isLetterE(text.charCodeAt(end))) return end;
  const sign = text.charCodeAt(end + 1);
  const exponent = end + (sign === PLUS || sign === MINUS ? 2 : 1);
  return isDigit(text.charCodeAt(exponent)) ? endOfDigits(text, exponent) : end;
}

/** Letters that touch a number belong to it: `0x1F` is one, and `12abc` is refused when its value is read. */
function endOfNumber(text: string, start: number): number {
  const end = endOfDecimal(text, start);
  return isWordStart(text.charCodeAt(end)) ? endOfWord(text, end) : end;
}

/** The longest run of operator characters that holds no comment and does not end in a sign: `a<-1` is `a < -1`. */
function endOfOperator(text: string, start: number): number {
  const limit = Math.min(text.length, start + MAX_OPERATOR_LENGTH);
  let end = start + 1;
  for (let at = end; at < limit && IS_OPERATOR[text.charCodeAt(at)] && !startsComment(text, at); at++) {
    if (text[at] !== '+' && text[at] !== '-') end = at + 1;
  }
  return end;
}
