/** Parses PostgreSQL's regular expressions (POSIX extended, with Perl's escapes and lookaround) into a tree. */
import { type RookError, sqlError } from '../../../types/error.js';
import { MAX_NESTING } from '../../../types/limits.js';
import { TextCursor } from '../../../types/text-cursor.js';

interface RegexOptions {
  ignoreCase: boolean;
  /** `.` and `[^...]` do not match a newline. */
  stopsAtNewline: boolean;
  /** `^` and `$` also match beside a newline. */
  anchorsAtNewline: boolean;
  /** White space and `#` comments in the pattern mean nothing. */
  expanded: boolean;
  /** The whole pattern is plain text. */
  literal: boolean;
}

/** The `source` of a character or an assertion is the JavaScript pattern that tests for it at one position. */
export type RegexNode =
  | { readonly kind: 'character' | 'assertion'; readonly source: string }
  | { readonly kind: 'sequence' | 'alternatives'; readonly items: readonly RegexNode[] }
  | { readonly kind: 'group'; readonly body: RegexNode; readonly index: number }
  | { readonly kind: 'backReference'; readonly index: number }
  | { readonly kind: 'lookaround'; readonly body: RegexNode; readonly behind: boolean; readonly negated: boolean }
  | Repetition;

export interface Repetition {
  readonly kind: 'repetition';
  readonly body: RegexNode;
  readonly minimum: number;
  readonly maximum: number;
  /** Unset for `{n}`, which has no choice to make. */
  readonly greedy: boolean | undefined;
}

export interface ParsedRegex {
  readonly root: RegexNode;
  readonly groupCount: number;
  readonly options: RegexOptions;
}

const MAX_REPETITION = 255;
const MAX_PATTERN_LENGTH = 100_000;

const ALPHANUMERIC = String.raw`\p{Alphabetic}0-9`;
const WORD = `[${ALPHANUMERIC}_]`;
const CLASSES = new Map(
  Object.entries({
    alpha: String.raw`\p{Alphabetic}`,
    alnum: ALPHANUMERIC,
    word: `${ALPHANUMERIC}_`,
    digit: '0-9',
    xdigit: '0-9a-fA-F',
    lower: String.raw`\p{Lowercase}`,
    upper: String.raw`\p{Uppercase}`,
    space: String.raw`\p{White_Space}`,
    blank: String.raw` \t`,
    punct: String.raw`\p{P}\p{S}`,
    cntrl: String.raw`\p{Cc}`,
    ascii: String.raw`\p{ASCII}`,
    graph: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}`,
    print: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}`,
  }),
);
const CLASS_ESCAPES = new Map(Object.entries({ d: 'digit', s: 'space', w: 'word' }));
const CHARACTER_ESCAPES = new Map(Object.entries({ a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 }));
const WORD_START = `(?<!${WORD})(?=${WORD})`;
const WORD_END = `(?<=${WORD})(?!${WORD})`;
const ASSERTIONS = new Map(
  Object.entries({
    '\\A': '^',
    '\\Z': '$',
    '\\m': WORD_START,
    '\\M': WORD_END,
    '\\y': `(?:${WORD_START}|${WORD_END})`,
    '\\Y': `(?!${WORD_START}|${WORD_END})`,
    '[[:<:]]': WORD_START,
    '[[:>:]]': WORD_END,
  }),
);

const OPTION_LETTERS = new Map<string, Partial<RegexOptions>>([
  ['c', { ignoreCase: false }],
  ['i', { ignoreCase: true }],
  ['m', { stopsAtNewline: true, anchorsAtNewline: true }],
  ['n', { stopsAtNewline: true, anchorsAtNewline: true }],
  ['p', { stopsAtNewline: true, anchorsAtNewline: false }],
  ['w', { stopsAtNewline: false, anchorsAtNewline: true }],
  ['s', { stopsAtNewline: false, anchorsAtNewline: false }],
  ['x', { expanded: true }],
  ['t', { expanded: false }],
  ['q', { literal: true }],
]);

export function invalidRegex(problem: string): RookError {
  return sqlError('invalidRegularExpression', `invalid regular expression: ${problem}`);
}

