/**
 * Parentheses: what they hold, how deep they go, and how to get to the bottom of them without running out of stack.
 *
 * A parenthesis may open a query, an expression or a join. Which one is told from the tokens, never by backtracking.
 * One level of nesting costs some fifty stack frames, so at every `LEVELS_PER_PASS` levels the parser steps over the
 * parentheses, leaves an empty node for them, and fills it in later from a fresh stack.
 */
import type { IToken } from 'chevrotain';
import { sqlError, type RookError } from '../../types/error.js';
import { MAX_NESTING } from '../../types/limits.js';
import { PhraseParser, type Rule } from './phrase-parser.js';
import { END_OF_STATEMENT } from './syntax-error.js';

const LEVELS_PER_PASS = 24;

const FOLLOWS_QUERY = new Set<string | undefined>([
  ')',
  'UNION',
  'INTERSECT',
  'EXCEPT',
  'ORDER',
  'LIMIT',
  'OFFSET',
  'FETCH',
  'FOR',
]);

/** Parentheses that were stepped over: the empty node left for them, and where and how to parse what they hold. */
interface Postponed {
  readonly node: object;
  readonly rule: Rule<object>;
  readonly opener: '(' | 'CASE';
  readonly cursor: number;
  readonly depth: number;
}

export function tooDeep(at: number): RookError {
  return sqlError('statementTooComplex', `expressions and subqueries are nested more than ${MAX_NESTING} deep`, { at });
}

/** For each `(` and CASE, the index of the `)` or END that closes it; or the end, if none does. */
function matchBrackets(tokens: readonly IToken[]): Int32Array {
  const closers = new Int32Array(tokens.length).fill(tokens.length);
  const parentheses: number[] = [];
  const cases: number[] = [];
  let previous: string | undefined;
  tokens.forEach(({ tokenType: { LABEL: text } }, index) => {
    const isName = previous === 'AS' || previous === '.';
    if (text === '(') parentheses.push(index);
    else if (text === 'CASE' && !isName) cases.push(index);
    const opener = text === ')' ? parentheses.pop() : text === 'END' && !isName ? cases.pop() : undefined;
    if (opener !== undefined) closers[opener] = index;
    previous = text;
  });
  return closers;
}

export abstract class NestingParser extends PhraseParser {
  private depth = 0;
  /** The depth at which the current pass began, with a fresh stack. */
  private depthOfPass = 0;
  private postponed: Postponed[] = [];
  private closers: Int32Array | undefined;

  /** Parses all of the tokens as one `rule`. */
  parseAll<Result>(tokens: IToken[], rule: Rule<Result>): Result {
    this.load(tokens);
    this.depth = this.depthOfPass = 0;
    try {
      const result = this.parse(rule);
      if (this.cursor < tokens.length) {
        this.noteMiss(END_OF_STATEMENT);
        this.fail();
      }
      const contents: [node: object, content: object][] = [];
      for (const { node, rule, opener, cursor, depth } of this.postponed) {
        this.cursor = cursor;
        this.depth = this.depthOfPass = depth;
        this.forgetMisses();
        contents.push([node, this.enclosed(rule, opener)]);
      }
      // Innermost first, since what one node is to hold may itself be a node that was left empty.
      for (const [node, content] of contents.reverse()) Object.assign(node, content);
      return result;
    } finally {
      this.load([]);
      this.postponed = [];
      this.closers = undefined;
    }
  }

  /** Checks that there is room for `levels` more levels of nesting. */
  protected checkDepth(levels: number): void {
    if (this.depth + levels > MAX_NESTING) throw tooDeep(this.LA(0).startOffset);
  }

  protected nested<Result>(body: () => Result): Result {
    this.checkDepth(1);
    this.depth++;
    const result = body();
    this.depth--;
    return result;
  }

  /** `( body )`, for parentheses that cannot hold others of their kind. */
  protected parenthesized<Result>(body: () => Result): Result {
    this.words('(');
    const result = body();
    this.words(')');
    return result;
  }

  /**
   * `( rule )` or `CASE rule END` as a level of nesting. The node may still be empty: add to it, but do not copy it.
   */
  protected enclosed<Node extends object>(rule: Rule<Node>, opener: Postponed['opener'] = '('): Node {
    const { cursor, depth } = this;
    this.words(opener);
    this.checkDepth(1);
    let node = {} as Node;
    if (depth - this.depthOfPass >= LEVELS_PER_PASS) {
      this.postponed.push({ node, rule, opener, cursor, depth });
      this.cursor = this.closerOf(cursor);
    } else {
      this.depth++;
      node = this.parse(rule);
      this.depth--;
    }
    this.words(opener === '(' ? ')' : 'END');
    // What chevrotain gives for a rule while it records is frozen.
    return this.RECORDING_PHASE ? ({} as Node) : node;
  }

  /** The next token is `(`. Says how far ahead, as `peek` counts, the token after its `)` lies. */
  protected afterParentheses(): number {
    return this.closerOf(this.cursor) - this.cursor + 2;
  }

  /** Whether a query in parentheses comes next. `((SELECT 1) UNION ...)` is one, and `((SELECT 1) + 2)` is not. */
  protected seesSubquery(): boolean {
    let opened = 0;
    while (opened <= MAX_NESTING && this.peek(opened + 1) === '(') opened++;
    const first = this.peek(opened + 1);
    const startsQuery =
      first === 'SELECT' ||
      first === 'WITH' ||
      first === 'TABLE' ||
      (first === 'VALUES' && this.peek(opened + 2) === '(');
    if (opened === 0 || !startsQuery) return false;
    for (let inner = 1; inner < opened; inner++) {
      if (!FOLLOWS_QUERY.has(this.input.at(this.closerOf(this.cursor + inner) + 1)?.tokenType.LABEL)) return false;
    }
    return true;
  }

  private closerOf(index: number): number {
    return (this.closers ??= matchBrackets(this.input))[index];
  }
}
