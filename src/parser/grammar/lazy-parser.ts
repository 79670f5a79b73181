/**
 * A chevrotain parser that analyses each rule when a statement first reaches it.
 *
 * chevrotain learns a grammar by running every rule once in a recording mode, and then computes all of its lookahead.
 * A process that runs one statement needs a small part of that. This class is the only place that reaches past
 * chevrotain's public interface, to run those same steps a rule at a time. The tests run the usual full analysis too.
 */
import { EmbeddedActionsParser, type IProduction, type IToken, type ParserMethod, type Rule } from 'chevrotain';
import { Stray } from '../lexer/tokens.js';
import { lazyPrediction, type PredictionHost } from './prediction.js';

interface ChevrotainInternals {
  selfAnalysisDone: boolean;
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

/** Numbers below this are for the OR, OPTION and MANY that rules spell out. */
const FIRST_AUTOMATIC_INDEX = 10;

export abstract class LazyParser extends EmbeddedActionsParser implements PredictionHost {
  private readonly recorded = new Map<string, Rule>();
  /** A second instance, which stays in recording mode, so that recording never disturbs a parse. */
  private recorder: LazyParser | undefined;
  private automaticIndex = FIRST_AUTOMATIC_INDEX;

  /** With `analysis: 'full'`, call `analyse` to have chevrotain record and validate the whole grammar. */
  constructor(analysis: 'lazy' | 'full' = 'lazy') {
    // Token types are made as they are needed, so the vocabulary holds just the one that chevrotain insists on.
    super([Stray], {
      maxLookahead: 1,
      ...(analysis === 'lazy' ? { lookaheadStrategy: lazyPrediction(() => this) } : {}),
    });
  }

  abstract noteMiss(way: IProduction): void;
  abstract fail(): never;

  analyse(): void {
    this.performSelfAnalysis();
  }

  nextToken(): IToken {
    return this.LA(1);
  }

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

  /** Overrides chevrotain's plain look-up. */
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

  /** chevrotain tells apart the steps of one rule by number. */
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
