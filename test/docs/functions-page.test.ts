/**
 * docs/functions.md is written from the function table, with each example's real result. `npm run docs` rewrites it.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { listFunctions } from '../../src/functions/catalog.js';
import { startRook } from '../differential/engines.ts';
import { scratchDirectory, suite } from '../support/suite.ts';

const PAGE = new URL('../../docs/functions.md', import.meta.url);

const SETUP = [
  'CREATE TABLE sample (id SERIAL, x INT, y INT, label TEXT)',
  "INSERT INTO sample (x, y, label) VALUES (1, 2, 'a'), (2, 3, 'b'), (2, 5, 'c'), (7, 10, 'd')",
  'CREATE SEQUENCE tickets',
  "CREATE TYPE mood AS ENUM ('sad', 'fine', 'happy')",
];

const OPENING = `# Functions and operators

<!-- Written by \`npm run docs\` from src/functions. Change the table there, not this page. -->

These behave as PostgreSQL's do, and the overload for a call is chosen by the same rules. Unless an entry says otherwise,
a NULL argument gives NULL. \`T\` is one type throughout, \`any\` is any type, \`any...\` is one or more arguments,
and \`float\` is DOUBLE PRECISION.
Functions that return rows, such as \`generate_series\`, are in [Queries](queries.md#functions-in-from).

The examples of aggregates, window functions and sequences use this data:

\`\`\`sql
${SETUP.join(';\n')};
\`\`\`
`;

const INTRODUCTIONS = {
  Arithmetic:
    'A result that does not fit its type is an error. Operands of different types are widened as described in [Types](types.md#casts).',
  Text: 'Positions and lengths count characters, from 1.',
  Patterns: `Regular expressions are PostgreSQL's: POSIX extended syntax with \`\\d\`, \`\\w\`, \`\\s\`, word edges (\`\\m\`, \`\\M\`, \`\\y\`),
lazy quantifiers, lookaround and back-references. The flags are \`i\` (ignore case), \`n\` (\`^\`, \`$\` and \`.\` respect newlines),
\`x\` (ignore white space) and \`q\` (plain text). Matching does not backtrack, so \`(a+)+b\` is as quick as any other pattern.`,
  Aggregates:
    'Aggregates skip NULLs, but for those that build arrays and JSON. Over no rows, `count` is 0 and the others are NULL. Each takes DISTINCT, ORDER BY, FILTER and OVER.',
  'Window functions':
    'Each result lists the value for every row. Frames are described in [Queries](queries.md#windows).',
};

const code = (text) => (text === '' ? 'empty' : `\`${text}\``);
const tableRow = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;

/** Overloads that differ only in one type throughout, such as `int, int -> int`, are shown as one. */
function describeSignatures(signatures: readonly string[]) {
  const shapes = new Map();
  for (const signature of signatures) {
    const types = new Set(signature.match(/\w+/g));
    const shape = types.size === 1 ? signature.replace(/\w+/g, 'T') : signature;
    shapes.set(shape, [...(shapes.get(shape) ?? []), signature]);
  }
  const spelled = (signature) => `(${signature.replace(' -> ', ') → ')}`;
  return Array.from(shapes, ([shape, members]) =>
    members.length === 1
      ? spelled(members[0])
      : `${spelled(shape)} for ${members.map((member) => member.split(' ').at(-1)).join(', ')}`,
  ).join('<br>');
}

function writePage() {
  const rook = startRook(scratchDirectory());
  const run = (sql) => {
    const { rows, message } = rook.run(sql);
    assert.is(message, undefined, `${sql}: ${message}`);
    return rows.map(([text]) => text ?? 'NULL').join(', ');
  };
  SETUP.forEach(run);
  const sections = [...new Set(listFunctions().map(({ subject }) => subject))].map((subject) => {
    const entries = listFunctions().filter((entry) => entry.subject === subject);
    const rows = [...new Set(entries.map(({ signatures }) => signatures))].map((signatures) => {
      const aliases = entries.filter((entry) => entry.signatures === signatures);
      const { kind, description, example } = aliases[0];
      const from = { scalar: '', aggregate: 'FROM sample', window: 'FROM sample ORDER BY id' }[kind];
      const names = aliases.map(({ name }) => code(name)).join(' ');
      return tableRow([
        names,
        describeSignatures(signatures),
        description,
        `${code(example)} → ${code(run(`SELECT ${example} ${from}`))}`,
      ]);
    });
    const table = [
      tableRow(['Name', 'Types', 'What it does', 'Example']),
      tableRow(Array(4).fill('---')),
      ...rows,
    ].join('\n');
    return [`## ${subject}`, INTRODUCTIONS[subject], `<!-- prettier-ignore -->\n${table}`].filter(Boolean).join('\n\n');
  });
  rook.close();
  return `${OPENING}\n${sections.join('\n\n')}\n`;
}

const test = suite('the functions page');

test('is what the function table gives today', () => {
  const page = writePage();
  if (process.env.UPDATE) writeFileSync(PAGE, page);
  assert.fixture(readFileSync(PAGE, 'utf8'), page, 'docs/functions.md is stale: run `npm run docs`');
});

test.run();
