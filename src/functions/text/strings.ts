/**
 * Text functions. Positions and lengths count characters, from 1. A result past the size limit is refused before it is
 * built.
 */
import { quoteName } from '../../parser/lexer/quote-name.js';
import { castFor } from '../../types/cast.js';
import { sqlError } from '../../types/error.js';
import { type Formatter, formatterFor } from '../../types/format-value.js';

import { checkInteger } from '../../types/integer.js';
import { toLower, toUpper } from '../../types/letter-case.js';
import { type SqlType, TEXT } from '../../types/sql-type.js';
import { characterCount, checkTextSize, checkValueSize, skipCharacters } from '../../types/text.js';
import type { Integer, Value } from '../../types/value.js';
import { define, overload, polymorphic, type ScalarOverload } from '../definition.js';
import { formatTemplate, quoteDefensively } from './format-template.js';
import { TextBuilder } from './text-builder.js';

const MAX_CODE_POINT = 0x10ffff;
const INITIAL = /(?<![\p{L}\p{Nd}])\p{L}/gu;
/** V8's `replace` holds all of its matches at once, which for text this long is too much. */
const MANY_UNITS = 1 << 16;

function concatenate(left: string, right: string): string {
  return checkTextSize(left + right);
}

function castToText(type: SqlType): Formatter {
  return (castFor(type, TEXT, 'explicit') ?? String) as Formatter;
}

/** What `concat` and `format` print. PostgreSQL has `t` and `f` there, although its cast gives `true` and `false`. */
function printerFor(type: SqlType): (value: Value) => string | null {
  const print = type.name === 'boolean' ? (value: Value) => (value ? 't' : 'f') : formatterFor(type);
  return (value) => (value === null ? null : print(value));
}

/** A function of any number of arguments of any types, which it gets as text. */
function ofTexts(signature: string, run: (texts: (string | null)[]) => Value): ScalarOverload {
  const implement = (types: readonly SqlType[]) => {
    const printers = types.map(printerFor);
    return (...values: Value[]) => run(values.map((value, i) => printers[i](value)));
  };
  return polymorphic(signature, implement, { takesNulls: true, mayBeNull: true });
}

function joinTexts(texts: readonly (string | null)[], separator = ''): string {
  const present = texts.filter((text) => text !== null);
  checkValueSize(present.reduce((sum, text) => sum + text.length + separator.length, -separator.length));
  return checkTextSize(present.join(separator));
}

/** The range that `substring` takes, counted from 0. Positions before the start use up some of the count. */
export function substringRange(from: number, count = Infinity): { skip: number; take: number } {
  if (count < 0) throw sqlError('substringError', 'negative substring length not allowed');
  const skip = Math.max(from - 1, 0);
  return { skip, take: Math.max(from - 1 + count - skip, 0) };
}

function substring(text: string, from: number, count?: number): string {
  const { skip, take } = substringRange(from, count);
  const start = skipCharacters(text, 0, skip);
  return take >= text.length ? text.slice(start) : text.slice(start, skipCharacters(text, start, take));
}

function overlay(text: string, placing: string, from: number, count = characterCount(placing)): string {
  return joinTexts([
    substring(text, 1, from - 1),
    placing,
    substring(text, checkInteger(from + count, 'int') as number),
  ]);
}

function left(text: string, count: number): string {
  return text.slice(0, skipCharacters(text, 0, count >= 0 ? count : characterCount(text) + count));
}

function right(text: string, count: number): string {
  return text.slice(skipCharacters(text, 0, count >= 0 ? characterCount(text) - count : -count));
}

function position(text: string, sought: string): number {
  const offset = text.indexOf(sought);
  return offset < 0 ? 0 : characterCount(text.slice(0, offset)) + 1;
}

function repeat(text: string, count: number): string {
  checkValueSize(Buffer.byteLength(text) * count);
  return text.repeat(Math.max(count, 0));
}

function padding(side: 'left' | 'right'): ScalarOverload[] {
  const pad = (text: string, length: number, fill = ' ') => {
    const missing = length - characterCount(text);
    if (missing <= 0 || fill === '') return left(text, Math.max(length, 0));
    const fillLength = characterCount(fill);
    const filler = repeat(fill, Math.floor(missing / fillLength)) + left(fill, missing % fillLength);
    return side === 'left' ? concatenate(filler, text) : concatenate(text, filler);
  };
  return [overload('text, int -> text', pad), overload('text, int, text -> text', pad)];
}

function trimming(side: 'left' | 'right' | 'both'): ScalarOverload[] {
  const trim = (text: string, characters = ' ') => {
    let start = 0;
    let end = text.length;
    while (side !== 'right' && start < end) {
      const next = skipCharacters(text, start, 1);
      if (!characters.includes(text.slice(start, next))) break;
      start = next;
    }
    while (side !== 'left' && start < end) {
      const previous = end - (text.codePointAt(end - 2)! > 0xffff ? 2 : 1);
      if (!characters.includes(text.slice(previous, end))) break;
      end = previous;
    }
    return text.slice(start, end);
  };
  return [overload('text -> text', trim), overload('text, text -> text', trim)];
}

