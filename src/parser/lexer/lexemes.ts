/**
 * Where each kind of token ends, by PostgreSQL's lexical rules. Each function takes the offset at which a token may
 * start, and returns its end, `NO_MATCH` or `UNTERMINATED`. They are loops and not regular expressions because comments
 * nest, and because a regular expression runs out of stack on a string of many megabytes.
 */
import {
  BACKSLASH,
  DOLLAR,
  DOT,
  MINUS,
  PLUS,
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

export const NO_MATCH = -1;
export const UNTERMINATED = -2;

/** Unlike in PostgreSQL, `?` is a parameter and a backtick quotes a name. */
export const OPERATOR_CHARACTERS = '+-*/<>=~!@#%^&|';
const MAX_OPERATOR_LENGTH = 63;

export function endOfSpace(text: string, start: number): number {
  let end = start;
  while (end < text.length && isSpace(text.charCodeAt(end))) end++;
  return end;
}

function endOfLine(text: string, start: number): number {
  let end = start;
  while (end < text.length && !isLineEnd(text.charCodeAt(end))) end++;
  return end;
}

export function endOfComment(text: string, start: number): number {
  if (text.startsWith('--', start)) return endOfLine(text, start);
  if (!text.startsWith('/*', start)) return NO_MATCH;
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

/** Two strings with only white space between them are one, if that space holds a line break. */
export function startOfContinuation(text: string, endOfString: number): number {
  let next = endOfSpace(text, endOfString);
  while (text.startsWith('--', next)) next = endOfSpace(text, endOfLine(text, next));
  return text.charCodeAt(next) === QUOTE && /[\n\r]/.test(text.slice(endOfString, next)) ? next : NO_MATCH;
}

/** `'...'`, or the same after one letter such as E, with its continuations. */
export function endOfString(text: string, start: number): number {
  const first = text.charCodeAt(start);
  let part = first === QUOTE ? start : start + 1;

  for (;;) {
    const end = isLetterE(first) ? endOfEscaped(text, part) : endOfQuoted(text, part);
    if (end === UNTERMINATED) return end;
    part = startOfContinuation(text, end);
    if (part === NO_MATCH) return end;
  }
}

export function endOfDollarString(text: string, start: number): number {
  const endOfTag = endOfDollarTag(text, start);
  if (text.charCodeAt(endOfTag) !== DOLLAR) return NO_MATCH;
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
  if (text.charCodeAt(end) === DOT) {
    if (end === start && !isDigit(text.charCodeAt(end + 1))) return NO_MATCH;
    end = endOfDigits(text, end + 1);
  }
  if (!isLetterE(text.charCodeAt(end))) return end;
  const sign = text.charCodeAt(end + 1);
  const exponent = end + (sign === PLUS || sign === MINUS ? 2 : 1);
  return isDigit(text.charCodeAt(exponent)) ? endOfDigits(text, exponent) : end;
}

/** Letters that touch a number belong to it: `0x1F` is one, and `12abc` is refused when its value is read. */
export function endOfNumber(text: string, start: number): number {
  const end = endOfDecimal(text, start);
  return end !== NO_MATCH && isWordStart(text.charCodeAt(end)) ? endOfWord(text, end) : end;
}

export function endOfParameter(text: string, start: number): number {
  if (text[start] === '?') return start + 1;
  return isDigit(text.charCodeAt(start + 1)) ? endOfWord(text, start) : NO_MATCH;
}

/** The longest run of operator characters that holds no comment and does not end in a sign: `a<-1` is `a < -1`. */
export function endOfOperator(text: string, start: number): number {
  const limit = Math.min(text.length, start + MAX_OPERATOR_LENGTH);
  let end = start + 1;
  for (let at = end; at < limit && OPERATOR_CHARACTERS.includes(text[at]); at++) {
    if (text.startsWith('--', at) || text.startsWith('/*', at)) break;
    if (text[at] !== '+' && text[at] !== '-') end = at + 1;
  }
  return end;
}
