/** The classes of characters that SQL text is made of, by UTF-16 code. */

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;
export const DOUBLE_QUOTE = 34;
export const DOLLAR = 36;
export const AMPERSAND = 38;
export const QUOTE = 39;
export const STAR = 42;
export const PLUS = 43;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const COLON = 58;
export const SEMICOLON = 59;
export const QUESTION_MARK = 63;
export const BACKSLASH = 92;
export const BACKTICK = 96;

const SPACE = 32;
const TAB = 9;
const UNDERSCORE = 95;
const FIRST_NON_ASCII = 128;
const NO_BREAK_SPACE = 0xa0;
const BYTE_ORDER_MARK = 0xfeff;
const LOWER_CASE_BIT = 32;

/** `$$` or `$tag$`. The tag is bounded, so that a reader of a stream knows how far to look ahead. */
export const MAX_DOLLAR_TAG_LENGTH = 255;

/** A no-break space comes with text pasted from the web, and a byte-order mark with files joined by `cat`. */
export function isSpace(code: number): boolean {
  return (
    code === SPACE || (code >= TAB && code <= CARRIAGE_RETURN) || code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK
  );
}

export function isLineEnd(code: number): boolean {
  return code === LINE_FEED || code === CARRIAGE_RETURN;
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

export function isLetterE(code: number): boolean {
  return (code | LOWER_CASE_BIT) === 101;
}

/** As in PostgreSQL, any character beyond ASCII may be part of a name. */
export function isWordStart(code: number): boolean {
  const lower = code | LOWER_CASE_BIT;
  return (lower >= 97 && lower <= 122) || code === UNDERSCORE || (code >= FIRST_NON_ASCII && !isSpace(code));
}

/** For each ASCII code, whether a word may hold it. Most of SQL text is words, and a table is faster than the tests. */
const IN_WORD = new Uint8Array(FIRST_NON_ASCII).map((_, code) =>
  Number(isWordStart(code) || isDigit(code) || code === DOLLAR),
);

export function endOfWord(text: string, start: number): number {
  let end = start;
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code < FIRST_NON_ASCII ? IN_WORD[code] === 0 : isSpace(code)) break;
  }
  return end;
}

/** Where the tag after the `$` at `start` ends. A dollar quote opens if another `$` stands there. */
export function endOfDollarTag(text: string, start: number): number {
  const limit = Math.min(text.length, start + MAX_DOLLAR_TAG_LENGTH);
  let end = start + 1;
  while (end < limit && (isWordStart(text.charCodeAt(end)) || (end > start + 1 && isDigit(text.charCodeAt(end)))))
    end++;
  return end;
}
