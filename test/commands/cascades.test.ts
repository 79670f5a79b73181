/** A cascade without an index on the children must do what one with an index does, in a bounded number of scans. */
import { mock } from 'node:test';
import * as assert from 'uvu/assert';
import { ForeignKey } from '../../src/commands/change/foreign-keys.js';
import { open } from '../../src/index.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('cascades down a chain');
const LINKS = 400;
const MOST_SCANS = 12;

/** Each has the table `t`, whose foreign key is on `keys`. */
const CHAINS = {
  'ON DELETE CASCADE': {
    keys: 'up',
    setup: `CREATE TABLE t (id INT PRIMARY KEY, up NUMERIC, real_id NUMERIC UNIQUE, FOREIGN KEY (up) REFERENCES t (real_id) ON DELETE CASCADE);
      INSERT INTO t SELECT n, nullif(n - 1, 0) * 1.0, n FROM generate_series(1, ${LINKS}) n;
      INSERT INTO t SELECT -n, n, NULL FROM generate_series(1, ${LINKS}) n`,
    change: 'DELETE FROM t WHERE id = 10',
  },
  'ON UPDATE CASCADE, with rows that outgrow their pages': {
    keys: 'owner, up',
    setup: `CREATE TABLE t (id INT, owner TEXT, up INT, UNIQUE (id, owner), FOREIGN KEY (up, owner) REFERENCES t (id, owner) ON UPDATE CASCADE);
      INSERT INTO t SELECT n, o, nullif(n - 1, 0) FROM generate_series(1, ${LINKS}) n, (VALUES ('a'), ('b')) v(o)`,
    change: "UPDATE t SET owner = repeat('c', 200) WHERE id = 1 AND owner = 'a'",
  },
  ...Object.fromEntries(
    ['SET NULL', 'SET DEFAULT'].map((action) => [
      `ON UPDATE ${action}`,
      {
        keys: 'owner, up',
        setup: `CREATE TABLE t (id INT, owner TEXT, up INT, UNIQUE (id, owner),
            FOREIGN KEY (up, owner) REFERENCES t (id, owner) ON UPDATE ${action} ON DELETE ${action});
          INSERT INTO t SELECT n, 'a', nullif(n - 1, 0) FROM generate_series(1, ${LINKS}) n`,
        change: 'DELETE FROM t WHERE id = 10',
      },
    ]),
  ),
  'two keys, of which one moves the rows that the other looks for': {
    keys: 'up',
    setup: `CREATE TABLE t (id INT PRIMARY KEY, up INT REFERENCES t ON DELETE CASCADE, name TEXT UNIQUE,
        friend TEXT DEFAULT repeat('z', 900) REFERENCES t (name) ON DELETE SET DEFAULT);
      INSERT INTO t VALUES (0, NULL, repeat('z', 900), NULL);
      INSERT INTO t SELECT n, n - 1, n, nullif(greatest(n - 20, 0), 0) FROM generate_series(1, ${LINKS}) n`,
    change: 'DELETE FROM t WHERE id = 10',
  },
};

for (const [title, { keys, setup, change }] of Object.entries(CHAINS)) {
  test(title, () => {
    const db = open(scratchDirectory());
    const rows = () => db.query('SELECT * FROM t ORDER BY 1, 2, 3').rows;
    db.exec(setup);
    const before = rows();
    db.exec(`BEGIN; CREATE INDEX ON t (${keys}); ${change}`);
    const expected = rows();
    db.exec('ROLLBACK');
    const scans = mock.method(ForeignKey.prototype, 'childKeys');
    db.exec(change);
    const count = scans.mock.callCount();
    scans.mock.restore();
    assert.equal(rows(), expected);
    const kept = new Set(expected.map((row) => JSON.stringify(row)));
    assert.ok(before.filter((row) => !kept.has(JSON.stringify(row))).length > LINKS - 20, 'the cascade stopped short');
    assert.ok(count > 0 && count <= MOST_SCANS, `${count} scans`);
    db.close();
  });
}

test.run();
