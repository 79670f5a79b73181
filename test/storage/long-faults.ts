/** The fault harness at length: npm run faults [-- POINTS [FIRST_SEED]] */
import { emptyTally, runWorkload, totalOf } from './support/fault-harness.js';

const [points = 100_000, firstSeed = 1000] = process.argv.slice(2).map(Number);
const tally = emptyTally();
let seed = firstSeed;
for (; totalOf(tally) < points; seed++) {
  // Power cuts are cheap, so two workloads in three are longer and have only those.
  runWorkload(seed, tally, seed % 3 === 0 ? {} : { steps: 80, faults: [] });
  console.error(`seed ${seed}: ${totalOf(tally)} fault points so far`);
}
for (const [fault, count] of Object.entries(tally)) console.log(`${String(count).padStart(7)}  ${fault}`);
console.log(`${totalOf(tally)} fault points in ${seed - firstSeed} workloads, and no breach`);
