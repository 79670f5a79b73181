/**
 * Reads JSON (RFC 8259) by recursive descent. The JSON type only checks its input. JSONB rewrites it in one form: a space
 * after each comma and colon and nowhere else, keys in order and once each, the fewest escapes, and numbers as NUMERIC
 * prints them.
 */
import { MAX_SCALE, MAX_WHOLE_DIGITS, numericOverflow } from '../decimal.js';
import { type RookError, sqlError } from '../error.js';
import { noteAllocation } from '../heap-guard.js';
import { shown } from '../input-text.js';
import { MAX_VALUE_BYTES } from '../limits.js';
import { checkTextSize, checkValueSize } from '../text.js';
import {
  BACKSLASH,
  BYTES_PER_PART,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  endOfToken,
  jsonbArray,
  jsonbObject,
  MAX_JSON_DEPTH,
  type Member,
  nestedTooDeeply,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  quoteJson,
  skipSpace,
  unquoteJson,
} from './json-text.js';

const NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
/** A number that NUMERIC prints as it stands. */
const PLAIN_NUMBER = /^(?:-?[1-9]\d{0,99}|0)(?:\.\d{1,99})?$/;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const FIRST_PRINTABLE = 0x20;

/** Moves the point by the exponent, so `1.50e1` is `15.0`. It works on the digits, which may be thousands. */
function withoutExponent(number: string): string {
  const [, sign, whole, fraction = '', exponent = '0'] = NUMBER.exec(number)!;
  const digits = (whole + fraction).replace(/^0+/, '');
  const scale = fraction.length - Number(exponent);
  if (scale > MAX_SCALE || digits.length - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
  if (scale <= 0) return digits === '' ? '0' : sign + digits + '0'.repeat(-scale);
  const padded = digits.padStart(scale + 1, '0');
  return `${digits === '' ? '' : sign}${padded.slice(0, -scale)}.${padded.slice(-scale)}`;
}

/** Each method that reads a value returns its JSONB text, which means nothing unless the reader `normalizes`. */
class JsonReader {
  private at = 0;
  /** The length of the numbers that were written out in full, which can be far more than that of the input. */
  private expanded = 0;

  constructor(
    private readonly text: string,
    private readonly normalizes: boolean,
  ) {}

  document(): string {
    const value = this.value(0);
    this.at = skipSpace(this.text, this.at);
    if (this.at < this.text.length) throw this.expected('the end of the input');
    return value;
  }

  private value(depth: number): string {
    const first = this.peek();
    if (first === OPEN_ARRAY || first === OPEN_OBJECT) {
      if (depth === MAX_JSON_DEPTH) throw nestedTooDeeply();
      this.at++;
      return first === OPEN_ARRAY ? this.array(depth + 1) : this.object(depth + 1);
    }
    if (first !== QUOTE) return this.numberOrWord();
    const token = this.string();
    return this.normalizes && token.includes('\\') ? quoteJson(unquoteJson(token)) : token;
  }

  private array(depth: number): string {
    if (this.accepts(CLOSE_ARRAY)) return '[]';
    const elements: string[] = [];
    do {
      const element = this.value(depth);
      if (this.normalizes) elements.push(element);
      noteAllocation(BYTES_PER_PART);
    } while (this.accepts(COMMA));
    if (!this.accepts(CLOSE_ARRAY)) throw this.expected('"," or "]"');
    return this.normalizes ? jsonbArray(elements) : '';
  }

  private object(depth: number): string {
    if (this.accepts(CLOSE_OBJECT)) return '{}';
    const members: Member[] = [];
    do {
      if (this.peek() !== QUOTE) throw this.expected('a key in double quotes');
      const token = this.string();
      const key = this.normalizes ? unquoteJson(token) : token;
      if (!this.accepts(COLON)) throw this.expected('":"');
      const value = this.value(depth);
      if (this.normalizes) members.push([key, value]);
      noteAllocation(BYTES_PER_PART);
    } while (this.accepts(COMMA));
    if (!this.accepts(CLOSE_OBJECT)) throw this.expected('"," or "}"');
    return this.normalizes ? jsonbObject(members) : '';
  }

  /** Returns the string as it is written, with its quotes. */
  private string(): string {
    const { text, at: start } = this;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) return text.slice(start, (this.at = at + 1));
      if (code < FIRST_PRINTABLE)
        throw this.invalid(`the character 0x${code.toString(16).padStart(2, '0')} must be escaped`, at);
      if (code !== BACKSLASH) continue;
      ESCAPE.lastIndex = at;
      if (!ESCAPE.test(text)) throw this.invalid('a backslash starts no valid escape sequence', at);
      at = ESCAPE.lastIndex - 1;
    }
    throw this.invalid('a string has no closing quote', start);
  }

  private numberOrWord(): string {
    const token = this.text.slice(this.at, endOfToken(this.text, this.at));
    const isPlain = token === 'true' || token === 'false' || token === 'null' || PLAIN_NUMBER.test(token);
    if (!isPlain && !NUMBER.test(token)) throw this.expected('a JSON value');
    this.at += token.length;
    if (isPlain || !this.normalizes) return token;
    const number = withoutExponent(token);
    if ((this.expanded += number.length) > MAX_VALUE_BYTES) checkValueSize(this.expanded);
    return number;
  }

  private peek(): number {
    this.at = skipSpace(this.text, this.at);
    return this.text.charCodeAt(this.at);
  }

  private accepts(mark: number): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  private expected(what: string): RookError {
    const { text, at } = this;
    const found = at < text.length ? shown(text.slice(at, endOfToken(text, at))) : 'the end of the input';
    return this.invalid(`expected ${what}, but found ${found}`, at);
  }

  private invalid(problem: string, at: number): RookError {
    const hint = `${problem}, at character ${at + 1} of the JSON`;
    return sqlError('invalidTextRepresentation', 'invalid input syntax for type json', { hint });
  }
}

/** Returns the text if it is JSON. */
export function checkJson(text: string): string {
  new JsonReader(text, false).document();
  return text;
}

export function parseJsonb(text: string): string {
  return checkTextSize(new JsonReader(text, true).document());
}
