/** Runs the shell inside the test's own process, or as the built binary. */
import { spawn, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Output } from '../../src/shell/io/output.js';
import { scratchDirectory } from './suite.js';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** The bundle is not what coverage measures, and measuring it would only slow it down. */
const environment = { ...process.env, NODE_V8_COVERAGE: '' };

/** An Output that keeps what it is given. With a size, it counts as a terminal. */
export function capturedOutput(terminal?) {
  const chunks: Buffer[] = [];
  const output = new Output((bytes) => chunks.push(Buffer.from(bytes)), terminal);
  const text = () => {
    output.flush();
    return Buffer.concat(chunks).toString();
  };
  return { output, text };
}

export function scriptFile(contents, name = 'script.sql') {
  const path = join(scratchDirectory(), name);
  writeFileSync(path, contents);
  return path;
}

export function runBinary(args, { directory = scratchDirectory(), ...options } = {}) {
  const settings = { encoding: 'utf8', env: environment, timeout: 60_000, maxBuffer: 2 ** 28, ...options } as const;
  return spawnSync(process.execPath, [CLI, '-D', directory, ...args], settings);
}

export function startBinary(args, directory = scratchDirectory()) {
  const child = spawn(process.execPath, [CLI, '-D', directory, ...args], {
    env: environment,
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
  const seen = { stdout: '', stderr: '' };
  child.stderr.setEncoding('utf8').on('data', (text) => (seen.stderr += text));
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal)));
  /** Reads stdout until it holds `text`, and no further. */
  const readUntil = (text) =>
    new Promise((resolve, reject) => {
      const onData = (chunk) => {
        if (!(seen.stdout += chunk).includes(text)) return;
        child.stdout.off('data', onData).pause();
        resolve(undefined);
      };
      child.stdout.setEncoding('utf8').on('data', onData).resume();
      ended.then(() => reject(new Error(`ended before writing ${text}: ${seen.stderr}`)));
    });
  return { child, seen, ended, readUntil };
}
