import fc from 'fast-check';
import { readFileSync, readdirSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { SqlGrammar } from '../../src/parser/grammar/statement-rules.js';
import { tokenize } from '../../src/parser/lexer/highlight.js';
import { isReserved, KEYWORDS } from '../../src/parser/lexer/keywords.js';
import { parseExpression, parseStatement } from '../../src/parser/parse.js';
import { splitStatements } from '../../src/parser/splitter.js';
import { nodesOfKind } from '../../src/parser/ast/walk.js';
import { RookError } from '../../src/types/error.js';
import { MAX_NESTING } from '../../src/types/limits.js';
import { runBinary } from '../support/shell.js';
import { suite } from '../support/suite.js';

const test = suite('grammar');

test("chevrotain's full analysis finds no fault, and no phrase hides a longer one after it", () => {
  const grammar = new SqlGrammar('full');
  grammar.analyse();
  const check = (node) => {
    if (node.type === 'NonTerminal' || node.type === 'Terminal') return;
    if (node.type === 'Alternation') {
      const texts = node.definition.map((alternative) =>
        alternative.definition.map((each) => `${each.type === 'Terminal' ? each.name : '...'} `).join(''),
      );
      texts.forEach((text, index) => {
        const phrase = text.split('...')[0];
        const hidden = /^[A-Z]/.test(phrase) && texts.slice(index + 1).find((later) => later.startsWith(phrase));
        assert.not(hidden, `${phrase}hides ${hidden}`);
      });
    }
    node.definition.forEach(check);
  };
  grammar.getSerializedGastProductions().forEach(check);
});

test('every word that is not reserved can name a table, a column and an alias', () => {
  for (const word of KEYWORDS.filter((each) => !isReserved(each))) {
    const create = parseStatement(`CREATE TABLE ${word} (${word} INT, x INT)`);
    assert.equal([create.name.text, create.elements[0].name.text], [word, word]);
    assert.is(parseStatement(`INSERT INTO ${word} (${word}) VALUES (1)`).columns[0].text, word);
    assert.is(parseStatement(`UPDATE ${word} SET ${word} = ${word} + 1`).assignments[0].value.left.name.text, word);
    const { body } = parseStatement(`SELECT ${word}.${word}, 1 AS ${word} FROM ${word} ${word} ORDER BY ${word}`);
    assert.equal([body.items[0].expression.table.text, body.from[0].alias.name.text], [word, word]);
    if (word !== 'BETWEEN') assert.is(parseStatement(`SELECT a ${word} FROM t`).body.items[0].alias.text, word);
  }
});

test('a span is its node without the parentheses around it', () => {
  const sql = '((a + 1) * f(b)) IS NULL';
  const { operand } = parseExpression(sql);
  assert.equal(
    [operand, operand.left, operand.right].map(({ start, end }) => sql.slice(start, end)),
    ['(a + 1) * f(b)', 'a + 1', 'f(b)'],
  );
});

const NESTINGS = [
  ['(', ')', undefined],
  ['a OR b AND c = d || e + f * g ^ (', ')', 'or'],
  ['coalesce(a, 1 + ', ')', 'call'],
  ['CASE WHEN a AND b = 1 + ', ' THEN 1 END', 'case'],
  ['a OR b AND c IN (SELECT 1 FROM t WHERE ', ')', 'quantified'],
  ['EXISTS (SELECT 1 FROM t JOIN u ON ', ')', 'exists'],
  ['1 IN (', ')', 'inList'],
  ['CAST(', ' AS INT)', 'cast'],
  ['NOT ', '', 'not'],
  ['NOT (', ')', 'not'],
  ['- ', '', 'unary'],
];

test('nesting works up to the limit, and is refused past it', () => {
  for (const [open, close, kind] of NESTINGS) {
    const nest = (depth) => parseExpression(`${open.repeat(depth)}deepest${close.repeat(depth)}`);
    const tree = nest(MAX_NESTING);
    assert.is(nodesOfKind(tree, 'column').filter(({ name }) => name.text === 'deepest').length, 1, open);
    if (kind) assert.is(nodesOfKind(tree, kind).length, MAX_NESTING, open);
    for (const depth of [MAX_NESTING + 1, 5000])
      assert.throws(
        () => nest(depth),
        (error) => error.code === '54001' && error.position > 1,
        open,
      );
  }
});

test('so does nesting in FROM, and of casts', () => {
  const statements = [
    (depth) => `${'SELECT * FROM ('.repeat(depth)}SELECT 1${') t'.repeat(depth)}`,
    (depth) => `SELECT * FROM ${'('.repeat(depth)}t${' CROSS JOIN u)'.repeat(depth)}`,
    (depth) => `${'('.repeat(depth)}SELECT 1${') UNION SELECT 2'.repeat(depth)}`,
    (depth) => `SELECT 1${'::int'.repeat(depth)}`,
  ];
  for (const statement of statements) {
    assert.is(parseStatement(statement(MAX_NESTING)).kind, 'query');
    assert.throws(() => parseStatement(statement(5000)), /nested more than 200 deep/);
  }
});

test('deep down, parameters keep their order and errors their place', () => {
  const [open, close] = ['('.repeat(60), ')'.repeat(60)];
  const parameters = nodesOfKind(parseExpression(`? + ${open}?${close} + ?`), 'parameter');
  assert.equal(
    parameters.sort((left, right) => left.start - right.start).map(({ index }) => index),
    [0, 1, 2],
  );
  assert.throws(
    () => parseExpression(`${open}1 +${close}`),
    (error) => error.position === 64,
  );
});

test('flat chains are not nesting', () => {
  const chain = (item, separator) => Array(10_000).fill(item).join(separator);
  assert.is(parseExpression(chain('a = 1', ' OR ')).operands.length, 10_000);
  assert.is(nodesOfKind(parseExpression(chain('1', ' + ')), 'binary').length, 9_999);
  assert.is(parseExpression(`a IN (${chain('1', ',')})`).items.length, 10_000);
  assert.is(parseStatement(`VALUES ${chain('(1)', ',')}`).body.rows.length, 10_000);
  assert.is(nodesOfKind(parseStatement(chain('SELECT 1', ' UNION ')), 'literal').length, 10_000);
  assert.throws(() => parseStatement(`SELECT * FROM ${chain('t', ' CROSS JOIN ')}`), /at most 128 tables/);
});

test('a statement too large for the heap is refused, and does not end the process', () => {
  const { stderr, status } = runBinary([], {
    input: `SELECT 1 IN (${'1,'.repeat(2_000_000)}1);`,
    env: { NODE_OPTIONS: '--max-old-space-size=128' },
  });
  assert.match(stderr, /words and symbols that fit in memory/);
  assert.is(status, 1);
});

test("COPY's older options arrive as the newer ones", () => {
  const optionsOf = (text) =>
    parseStatement(`COPY t FROM STDIN ${text}`).options.map(({ name, value }) => [name, value]);
  assert.equal(
    optionsOf("WITH DELIMITER AS ';' NULL 'NA' CSV HEADER FORCE NOT NULL a, b"),
    optionsOf("(DELIMITER ';', null 'NA', FORMAT csv, HEADER, force_not_null (a, b))"),
  );
});

test('one statement may have a semicolon, and two are refused', () => {
  assert.is(parseStatement('SELECT 1 ; -- done').kind, 'query');
  assert.throws(
    () => parseStatement('SELECT 1; SELECT 2'),
    (error) => error.position === 11,
  );
  assert.throws(() => parseStatement(''), /expected a statement/);
});

test('a statement with tokens dropped or put in gives a tree, or an error that points into it', () => {
  const directory = new URL('../sql/', import.meta.url);
  const statements = readdirSync(directory)
    .filter((name) => /^(schema|syntax).*\.sql$/.test(name))
    .flatMap((name) => splitStatements(readFileSync(new URL(name, directory), 'utf8')))
    .map(({ text }) =>
      tokenize(text)
        .filter(({ kind }) => kind !== 'comment')
        .map((token) => token.text),
    );
  const change = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...new Set(statements.flat())));
  fc.assert(
    fc.property(fc.constantFrom(...statements), fc.array(change, { minLength: 1, maxLength: 2 }), (tokens, changes) => {
      const sql = changes
        .reduce((all, [at, dropped, added]) => all.toSpliced(at % (all.length + 1), dropped, added), tokens)
        .join(' ');
      try {
        parseStatement(sql);
      } catch (error) {
        if (!(error instanceof RookError && error.position >= 1 && error.position <= sql.length + 1)) throw error;
      }
    }),
    { seed: 7, numRuns: Number(process.env.RUNS ?? 1500) },
  );
});

test.run();
