/** Real data directories, and small programs that use the built library on them. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { open } from '../../../src/index.js';
import { scratchDirectory } from '../../support/suite.js';

export const LIBRARY = new URL('../../../dist/index.js', import.meta.url).href;
export const STORAGE_API = new URL('../../../dist/storage.js', import.meta.url).href;

/** A closed directory in which the SQL has run. */
export function directoryWith(sql, directory = join(scratchDirectory(), 'db')) {
  const db = open(directory);
  db.exec(sql);
  db.close();
  return directory;
}

/** A copy, without the files whose names match `leftOut`. That of an open directory is what `kill -9` would leave. */
export function copyOf(directory, leftOut = /^$/) {
  const copy = join(scratchDirectory(), 'db');
  fs.cpSync(directory, copy, { recursive: true, filter: (path) => !leftOut.test(basename(path)) });
  return copy;
}

/** As `cp -r from/. to/`: files that are there already keep their inodes. */
export function copyOver(from, to) {
  if (!fs.statSync(from).isDirectory()) return fs.writeFileSync(to, fs.readFileSync(from));
  fs.mkdirSync(to, { recursive: true });
  for (const name of fs.readdirSync(from)) copyOver(join(from, name), join(to, name));
}

export function contentsOf(directory) {
  const files = fs.readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return paths.map((path) => [path, crc32(fs.readFileSync(path))]).sort();
}

/** The values of `t.n`, as a new connection sees them. */
export function numbersIn(directory) {
  const db = open(directory);
  try {
    return db.query('SELECT n FROM t ORDER BY n').rows.map(({ n }) => n);
  } finally {
    db.close();
  }
}

/** Runs a module in a process of its own, with `open`, `rook` and `directory` in scope. */
export function runProgram(directory, body, { before = '', flags = [] } = {}) {
  const file = join(scratchDirectory(), 'program.mjs');
  const imports = `const { open } = await import('${LIBRARY}'), rook = await import('${STORAGE_API}');`;
  fs.writeFileSync(file, `${before}\n${imports}\nconst directory = ${JSON.stringify(directory)};\n${body}`);
  const options = { env: { ...process.env, NODE_V8_COVERAGE: '' }, timeout: 120_000 };
  return new Promise((resolve) =>
    execFile(process.execPath, [...flags, file], options, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout: stdout.trim(), stderr }),
    ),
  );
}
