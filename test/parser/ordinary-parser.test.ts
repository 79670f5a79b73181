/**
 * Holds the lazy parser equal to an ordinary chevrotain parser of the same grammar: one that is analysed whole before
 * it parses, predicts with chevrotain's own lookahead, and calls rules through chevrotain's SUBRULE. The two share the
 * rules and the phrase shorthand that those are written in.
 */
import { EmbeddedActionsParser } from 'chevrotain';
import { readFileSync, readdirSync } from 'node:fs';
import { deepStrictEqual } from 'node:assert';
import * as assert from 'uvu/assert';
import { SqlGrammar } from '../../src/parser/grammar/statement-rules.js';
import { KEYWORDS } from '../../src/parser/lexer/keywords.js';
import { lex } from '../../src/parser/lexer/lexer.js';
import { Comment } from '../../src/parser/lexer/tokens.js';
import { splitStatements } from '../../src/parser/splitter.js';
import { RookError } from '../../src/types/error.js';
import { Random } from '../differential/random.js';
import { suite } from '../support/suite.js';

const test = suite('the lazy parser beside an ordinary one');
const RUNS = Number(process.env.RUNS ?? 2000);

class OrdinaryParser extends SqlGrammar {
  rulesEntered = new Set();

  constructor() {
    super('full');
    this.analyse();
  }

  getLaFuncFromCache(key) {
    return EmbeddedActionsParser.prototype.getLaFuncFromCache.call(this, key);
  }

  ruleNamed(name) {
    return this.getGAstProductions()[name];
  }

  parse(rule, ...args) {
    if (this.RECORDING_PHASE) return super.parse(rule);
    this.rulesEntered.add(rule.ruleName);
    return this.subrule(0, rule, { ARGS: args });
  }
}

const [lazy, ordinary] = [new SqlGrammar(), new OrdinaryParser()];
const tokensOf = (sql) => lex(sql).filter(({ tokenType }) => tokenType !== Comment);

/** Only the lazy prediction notes the alternatives that it passed over, so what was expected is left out of a refusal. */
function outcome(parser, sql) {
  try {
    return { tree: parser.parseAll(tokensOf(sql), parser.statement) };
  } catch (error) {
    if (!(error instanceof RookError)) throw error;
    return { code: error.code, position: error.position, message: error.message.split(': expected ')[0] };
  }
}

/** Returns how many of the statements gave a tree, and how many were refused. */
function compare(statements) {
  const trees = statements.filter((sql) => {
    const expected = outcome(ordinary, sql);
    deepStrictEqual({ sql, ...outcome(lazy, sql) }, { sql, ...expected });
    return expected.tree;
  }).length;
  return { trees, refusals: statements.length - trees };
}

const directory = new URL('../sql/', import.meta.url);
const golden = readdirSync(directory)
  .filter((name) => name.endsWith('.sql'))
  .flatMap((name) => splitStatements(readFileSync(new URL(name, directory), 'utf8')))
  .map(({ text }) => text);

const SAMPLES = {
  identifier: ['a', 't', '"b c"', 'int', 'text', 'interval', 'make_interval', 'value', 'if'],
  label: ['a', 'analyze', 'format', 'select'],
  string: ["'x'", "'1'", "E'\\n'", "N'n'", '$$d$$'],
  hexString: ["X'1F'"],
  number: ['1', '2', '2.5'],
  parameter: ['$1'],
  operator: ['+', '*', '=', '<', '||'],
  otherOperator: ['~', '@'],
};

/** The words of a random derivation from a production. The deeper it gets, the more it leaves out. */
function derive(random, production, depth) {
  const all = (parts) => parts.flatMap((part) => derive(random, part, depth));
  const { type, name, definition } = production;
  if (type === 'Terminal') return [SAMPLES[name] ? random.pick(SAMPLES[name]) : name];
  if (type === 'NonTerminal') {
    if (name === 'operand' && depth > 12) return ['1'];
    return derive(random, rules.get(name), depth + 1);
  }
  if (type === 'Alternation') return derive(random, random.pick(definition), depth);
  const isLeftOut = (type === 'Option' || type === 'Repetition') && random.between(0, depth + 1) > 1;
  return isLeftOut ? [] : all(definition);
}

const rules = new Map(ordinary.getSerializedGastProductions().map((rule) => [rule.name, rule]));

test('on the golden scripts', () => {
  const { trees, refusals } = compare(golden);
  assert.ok(trees > 500 && refusals > 50, `${trees} trees, ${refusals} refusals`);
});

test('on statements derived from the grammar', () => {
  const random = new Random(1);
  const { trees } = compare(Array.from({ length: RUNS }, () => derive(random, rules.get('statement'), 0).join(' ')));
  assert.ok(trees > RUNS / 2, `${trees} trees`);
});

test('on golden statements with a token dropped, put in or replaced, or cut short', () => {
  const random = new Random(2);
  const vocabularies = [KEYWORDS, Object.values(SAMPLES).flat(), ['(', ')', ',', '.', '::', '[', '=>', '-', '{']];
  const mutate = (sql) => {
    const words = tokensOf(sql).map(({ image }) => image);
    const added = random.pick([[], [random.pick(random.pick(vocabularies))]]);
    return words.toSpliced(random.between(0, words.length), random.pick([0, 1, 1, Infinity]), ...added).join(' ');
  };
  const { trees, refusals } = compare(Array.from({ length: RUNS }, () => mutate(random.pick(golden))));
  assert.ok(trees > RUNS / 10 && refusals > RUNS / 4, `${trees} trees, ${refusals} refusals`);
});

test('those statements reach every rule', () => {
  assert.equal(
    [...rules.keys()].filter((name) => !ordinary.rulesEntered.has(name)),
    [],
  );
});

test.run();
