/** Each lesson runs as its page says, and shows what its text claims. */
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import * as assert from 'uvu/assert';
import { rookdb } from '../support/batch.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('the lessons');
const directory = scratchDirectory();

/** What follows each numbered paragraph. */
const stepsOf = (output) => output.split(/^\d\. /m).slice(1);

/** The lessons share a directory, so each has to leave it as it was. */
function lesson(name) {
  const { code, stdout, stderr } = rookdb(['-q', resolve('docs/lessons', name)], directory);
  assert.equal([code, stderr], [0, '']);
  return stepsOf(stdout);
}

test('a slotted page', () => {
  const [filled, deleted, compacted, reused] = lesson('1-slotted-page.sql');
  for (const step of [filled, deleted]) assert.match(step, 'lower 32 · upper 8158');
  assert.match(deleted, /x{11}[^]* 1 +8171 +0 +dead/);
  assert.match(compacted, / 2 +8169 +13 +live +\(3, 'jackdaw'\)/);
  assert.match(reused, /\(1,1\) │ +4 │ jay/);
});

test('the buffer pool', () => {
  const [cold, warm, dirty, scanned, full] = lesson('2-buffer-pool.sql');
  assert.match(cold, ' hit, 2 read');
  assert.match(warm, ' hit, 0 read');
  assert.match(dirty, /^o*D/m);
  assert.match(scanned, /^evict +birds: page \d+.*more[^]*32 kB of 128 kB/m);
  assert.match(full, '128 kB of 128 kB');
});

test('a B+tree split', () => {
  const [small, full, split, root, search] = lesson('3-b-tree-split.sql');
  assert.match(small, /\(1,1\) +\(10\).*\n.*\(1,2\) +\(20\).*\n.*\(1,0\) +\(30\)/);
  assert.match(full, /1 level[^]*271 entries · 99% full/);
  assert.match(split, /^split +birds_pkey: page 1 into pages 2 and 3$[^]*2 levels[^]*2 pages · 272 entries/m);
  assert.match(root, /page 2 +\(10\)\n.*page 3 +\(1370\) +01 80 00 05 5a/);
  assert.match(search, /│ 2000 │[^]*^descend +birds_pkey: page 1 › 3$/m);
});

test('a crash and its recovery', () => {
  const options = { encoding: 'utf8', env: { ...process.env, NODE_V8_COVERAGE: '' }, timeout: 60_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['docs/lessons/4-crash.js'], options);
  assert.is(status, 0, stderr);
  const [committed, open, , recovered, emptied] = stepsOf(stdout);
  assert.match(committed, /birds, page 1\n[^]*└ COMMIT/);
  assert.match(open, 'birds, page 1 (not committed)');
  assert.match(stderr, /recovered 1 commit .* dropped an unfinished transaction/);
  assert.match(recovered, /│ +1 │ rook │\n└/);
  assert.match(emptied, 'Write-ahead log · empty');
});

test.run();
