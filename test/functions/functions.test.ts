/** What the differential test cannot show: that fast paths equal their references, and that bad cases stay cheap. */
import * as assert from 'uvu/assert';
import { listFunctions, resolveAggregate, resolveScalar } from '../../src/functions/catalog.js';
import { Matcher } from '../../src/functions/text/regex/matcher.js';
import { nativeTest } from '../../src/functions/text/regex/native-test.js';
import { parseRegex } from '../../src/functions/text/regex/syntax.js';
import { startWindow } from '../../src/executor/runtime/window/window.js';
import { formatterFor } from '../../src/types/format-value.js';
import { parseValue } from '../../src/types/parse-value.js';
import { Random } from '../differential/random.ts';
import { regexPattern, subjectText } from '../differential/sample-patterns.ts';
import { EVERYDAY, EXTREME } from '../differential/sample-values.ts';
import { suite } from '../support/suite.ts';

const test = suite('functions');
const typesOf = (signature) => (signature.split('->')[0].match(/\w+/g) ?? []).map((name) => ({ name }));
const call = (name, ...args) =>
  resolveScalar(
    name,
    args.map((arg) => ({ name: typeof arg === 'string' ? 'text' : 'int' })),
  ).run(...args);

function outcome(action) {
  try {
    return action();
  } catch (error) {
    return error.code ?? error;
  }
}

test('every inline template gives what its function gives', () => {
  let templates = 0;
  for (const { name, signatures } of listFunctions().filter(({ subject }) => subject === 'Arithmetic')) {
    for (const types of signatures.map(typesOf)) {
      const { inline, run } = resolveScalar(name, types);
      if (!inline) continue;
      templates++;
      const inlined = new Function('a', 'b', 'run', `return ${inline(['a', 'b'], 'run')}`);
      const [lefts, rights] = types.map((type) =>
        [...EVERYDAY[type.name], ...EXTREME[type.name]].map((text) => parseValue(text, type)),
      );
      for (const a of lefts) {
        for (const b of rights)
          assert.ok(
            Object.is(
              outcome(() => inlined(a, b, run)),
              outcome(() => run(a, b)),
            ),
            `${a} ${name} ${b}`,
          );
      }
    }
  }
  assert.ok(templates >= 20);
});

test("JavaScript's engine and the matcher agree on whether there is a match", () => {
  const random = new Random(1);
  const answers = { true: 0, false: 0 };
  for (let i = 0; i < 400; i++) {
    const pattern = regexPattern(random);
    const parsed = parseRegex(pattern, random.pick(['', 'i', 'n']));
    const [native, matcher] = [nativeTest(parsed), new Matcher(parsed)];
    for (const text of random
      .list(8, 8, () => subjectText(random))
      .filter(({ length }) => length <= native?.maxLength)) {
      assert.is(native.pattern.test(text), matcher.test(text), JSON.stringify([pattern, text]));
      answers[matcher.test(text)]++;
    }
  }
  assert.ok(answers.true > 300 && answers.false > 300);
});

test('patterns that would make a backtracking matcher run for ever are answered', () => {
  for (const text of ['a'.repeat(60), 'a'.repeat(5000)]) {
    for (const pattern of ['(a+)+b', '(a|aa)*b', '(.*)*(.*)*b', `${'a*'.repeat(20)}b`])
      assert.is(call('~', text, pattern), false);
    assert.is(call('~~', text, `${'%a_'.repeat(25)}%b`), false);
  }
  assert.is(
    outcome(() => call('~', 'a', '((a{255}){255}){255}')),
    '2201B',
  );
  assert.is(
    outcome(() => call('~', 'a', '('.repeat(5000))),
    '2201B',
  );
});

test('a match is the longest of the leftmost, unless the first quantifier is lazy', () => {
  assert.is(call('regexp_substr', 'xabc', 'a|ab|abc'), 'abc');
  assert.is(call('regexp_substr', 'XY1234Z', 'Y*?[0-9]{1,3}'), 'Y1');
  assert.is(call('regexp_replace', 'it is is so', '\\m(\\w+) \\1\\M', '\\1'), 'it is so');
  for (const pattern of ['(', 'a)', '[a', '*a', 'a{2,1}', '\\1', '\\q', '[[:nope:]]', '[z-a]', 'a\\']) {
    assert.is(
      outcome(() => call('~', 'a', pattern)),
      '2201B',
      pattern,
    );
  }
});

