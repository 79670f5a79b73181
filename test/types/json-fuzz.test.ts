/** The JSON reader against JavaScript's own, on seeded random values and on damaged copies of their text. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Decimal } from '../../src/types/decimal.js';
import { RookError } from '../../src/types/error.js';
import { elementsOf, membersOf } from '../../src/types/json/json-text.js';
import { checkJson, parseJsonb } from '../../src/types/json/parse-json.js';
import { suite } from '../support/suite.js';

const test = suite('reading JSON');
const forAll = (arbitrary, numRuns, check) => fc.assert(fc.property(arbitrary, check), { seed: 1, numRuns });

const PIECES = [
  ...'[]{}",:\\ \t\n\v\u00a0-+.eE019u/é😀\x01',
  'true',
  'null',
  '\\u0000',
  '\\ud83d',
  '\\ude00',
  '\\"',
  '1e400',
];
const texts = fc
  .tuple(
    fc.jsonValue({ maxDepth: 4, stringUnit: fc.constantFrom(...'ab"\\/[]{},:\n é😀') }),
    fc.constantFrom('', ' ', '\r\n\t'),
  )
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...PIECES)), { maxLength: 3 });
const damaged = fc
  .tuple(texts, edits)
  .map(([text, changes]) =>
    changes
      .reduce((sofar, [at, cut, piece]) => sofar.toSpliced(at % (sofar.length + 1), cut, piece), [...text])
      .join(''),
  );
const jumbled = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join(''));

/** JSONB has no negative zero. */
const parsed = (text) => JSON.parse(text, (_, value) => (value === 0 ? 0 : value));

function failureOf(action) {
  try {
    action();
    return undefined;
  } catch (error) {
    if (!(error instanceof RookError || error instanceof SyntaxError)) throw error;
    return error instanceof RookError ? error.code : '22P02';
  }
}

test('it accepts what JSON.parse does, and JSONB keeps the value in a form that reads back unchanged', () => {
  const seen = { valid: 0, invalid: 0 };
  forAll(fc.oneof(damaged, jumbled), 4000, (text) => {
    const expected = failureOf(() => JSON.parse(text));
    seen[expected ? 'invalid' : 'valid']++;
    assert.is(
      failureOf(() => checkJson(text)),
      expected,
    );
    const failure = failureOf(() => parseJsonb(text));
    if (expected) return assert.ok(failure);
    if (failure) return assert.match(text, failure === '22003' ? /e[+-]?\d{5}/i : /\\u(0000|d[89a-f])/i);
    const jsonb = parseJsonb(text);
    assert.equal(parsed(jsonb), parsed(text));
    assert.is(parseJsonb(jsonb), jsonb);
  });
  assert.ok(seen.valid > 500 && seen.invalid > 500, JSON.stringify(seen));
});

test('the parts that a scan finds are those of the parsed value', () => {
  forAll(texts, 500, (text) => {
    const value = JSON.parse(text);
    if (Array.isArray(value))
      assert.equal(
        Array.from(elementsOf(text), (part) => JSON.parse(part)),
        value,
      );
    else if (typeof value === 'object' && value !== null)
      assert.equal(
        Array.from(membersOf(text), ([key, part]) => [key, JSON.parse(part)]),
        Object.entries(value),
      );
  });
});

test('JSONB prints a number as NUMERIC does', () => {
  forAll(fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,2})?$/), 1000, (number) => {
    assert.is(parseJsonb(number), String(Decimal.parse(number)));
  });
});

test('numbers that would be too long written out are refused', () => {
  assert.is(
    failureOf(() => parseJsonb(`[${Array(2000).fill('1e131000')}]`)),
    '54000',
  );
});

test.run();
