// Lesson 4: a crash and its recovery. It runs the shell twice in a temporary directory, and kills the first.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { fileURLToPath, URL } from 'node:url';

const LAST_WORDS = '3. The process is killed, with its transaction open.';

const BEFORE = String.raw`
CREATE TABLE birds (id INT, name TEXT);
CHECKPOINT;
\echo 1. A commit changes no table file. It appends the changed pages to the log, and
\echo then a commit record.
INSERT INTO birds VALUES (1, 'rook');
\wal
\echo
\echo 2. With the pool off, the page of an open transaction has to leave memory. It goes
\echo to the log too, but no commit record follows it.
SET buffer_manager = off;
BEGIN;
INSERT INTO birds VALUES (2, 'dodo');
\wal
\echo
\echo ${LAST_WORDS}
`;

const AFTER = String.raw`
\echo
\echo 4. The next process has read the log up to its last commit. Nothing had to be
\echo undone, because the dodo never reached the file of the table.
SELECT * FROM birds;
\echo
\echo 5. A checkpoint copies the committed pages to their files, and empties the log.
CHECKPOINT;
\wal
`;

const directory = mkdtempSync(join(tmpdir(), 'rookdb-lesson-'));
const shell = [fileURLToPath(new URL('../../dist/cli.js', import.meta.url)), '-q', '-D', directory];
try {
  // Its input stays open, so the first shell is waiting for more when it is killed.
  const first = spawn(process.execPath, shell, { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(first, 'close');
  first.stdin.write(BEFORE);
  for await (const line of createInterface({ input: first.stdout })) {
    process.stdout.write(`${line}\n`);
    if (line === LAST_WORDS) first.kill('SIGKILL');
  }
  await ended;
  const second = spawnSync(process.execPath, shell, { input: AFTER, stdio: ['pipe', 'inherit', 'inherit'] });
  process.exitCode = second.status ?? 1;
} finally {
  rmSync(directory, { recursive: true, force: true });
}
