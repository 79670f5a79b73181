/**
 * The quick mode of the differential test. PGlite is slow to start, so everything that needs it is in this one process.
 */
import { mock } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import * as assert from 'uvu/assert';
import { Storage } from '../../src/storage/storage.js';
import { scratchDirectory, suite } from '../support/suite.ts';
import { Comparison } from './comparison.ts';
import { startOracle } from './engines.ts';
import { judge } from './verdict.ts';

const test = suite('differential');
let oracle;

test.before(async () => {
  // Optimising PGlite's WebAssembly costs more than so short a run gains from it.

  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
  oracle = await startOracle();
});
test.after(() => oracle.close());

function assertAgreement({ differences, counts }: Comparison, leastCompared) {
  assert.is(differences.slice(0, 5).join('\n\n'), '');
  assert.ok(counts.same >= leastCompared, `only ${counts.same} statements were compared`);
  assert.ok(counts.inconclusive < counts.same / 50, `${counts.inconclusive} statements were inconclusive`);
  assert.ok(counts.withRows > counts.same / 6, `only ${counts.withRows} statements returned rows`);
}

test('every function, operator and cast agrees with PostgreSQL', async () => {
  const comparison = new Comparison(oracle, scratchDirectory());
  await comparison.functions(1, 2);
  assertAgreement(comparison, 800);
});

test('queries and changes agree with PostgreSQL, with and without indexes, on both layouts', async () => {
  const comparison = new Comparison(oracle, scratchDirectory());
  for (const seed of [1, 2, 3, 4]) await comparison.scenario(seed, 45);
  assertAgreement(comparison, 300);
});

test('so do queries that are too large for work_mem', async () => {
  const comparison = new Comparison(oracle, scratchDirectory());
  const spills = mock.method(Storage.prototype, 'createTemporaryFile');
  await comparison.scenario(13, 20, true);
  assertAgreement(comparison, 20);
  assert.ok(spills.mock.callCount() > 0, 'nothing spilled');
  spills.mock.restore();
});

test('the judge notices a wrong value, type, order, count or error', () => {
  const right = { types: ['numeric'], rows: [['1.0'], ['2']] };
  const wrong = [
    { ...right, rows: [['1.00'], ['2']] },
    { ...right, rows: [['2'], ['1.0']] },
    { ...right, rows: [['1.0']] },
    { ...right, rows: [['1.0'], [null]] },
    { ...right, types: ['float'] },
    { code: '42703' },
    { code: 'crash' },
  ];
  for (const outcome of wrong) assert.is(judge({ sql: 'SELECT', ordered: true }, outcome, right), 'different');
  assert.is(judge({ sql: 'SELECT' }, wrong[1], right), 'same');
  assert.is(judge({ sql: 'SELECT' }, { code: '42703' }, { code: '42883' }), 'different');
});

test.run();
