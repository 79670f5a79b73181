/** How each engine is started, loads a CSV, and answers. Every commit is synced in all of them. */
import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const IN_PROCESS = join(import.meta.dirname, 'in-process.js');
const MEMORY_POLL_MILLISECONDS = 2;

/** Extra certificates add 40 ms to every start of Node. */
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

function peakMegabytes(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  } catch {
    return 0;
  }
}

/** Runs a process to its end. Watching its memory takes time, so a run is either timed or watched. */
export function runProcess({ command, stdin }, { watchMemory = false } = {}) {
  return new Promise((resolve, reject) => {
    const input = stdin ? openSync(stdin, 'r') : 'ignore';
    const start = performance.now();
    const child = spawn(command[0], command.slice(1), { env, stdio: [input, 'pipe', 'pipe'] });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    let megabytes = 0;
    const poll =
      watchMemory &&
      setInterval(() => (megabytes = Math.max(megabytes, peakMegabytes(child.pid))), MEMORY_POLL_MILLISECONDS);
    child.on('error', reject).on('close', (status) => {
      const seconds = (performance.now() - start) / 1000;
      clearInterval(poll);
      if (stdin) closeSync(input);
      if (status === 0) resolve({ stdout: output.stdout, seconds, megabytes });
      else reject(new Error(`${command.join(' ').slice(0, 300)} failed:\n${output.stderr}`));
    });
  });
}

function library(name, copy) {
  const steps = (directory, list) => ({
    command: [
      process.execPath,
      IN_PROCESS,
      name,
      directory,
      JSON.stringify(list.map((step) => (step.sql ? step : { sql: step }))),
    ],
  });
  return { copy, script: steps, timed: steps, readTimed: (stdout) => JSON.parse(stdout) };
}

/** RookDB as it is built in one checkout. */
export function rookdbIn(checkout) {
  const cli = join(checkout, 'dist/cli.js');
  return {
    ...library(join(checkout, 'dist/index.js'), (table, file) => `COPY ${table} FROM '${file}'`),
    script: (directory, statements) => ({
      command: [process.execPath, cli, '-q', '-D', directory, ...statements.flatMap((sql) => ['-c', sql])],
    }),
  };
}

const SQLITE_SETUP = ['.output /dev/null', 'PRAGMA journal_mode = WAL', 'PRAGMA synchronous = FULL', '.output'];
const sqlite = (directory, ...args) => [
  'sqlite3',
  '-bail',
  ...SQLITE_SETUP.flatMap((line) => ['-cmd', line]),
  join(directory, 'sqlite.db'),
  ...args,
];

/**
 * - `script(directory, statements)`: a process to time as a whole.
 * - `timed(directory, steps)`: a process that times each step itself, for `readTimed`.
 */
export const ENGINES = {
  rookdb: rookdbIn(join(import.meta.dirname, '..')),
  sqlite3: {
    copy: (table, file) => `.import --csv --skip 1 '${file}' ${table}`,
    script: (directory, statements) => ({ command: sqlite(directory, ...statements) }),
    timed(directory, steps) {
      const now = "SELECT 'clock', (julianday('now') - 2440587.5) * 86400";
      return {
        command: sqlite(
          directory,
          now,
          ...steps.flatMap(({ sql, repeat = 1 }) => [...Array(repeat).fill([`SELECT 'rows'`, sql]).flat(), now]),
        ),
      };
    },
    readTimed(stdout) {
      const parts = stdout.split(/^clock\|(.*)\n/m);
      const results = [];
      for (let i = 2; i + 1 < parts.length; i += 2) {
        const lines = parts[i]
          .split(/^rows\n/m)
          .at(-1)
          .split('\n')
          .slice(0, -1);
        results.push({ rows: lines.map((line) => line.split('|')), seconds: parts[i + 1] - parts[i - 1] });
      }
      return results;
    },
  },
  'better-sqlite3': library('better-sqlite3'),
  duckdb: library('duckdb', (table, file) => `COPY ${table} FROM '${file}' (HEADER)`),
  pglite: library('pglite', (table, file) => ({ sql: `COPY ${table} FROM '/dev/blob' (FORMAT csv, HEADER)`, file })),
};
