import * as assert from 'uvu/assert';
import { suite } from '../support/suite.js';
import { emptyTally, runWorkload, totalOf } from './support/fault-harness.js';

const test = suite('faults');

test('no fault at any of 2,000 points loses a commit or leaves damage', () => {
  const tally = emptyTally();
  runWorkload(1, tally, { steps: ['create', 'copy', 'checkpoint', 'rename?', 'delete', 'vacuum'] });
  for (let seed = 2; totalOf(tally) < 2000; seed++) runWorkload(seed, tally, { steps: 40, faults: [] });
  for (const [fault, count] of Object.entries(tally)) assert.ok(count >= 50, `only ${count} points of ${fault}`);
});

test.run();
