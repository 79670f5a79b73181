import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { rookdb } from '../support/batch.js';
import { suite } from '../support/suite.js';
import { copyOf, directoryWith } from './support/directories.js';

const test = suite('the notice after a crash');

function noticesAtOpening(directory, options = {}) {
  const notices = [];
  open(directory, { ...options, onNotice: (message) => notices.push(message) }).close();
  return notices.join('\n');
}

/** A connection with two commits in its log. */
function writer() {
  const directory = directoryWith('CREATE TABLE t (n INT)');
  const db = open(directory);
  db.exec('INSERT INTO t VALUES (1)');
  db.exec('INSERT INTO t VALUES (2)');
  return { db, directory };
}

test('it says what was kept and dropped, once, and on standard error', () => {
  const { db, directory } = writer();
  db.exec('SET buffer_manager = off');
  db.exec('BEGIN; INSERT INTO t VALUES (3)');
  const crashed = copyOf(directory);
  db.close();
  assert.equal(checkDirectory(crashed).problems, []);
  const { code, stdout, stderr } = rookdb(['--format', 'csv', '-c', 'SELECT * FROM t'], crashed);
  assert.equal([code, stdout], [0, 'n\n1\n2\n']);
  assert.match(
    stderr,
    /^NOTICE: .*recovered 2 commits \(4 page images\).* an unfinished transaction \(1 page image\)\n$/,
  );
  assert.is(noticesAtOpening(crashed), '');
});

test('a torn commit counts as dropped', () => {
  const { db, directory } = writer();
  const [{ end }] = db.query('SELECT log_offset + length AS "end" FROM rook_wal WHERE record = 4').rows;
  const crashed = copyOf(directory, /\.lock$/);
  db.close();
  const log = fs.readFileSync(join(crashed, 'global/wal.log'));
  log[end - 1] ^= 1;
  fs.writeFileSync(join(crashed, 'global/wal.log'), log);
  assert.match(noticesAtOpening(crashed, { readOnly: true }), /recovered 1 commit .* unfinished transaction \(2 page/);
  assert.match(rookdb(['-c', '\\wal'], crashed).stdout, 'a torn commit (not committed)');
});

test('a log that is in use is no crash', () => {
  const { db, directory } = writer();
  assert.is(noticesAtOpening(directory, { readOnly: true }), '');
  db.exec('CHECKPOINT');
  db.exec('SET buffer_manager = off');
  db.exec('BEGIN; INSERT INTO t VALUES (3)');
  assert.is(noticesAtOpening(directory), '');
  db.exec('COMMIT');
  const crashed = copyOf(directory);
  assert.is(noticesAtOpening(directory), '');
  db.close();
  const heir = open(crashed);
  assert.is(noticesAtOpening(crashed), '');
  heir.close();
});

test('without a marker, as the first release leaves it, the process id decides', () => {
  const { db, directory } = writer();
  const [live, nameless] = [/^pending-0/, /^pending-0|\.lock$/].map((leftOut) => copyOf(directory, leftOut));
  db.close();
  assert.is(noticesAtOpening(live), '');
  assert.match(noticesAtOpening(nameless), 'recovered 2 commits');
});

test('a log that a reader kept its writer from emptying is no crash', () => {
  const { db, directory } = writer();
  const reader = open(directory, { readOnly: true });
  reader.exec('BEGIN; SELECT * FROM t');
  db.close();
  reader.close();
  assert.ok(fs.statSync(join(directory, 'global/wal.log')).size > 0);
  assert.is(noticesAtOpening(directory), '');
});

test.run();