/** Every character of the user's goes into a JavaScript pattern as a numeric escape, so none can be syntax there. */
function escaped(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

class RegexParser extends TextCursor {
  private depth = 0;
  private groupCount = 0;
  private readonly closedGroups = new Set<number>();
  private inLookaround = false;
  private readonly options: RegexOptions = {
    ignoreCase: false,
    stopsAtNewline: false,
    anchorsAtNewline: false,
    expanded: false,
    literal: false,
  };

  parse(flags: string): ParsedRegex {
    if (this.source.length > MAX_PATTERN_LENGTH) throw invalidRegex('regular expression is too complex');
    this.applyOptions(flags, (letter) =>
      sqlError('invalidParameterValue', `invalid regular expression option: "${letter}"`),
    );
    if (!this.options.literal) {
      const prefix = this.take(/\*\*\*=|(?:\*\*\*:)?(?:\(\?([a-z]+)\))?/y)!;
      this.applyOptions(prefix[0] === '***=' ? 'q' : (prefix[1] ?? ''), () => invalidRegex('invalid embedded option'));
    }
    const root = this.alternatives();
    if (!this.isAtEnd) throw invalidRegex('parentheses () not balanced');
    return { root, groupCount: this.groupCount, options: this.options };
  }

  private applyOptions(letters: string, unknown: (letter: string) => RookError): void {
    for (const letter of letters) {
      if (!OPTION_LETTERS.has(letter)) throw unknown(letter);
      Object.assign(this.options, OPTION_LETTERS.get(letter));
    }
  }

  private alternatives(): RegexNode {
    if (++this.depth > MAX_NESTING) throw invalidRegex('regular expression is too complex');
    const items = [this.sequence()];
    while (this.take(/\|/y)) items.push(this.sequence());
    this.depth--;
    return items.length === 1 ? items[0] : { kind: 'alternatives', items };
  }

  private sequence(): RegexNode {
    const items: RegexNode[] = [];
    while (this.skipIgnored() < this.source.length) {
      if (this.options.literal) items.push({ kind: 'character', source: escaped(this.nextCode()) });
      else if ('|)'.includes(this.source[this.offset])) break;
      else items.push(this.constraint() ?? this.quantified(this.atom()));
    }
    return { kind: 'sequence', items };
  }

  private skipIgnored(): number {
    if (!this.options.literal) this.take(this.options.expanded ? /(?:\s|#.*|\(\?#[^)]*\))*/y : /(?:\(\?#[^)]*\))*/y);
    return this.offset;
  }

  /** What matches a position rather than a character. It cannot be repeated. */
  private constraint(): RegexNode | undefined {
    const { anchorsAtNewline } = this.options;
    if (this.take(/\^/y)) return { kind: 'assertion', source: anchorsAtNewline ? '(?<![^\\n])' : '^' };
    if (this.take(/\$/y)) return { kind: 'assertion', source: anchorsAtNewline ? '(?![^\\n])' : '$' };
    const named = this.take(/\\[AZmMyY]|\[\[:[<>]:\]\]/y);
    if (named) return { kind: 'assertion', source: ASSERTIONS.get(named[0])! };
    const look = this.take(/\(\?(<?)([=!])/y);
    if (!look) return undefined;
    const outer = this.inLookaround;
    this.inLookaround = true;
    const body = this.untilClosed();
    this.inLookaround = outer;
    return { kind: 'lookaround', body, behind: look[1] === '<', negated: look[2] === '!' };
  }

  private untilClosed(): RegexNode {
    const body = this.alternatives();
    if (!this.take(/\)/y)) throw invalidRegex('parentheses () not balanced');
    return body;
  }

  private atom(): RegexNode {
    if (this.take(/[*+?]|\{\d/y)) throw invalidRegex('quantifier operand invalid');
    const opening = this.take(/\((\?:)?/y);
    if (opening) {
      if (opening[1] || this.inLookaround) return this.untilClosed();
      const index = ++this.groupCount;
      const body = this.untilClosed();
      this.closedGroups.add(index);
      return { kind: 'group', body, index };
    }
    const reference = this.take(/\\([1-9])(?!\d)/y);
    if (reference) {
      const index = Number(reference[1]);
      if (!this.closedGroups.has(index) || this.inLookaround) throw invalidRegex('invalid backreference number');
      return { kind: 'backReference', index };
    }
    if (this.take(/\./y)) return { kind: 'character', source: this.options.stopsAtNewline ? '[^\\n]' : '[^]' };
    const member = this.take(/\[/y) ? this.bracket() : this.member();
    return { kind: 'character', source: typeof member === 'number' ? escaped(member) : member };
  }

  private quantified(body: RegexNode): RegexNode {
    this.skipIgnored();
    const match = this.take(/(?:([*+?])|\{(\d+)(,)?(\d*)\})(\??)/y);
    if (!match) {
      if (this.take(/\{\d/y)) throw invalidRegex('braces {} not balanced');
      return body;
    }
    const [, symbol, low, comma, high, lazy] = match;
    const minimum = symbol ? Number(symbol === '+') : Number(low);
    const maximum = symbol === '?' ? 1 : symbol || (comma && !high) ? Infinity : Number(high || low);
    if (minimum > maximum || Number(high || low) > MAX_REPETITION) throw invalidRegex('invalid repetition count(s)');
    return { kind: 'repetition', body, minimum, maximum, greedy: symbol || comma ? !lazy : undefined };
  }

  private bracket(): string {
    const negated = this.take(/\^/y);
    const members: string[] = negated && this.options.stopsAtNewline ? ['\\n'] : [];
    do {
      const low = this.bracketMember();
      if (this.take(/-(?!\])/y)) {
        const high = this.bracketMember();
        if (typeof low !== 'number' || typeof high !== 'number' || low > high)
          throw invalidRegex('invalid character range');
        members.push(`[${escaped(low)}-${escaped(high)}]`);
      } else members.push(typeof low === 'number' ? escaped(low) : low);
    } while (!this.take(/\]/y));
    // A lookahead, and not an alternative that consumes, so that overlapping members give nothing to backtrack into.
    return `(?:(?${negated ? '!' : '='}${members.join('|')})[^])`;
  }

  private bracketMember(): number | string {
    if (this.isAtEnd) throw invalidRegex('brackets [] not balanced');
    const named = this.take(/\[:([a-zA-Z]*):\]/y);
    if (!named) return this.take(/\[([.=])(.)\1\]/uy)?.[2].codePointAt(0) ?? this.member();
    if (!CLASSES.has(named[1])) throw invalidRegex('invalid character class');
    return `[${CLASSES.get(named[1])}]`;
  }

  /** One character, as its code point, or an escape for a class of them, as a pattern. */
  private member(): number | string {
    if (!this.take(/\\/y)) return this.nextCode();
    const hexadecimal = this.take(/x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})/y);
    const octal = hexadecimal ? null : this.take(/0[0-7]{0,2}|[1-3][0-7]{1,2}/y);
    const code = hexadecimal ? parseInt(hexadecimal[0].slice(1), 16) : octal ? parseInt(octal[0], 8) : NaN;
    if (code <= 0x10ffff) return code;
    if (hexadecimal || this.isAtEnd) throw invalidRegex('invalid escape \\ sequence');
    const letter = this.take(/[a-zA-Z\d]/y)?.[0];
    if (!letter) return this.nextCode();
    if (letter === 'c' && !this.isAtEnd) return this.nextCode() & 0x1f;
    if (CHARACTER_ESCAPES.has(letter)) return CHARACTER_ESCAPES.get(letter)!;
    const name = CLASS_ESCAPES.get(letter.toLowerCase());
    if (!name) throw invalidRegex('invalid escape \\ sequence');
    return `[${CLASS_ESCAPES.has(letter) ? '' : '^'}${CLASSES.get(name)}]`;
  }

  private nextCode(): number {
    return this.take(/[^]/uy)![0].codePointAt(0)!;
  }
}

export function parseRegex(pattern: string, flags: string): ParsedRegex {
  return new RegexParser(pattern).parse(flags);
}
