/** Every later release must open test/fixtures/format-1. Never write that directory anew. */
import { cpSync, readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('format version 1');
const QUERIES = [
  'SELECT * FROM kinds ORDER BY id',
  'SELECT * FROM "a/b" ORDER BY id',
  'SELECT * FROM joined WHERE id = 299',
  'SELECT * FROM logged',
  'INSERT INTO kinds (s) VALUES (4) RETURNING id, t',
];

test('the fixture holds what its script makes, passes the checker, and takes new rows', () => {
  const directory = scratchDirectory();
  cpSync(new URL('../fixtures/format-1', import.meta.url), directory, { recursive: true });
  assert.equal(checkDirectory(directory).problems, []);

  const [old, fresh] = [open(directory), open(scratchDirectory())];
  fresh.exec(readFileSync(new URL('../fixtures/format-1.sql', import.meta.url), 'utf8'));
  assert.equal(old.query('SELECT b, t, n FROM kinds WHERE id = 1').rows, [
    { b: 9007199254740993n, t: 'Zürich', n: '-123456789012345678901234567890.001' },
  ]);
  for (const query of QUERIES) assert.equal(old.query(query).rows, fresh.query(query).rows, query);
  for (const db of [old, fresh]) db.close();
  assert.equal(checkDirectory(directory).problems, []);
});

test.run();
