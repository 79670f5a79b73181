/** Runs test files, each in a process of its own, and counts their tests by the `tally:` line of test/support/suite.ts. */
import { spawn } from 'node:child_process';

const FILE_TIME_LIMIT_MS = 15 * 60 * 1000;

function runFile(path, environment, preloaded) {
  const imports = ['tsx', ...preloaded].flatMap((module) => ['--import', module]);
  return new Promise((resolve) => {
    const child = spawn(process.execPath, [...imports, path], {
      env: { ...process.env, ...environment },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: FILE_TIME_LIMIT_MS,
      killSignal: 'SIGKILL',
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    child.on('error', (error) => (output += `${error.message}\n`));
    child.on('close', (status, signal) => resolve({ output, ending: signal ?? status }));
  });
}

/** A file that declares no test, or ends badly although its tests passed, counts as one failure. */
function countTests({ output, ending }) {
  const tally = [...output.matchAll(/tally: (\d+) of (\d+)$/gm)].at(-1);
  const passed = Number(tally?.[1] ?? 0);
  const failed = Number(tally?.[2] ?? 0) - passed;
  return { passed, failed: failed === 0 && (passed === 0 || ending !== 0) ? 1 : failed };
}

/** `preload` gives the modules that a file's process imports before the file. */
export async function runTestFiles(paths, { processes, environment, preload = () => [], report = console.log }) {
  const total = { passed: 0, failed: 0 };
  const waiting = [...paths];
  async function runInTurn() {
    for (let path = waiting.shift(); path; path = waiting.shift()) {
      const start = performance.now();
      const run = await runFile(path, environment, preload(path));
      const { passed, failed } = countTests(run);
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      report(`${failed > 0 ? 'FAIL' : 'ok  '}  ${path}  ${passed}/${passed + failed}  ${seconds} s`);
      if (failed > 0) report(`${run.output.trimEnd()}\n(${path} ended with ${run.ending})\n`);
      total.passed += passed;
      total.failed += failed;
    }
  }
  await Promise.all(Array.from({ length: processes }, runInTurn));
  return total;
}