test('case maps one character to one, wherever it stands', () => {
  assert.equal(
    ['école', 'straße ﬁn'].map((text) => call('upper', text)),
    ['ÉCOLE', 'STRAßE ﬁN'],
  );
  assert.equal(
    ['ÉCOLE', 'ΟΔΟΣ', 'İZMİR', 'ς'].map((text) => call('lower', text)),
    ['école', 'οδοσ', 'izmir', 'ς'],
  );
});

test('a result past the size limit is refused', () => {
  const megabyte = 'x'.repeat(2 ** 20);
  const calls = [
    ['repeat', 'ab', 2 ** 31 - 1],
    ['repeat', 'é', 2 ** 26 + 1],
    ['lpad', 'a', 2 ** 31 - 1],
    ['replace', 'a'.repeat(600), 'a', megabyte],
    ['regexp_replace', 'a'.repeat(600), 'a', megabyte, 'g'],
    ['format', '%2000000000s', 'a'],
    ['concat', ...Array(600).fill(megabyte)],
  ];
  for (const args of calls)
    assert.is(
      outcome(() => call(...args)),
      '54000',
      args[0],
    );
});

test('a call that does not resolve says what would', () => {
  const hint = (name, ...types) => {
    try {
      resolveScalar(
        name,
        types.map((type) => ({ name: type })),
      );
    } catch (error) {
      return `${error.code} ${error.hint}`;
    }
  };
  assert.is(hint('lenght', 'text'), '42883 did you mean "length"?');
  assert.is(hint('ifnull', 'int', 'int'), '42883 use coalesce');
  assert.is(hint('group_concat', 'int'), '42883 use string_agg');
  assert.is(hint('+', 'text', 'text'), '42883 use || to join text');
  assert.match(hint('round', 'float', 'int'), '(numeric, int)');
  assert.match(hint('+', 'unknown', 'unknown'), '42725');
});

function computeWindow(rows, order, call) {
  const valueAt = startWindow({ count: rows.length, at: (row) => rows[row] }, order, call);
  return rows.map((_, row) => valueAt(row));
}

test('sliding frames from the segment tree equal aggregating each frame afresh', () => {
  const random = new Random(2);
  const aggregates = listFunctions().filter(({ subject }) => subject === 'Aggregates' || subject === 'Statistics');
  for (const { name, signatures } of aggregates) {
    for (const types of random.list(2, 2, () => typesOf(random.pick(signatures).replace(/any\w*|tid/g, 'int')))) {
      const aggregate = resolveAggregate(name, types);
      const rows = random.list(90, 90, () =>
        types.map((type, i) =>
          random.chance(0.2) && !(i === 0 && name.includes('object'))
            ? null
            : parseValue(random.pick(EVERYDAY[type.name]), type),
        ),
      );
      const [before, after] = [random.between(10, 70), random.between(10, 40)];
      const frame = {
        unit: 'rows',
        from: { kind: 'preceding', offset: before },
        to: { kind: 'following', offset: after },
      };
      const results = computeWindow(rows, [], { function: aggregate, argumentColumns: types.map((_, i) => i), frame });
      results.forEach((result, i) => {
        const accumulator = aggregate.create();
        for (const row of rows.slice(Math.max(i - before, 0), i + after + 1))
          if (row[0] !== null || aggregate.takesNulls) accumulator.add(...row);
        const expected = accumulator.result();
        if (aggregate.returns.name === 'float')
          assert.ok(Math.abs(result - expected) <= 1e-9 * (1 + Math.abs(expected)), name);
        else assert.is(formatterFor(aggregate.returns)(result), formatterFor(aggregate.returns)(expected), name);
      });
    }
  }
});

test('a wide sliding frame costs far less than its width for each row', () => {
  let steps = 0;
  const counting = { create: () => ({ add: () => steps++, merge: () => steps++, result: () => null }) };
  const rows = Array.from({ length: 20_000 }, () => []);
  const frame = { unit: 'rows', from: { kind: 'currentRow' }, to: { kind: 'unboundedFollowing' } };
  computeWindow(rows, [], { function: counting, argumentColumns: [], frame });
  assert.ok(steps > rows.length && steps < 50 * rows.length, `${steps} steps`);
});

test.run();
