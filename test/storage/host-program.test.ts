/** The program around the library: how it ends, and what its test runner has done to the globals. */
import fs from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import * as rook from '../../src/storage.js';
import { nodeFileSystem } from '../../src/storage/file/node-file-system.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { LIBRARY, copyOf, directoryWith, numbersIn, runProgram } from './support/directories.js';

const test = suite('the host program');
const EMPTY_TABLE = 'CREATE TABLE t (n INT)';
const COMMIT_ONE = "const db = open(directory); db.exec('INSERT INTO t VALUES (1)');";
const LEAVE_OPEN = "db.exec('BEGIN; INSERT INTO t VALUES (2)');";
const IN_WORKER = (body) => `
  const { Worker } = await import('node:worker_threads');
  const start = \`import('${LIBRARY}').then(({ open }) => { const directory = \${JSON.stringify(directory)};\`;
  new Worker(start + ${JSON.stringify(body)} + '})', { eval: true });`;

const ENDINGS = {
  'running off the end': { body: COMMIT_ONE },
  'process.exit() in a transaction': { body: `${COMMIT_ONE} ${LEAVE_OPEN} process.exit(3);`, status: 3 },
  'an uncaught exception': { body: `${COMMIT_ONE} ${LEAVE_OPEN} throw new Error('oops');`, status: 1 },
  'the end of a worker thread': { body: IN_WORKER(COMMIT_ONE + LEAVE_OPEN) },
  'an exit with thirty connections in the middle of reading': {
    body: `${COMMIT_ONE} for (let i = 0; i < 30; i++) open(directory, { readOnly: i % 2 > 0 }).exec('BEGIN; TABLE t');`,
  },
  'an exit with changes to a catalog unsaved': {
    body: `const t = rook.lookupTable(rook.loadCatalog(directory), 't'); rook.addTuple(t, [1]); rook.sync(t); rook.addTuple(t, [2]);`,
  },
  'an exit whose listener commits': {
    body: `const db = open(directory); process.on('exit', () => db.exec('COMMIT')); db.exec('BEGIN; INSERT INTO t VALUES (1)');`,
  },
  'an exit with a listener that came after the transaction began': {
    body: `${COMMIT_ONE} ${LEAVE_OPEN} process.on('exit', () => {}); setTimeout(process.exit);`,
  },
  'an exit whose last listener writes': {
    body: `const db = open(directory); process.on('exit', () => db.exec('INSERT INTO t VALUES (1)'));`,
  },
  'an exit with a copy of the process object': {
    before: 'globalThis.process = Object.create(process, { on: { value() {} }, once: { value() {} } });',
    body: COMMIT_ONE,
  },
};

for (const [title, { body, before, status = 0 }] of Object.entries(ENDINGS)) {
  test(`${title} leaves the commits in the data files`, async () => {
    const directory = directoryWith(EMPTY_TABLE);
    const result = await runProgram(directory, body, { before });
    assert.is(result.status, status, result.stderr);
    if (status !== 1) assert.is(result.stderr, '');
    assert.equal(numbersIn(copyOf(directory, /\.(log|lock)$/)), [1]);
  });
}

test('connections share one exit listener, which goes with the last of them', () => {
  const directory = directoryWith(EMPTY_TABLE);
  const before = process.listenerCount('exit');
  const all = Array.from({ length: 20 }, () => open(directory));
  assert.is(process.listenerCount('exit'), before + 1);
  for (const db of all) db.close();
  assert.is(process.listenerCount('exit'), before);
});

const FAKES = `
  Math.random = () => 0.5;
  Date.now = performance.now = () => 1e12;
  process.hrtime = Object.assign(() => [1, 0], { bigint: () => 1n });`;
const TAKE_TURNS_THEN_WAIT = `
  const both = [open(directory), open(directory)];
  for (let n = 0; n < 6; n++) both[n % 2].exec('INSERT INTO t VALUES (' + n + '); CHECKPOINT');
  both[0].exec('BEGIN; DELETE FROM t');
  try {
    both[1].exec('SET lock_timeout = 20; DELETE FROM t');
  } catch (error) {
    console.log(error.code);
  }`;

for (const [when, before, after] of [
  ['before', FAKES, ''],
  ['after', '', FAKES],
]) {
  test(`with the clocks and Math.random frozen ${when} the import, no commit is lost and waits end`, async () => {
    const directory = directoryWith(EMPTY_TABLE);
    const { stdout, stderr } = await runProgram(directory, after + TAKE_TURNS_THEN_WAIT, { before });
    assert.is(stdout + stderr, '55P03');
    assert.equal(numbersIn(directory), [0, 1, 2, 3, 4, 5]);
  });
}

test('pages and tuples may come from another realm', () => {
  const foreign = (bytes) => runInNewContext('Uint8Array.from(bytes)', { bytes });
  const page = foreign(rook.initPage());
  assert.equal([...rook.getTuple(page, rook.addTuple(page, foreign([1, 2])))], [1, 2]);
});

test('a descriptor stays open while a sync on it is queued, and few do', () => {
  const directory = scratchDirectory();
  const queued = [];
  const { fdatasync } = fs;
  fs.fdatasync = (descriptor, done) => queued.push({ descriptor, done, inode: fs.fstatSync(descriptor).ino });
  try {
    for (let i = 0; i < 100; i++) {
      const file = nodeFileSystem.open(join(directory, `${i}`), 'create');
      file.write(Buffer.alloc(10), 0, 10, 0);
      file.startWriteBack();
      file.close();
    }
  } finally {
    fs.fdatasync = fdatasync;
  }
  assert.ok(queued.length > 0 && queued.length < 32);
  for (const { descriptor, inode } of queued) assert.is(fs.fstatSync(descriptor).ino, inode);
  nodeFileSystem.remove(join(directory, '0'));
  assert.equal([fs.fstatSync(queued[0].descriptor).size, fs.fstatSync(queued[1].descriptor).size], [0, 10]);
  for (const { done } of queued) done();
});

test.run();
