/** The fault harness would prove nothing if it could not fail. Without any one kind of sync, it must. */
import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { suite } from '../support/suite.js';
import { emptyTally, runWorkload } from './support/fault-harness.js';

const test = suite('the fault harness has teeth');
const MAX_SEEDS = 60;

/** Short workloads that rely on each sync. */
const WORKLOADS = {
  newDirectory: 'create',
  newFileName: 'create copy',
  logHeader: 'create checkpoint insert insert insert checkpoint insert? insert? insert?',
  bulkPages: 'create copy',
  commit: 'create',
  logBeforeCheckpoint: 'create checkpoint insert? checkpoint',
  checkpointPages: 'create checkpoint',
  vacatedNames: 'create checkpoint rename checkpoint',
  catalogText: 'create',
  catalogName: 'create checkpoint',
  placedFiles: 'create checkpoint',
  backupFiles: 'create backup',
};

test('every kind of sync has a workload', () => {
  const source = readFileSync(new URL('../../src/storage/file/file-system.ts', import.meta.url), 'utf8');
  assert.equal(
    Array.from(source.matchAll(/^ {2}\| '(\w+)'/gm), ([, purpose]) => purpose),
    Object.keys(WORKLOADS),
  );
});

for (const [purpose, workload] of Object.entries(WORKLOADS)) {
  test(`it notices when the ${purpose} sync is left out`, () => {
    const passes = (seed, skippedSync) => {
      try {
        runWorkload(seed, emptyTally(), { steps: workload.split(' '), faults: [], skippedSync });
        return true;
      } catch {
        return false;
      }
    };
    let seed = 1;
    while (seed <= MAX_SEEDS && passes(seed, purpose)) seed++;
    assert.ok(seed <= MAX_SEEDS, 'no power cut did any harm');
    assert.ok(passes(seed), 'it fails with the sync too');
  });
}

test.run();
