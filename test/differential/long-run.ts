/**
 * The long mode of the differential test: `npm run differential -- [seeds] [first seed]`. Exits 1 on any difference.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Comparison } from './comparison.ts';
import { startOracle } from './engines.ts';

const STATEMENTS_PER_SEED = 200;
const SEEDS_PER_FUNCTION_ROUND = 4;
const SEEDS_PER_LARGE_ONE = 9;
const STATEMENTS_PER_LARGE_SEED = 40;
const SHOWN_DIFFERENCES = 40;

const [seeds = 100, firstSeed = 1000] = process.argv.slice(2).map(Number);
const scratch = mkdtempSync(join(tmpdir(), 'rookdb-differential-'));
const oracle = await startOracle();
const comparison = new Comparison(oracle, scratch);
try {
  for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
    const large = seed % SEEDS_PER_LARGE_ONE === 0;
    await comparison.scenario(seed, large ? STATEMENTS_PER_LARGE_SEED : STATEMENTS_PER_SEED, large);
    if (seed % SEEDS_PER_FUNCTION_ROUND === 0) await comparison.functions(seed, 1);
    if (process.stderr.isTTY) process.stderr.write(`seed ${seed}: ${comparison.differences.length} differences\r`);
  }
} finally {
  await oracle.close();
  rmSync(scratch, { recursive: true });
}

// The shortest are the easiest to understand.
const shortest = comparison.differences.toSorted(
  (left, right) => left.split('\n')[1]?.length - right.split('\n')[1]?.length,
);
for (const difference of shortest.slice(0, SHOWN_DIFFERENCES)) console.log(`${difference}\n`);
const { same, different, inconclusive } = comparison.counts;
console.log(`${same} statements agreed, ${different} differed, ${inconclusive} were inconclusive`);
process.exitCode = comparison.differences.length > 0 ? 1 : 0;
