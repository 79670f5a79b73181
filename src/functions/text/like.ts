/**
 * LIKE. A pattern is a list of segments between `%` signs, each of a fixed number of characters. The first has to match
 * at the start and the last at the end. Each other one takes its leftmost match, which is never the wrong choice, so
 * nothing is tried twice.
 */
import { sqlError } from '../../types/error.js';
import { characterCount, skipCharacters } from '../../types/text.js';

/** Literal runs, with one `_` between each and the next. */
type Segment = string[];

function segmentsOf(pattern: string): Segment[] {
  const segments: Segment[] = [['']];
  for (const [token] of pattern.matchAll(/\\.?|[%_]|[^\\%_]+/gsu)) {
    const segment = segments[segments.length - 1];
    if (token === '\\') throw sqlError('invalidEscapeSequence', 'LIKE pattern must not end with escape character');
    if (token === '%') segments.push(['']);
    else if (token === '_') segment.push('');
    else segment[segment.length - 1] += token[0] === '\\' ? token.slice(1) : token;
  }
  return segments;
}

/** Where the segment ends if it matches at `start`, or else -1. */
function matchAt(text: string, segment: Segment, start: number): number {
  let offset = start;
  for (let i = 0; i < segment.length; i++) {
    if (i > 0) {
      if (offset >= text.length) return -1;
      offset = skipCharacters(text, offset, 1);
    }
    if (!text.startsWith(segment[i], offset)) return -1;
    offset += segment[i].length;
  }
  return offset;
}

/** Where the segment's leftmost match from `from` on ends, or else -1. */
function search(text: string, segment: Segment, from: number): number {
  for (let start = text.indexOf(segment[0], from); start >= 0;) {
    const end = matchAt(text, segment, start);
    if (end >= 0 || start >= text.length) return end;
    start = text.indexOf(segment[0], skipCharacters(text, start, 1));
  }
  return -1;
}

/** The offset that lies `count` characters before the end. It is negative if the text is shorter. */
function offsetFromEnd(text: string, count: number): number {
  let offset = text.length;
  for (let left = count; left > 0; left--) offset -= text.codePointAt(offset - 2)! > 0xffff ? 2 : 1;
  return offset;
}

export function compileLike(pattern: string): (text: string) => boolean {
  const segments = segmentsOf(pattern);
  const first = segments[0];
  const last = segments[segments.length - 1];
  const middle = segments.slice(1, -1);
  if (segments.length === 1) return (text) => matchAt(text, first, 0) === text.length;
  if (segments.every((segment) => segment.length === 1)) {
    const [prefix, suffix, inner] = [first[0], last[0], middle[0]?.[0]];
    if (middle.length === 0 && suffix === '') return (text) => text.startsWith(prefix);
    if (middle.length === 0 && prefix === '') return (text) => text.endsWith(suffix);
    if (middle.length === 1 && prefix === '' && suffix === '') return (text) => text.includes(inner);
  }
  const lastLength = characterCount(last.join('_'));
  return (text) => {
    let offset = matchAt(text, first, 0);
    for (let i = 0; i < middle.length && offset >= 0; i++) offset = search(text, middle[i], offset);
    const lastStart = offsetFromEnd(text, lastLength);
    return offset >= 0 && lastStart >= offset && matchAt(text, last, lastStart) === text.length;
  };
}

function checkEscape(escape: string): void {
  if (characterCount(escape) <= 1) return;
  throw sqlError('invalidEscapeSequence', 'invalid escape string', { hint: 'it must be empty or one character' });
}

/** Rewrites a pattern with another ESCAPE character as one that uses the backslash. */
export function likeEscape(pattern: string, escape: string): string {
  checkEscape(escape);
  let result = '';
  let escaped = false;
  for (const character of pattern) {
    const escapes: boolean = !escaped && character === escape;
    result += escapes ? '\\' : !escaped && character === '\\' ? '\\\\' : character;
    escaped = escapes;
  }
  return result;
}

const SIMILAR_TO_REGEX = new Map(
  Object.entries({ '%': '.*', _: '.', '(': '(?:', '\\': '\\\\', '.': '\\.', '^': '\\^', $: '\\$' }),
);
/** Two escaped double quotes mark the part that `substring` returns. What comes before it takes as little as it can. */
const SIMILAR_MARKERS = ['){1,1}?(', '){1,1}(?:'];

/** The regular expression that means the same as a pattern of SIMILAR TO. */
export function similarToRegex(pattern: string, escape = '\\'): string {
  checkEscape(escape);
  let result = '';
  let escaped = false;
  let bracketDepth = 0;
  let markers = 0;
  for (const character of pattern) {
    if (escaped && character === '"' && bracketDepth === 0) {
      if (markers === SIMILAR_MARKERS.length) {
        throw sqlError(
          'invalidUseOfEscapeCharacter',
          'SQL regular expression may not contain more than two escape-double-quote separators',
        );
      }
      if (markers === 0) result = result.replace(/\.\*(?!\?)/g, '.*?');
      result += SIMILAR_MARKERS[markers++];
    } else if (escaped) result += `\\${character}`;
    else if (character !== escape) {
      result += bracketDepth > 0 && character !== '\\' ? character : (SIMILAR_TO_REGEX.get(character) ?? character);
      if (character === '[') bracketDepth++;
      else if (character === ']' && bracketDepth > 0) bracketDepth--;
    }
    escaped = !escaped && character === escape;
  }
  return `^(?:${result})$`;
}
