import * as assert from 'uvu/assert';
import { suite } from '../support/suite.js';
import { emptyTally, runWorkload, totalOf } from './support/fault-harness.js';

const test = suite('faults');

test('no fault at any of 2,000 points loses a commit or leaves damage', () => {
  const tally = emptyTally();
  runWorkload(1, tally, { steps: ['create', 'copy', 'checkpoint', 'rename?', 'delete', 'vacuum'] });
  runWorkload(1, tally, { steps: ['create', 'block', 'merge', 'changeInWith'], faults: [] });
  for (let seed = 2; totalOf(tally) < 2000; seed++) runWorkload(seed, tally, { steps: 40, faults: [] });
  for (const [fault, count] of Object.entries(tally)) assert.ok(count >= 50, `only ${count} points of ${fault}`);
});

test('no fault parts format version 2 from the column that needs it', () => {
  const tally = emptyTally();
  runWorkload(1, tally, { steps: ['create', 'raiseFormat'] });
  const steps = ['create', 'raiseFormatAndUndo', 'raiseFormat?', 'backup'];
  runWorkload(2, tally, { steps, faults: [] });
  for (const [fault, count] of Object.entries(tally)) assert.ok(count > 0, `no point of ${fault}`);
});

test.run();