function replace(text: string, from: string, to: string): string {
  let found = from === '' ? -1 : text.indexOf(from);
  if (found < 0) return text;
  const result = new TextBuilder();
  let start = 0;
  for (; found >= 0; found = text.indexOf(from, start)) {
    result.append(text.slice(start, found) + to);
    start = found + from.length;
  }
  result.append(text.slice(start));
  return result.toString();
}

function translate(text: string, from: string, to: string): string {
  const [sources, targets] = [[...from], [...to]];
  const result = new TextBuilder();
  for (const character of text) {
    const index = sources.indexOf(character);
    result.append(index < 0 ? character : (targets[index] ?? ''));
  }
  return result.toString();
}

function splitPart(text: string, separator: string, field: number): string {
  if (field === 0) throw sqlError('invalidParameterValue', 'field position must not be zero');
  if (separator === '') return Math.abs(field) === 1 ? text : '';
  // Counting the fields, rather than making them all, needs no memory however many there are.
  let toSkip = field > 0 ? field - 1 : field + 1;
  if (field < 0)
    for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + separator.length)) toSkip++;
  if (toSkip < 0) return '';
  for (let start = 0; ; toSkip--) {
    const end = text.indexOf(separator, start);
    if (toSkip === 0) return text.slice(start, end < 0 ? undefined : end);
    if (end < 0) return '';
    start = end + separator.length;
  }
}

/** Reversing the UTF-16 units also reverses each surrogate pair, so those are swapped back. */
function reverse(text: string): string {
  const reversed = Buffer.from(text, 'utf16le').reverse().swap16().toString('utf16le');
  return reversed.replace(/([\udc00-\udfff])([\ud800-\udbff])/g, '$2$1');
}

function initialCapitals(text: string): string {
  const lower = toLower(text);
  if (lower.length < MANY_UNITS) return lower.replace(INITIAL, toUpper);
  const result = new TextBuilder();
  let start = 0;
  for (const { 0: initial, index } of lower.matchAll(INITIAL)) {
    result.append(lower.slice(start, index) + toUpper(initial));
    start = index + initial.length;
  }
  result.append(lower.slice(start));
  return result.toString();
}

function character(code: number): string {
  if (code < 0) throw sqlError('invalidParameterValue', 'character number must be positive');
  if (code === 0) throw sqlError('programLimitExceeded', 'null character not permitted');
  if (code <= MAX_CODE_POINT && String.fromCodePoint(code).isWellFormed()) return String.fromCodePoint(code);
  throw sqlError('programLimitExceeded', `requested character not valid for encoding: ${code}`);
}

/** Negative numbers are shown in two's complement. */
function inRadix(radix: number): ScalarOverload[] {
  const show = (bits: number) => (value: Integer) => BigInt.asUintN(bits, BigInt(value)).toString(radix);
  return [overload('int -> text', show(32)), overload('bigint -> text', show(64))];
}

function quoting(takesNulls: boolean): ScalarOverload {
  const implement = ([type]: readonly SqlType[]) => {
    const toText = castToText(type);
    return (value: Value) => (value === null ? 'NULL' : checkTextSize(quoteDefensively(toText(value))));
  };
  return polymorphic('any -> text', implement, { takesNulls });
}

function concatenateAny([leftType, rightType]: readonly SqlType[]) {
  const [leftText, rightText] = [castToText(leftType), castToText(rightType)];
  return (first: Value, second: Value) => concatenate(leftText(first), rightText(second));
}

