/**
 * The shorthand that the grammar is written in, beside chevrotain's OR, OPTION and MANY.
 *
 * SQL is mostly phrases: `IF NOT EXISTS`, `ORDER BY ...`. Each shorthand here takes its phrase as text, and decides by
 * looking at the whole phrase, which is what lets `if` or `action` still be the name of a table. While chevrotain
 * records the grammar, a shorthand describes itself as the OPTION or OR that it stands for.
 *
 * Whatever was looked for and not found is noted, so a syntax error can say what could have stood there.
 */
import { defaultParserErrorProvider, tokenMatcher, type IToken, type ParserMethod, type TokenType } from 'chevrotain';
import { LazyParser } from '../chevrotain-internals.js';
import { endOfToken } from '../lexer/lexer.js';
import { tokenType } from '../lexer/tokens.js';
import { lazyPrediction, type PredictionHost } from './prediction.js';
import { syntaxError, type Description, type Expectation } from './syntax-error.js';

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

const phrases = new Map<string, readonly string[]>([['', []]]);

function wordsOf(phrase: string): readonly string[] {
  let words = phrases.get(phrase);
  if (!words) phrases.set(phrase, (words = phrase.split(' ')));
  return words;
}

export abstract class PhraseParser extends LazyParser implements PredictionHost {
  /** The furthest token at which something was looked for, and the first `missCount` things looked for there. */
  private furthest = 0;
  private readonly misses: Expectation[] = [];
  private missCount = 0;

  /** A `full` parser predicts with chevrotain's own lookahead, and needs a call of `analyse` before it parses. */
  constructor(analysis: 'lazy' | 'full' = 'lazy') {
    super(
      analysis === 'lazy'
        ? { lookaheadStrategy: lazyPrediction(() => this) }
        : { errorMessageProvider: { ...defaultParserErrorProvider, buildNoViableAltMessage: () => this.fail() } },
    );
  }

  nextToken(): IToken {
    return this.LA(1);
  }

  protected override load(tokens: IToken[]): void {
    super.load(tokens);
    this.forgetMisses();
  }

  protected forgetMisses(): void {
    this.furthest = 0;
    this.missCount = 0;
  }

  /** Notes that something was looked for at a token and not found. Only the misses at the furthest token are kept. */
  noteMiss(expectation: Expectation, index = this.cursor): void {
    if (index < this.furthest) return;
    if (index > this.furthest) this.missCount = 0;
    this.furthest = index;
    this.misses[this.missCount++] = expectation;
  }

  /** Names what must start at the next token. A message says that, and not each of the things it can start with. */
  protected expect(description: Description): void {
    this.noteMiss(description);
  }

  /** Throws the syntax error for the furthest token that the parser looked at. */
  fail(): never {
    const index = Math.max(this.furthest, this.cursor);
    const expected = index === this.furthest ? this.misses.slice(0, this.missCount) : [];
    throw syntaxError(this.input, index, expected, (name) => this.ruleNamed(name));
  }

  /** The keyword or symbol that lies `ahead` tokens on, where 1 is the next; undefined for any other token. */
  protected peek(ahead = 1): string | undefined {
    return this.LA(ahead).tokenType.LABEL;
  }

  protected peekIs(type: TokenType, ahead = 1): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  /** Where the next token starts. */
  protected here(): number {
    return this.LA(1).startOffset;
  }

  /** Where the last token consumed ends. */
  protected end(): number {
    return endOfToken(this.LA(0));
  }

  protected token(type: TokenType): IToken {
    if (this.RECORDING_PHASE) return this.consume(this.nextIndex(), type);
    if (this.peekIs(type)) return this.input[this.cursor++];
    this.noteMiss(type);
    return this.fail();
  }

  /** Whether the phrase comes next. Consumes nothing. */
  protected sees(phrase: string): boolean {
    const words = wordsOf(phrase);
    for (let index = 0; index < words.length; index++) {
      if (this.peek(index + 1) === words[index]) continue;
      this.noteMiss(index === 0 ? phrase : words.slice(index).join(' '), this.cursor + index);
      return false;
    }
    return true;
  }

  /** Consumes the phrase, which must come next. In EBNF: `phrase`. */
  protected words(phrase: string): void {
    if (this.RECORDING_PHASE) wordsOf(phrase).forEach((word) => this.token(tokenType(word)));
    else if (!this.accepts(phrase)) this.fail();
  }

  /** `[ phrase ]`: consumes the phrase if it comes next, and says whether it did. */
  protected accepts(phrase: string): boolean {
    if (this.RECORDING_PHASE) this.option(this.nextIndex(), () => this.words(phrase));
    else if (this.sees(phrase)) this.cursor += wordsOf(phrase).length;
    else return false;
    return true;
  }

  /** `[ phrase body ]`: if the phrase comes next, consumes it and gives what `body` parses after it. */
  protected after<Result>(phrase: string, body: () => Result): Result | undefined {
    if (!this.RECORDING_PHASE) return this.accepts(phrase) ? body() : undefined;
    this.option(this.nextIndex(), () => {
      this.words(phrase);
      body();
    });
    return undefined;
  }

  /** `phrase body | phrase body | ...`, of which the first that is there wins. The empty phrase is always there. */
  protected branch<Result>(bodies: Readonly<Record<string, () => Result>>): Result {
    if (!this.RECORDING_PHASE) {
      for (const phrase in bodies) if (this.accepts(phrase)) return bodies[phrase]();
      return this.fail();
    }
    const alternatives = Object.entries(bodies).map(([phrase, body]) => ({
      ALT: () => {
        // chevrotain's own lookahead overlooks an alternative with nothing in it, so each holds at least an empty OPTION.
        if (phrase === '') this.option(this.nextIndex(), () => {});
        this.words(phrase);
        return body();
      },
    }));
    return this.or(this.nextIndex(), { IGNORE_AMBIGUITIES: true, DEF: alternatives }) as Result;
  }

  /** `phrase | phrase | ...`, each standing for a value. */
  protected choice<const Value>(values: Readonly<Record<string, Value>>): Value {
    if (this.RECORDING_PHASE) {
      return this.branch(Object.fromEntries(Object.keys(values).map((phrase) => [phrase, () => values[phrase]])));
    }
    for (const phrase in values) if (this.accepts(phrase)) return values[phrase];
    return this.fail();
  }

  /** `phrase | phrase | ...`, which all mean the same. */
  protected anyOf(...synonyms: string[]): void {
    this.choice(Object.fromEntries(synonyms.map((phrase) => [phrase, true])));
  }

  /** `{ item }` */
  protected repeated<Item>(item: Rule<Item>): Item[] {
    const items: Item[] = [];
    this.MANY(() => items.push(this.parse(item)));
    return items;
  }

  /** `item { , item }` */
  protected list<Item>(item: Rule<Item>): Item[] {
    const items: Item[] = [];
    if (this.RECORDING_PHASE) {
      this.parse(item);
      this.many(this.nextIndex(), () => {
        this.words(',');
        this.parse(item);
      });
      return items;
    }
    do items.push(this.parse(item));
    while (this.accepts(','));
    return items;
  }
}
