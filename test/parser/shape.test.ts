import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { tokenize } from '../../src/parser/lexer/highlight.js';
import { parseStatement } from '../../src/parser/parse.js';
import { statementShape } from '../../src/parser/shape.js';
import { nodesOfKind } from '../../src/parser/ast/walk.js';
import { suite } from '../support/suite.js';
import { awkwardText } from './sql-text.js';

const test = suite('statement shape');

const space = fc.constantFrom('', '', ' ', '\n');
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(
      '1',
      '007',
      '2.50',
      '.5',
      '5.',
      '1e3',
      '1E-2',
      "'a'",
      "''",
      "'it''s -1'",
      "'--'",
      'a1',
      't.b',
      '"x 1"',
      '$1',
      'NULL',
      'value',
    ),
    fc.tuple(fc.constantFrom('-', '+', 'NOT '), space, tie('expression')).map((parts) => parts.join('')),
    fc
      .tuple(
        tie('expression'),
        space,
        fc.constantFrom('-', '+', '*', '<', '=', '||', '~', ' AND ', ' LIKE '),
        space,
        tie('expression'),
      )
      .map((parts) => parts.join('')),
    tie('expression').chain((inner) =>
      fc.constantFrom(`(${inner})`, `f(${inner},${inner})`, `${inner} ::int`, `CASE WHEN a THEN ${inner} END`),
    ),
  ),
}));

function parsed(sql) {
  try {
    return parseStatement(sql);
  } catch {
    return undefined;
  }
}

test('statements that differ only in their literals have one key', () => {
  const [first, second] = ["INSERT INTO t1 VALUES (1, 'a', 2.5)", "INSERT INTO t1 VALUES (-20, 'it''s', 1e9)"].map(
    statementShape,
  );
  assert.is(first.key, second.key);
  assert.equal(second.literals, [
    { type: 'number', text: '-20', start: 23 },
    { type: 'string', text: "it's", start: 28 },
    { type: 'number', text: '1e9', start: 37 },
  ]);
  for (const other of ["INSERT INTO t2 VALUES (1, 'a', 2.5)", "INSERT INTO t1 VALUES ('1', 'a', 2.5)"]) {
    assert.is.not(statementShape(other).key, first.key);
  }
});

test('it gives up on what it does not read', () => {
  for (const sql of ["E'a'", "'a'\n'b'", '$$a$$', '1 -- c', '/* c */ 1', '0x1F', '1_0', "'open", '"open', '\x01']) {
    assert.is(statementShape(sql), undefined, sql);
  }
});

test("its literals are the parser's, and putting others in their place changes nothing else", () => {
  let shaped = 0;
  const withoutLiterals = (tree, starts) =>
    JSON.stringify(tree, (key, node) =>
      /start|end$/i.test(key) ? undefined : node?.kind === 'literal' && starts.includes(node.start) ? node.type : node,
    );
  fc.assert(
    fc.property(expression, (text) => {
      const sql = `SELECT ${text}`;
      const [shape, tree] = [statementShape(sql), parsed(sql)];
      if (!shape || !tree) return;
      shaped++;
      const inTree = new Map(
        nodesOfKind(tree, 'literal').map(({ type, text, start }) => [start, { type, text, start }]),
      );
      assert.equal(
        shape.literals,
        shape.literals.map(({ start }) => inTree.get(start)),
      );

      const other = shape.key.replaceAll('\x01', '42').replaceAll('\x02', "'z'");
      const otherShape = statementShape(other);
      if (otherShape?.key !== shape.key) return;
      const startsOf = ({ literals }) => literals.map(({ start }) => start);
      assert.is(withoutLiterals(parseStatement(other), startsOf(otherShape)), withoutLiterals(tree, startsOf(shape)));
    }),
    { seed: 3, numRuns: 3000 },
  );
  assert.ok(shaped > 2000);
});

test('in any text, each of its literals ends a number or string token of the lexer', () => {
  fc.assert(
    fc.property(awkwardText, (text) => {
      const tokens = tokenize(text);
      for (const literal of statementShape(text)?.literals ?? []) {
        const index = tokens.findIndex(({ start }) => start === literal.start);
        const token = tokens[index + (literal.type === 'number' && literal.text[0] === '-' ? 1 : 0)];
        assert.is(token.kind, literal.type);
        assert.is(
          token.text,
          literal.type === 'number' ? literal.text.replace(/^-/, '') : `'${literal.text.replaceAll("'", "''")}'`,
        );
      }
    }),
    { seed: 4, numRuns: 5000 },
  );
});

test.run();