export const stringFunctions = () => [
  define(
    '||',
    'Joins two texts. One of them may be of any type.',
    "'page ' || 7",
    overload('text, text -> text', concatenate),
    polymorphic('text, anynonarray -> text', concatenateAny),
    polymorphic('anynonarray, text -> text', concatenateAny),
  ),
  define(
    'concat',
    'Joins its arguments, leaving out NULLs.',
    "concat('a', NULL, 2)",
    ofTexts('any... -> text', joinTexts),
  ),
  define(
    'concat_ws',
    'Joins the other arguments with the first between them, leaving out NULLs.',
    "concat_ws('-', 'a', NULL, 2)",
    ofTexts('text, any... -> text', ([separator, ...texts]) =>
      separator === null ? null : joinTexts(texts, separator),
    ),
  ),
  define(
    'format',
    'Fills `%s` with text, `%I` with a quoted name and `%L` with a literal. `%2$s` picks an argument, and `%-8s` pads.',
    "format('%s has %L', 'Ann', 'it''s')",
    ...['text -> text', 'text, any... -> text'].map((signature) =>
      ofTexts(signature, ([template, ...texts]) => (template === null ? null : formatTemplate(template, texts))),
    ),
  ),
  define(
    'length char_length character_length',
    'The number of characters.',
    "length('josé')",
    overload('text -> int', characterCount),
  ),
  define(
    'octet_length',
    'The number of bytes in UTF-8.',
    "octet_length('josé')",
    ...['text -> int', 'char -> int'].map((signature) =>
      overload(signature, (text: string) => Buffer.byteLength(text)),
    ),
  ),
  define(
    'bit_length',
    'The number of bits in UTF-8.',
    "bit_length('jose')",
    overload('text -> int', (text: string) => 8 * Buffer.byteLength(text)),
  ),
  define('lower', 'In lower case.', "lower('ÉCOLE')", overload('text -> text', toLower)),
  define('upper', 'In upper case.', "upper('école')", overload('text -> text', toUpper)),
  define(
    'initcap',
    'Each word with a capital first letter.',
    "initcap('hi THOMAS')",
    overload('text -> text', initialCapitals),
  ),
  define(
    'substring substr',
    'The characters from a position on, or only so many of them.',
    "substring('Thomas' FROM 2 FOR 3)",
    overload('text, int -> text', substring),
    overload('text, int, int -> text', substring),
  ),
  define(
    'left',
    'The first characters. A negative count drops the last ones.',
    "left('abcde', 2)",
    overload('text, int -> text', left),
  ),
  define(
    'right',
    'The last characters. A negative count drops the first ones.',
    "right('abcde', -2)",
    overload('text, int -> text', right),
  ),
  define(
    'overlay',
    'Replaces characters from a position on, by default as many as the new text has.',
    "overlay('Txxxxas' PLACING 'hom' FROM 2 FOR 4)",
    overload('text, text, int -> text', overlay),
    overload('text, text, int, int -> text', overlay),
  ),
  define(
    'strpos position',
    'Where the second text first occurs in the first, or 0. Also written `position(needle IN haystack)`.',
    "strpos('Thomas', 'om')",
    overload('text, text -> int', position),
  ),
  define(
    'starts_with ^@',
    'Whether the first text begins with the second.',
    "starts_with('alphabet', 'alph')",
    overload('text, text -> boolean', (text: string, prefix: string) => text.startsWith(prefix)),
  ),
  define(
    'btrim',
    'Drops spaces, or any of the given characters, from both ends. Also written `trim`.',
    "trim(BOTH 'xy' FROM 'yxTomxx')",
    ...trimming('both'),
  ),
  define('ltrim', 'As `btrim`, at the start only.', "ltrim('00420', '0')", ...trimming('left')),
  define('rtrim', 'As `btrim`, at the end only.', "rtrim('00420', '0')", ...trimming('right')),
  define('lpad', 'Fills on the left up to a length, or cuts to it.', "lpad('42', 5, '0')", ...padding('left')),
  define('rpad', 'Fills on the right up to a length, or cuts to it.', "rpad('hi', 5, 'xy')", ...padding('right')),
  define('repeat', 'The text so many times over.', "repeat('ab', 3)", overload('text, int -> text', repeat)),
  define(
    'replace',
    'Replaces every occurrence of a text.',
    "replace('banana', 'an', 'o')",
    overload('text, text, text -> text', replace),
  ),
  define(
    'translate',
    'Replaces each character of the second text with the matching one of the third, or drops it if there is none.',
    "translate('12345', '143', 'ax')",
    overload('text, text, text -> text', translate),
  ),
  define(
    'split_part',
    'One field of text cut at a separator. A negative number counts from the end.',
    "split_part('a,b,c', ',', -1)",
    overload('text, text, int -> text', splitPart),
  ),
  define('reverse', 'The characters in reverse order.', "reverse('abc')", overload('text -> text', reverse)),
  define(
    'ascii',
    'The code point of the first character.',
    "ascii('x')",
    overload('text -> int', (text: string) => text.codePointAt(0) ?? 0),
  ),
  define('chr', 'The character with a code point.', 'chr(65)', overload('int -> text', character)),
  define('to_hex', 'An integer in hexadecimal.', 'to_hex(8192)', ...inRadix(16)),
  define('to_oct', 'An integer in octal.', 'to_oct(64)', ...inRadix(8)),
  define('to_bin', 'An integer in binary.', 'to_bin(10)', ...inRadix(2)),
  define(
    'quote_ident',
    'A name, quoted if SQL needs it to be.',
    "quote_ident('unit price')",
    overload('text -> text', (name: string) => checkTextSize(quoteName(name))),
  ),
  define('quote_literal', 'A value as a SQL string.', "quote_literal('it''s')", quoting(false)),
  define('quote_nullable', 'As `quote_literal`, but NULL gives the word NULL.', 'quote_nullable(NULL)', quoting(true)),
];
