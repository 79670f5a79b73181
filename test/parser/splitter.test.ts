import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { tokenize } from '../../src/parser/lexer/highlight.js';
import { StatementSplitter, splitStatements } from '../../src/parser/splitter.js';
import { MAX_VALUE_BYTES } from '../../src/types/limits.js';
import { suite } from '../support/suite.js';
import { awkwardText } from './sql-text.js';

const test = suite('statement splitter');

function drain(splitter) {
  const pieces = [];
  for (let piece = splitter.next(); piece; piece = splitter.next()) pieces.push(piece);
  return pieces;
}

function split(chunks) {
  const splitter = new StatementSplitter();
  const pieces = chunks.flatMap((chunk) => (splitter.push(chunk), drain(splitter)));
  splitter.end();
  return [...pieces, ...drain(splitter)];
}

test('only a semicolon in the open ends a statement', () => {
  const statements = [
    `a ';' ";" \`;\``,
    `b E'\\';' '\\';'`,
    'c $x$ $$; $x$ a$b$',
    'd /* ; /* ; */ ; */ -- ;\n',
    "name'\\'",
  ];
  assert.equal(
    splitStatements(`;${statements.join('; ;')} -- end`).map(({ text }) => text.replace(' -- end', '')),
    statements,
  );
});

test('pieces know their line and column, and commands end with their line', () => {
  assert.equal(split(['-- note\r\n  a;b\n;\n \\c db;\r\nc \\g']), [
    { kind: 'statement', text: 'a', start: 11, line: 2, column: 3 },
    { kind: 'statement', text: 'b\n', start: 13, line: 2, column: 5 },
    { kind: 'command', text: '\\c db;', start: 18, line: 4, column: 2 },
    { kind: 'statement', text: 'c \\g', start: 26, line: 5, column: 1 },
  ]);
});

test('a statement comes out as soon as its semicolon is in', () => {
  const splitter = new StatementSplitter();
  splitter.push("a ';");
  assert.is(splitter.next(), undefined);
  assert.is(splitter.pending, true);
  splitter.push("';");
  assert.is(splitter.next().text, "a ';'");
  splitter.push(' -- only a comment\n');
  assert.is(splitter.next(), undefined);
  assert.is(splitter.pending, false);
});

test('a comment that never closes is not silently dropped', () => {
  assert.equal(
    split(['a; /* b; c;']).map(({ text, column }) => [text, column]),
    [
      ['a', 1],
      ['/*', 4],
    ],
  );
});

test('a line ends with LF, CR or both, wherever the chunks end', () => {
  const script = 'a;\r b;\r\n\r\nc;\n\r  d';
  for (const chunks of [[script], [...script]]) {
    assert.equal(
      split(chunks).map(({ line, column }) => `${line}:${column}`),
      ['1:1', '2:2', '4:1', '6:3'],
    );
  }
});

test('lines taken as data are not read as SQL, and still count', () => {
  const splitter = new StatementSplitter();
  splitter.push("copy;\nit's");
  splitter.next();
  assert.equal([splitter.takeLine(), splitter.takeLine(), splitter.takeLine()], ['\n', "it's", '']);
  splitter.push(';\nnext;');
  assert.is(splitter.takeLine(), ';\n');
  assert.equal(splitter.next(), { kind: 'statement', text: 'next', start: 12, line: 3, column: 1 });
});

test('a statement past the limit is refused before it ends, and the next is read', () => {
  const splitter = new StatementSplitter();
  const chunk = 'x'.repeat(MAX_VALUE_BYTES / 8);
  splitter.push("'");
  assert.throws(() => {
    for (let count = 0; count < 12; count++) {
      drain(splitter);
      splitter.push(chunk);
    }
  }, /limit of 128 MiB/);
  splitter.push("'; next;");
  assert.equal(
    drain(splitter).map(({ text }) => text),
    ['next'],
  );
});

test('where the chunks end makes no difference', () => {
  fc.assert(
    fc.property(awkwardText, fc.integer({ min: 1, max: 4 }), (text, size) => {
      assert.equal(split(text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []), split([text]));
    }),
    { seed: 1, numRuns: 4000 },
  );
});

test('a very long word goes on in the next chunk', () => {
  const word = 'w'.repeat(300);
  for (const rest of ['$$; b', '$x$; b', "e'\\'; b"]) {
    const texts = split([word, '', word, rest]).map(({ text }) => text.trim());
    assert.equal(texts, [word + word + rest.split(';')[0], 'b']);
  }
});

test('it ends statements where the lexer sees semicolons', () => {
  fc.assert(
    fc.property(awkwardText, (text) => {
      const tokens = tokenize(text).filter(({ kind }) => kind !== 'comment');
      // The parser refuses two strings side by side, and the splitter may disagree on where the second ends.
      fc.pre(tokens.every((token, i) => token.kind !== 'string' || tokens[i - 1]?.kind !== 'string'));
      const starts = tokens.filter((token, i) => token.text !== ';' && (tokens[i - 1]?.text ?? ';') === ';');
      const pieces = splitStatements(text).filter((piece) => piece.text !== '/*');
      assert.equal(
        pieces.map(({ start }) => start),
        starts.map(({ start }) => start),
      );
    }),
    { seed: 2, numRuns: 4000 },
  );
});

test.run();
