import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { tokenize } from '../../src/parser/lexer/highlight.js';
import { KEYWORDS } from '../../src/parser/lexer/keywords.js';
import { parseExpression, parseStatement } from '../../src/parser/parse.js';
import { quoteName } from '../../src/parser/lexer/quote-name.js';
import { suite } from '../support/suite.js';
import { awkwardText } from './sql-text.js';

const test = suite('lexer');
const kinds = (sql) => tokenize(sql).map(({ kind, text }) => `${kind} ${text}`);

test('each token has its kind', () => {
  assert.equal(kinds(`Select ſelect."a b"<-1.5e3::x, ? /* c */ $2 N'n' {`), [
    ...['keyword Select', 'name ſelect', 'operator .', 'name "a b"', 'operator <', 'operator -', 'number 1.5e3'],
    ...[
      'operator ::',
      'name x',
      'operator ,',
      'parameter ?',
      'comment /* c */',
      'parameter $2',
      "string N'n'",
      'error {',
    ],
  ]);
});

test('a question mark is an operator after an operand, and otherwise a parameter', () => {
  const marks = (sql) =>
    tokenize(sql)
      .flatMap(({ kind, text }) => (text.includes('?') ? (kind === 'parameter' ? '$' : text) : []))
      .join(' ');
  for (const [sql, expected] of Object.entries({
    "a ? 'k' AND data ?| ? AND t.user ?& ? AND f(a) ? b AND a[1] /* c */ ? ? AND ? ? ?": '? ?| $ ?& $ ? ? $ $ ? $',
    "groups ? 'k' OR first ?| array['k'] OR CASE END ? k OR a @? 'p'": '? ?| ? @?',
    'SELECT DISTINCT ON (f(a)) ?, ?|?, ?||?, @?, a=? ORDER BY ? FETCH FIRST ? ROWS ONLY': '$ $ $ $ $ $ $ $ $',
    "a BETWEEN ?&? AND ? OR a LIKE ? ESCAPE ? OR a AT TIME ZONE ?||'x' OVER (ROWS ? PRECEDING)": '$ $ $ $ $ $ $',
  }))
    assert.is(marks(sql), expected, sql);
});

test('what is still open keeps its kind, and the parser refuses it', () => {
  for (const [text, kind] of [
    ["'a", 'string'],
    ["E'a\\'", 'string'],
    ['$t$ $$', 'string'],
    ['"a', 'name'],
    ['/* /* */', 'comment'],
  ]) {
    assert.equal(kinds(`1 ${text}`), ['number 1', `${kind} ${text}`]);
    assert.throws(
      () => parseStatement(`SELECT ${text}`),
      (error) => /^unterminated/.test(error.message) && error.position === 8,
    );
  }
});

test('the tokens of any text cover all of it but its white space', () => {
  fc.assert(
    fc.property(fc.oneof(awkwardText, fc.string({ unit: 'binary' })), (text) => {
      let end = 0;
      for (const token of [...tokenize(text), { start: text.length, end: text.length, text: '' }]) {
        assert.is(text.slice(end, token.start).trim(), '');
        assert.is(text.slice(token.start, token.end), token.text);
        end = token.end;
      }
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test('any name reads back from its quoted form, and so does every keyword', () => {
  const readsBack = (name) =>
    assert.is(parseStatement(`SELECT ${quoteName(name)} FROM t`).body.items[0].expression.name.text, name);
  KEYWORDS.forEach(readsBack);
  fc.assert(fc.property(awkwardText.filter(Boolean), readsBack), { seed: 6, numRuns: 500 });
  assert.equal(['Album', 'date', 'order', 'é', 'binary'].map(quoteName), [
    'Album',
    'date',
    '"order"',
    '"é"',
    '"binary"',
  ]);
});

test('a string of many megabytes is read', () => {
  assert.is(parseExpression(`'${"a''".repeat(1_000_000)}'`).text.length, 2_000_000);
});

test.run();
