/** What the tour of the source shows besides SQL and its results: paths, quoted code, a syntax tree and plans. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { parseStatement } from '../../src/parser/parse.js';
import { scratchDirectory, suite } from '../support/suite.js';

const PAGE = 'docs/architecture.md';
const page = readFileSync(PAGE, 'utf8');
const test = suite('the tour of the source');

test('every path that it names exists', () => {
  const paths = Array.from(page.matchAll(/`([a-z]+(?:\/[\w.-]+)+)`/g), ([, path]) => path);
  assert.ok(paths.length > 50);
  assert.equal(
    paths.filter((path) => !existsSync(`src/${path}`) && !existsSync(path)),
    [],
  );
});

test('the code that it quotes is in the file that it names', () => {
  const quotes = [...page.matchAll(/^```ts (\S+)\n([^]*?)^```/gm)];
  assert.ok(quotes.length > 0);
  for (const [, path, code] of quotes) assert.ok(readFileSync(path, 'utf8').includes(code), code);
});

function treeOf(sql) {
  const isShown = (key, value) => !/^(start|end|operatorStart)$/.test(key) && value !== false && value?.length !== 0;
  const json = JSON.stringify(parseStatement(sql), (key, value) => (isShown(key, value) ? value : undefined));
  return inspect(JSON.parse(json), { depth: null, breakLength: 110, compact: 4 });
}

test('its syntax tree, plans and generated code are the real ones', () => {
  const db = open(scratchDirectory());
  db.exec(/^```sql\n([^]*?)^```/m.exec(page)[1]);
  const planOf = (sql) => db.query(sql, [], { rowMode: 'array' }).rows.join('\n');
  let blocks = 0;
  const current = page.replace(/^(```(js|text) (.+))\n[^]*?^```/gm, (_, opening, language, sql) => {
    blocks++;
    return `${opening}\n${language === 'js' ? treeOf(sql) : planOf(sql)}\n\`\`\``;
  });
  db.close();
  assert.is(blocks, 4);
  if (process.env.UPDATE) writeFileSync(PAGE, current);
  else assert.fixture(page, current);
});

test.run();
