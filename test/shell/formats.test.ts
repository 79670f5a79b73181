import fc from 'fast-check';
import stringWidth from 'string-width';
import * as assert from 'uvu/assert';
import { displayWidth, graphemes, withoutStyles } from '../../src/shell/text/display-text.js';
import { writeRows } from '../../src/shell/format/formats.js';
import { PLAIN } from '../../src/shell/text/palette.js';
import { progressLine, ProgressMeter } from '../../src/shell/text/progress-bar.js';
import { INT, TEXT } from '../../src/types/sql-type.js';
import { capturedOutput } from '../support/shell.js';
import { suite } from '../support/suite.js';

const test = suite('formats');
const FIELDS = [
  { name: 'id', type: INT },
  { name: 'name', type: TEXT },
];

function written(format, rows, { fields = FIELDS, columns = undefined, header = true } = {}) {
  const { output, text } = capturedOutput(columns && { columns, rows: 24 });
  const summary = writeRows({ fields, batches: [rows] }, format, header, output);
  return { lines: withoutStyles(text()).split('\n').slice(0, -1), summary };
}

test('a table has types, numbers on the right, and NULL apart from text', () => {
  assert.equal(
    written('table', [
      [1, '日本'],
      [1000, null],
      [null, 'NULL'],
      [2, 'a\nb\t'],
    ]).lines,
    [
      '┌──────┬────────┐',
      '│   id │ name   │',
      '│  int │ text   │',
      '├──────┼────────┤',
      '│    1 │ 日本   │',
      '│ 1000 │ NULL   │',
      "│ NULL │ 'NULL' │",
      '│    2 │ a↵     │',
      '│      │ b\\t    │',
      '└──────┴────────┘',
    ],
  );
});

test('off a terminal nothing is cut, not even a late and long value', () => {
  const long = 'x'.repeat(5000);
  const { lines } = written('table', [...Array(6000).fill([1, 'a']), [2, long]], { header: false });
  assert.is(lines.length, 6003);
  assert.ok(lines.at(-2).includes(long));
  assert.ok(lines.at(-3).length < 400);
});

test('a table is written before its last row is computed', () => {
  const { output, text } = capturedOutput();
  function* batches() {
    yield Array(20_000).fill([1, 'a']);
    assert.ok(text().length > 100_000);
  }
  assert.is(writeRows({ fields: FIELDS, batches: batches() }, 'table', true, output), '20,000 rows');
});

test('columns that cannot fit are hidden, and it says so', () => {
  const fields = Array.from({ length: 9 }, (_, n) => ({ name: `column_${n}`, type: INT }));
  const { lines, summary } = written('table', [fields.map(() => 1)], { fields, columns: 40 });
  assert.is(lines[1], '│ column_0 │ column_1 │ column_2 │ … │');
  assert.match(summary, '3 of 9 columns');
});

test('on a terminal a plan is wrapped, not cut', () => {
  const fields = [{ name: 'QUERY PLAN', type: TEXT }];
  const { lines } = written('table', [['  Seq Scan on t (rows=10) (time=1 ms)']], { fields, columns: 30 });
  assert.equal(lines.slice(4, 6), ['│   Seq Scan on t (rows=10) │', '│       (time=1 ms)         │']);
});

test('on a terminal every line fits, and no format sends a control character', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', ' ', '日', '👍🏽', 'e\u0301', '\x1b[2J', '\r', '\t', '\n', '\x9b', '\u202e'),
    maxLength: 60,
  });
  const property = fc.property(
    fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 6 }),
    fc.integer({ min: 24, max: 100 }),
    (pairs, columns) => {
      const fields = pairs.map(([name], n) => ({ name: name + n, type: TEXT }));
      const show = (format) => written(format, [pairs.map(([, value]) => value)], { fields, columns }).lines;
      assert.is(new Set(show('table').map((line) => stringWidth(line))).size, 1);
      for (const line of [...show('table'), ...show('expanded')]) assert.ok(stringWidth(line) <= columns, line);
      for (const format of ['table', 'expanded', 'markdown', 'csv'])
        assert.not.match(show(format).join(''), /(?!\t)\p{Cc}|\u202e/u);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test('widths and graphemes agree with their references, across the pieces of a long text', () => {
  const text = 'ab👨‍👩‍👧é日🇳🇿─Ж'.repeat(300);
  assert.equal(
    [...graphemes(text)],
    Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment),
  );
  for (let code = 0xa0; code < 0x2600; code++)
    assert.is(displayWidth(String.fromCharCode(code)), stringWidth(String.fromCharCode(code)));
});

test('expanded gives a line to each column', () => {
  assert.equal(written('expanded', [[1, 'a\nb']]).lines.slice(1), ['id   │ 1', 'name │ a↵', '     │ b']);
});

test('markdown escapes its markup', () => {
  assert.equal(written('markdown', [[1, 'a|b\n<i>*c*</i> [d](e) `f` _g_ h_i & \\']]).lines, [
    '| id | name |',
    '| ---: | --- |',
    '| 1 | a\\|b<br>&lt;i&gt;\\*c\\*&lt;/i&gt; \\[d\\](e) \\`f\\` \\_g\\_ h_i &amp; \\\\ |',
  ]);
});

test('progress waits, then shows rows, rate and time left', () => {
  const meter = new ProgressMeter();
  assert.is(meter.measure({ task: 'COPY t', rows: 0 }, 1000), undefined);
  const timed = meter.measure({ task: 'COPY t', rows: 3_000_000, fraction: 0.25 }, 3000);
  assert.is(progressLine(timed, 66, PLAIN), 'COPY t ███░░░░░░░░░░ 25% · 3,000,000 rows · 1.5M rows/s · 6 s left');
  assert.is(meter.measure({ task: 'COPY t', rows: 3_000_001 }, 3001), undefined);
});

test.run();
