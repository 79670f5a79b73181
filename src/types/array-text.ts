/**
 * Arrays as text, in PostgreSQL's form: `{1,2,NULL}`, `{{a,b},{"c d",e}}`, and `[0:1]={x,y}` where a lower bound is
 * not 1. An element may stand in double quotes, and a backslash protects the character after it.
 */
import { checkGrowth, sameNumbers, SqlArray, tooManyDimensions } from './array.js';
import { type RookError, sqlError } from './error.js';
import { isSpace, shown } from './input-text.js';
import { MAX_ARRAY_DIMENSIONS } from './limits.js';
import { checkTextSize, checkValueSize } from './text.js';
import type { Value } from './value.js';

const NEEDS_QUOTES = /^$|^null$|[{},"\\ \t-\r]/i;
const BOUNDS = /\[(?:([+-]?\d+):)?([+-]?\d+)\]/y;

export function quoteElement(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;
}

/** The bounds of every dimension, as in `[1:2][0:3]`. */
export function formatBounds(array: SqlArray): string {
  return array.lowerBounds.map((lower, dimension) => `[${lower}:${array.upperBound(dimension)}]`).join('');
}

/** Returns a function that passes texts through, and refuses them once they add up to more than one value can hold. */
export function sizeCounter(): (text: string) => string {
  let [total, checked] = [0, 0];
  return (text) => {
    if ((total += text.length + 1) > checked + checked / 4) checkValueSize((checked = total));
    return text;
  };
}

export function formatArray(array: SqlArray, formatElement: (element: Value) => string): string {
  const counted = sizeCounter();
  const body = array.fold(
    (element) => counted(element === null ? 'NULL' : quoteElement(formatElement(element))),
    (parts) => `{${parts.join(',')}}`,
  );
  return checkTextSize(array.lowerBounds.every((lower) => lower === 1) ? body : `${formatBounds(array)}=${body}`);
}

/** A recursive descent over the text, which is at most as deep as an array has dimensions. */
class ArrayReader {
  private at = 0;
  private readonly texts: (string | null)[] = [];
  /** The length of each dimension, as the first list at that depth had it. */
  private readonly lengths: number[] = [];
  /** The depth at which elements stand, once one has been met. */
  private elementDepth: number | undefined;

  constructor(private readonly text: string) {}

  /** The array, with each element still as its text. */
  read(): SqlArray {
    const declared = this.bounds();
    if (declared.lengths.length > 0 && !this.accepts('=')) throw this.malformed('"=" must follow the bounds');
    if (!this.accepts('{')) throw this.malformed('an array starts with "{", as in \'{1,2,3}\'');
    if (!this.accepts('}')) this.list(0);
    this.skipSpace();
    if (this.at < this.text.length) throw this.malformed('there is more after the closing brace');
    if (declared.lengths.length === 0) return SqlArray.shaped(this.texts, this.lengths);
    if (!sameNumbers(declared.lengths, this.lengths)) throw this.malformed('the bounds do not match the contents');
    return SqlArray.shaped(this.texts, this.lengths, declared.lowerBounds);
  }

  private bounds(): { lengths: number[]; lowerBounds: number[] } {
    const [lengths, lowerBounds]: number[][] = [[], []];
    for (this.skipSpace(); this.text[this.at] === '['; this.skipSpace()) {
      if (lengths.length === MAX_ARRAY_DIMENSIONS) throw tooManyDimensions(lengths.length + 1);
      BOUNDS.lastIndex = this.at;
      const match = BOUNDS.exec(this.text);
      if (!match) throw this.malformed('elements stand in braces, as in \'{1,2,3}\', and only bounds in "[]"');
      this.at = BOUNDS.lastIndex;
      const [lower, upper] = [Number(match[1] ?? 1) + 0, Number(match[2])];
      if (upper < lower) throw sqlError('arraySubscriptError', 'upper bound cannot be less than lower bound');
      lowerBounds.push(lower);
      lengths.push(upper - lower + 1);
    }
    return { lengths, lowerBounds };
  }

  /** Reads what follows an opening brace, up to and with the closing one. */
  private list(depth: number): void {
    if (depth === MAX_ARRAY_DIMENSIONS) throw tooManyDimensions(depth + 1);
    const uneven = () => this.malformed('the lists of one dimension must all have the same length');
    let length = 0;
    do {
      if (this.accepts('{')) this.list(depth + 1);
      else if ((this.elementDepth ??= depth) !== depth) throw uneven();
      else checkGrowth(this.texts.push(this.element()));
      length++;
    } while (this.accepts(','));
    if (!this.accepts('}')) throw this.unexpected();
    if ((this.lengths[depth] ??= length) !== length) throw uneven();
  }

  private element(): string | null {
    const { text } = this;
    const isQuoted = this.accepts('"');
    const enders = isQuoted ? '"' : '{},"';
    const start = this.at;
    /** Space at the end of an element without quotes is not part of it, unless a backslash protects it. */
    let end = start;
    for (; this.at < text.length && !enders.includes(text[this.at]); this.at++) {
      if (text[this.at] === '\\') end = ++this.at + 1;
      else if (isQuoted || !isSpace(text.charCodeAt(this.at))) end = this.at + 1;
    }
    if (isQuoted ? !this.accepts('"') : end === start) throw this.unexpected();
    const written = text.slice(start, end);
    if (!isQuoted && written.length === 4 && written.toLowerCase() === 'null') return null;
    return written.includes('\\') ? written.replace(/\\([^])/g, '$1') : written;
  }

  private skipSpace(): void {
    while (isSpace(this.text.charCodeAt(this.at))) this.at++;
  }

  private accepts(character: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private unexpected(): RookError {
    const code = this.text.codePointAt(this.at);
    return this.malformed(code === undefined ? 'it ends too early' : `unexpected ${shown(String.fromCodePoint(code))}`);
  }

  private malformed(hint: string): RookError {
    return sqlError('invalidTextRepresentation', `malformed array literal: ${shown(this.text)}`, { hint });
  }
}

export function parseArray(text: string, parseElement: (text: string) => Value): SqlArray {
  return new ArrayReader(text).read().map((element) => parseElement(element as string));
}
