/**
 * Runs the examples of every page in docs/ through the built binary, each page in one session in an empty directory.
 *
 * - A block marked `sql` is run, and must not fail. One marked `sql skip` is not run.
 * - A block marked `result` directly after it is its exact output, and may show errors. `npm run docs` fills it in.
 * - A block marked with a language and a file name, such as `csv sales.csv`, is written to that file first.
 *
 * Arguments select pages by a part of their name.
 */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.ts';

const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));
const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const EXAMPLE = /^```sql\n([^]*?)^```\n(?:\n```result\n([^]*?)^```\n)?/gm;
const DATA_FILE = /^```\w+ ([\w-]+\.\w+)\n([^]*?)^```$/gm;
const SEPARATOR = 'end-of-example';

/** An error's place depends on how the example was run, so only its message is kept. */
function withoutPlaces(output: string) {
  return output
    .replace(/^(?:\S+:\d+:\d+: )?(ERROR: .*\n)(?: +\d+ \| .*\n +\| +\^\n)?(?:HINT: .*\n)?/gm, '$1')
    .replace(/^\S+:\d+:\d+: /gm, '');
}

function runExamples(page: string) {
  const directory = scratchDirectory();
  for (const [, name, contents] of page.matchAll(DATA_FILE)) writeFileSync(join(directory, name), contents);
  const args = Array.from(page.matchAll(EXAMPLE), ([, sql], i) => {
    writeFileSync(join(directory, `example-${i}.sql`), sql);
    return ['-f', `example-${i}.sql`, '-c', `\\echo ${SEPARATOR}`];
  });
  // One file for both streams keeps rows and errors in the order in which a reader would see them.
  const path = join(directory, 'output');
  const output = openSync(path, 'a');
  spawnSync(process.execPath, [CLI, '-D', 'database', '-q', '--keep-going', ...args.flat()], {
    cwd: directory,
    stdio: ['ignore', output, output],
    env: { ...process.env, NODE_V8_COVERAGE: '' },
    timeout: 60_000,
  });
  closeSync(output);
  const outputs = withoutPlaces(readFileSync(path, 'utf8')).split(`${SEPARATOR}\n`);
  assert.is(outputs.length, args.length + 1, `the examples did not all run: ${outputs.at(-1)}`);
  return outputs;
}

const test = suite('the examples in the docs');
const filters = process.argv.slice(2);

for (const name of readdirSync(DOCS).filter((file) => file.endsWith('.md'))) {
  const page = readFileSync(join(DOCS, name), 'utf8');
  if (!page.match(EXAMPLE) || (filters.length > 0 && !filters.some((filter) => name.includes(filter)))) continue;
  test(name, () => {
    const outputs = runExamples(page);
    const current = page.replace(EXAMPLE, (example, sql, stated) => {
      const output = outputs.shift();
      if (stated !== undefined) return `\`\`\`sql\n${sql}\`\`\`\n\n\`\`\`result\n${output.trimEnd()}\n\`\`\`\n`;
      assert.not.match(output, /^ERROR: /m, `${sql}${output}`);
      return example;
    });
    if (process.env.UPDATE) writeFileSync(join(DOCS, name), current);
    else assert.fixture(page, current, `docs/${name} states other results than its examples give`);
  });
}

test.run();
