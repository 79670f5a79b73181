/** What the text of a string, number or quoted name stands for. */
import type { IToken } from 'chevrotain';
import { sqlError } from '../../types/error.js';
import { NO_MATCH, endOfDecimal, endOfEscaped, endOfQuoted, startOfContinuation } from '../lexer/lexemes.js';
import { QuotedName } from '../lexer/tokens.js';
import { unsupported } from './unsupported.js';

const ESCAPE = /(?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|\\[^]|''/g;
const CONTROL_ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const MAX_CODE_POINT = 0x10ffff;

/** A run of `\xC3\xA9` or `\303\251` gives bytes, which together must be UTF-8. */
function decodeBytes(escapes: string, at: number): string {
  const bytes = escapes
    .split('\\')
    .slice(1)
    .map((digits) => (digits[0] === 'x' ? parseInt(digits.slice(1), 16) : parseInt(digits, 8)));
  const text = Buffer.from(bytes).toString();
  if (text.includes('\0') || !Buffer.from(text).equals(Buffer.from(bytes))) {
    throw sqlError('characterNotInRepertoire', `invalid byte sequence for encoding "UTF8": ${escapes.slice(0, 40)}`, {
      at,
    });
  }
  return text;
}

function decodeEscape(escape: string, at: number): string {
  if (escape === "''") return "'";
  const letter = escape[1];
  if (/[0-7]/.test(letter) || (letter === 'x' && escape.length > 2)) return decodeBytes(escape, at);
  if (letter !== 'u' && letter !== 'U') return CONTROL_ESCAPES[letter] ?? letter;
  const codePoint = parseInt(escape.slice(2), 16);
  if (codePoint <= MAX_CODE_POINT) return String.fromCodePoint(codePoint);
  throw sqlError('invalidEscapeSequence', 'invalid Unicode escape', { at, hint: 'write \\uXXXX or \\UXXXXXXXX' });
}

export function stringValue({ image, startOffset }: IToken): string {
  if (image[0] === '$') {
    const delimiterLength = image.indexOf('$', 1) + 1;
    return image.slice(delimiterLength, -delimiterLength);
  }
  if (image[0] !== "'") {
    if (/^b/i.test(image)) throw unsupported('a bit string', startOffset, "for bytes, write X'1F'");
    if (/^u/i.test(image)) throw unsupported("a U&'' string", startOffset, "write E'\\u00e9'");
  }
  const hasEscapes = image[0] === 'E' || image[0] === 'e';
  let value = '';
  for (let start = image.indexOf("'"); start !== NO_MATCH;) {
    const end = hasEscapes ? endOfEscaped(image, start) : endOfQuoted(image, start);
    const body = image.slice(start + 1, end - 1);
    const bodyOffset = startOffset + start + 1;
    value += hasEscapes
      ? body.replace(ESCAPE, (escape, offset: number) => decodeEscape(escape, bodyOffset + offset))
      : body.replaceAll("''", "'");
    start = end === image.length ? NO_MATCH : startOfContinuation(image, end);
  }
  if (hasEscapes && !value.isWellFormed()) {
    throw sqlError('syntaxError', 'invalid Unicode surrogate pair', { at: startOffset });
  }
  return value;
}

/** The number in decimal, without the underscores that may group its digits. */
export function numberValue({ image, startOffset }: IToken): string {
  if (endOfDecimal(image, 0) === image.length) return image.includes('_') ? image.replaceAll('_', '') : image;
  if (/^0(x(_?[\da-f]){1,64}|o(_?[0-7]){1,128}|b(_?[01]){1,256})$/i.test(image)) {
    return BigInt(image.replaceAll('_', '')).toString();
  }
  throw sqlError('syntaxError', `trailing junk after numeric literal at or near "${image.slice(0, 40)}"`, {
    at: startOffset,
    hint: 'a name that starts with a digit needs double quotes',
  });
}

export function nameValue({ image, startOffset, tokenType }: IToken): string {
  if (tokenType !== QuotedName) return image;
  if (image.length === 2) {
    throw sqlError('syntaxError', 'a quoted name cannot be empty', {
      at: startOffset,
      hint: "the empty string is written ''",
    });
  }
  const quote = image[0];
  return image.slice(1, -1).replaceAll(quote + quote, quote);
}
