/**
 * The only file that reaches past chevrotain's public interface, and the reason that its version is pinned exactly.
 *
 * chevrotain prepares everything before it parses anything: it links all token types, learns the grammar by running
 * every rule once in a recording mode, and computes all of the lookahead. A process that runs one statement needs a
 * small part of that, so this file takes the same steps a token type and a rule at a time, as statements reach them.
 * test/parser/ordinary-parser.test.ts holds the outcome equal to that of chevrotain's own full analysis.
 */
import { EOF, EmbeddedActionsParser, tokenMatcher } from 'chevrotain';
import type { IParserConfig, IToken, ParserMethod, Rule, TokenType } from 'chevrotain';

interface ChevrotainInternals {
  selfAnalysisDone: boolean;
  tokenMatcher: typeof tokenMatcher;
  lookAheadFuncsCache: Map<number, unknown>;
  getCurrRuleFullName(): string;
  enableRecording(): void;
  topLevelRuleRecord(name: string, body: () => unknown): Rule;
  preComputeLookaheadFunctions(rules: Rule[]): void;
  importLexerState(lastConsumed: number): void;
  exportLexerState(): number;
}

interface RuleInternals {
  originalGrammarAction(): unknown;
  coreRule(...args: unknown[]): unknown;
}

/** Starts clear of the numbers that `createToken` gives out. */
let nextTokenTypeIndex = 100;

/** Makes what `createToken` would. That function works out every category anew for each token type, which adds up. */
export function createTokenQuickly(name: string, CATEGORIES: TokenType[]): TokenType {
  const tokenTypeIdx = nextTokenTypeIndex++;
  for (const category of CATEGORIES) {
    category.categoryMatches!.push(tokenTypeIdx);
    category.categoryMatchesMap![tokenTypeIdx] = true;
  }
  return { name, LABEL: name, tokenTypeIdx, CATEGORIES, categoryMatches: [], categoryMatchesMap: {} };
}

/** Numbers below this are for the OR, OPTION and MANY that rules spell out. */
const FIRST_AUTOMATIC_INDEX = 10;

/** A chevrotain parser that records each rule, and builds its lookahead, when a statement first reaches it. */
export abstract class LazyParser extends EmbeddedActionsParser {
  private readonly recorded = new Map<string, Rule>();
  /** A second instance, which stays in recording mode, so that recording never disturbs a parse. */
  private recorder: LazyParser | undefined;
  private automaticIndex = FIRST_AUTOMATIC_INDEX;

  constructor(config: IParserConfig) {
    // Token types are made as they are needed, so the vocabulary holds just the one that chevrotain insists on.
    super([EOF], { maxLookahead: 1, dynamicTokensEnabled: true, ...config });
    // From that vocabulary chevrotain concludes that there are no categories, and picks a matcher that ignores them.
    this.internals.tokenMatcher = tokenMatcher;
  }

  /** Has chevrotain record and validate the whole grammar at once, which leaves nothing to be done lazily. */
  analyse(): void {
    this.performSelfAnalysis();
  }

  /** What chevrotain records of a rule: a tree of its tokens, alternatives, options and repetitions. */
  ruleNamed(name: string): Rule {
    let rule = this.recorded.get(name);
    if (rule) return rule;
    if (!this.recorder) {
      this.recorder = new (this.constructor as new () => LazyParser)();
      this.recorder.internals.enableRecording();
    }
    const { originalGrammarAction } = Reflect.get(this.recorder, name) as RuleInternals;
    rule = this.recorder.internals.topLevelRuleRecord(name, originalGrammarAction);
    this.recorded.set(name, rule);
    return rule;
  }

  /** chevrotain's own version reads past the last token, into padding that `parse` does not add. */
  protected override LA_FAST(ahead: number): IToken {
    return this.LA(ahead);
  }

  /** chevrotain asks here for the lookahead function of a decision. The first request builds all those of its rule. */
  protected getLaFuncFromCache(key: number): unknown {
    const { internals } = this;
    const known = internals.lookAheadFuncsCache.get(key);
    if (known) return known;
    internals.preComputeLookaheadFunctions([this.ruleNamed(internals.getCurrRuleFullName())]);
    return internals.lookAheadFuncsCache.get(key);
  }

  /** Defines a rule, which must be kept in a field of the same name. */
  protected rule<Args extends unknown[], Result>(
    name: string,
    body: (...args: Args) => Result,
  ): ParserMethod<Args, Result> {
    const rule = this.RULE(name, body);
    Object.assign(rule, {
      originalGrammarAction: () => {
        this.automaticIndex = FIRST_AUTOMATIC_INDEX;
        return (body as () => Result)();
      },
    });
    return rule;
  }

  /** chevrotain's SUBRULE, numbered automatically, and with two stack frames fewer for each level of nesting. */
  protected parse<Args extends unknown[], Result>(rule: ParserMethod<Args, Result>, ...args: Args): Result {
    if (this.RECORDING_PHASE) return this.subrule(this.nextIndex(), rule);
    return (rule as unknown as RuleInternals).coreRule.apply(this, args) as Result;
  }

  /** A number for the next step of the rule being recorded. chevrotain tells the steps of one rule apart by number. */
  protected nextIndex(): number {
    return this.automaticIndex++;
  }

  protected load(tokens: IToken[]): void {
    this.internals.selfAnalysisDone = true;
    this.input = tokens;
  }

  /** The index of the next token. */
  protected get cursor(): number {
    return this.internals.exportLexerState() + 1;
  }

  protected set cursor(index: number) {
    this.internals.importLexerState(index - 1);
  }

  private get internals(): ChevrotainInternals {
    return this as unknown as ChevrotainInternals;
  }
}
