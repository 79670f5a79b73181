/** Every copy of RookDB in a process shares one registry of exit handlers, whatever its release. */
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('the registry of exit handlers');

test('another release finds its members, and can end a connection of this one', () => {
  const directory = scratchDirectory();
  const db = open(directory);
  db.exec('CREATE TABLE t (n INT); BEGIN; INSERT INTO t VALUES (1)');
  const registry = process[Symbol.for('rookdb.exitHandlers')];
  assert.equal(Object.keys(registry), ['handlers', 'listener', 'watcher', 'isOvertaken']);
  const handler = [...registry.handlers].at(-1);
  handler.abandon();
  handler.checkpoint();

  const next = open(directory);
  next.exec('INSERT INTO t VALUES (2)');
  assert.equal(next.query('TABLE t').rows, [{ n: 2 }]);
  next.close();
});

test.run();
