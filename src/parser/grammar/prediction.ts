/**
 * How the parser picks its way at an OR, OPTION or MANY: it takes the first way that can start with the next token and
 * whose GATE, if it has one, agrees.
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
  /** Notes a way that the next token could not start, for the message of a syntax error. */
  noteMiss(way: IProduction): void;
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

class Way {
  /** By token type. */
  private readonly answers: (boolean | undefined)[] = [];

  constructor(
    private readonly host: PredictionHost,
    readonly production: IProduction,
    private readonly mayBeEmpty: boolean,
  ) {}

  startsWith(token: IToken): boolean {
    return (this.answers[token.tokenTypeIdx] ??= this.workOut(token));
  }

  private workOut(token: IToken): boolean {
    const outcome = walkStart(
      this.production,
      (name) => this.host.ruleNamed(name),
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
      let ways: Way[] | undefined;
      return (alternatives?: IOrAlt<unknown>[]) => {
        ways ??= childrenOf(findDecision(rule, Alternation, prodOccurrence)!).map((way) => new Way(parser, way, true));
        const token = parser.nextToken();
        for (let index = 0; index < ways.length; index++) {
          if (!ways[index].startsWith(token)) parser.noteMiss(ways[index].production);
          else if (alternatives?.[index].GATE?.() !== false) return index;
        }
        return parser.fail();
      };
    },

    buildLookaheadForOptional({ rule, prodOccurrence, prodType }) {
      const parser = host();
      let way: Way | undefined;
      return () => {
        way ??= new Way(
          parser,
          findDecision(rule, prodType === 'Option' ? Option : Repetition, prodOccurrence)!,
          false,
        );
        if (way.startsWith(parser.nextToken())) return true;
        parser.noteMiss(way.production);
        return false;
      };
    },
  };
}
