/**
 * LL(1) prediction. At an OR, OPTION or MANY the parser takes the first alternative whose FIRST set (the tokens that it
 * can start with) holds the next token, and whose GATE, if it has one, agrees.
 *
 * chevrotain's own strategy works this out for every token at every decision before anything is parsed, which for SQL
 * takes longer than Node takes to start. This one answers each question when it is first asked, and remembers.
 */
import {
  Alternation,
  NonTerminal,
  Option,
  Repetition,
  Terminal,
  type IOrAlt,
  type IProduction,
  type IToken,
  type ILookaheadStrategy,
  type Rule,
  tokenMatcher,
} from 'chevrotain';

/** What prediction needs of the parser. */
export interface PredictionHost {
  nextToken(): IToken;
  /** The recorded shape of a rule. */
  ruleNamed(name: string): Rule;
  /** Notes an alternative that the next token could not start, for the message of a syntax error. */
  noteMiss(alternative: IProduction): void;
  fail(): never;
}

/** A terminal, or a reference to a rule. */
type Leaf = Terminal | NonTerminal;

function childrenOf(production: IProduction): IProduction[] {
  return (production as Option).definition;
}

/**
 * Offers `visit` each leaf that a production can start with, until it says `stop`. It may `enter` a rule, or `pass` it
 * as if it were one token. Returns `empty` if the production can match no tokens at all.
 */
export function walkStart(
  production: IProduction,
  ruleNamed: (name: string) => Rule,
  visit: (leaf: Leaf) => 'stop' | 'enter' | 'pass',
): 'stopped' | 'empty' | 'passed' {
  if (production instanceof Terminal || production instanceof NonTerminal) {
    const step = visit(production);
    if (step === 'stop') return 'stopped';
    const entering = step === 'enter' && production instanceof NonTerminal;
    return entering ? walkStart(ruleNamed(production.nonTerminalName), ruleNamed, visit) : 'passed';
  }
  let canBeEmpty = !(production instanceof Alternation);
  for (const child of childrenOf(production)) {
    const outcome = walkStart(child, ruleNamed, visit);
    if (outcome === 'stopped') return outcome;
    if (production instanceof Alternation) canBeEmpty ||= outcome === 'empty';
    else if (outcome === 'passed')
      return production instanceof Option || production instanceof Repetition ? 'empty' : outcome;
  }
  return canBeEmpty ? 'empty' : 'passed';
}

/** The OR, OPTION or MANY that has this number in a rule. */
function findDecision(
  within: IProduction,
  kind: typeof Alternation | typeof Option | typeof Repetition,
  index: number,
): IProduction | undefined {
  for (const child of childrenOf(within)) {
    if (child instanceof Terminal || child instanceof NonTerminal) continue;
    if (child instanceof kind && child.idx === index) return child;
    const found = findDecision(child, kind, index);
    if (found) return found;
  }
  return undefined;
}

/** The FIRST set of a production, worked out one token type at a time. */
class FirstSet {
  /** Whether each token type that was asked about is in the set, by the type's number. */
  private readonly answers: (boolean | undefined)[] = [];

  /** An alternative of an OR that can match nothing `mayBeEmpty`: it is then taken whatever the next token is. */
  constructor(
    private readonly parser: PredictionHost,
    private readonly production: IProduction,
    private readonly mayBeEmpty: boolean,
  ) {}

  /** Whether the set holds the token. If it does not, the parser is told of the miss. */
  admits(token: IToken): boolean {
    if ((this.answers[token.tokenTypeIdx] ??= this.workOut(token))) return true;
    this.parser.noteMiss(this.production);
    return false;
  }

  private workOut(token: IToken): boolean {
    const outcome = walkStart(
      this.production,
      (name) => this.parser.ruleNamed(name),
      (leaf) => (leaf instanceof Terminal && tokenMatcher(token, leaf.terminalType) ? 'stop' : 'enter'),
    );
    return outcome === 'stopped' || (outcome === 'empty' && this.mayBeEmpty);
  }
}

export function lazyPrediction(host: () => PredictionHost): ILookaheadStrategy {
  return {
    validate: () => [],

    buildLookaheadForAlternation({ rule, prodOccurrence }) {
      const parser = host();
      let sets: FirstSet[] | undefined;
      return (alternatives?: IOrAlt<unknown>[]) => {
        sets ??= childrenOf(findDecision(rule, Alternation, prodOccurrence)!).map(
          (alternative) => new FirstSet(parser, alternative, true),
        );
        const token = parser.nextToken();
        for (let index = 0; index < sets.length; index++) {
          if (sets[index].admits(token) && alternatives?.[index].GATE?.() !== false) return index;
        }
        return parser.fail();
      };
    },

    buildLookaheadForOptional({ rule, prodOccurrence, prodType }) {
      const parser = host();
      const kind = prodType === 'Option' ? Option : Repetition;
      let set: FirstSet | undefined;
      return () => {
        set ??= new FirstSet(parser, findDecision(rule, kind, prodOccurrence)!, false);
        return set.admits(parser.nextToken());
      };
    },
  };
}
