/** Runs one workload on its engines in turn, round after round, and refuses to report on engines that disagree. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINES, runProcess } from './engines.js';

/** SQLite sums NUMERIC in floating point. */
const TOLERANCE = 1e-9;

export function median(numbers) {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

function sameValue(left, right) {
  return String(left) === String(right) || Math.abs(left - right) <= TOLERANCE * Math.abs(left);
}

function requireAgreement(name, answers) {
  const [[, expected], ...others] = [...answers].map(([engine, rows]) => [engine, rows.flat()]);
  for (const [engine, values] of others) {
    if (
      expected.length > 0 &&
      values.length === expected.length &&
      values.every((value, i) => sameValue(expected[i], value))
    )
      continue;
    throw new Error(`${name}: rookdb gives ${expected}, but ${engine} gives ${values}`);
  }
}

async function answerOf(check, engine, directory) {
  const job = typeof check === 'function' ? check(directory) : { engine, directory, sql: check };
  const { timed, readTimed } = ENGINES[job.engine];
  return readTimed((await runProcess(timed(job.directory, [{ sql: job.sql }]))).stdout)[0].rows;
}

/** One run from the prepared directory: the seconds and rows of each of the workload's lines, and the peak memory. */
async function runOnce(workload, engine, root, isFirst) {
  const { steps, check } = workload;
  if (engine === 'node') {
    const { seconds, megabytes } = await runProcess(
      { command: [process.execPath, '-e', '0'] },
      { watchMemory: isFirst },
    );
    return { lines: [{ seconds }], megabytes };
  }
  const prepared = join(root, engine);
  const directory = steps ? prepared : join(root, 'run');
  if (!steps) {
    rmSync(directory, { recursive: true, force: true });
    cpSync(prepared, directory, { recursive: true });
  }
  // What earlier runs left unwritten must not slow this one's syncs.
  spawnSync('sync');
  const { script, timed, readTimed } = ENGINES[engine];
  const job = steps
    ? timed(directory, steps)
    : { ...script(directory, workload.statements(engine, directory)), stdin: workload.stdin?.() };
  const { stdout, seconds, megabytes } = await runProcess(job, { watchMemory: isFirst });
  return {
    lines: steps
      ? readTimed(stdout)
      : [{ seconds, rows: check && isFirst ? await answerOf(check, engine, directory) : undefined }],
    megabytes,
  };
}

/** Gives each line's name, and for each engine its seconds in every round and its peak megabytes. */
export async function measure(workload, engines, rounds, root) {
  rmSync(root, { recursive: true, force: true });
  for (const engine of engines) {
    const directory = join(root, engine);
    const builder = workload.setupWith?.[engine] ?? engine;
    mkdirSync(directory, { recursive: true });
    if (workload.setup && engine !== 'node')
      await runProcess(ENGINES[builder].script(directory, workload.setup(builder)));
  }
  const lines = (workload.steps ?? [workload]).map(({ name }) => ({
    name,
    seconds: new Map(engines.map((engine) => [engine, []])),
    megabytes: new Map(),
  }));
  // The first round is not timed: it warms the caches, watches memory and collects the answers.
  const first = new Map();
  for (const engine of engines) first.set(engine, await runOnce(workload, engine, root, true));
  lines.forEach((line, i) => {
    for (const [engine, { megabytes }] of first) line.megabytes.set(engine, megabytes);
    if (workload.steps || workload.check)
      requireAgreement(
        line.name,
        [...first].map(([engine, run]) => [engine, run.lines[i].rows]),
      );
  });
  for (let round = 0; round < rounds * (workload.rounds ?? 1); round++) {
    for (const engine of engines) {
      const run = await runOnce(workload, engine, root, false);
      lines.forEach((line, i) => line.seconds.get(engine).push(run.lines[i].seconds));
    }
  }
  rmSync(root, { recursive: true, force: true });
  return lines;
}
