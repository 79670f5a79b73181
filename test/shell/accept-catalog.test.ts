import fs from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { parseArguments } from '../../src/shell/arguments.js';
import { contentsOf, copyOf, directoryWith } from '../storage/support/directories.js';
import { rookdb } from '../support/batch.js';
import { suite } from '../support/suite.js';

const test = suite('check --accept-catalog');
const ACCEPT = ['check', '--accept-catalog'];
const original = directoryWith(`
  CREATE TABLE t (id SERIAL PRIMARY KEY, name VARCHAR(9), age INT CHECK (age > 0), seen INT);
  INSERT INTO t (name, age, seen) VALUES ('rook', 3, 1), (NULL, 4, 2);
  CREATE VIEW v AS SELECT seen FROM t;
  CREATE DATABASE other; USE other; CREATE TABLE u (n INT)`);

function edited(edit, directory = copyOf(original)) {
  const path = join(directory, 'global/catalog.json');
  const json = JSON.parse(fs.readFileSync(path, 'utf8'));
  edit(json.databases.main.tables.t, json);
  fs.writeFileSync(path, JSON.stringify(json));
  return directory;
}

test('a renamed and widened column is refused, then accepted', () => {
  const directory = edited((t) => Object.assign(t.columns[1], { name: 'title', data_type: 'TEXT' }));
  const select = () => rookdb(['--format', 'csv', '-c', 'SELECT title FROM t WHERE id = 1'], directory);
  assert.match(select().stderr, /was changed[^]*--accept-catalog/);
  const { code, stdout, stderr } = rookdb(ACCEPT, directory);
  assert.equal([code, stderr], [0, '']);
  assert.match(stdout, /^Accepted .*\nok: 2 databases/);
  assert.is(select().stdout, 'title\nrook\n');
  assert.match(rookdb(ACCEPT, directory).stdout, /^ok: /);
  assert.equal(fs.readdirSync(directory).sort(), ['base', 'global']);
});

test('an edit that the files or the rest of the catalog contradict changes nothing', () => {
  for (const [edit, reason] of [
    [(t) => t.columns.pop(), /not a row of this table/],
    [(t) => (t.columns[0].name = 'key'), /"id" named in key/],
    [(t) => (t.columns[1].name = 5), /malformed/],
    [(t) => (t.columns[1].not_null = true), /null/i],
    [(t) => (t.columns[1].data_type = 'VARCHAR(2)'), /too long/],
    [(t) => (t.columns[2].name = 'years'), /"age" does not exist/],
    [(t) => (t.columns[3].name = 'met'), /"seen" does not exist/],
    [(t) => (t.checks[0].expression = 'age > 3'), /check constraint/],
    [(t) => (t.page_size = 4096), /damaged/],
    [(_, json) => delete json.databases.other, /no entry for .*u\.dat/],
    [(_, json) => (json.next_file_id = 1), /next_file_id/],
  ]) {
    const directory = edited(edit);
    const before = contentsOf(directory);
    const { code, stderr } = rookdb(ACCEPT, directory);
    assert.is(code, 1, String(edit));
    assert.match(stderr, reason, stderr);
    assert.equal(contentsOf(directory), before);
  }
});

test('an edit beside a log with commits is refused, and so is the flag elsewhere', () => {
  const directory = copyOf(original);
  const db = open(directory);
  db.exec('DELETE FROM t');
  const crashed = edited((_, json) => json.generation++, copyOf(directory));
  db.close();
  assert.match(rookdb(ACCEPT, crashed).stderr, 'the log is not empty');
  for (const args of [['--accept-catalog'], ['dump', '--accept-catalog'], [...ACCEPT, '--read-only']]) {
    assert.is(parseArguments(args).exitCode, 2);
  }
});

test.run();
