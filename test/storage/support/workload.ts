/**
 * A seeded mix of SQL, and the in-memory model that says what it should leave behind.
 *
 * A state maps each table's name to its rows, and a row's id to its text, and has the directory's `formatVersion`. States
 * are never changed: a step makes a new one. A step is one transaction, or one statement that stands outside transactions.
 */
const TABLE_NAMES = ['a', 'b', 'c'];
const FIXED_TEXT = 40;

export const EMPTY_STATE = Object.assign(new Map(), { formatVersion: 1 });

function withTable(state, name, table, formatVersion = state.formatVersion) {
  const next = Object.assign(new Map(state), { formatVersion });
  if (table) next.set(name, table);
  else next.delete(name);
  return next;
}

function withRows(state, name, entries) {
  return withTable(state, name, { ...state.get(name), rows: new Map(entries) });
}

function text(random, table, longest = 6000) {
  const length = table.isFixed ? random.below(FIXED_TEXT) : random.below(random.below(5) === 0 ? longest : 300);
  return String.fromCharCode(97 + random.below(26)).repeat(length + 1);
}

/** Ids are spread out, so that they reach an index in no order. */
function newRows(random, table, count, makeText) {
  const rows = new Map();
  while (rows.size < count) {
    const id = random.below(1_000_000);
    if (!table.rows.has(id)) rows.set(id, makeText());
  }
  return [...rows];
}

function create(random, state, name) {
  const isFixed = random.below(4) === 0;
  const options = [`page_size = ${random.pick([4096, 4096, 8192])}`, `extent_pages = ${random.pick([1, 4])}`];
  if (isFixed) options.push("layout = 'fixed'", `slots_per_page = ${random.pick([1, 10])}`);
  const key = `k${random.below(1e9)}`;
  const columns = `id INT CONSTRAINT ${key} PRIMARY KEY, v ${isFixed ? `VARCHAR(${FIXED_TEXT})` : 'TEXT'}`;
  const sql = `CREATE TABLE ${name} (${columns}) WITH (${options.join(', ')})`;
  return [[{ sql }], withTable(state, name, { isFixed, rows: new Map() })];
}

/** Each takes an existing table, and returns statements and the state after them. */
const CHANGES = {
  insert(random, state, name, table) {
    const rows = newRows(random, table, 1 + random.below(12), () => text(random, table));
    const sql = `INSERT INTO ${name} (id, v) VALUES ${rows.map(([id, v]) => `(${id}, '${v}')`).join(', ')}`;
    return [[{ sql }], withRows(state, name, [...table.rows, ...rows])];
  },
  /** Enough pages to bypass the log. */
  copy(random, state, name, table) {
    if (table.rows.size > 20) return CHANGES.delete(random, state, name, table);
    const rows = newRows(random, table, 20, () => text(random, table).padEnd(table.isFixed ? 0 : 3900, 'z'));
    const input = rows.map((row) => `${row.join(',')}\n`).join('');
    const sql = `COPY ${name} (id, v) FROM STDIN (HEADER false, DELIMITER ',')`;
    return [[{ sql, input }], withRows(state, name, [...table.rows, ...rows])];
  },
  update(random, state, name, table) {
    const [value, remainder] = [text(random, table), random.below(4)];
    const rows = [...table.rows].map(([id, old]) => [id, id % 4 === remainder ? value : old]);
    return [[{ sql: `UPDATE ${name} SET v = '${value}' WHERE id % 4 = ${remainder}` }], withRows(state, name, rows)];
  },
  delete(random, state, name, table) {
    const limit = random.below(1_200_000);
    const rows = [...table.rows].filter(([id]) => id >= limit);
    return [[{ sql: `DELETE FROM ${name} WHERE id < ${limit}` }], withRows(state, name, rows)];
  },
  duplicate(random, state, name, table) {
    const [[id, value]] = newRows(random, table, 1, () => text(random, table));
    return [[{ sql: `INSERT INTO ${name} (id, v) VALUES (${id}, '${value}'), (${id}, 'x')`, fails: '23505' }], state];
  },
  /** A block whose handler undoes a part of it, and which then fails as a whole or goes on. */
  block(random, state, name, table) {
    const [[insert], inserted] = CHANGES.insert(random, state, name, table);
    const [[update], updated] = CHANGES.update(random, inserted, name, inserted.get(name));
    const undone = `BEGIN DELETE FROM ${name}; RAISE division_by_zero; EXCEPTION WHEN OTHERS THEN NULL; END`;
    const fails = random.below(4) === 0 ? 'P0001' : undefined;
    const sql = `DO $$ BEGIN ${insert.sql}; ${undone}; ${update.sql}; ${fails ? "RAISE 'stop';" : ''} END $$`;
    return [[{ sql, fails }], fails ? state : updated];
  },
  /** Deletes some rows, and inserts them again under the negatives of their ids. */
  changeInWith(random, state, name, table) {
    const remainder = random.below(4);
    const moves = (id) => id > 0 && id % 4 === remainder && !table.rows.has(-id);
    const where = `id > 0 AND id % 4 = ${remainder} AND -id NOT IN (SELECT id FROM ${name})`;
    const sql = `WITH gone AS (DELETE FROM ${name} WHERE ${where} RETURNING id, v)
      INSERT INTO ${name} (id, v) SELECT -id, v FROM gone`;
    const rows = [...table.rows].map(([id, v]) => [moves(id) ? -id : id, v]);
    return [[{ sql }], withRows(state, name, rows)];
  },
  merge(random, state, name, table) {
    const value = text(random, table);
    const [[added]] = newRows(random, table, 1, () => value);
    const old = [...table.rows.keys()].slice(0, 4);
    const sql = `MERGE INTO ${name} USING (VALUES (${[added, ...old].join('), (')})) s (k) ON id = k
      WHEN MATCHED AND k % 2 = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET v = '${value}'
      WHEN NOT MATCHED THEN INSERT (id, v) VALUES (k, '${value}')`;
    const kept = [...table.rows].filter(([id]) => !old.includes(id) || id % 2 !== 0);
    const rows = [...kept.map(([id, v]) => [id, old.includes(id) ? value : v]), [added, value]];
    return [[{ sql }], withRows(state, name, rows)];
  },
  truncate: (_, state, name) => [[{ sql: `TRUNCATE ${name}` }], withRows(state, name, [])],
  index(random, state, name, table) {
    const index = table.index ? undefined : `i${random.below(1e9)}`;
    const sql = index ? `CREATE INDEX ${index} ON ${name} (v DESC, id)` : `DROP INDEX ${table.index}`;
    return [[{ sql }], withTable(state, name, { ...table, index })];
  },
  alter(_, state, name, table) {
    const sql = `ALTER TABLE ${name} ${table.isWide ? 'DROP COLUMN w' : 'ADD COLUMN w INT DEFAULT 7'}`;
    return [[{ sql }], withTable(state, name, { ...table, isWide: !table.isWide })];
  },
  /** Swaps two names if both are taken. */
  rename(random, state, name, table) {
    const other = random.pick(TABLE_NAMES.filter((each) => each !== name));
    const moves = state.has(other)
      ? [
          [other, 'spare'],
          [name, other],
          ['spare', name],
        ]
      : [[name, other]];
    const statements = moves.map(([from, to]) => ({ sql: `ALTER TABLE ${from} RENAME TO ${to}` }));
    return [statements, withTable(withTable(state, name, state.get(other)), other, table)];
  },
  recreate(random, state, name) {
    const [statements, next] = random.below(3) ? create(random, state, name) : [[], withTable(state, name)];
    return [[{ sql: `DROP TABLE ${name}` }, ...statements], next];
  },
};
const CHANGE_NAMES = [...Object.keys(CHANGES), 'insert', 'insert', 'insert', 'update', 'delete', 'copy'];

/** A directory's format is raised once in its life, so workloads ask for these by name. */
const FORMAT_CHANGES = {
  raiseFormat(_, state, name, table) {
    const sql = `ALTER TABLE ${name} ADD COLUMN u UUID DEFAULT 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'`;
    return [[{ sql }], withTable(state, name, { ...table, hasUuid: true }, 2)];
  },
  raiseFormatAndUndo(random, state, name, table) {
    const [raise] = FORMAT_CHANGES.raiseFormat(random, state, name, table);
    const [insert, after] = CHANGES.insert(random, state, name, table);
    return [[{ sql: 'SAVEPOINT s' }, ...raise, { sql: 'ROLLBACK TO s' }, ...insert], after];
  },
};

function change(random, state) {
  const name = random.pick(TABLE_NAMES);
  return state.has(name)
    ? CHANGES[random.pick(CHANGE_NAMES)](random, state, name, state.get(name))
    : create(random, state, name);
}

function transaction(random, state) {
  const statements = [{ sql: 'BEGIN' }];
  let after = state;
  for (let count = 2 + random.below(3); count > 0; count--) {
    const [more, next] = change(random, after);
    if (random.below(4) === 0) {
      statements.push({ sql: 'SAVEPOINT s' }, ...more, { sql: 'ROLLBACK TO s' });
    } else {
      statements.push(...more);
      after = next;
    }
  }
  const commits = random.below(6) > 0;
  return { statements: [...statements, { sql: commits ? 'COMMIT' : 'ROLLBACK' }], after: commits ? after : state };
}

/** `settles` marks a step after which all that came before is durable, and the files are at their names. */
const STANDALONE_STEPS = {
  checkpoint: (_, state) => ({ statements: [{ sql: 'CHECKPOINT' }], after: state, settles: true }),
  vacuum: (_, state) => ({ statements: [{ sql: 'VACUUM' }], after: state }),
  backup(random, state) {
    const backup = `/backup${random.below(1e9)}`;
    return { statements: [{ sql: `BACKUP TO '${backup}'` }], after: state, backup };
  },
};

function atomically([statements, after]) {
  return {
    statements: statements.length > 1 ? [{ sql: 'BEGIN' }, ...statements, { sql: 'COMMIT' }] : statements,
    after,
  };
}

function committed(state, { statements, after }, isSynchronous) {
  const setting = { sql: `SET synchronous_commit = ${isSynchronous ? 'on' : 'off'}` };
  // A commit that changes nothing has nothing to sync.
  return { statements: [setting, ...statements], after, isDurable: isSynchronous && !sameState(state, after) };
}

export function nextStep(random, state) {
  const standalone = ['checkpoint', 'checkpoint', 'checkpoint', 'vacuum', 'backup'][random.below(20)];
  if (standalone) return STANDALONE_STEPS[standalone](random, state);
  const step = random.below(3) === 0 ? transaction(random, state) : atomically(change(random, state));
  return committed(state, step, random.below(4) > 0);
}

/** The step of that name, on the first table. With `?` after the name, its commit is not synced. */
export function namedStep(random, state, spelling) {
  const name = spelling.replace('?', '');
  if (name in STANDALONE_STEPS) return STANDALONE_STEPS[name](random, state);
  const [first] = state;
  const changed =
    name === 'create' ? create(random, state, 'a') : (CHANGES[name] ?? FORMAT_CHANGES[name])(random, state, ...first);
  return committed(state, atomically(changed), name === spelling);
}

/** What SQL shows of a session's database, as a state. */
export function readState(session) {
  const state = Object.assign(new Map(), {
    formatVersion: session.read(({ storage }) => storage.catalog.formatVersion),
  });
  for (const [name] of session.collect('SHOW TABLES', []).rows) {
    const { fields, rows } = session.collect(`SELECT * FROM ${name}`, []);
    const { indexes, options } = session.read(({ storage }) => storage.catalog.findTable('main', name));
    const isFixed = options.layout === 'fixed';
    const [isWide, hasUuid] = ['w', 'u'].map((column) => fields.some((field) => field.name === column));
    const table = { isFixed, isWide, hasUuid, index: indexes.find((index) => !index.unique)?.name };
    state.set(name, { ...table, rows: new Map(rows.map(([id, v]) => [id, v])), count: rows.length });
  }
  return state;
}

export function sameState(left, right) {
  const sameTable = (one, other) =>
    other !== undefined &&
    Boolean(one.isWide) === Boolean(other.isWide) &&
    Boolean(one.hasUuid) === Boolean(other.hasUuid) &&
    one.isFixed === other.isFixed &&
    one.index === other.index &&
    (one.count ?? one.rows.size) === (other.count ?? other.rows.size) &&
    [...one.rows].every(([id, value]) => other.rows.get(id) === value) &&
    one.rows.size === other.rows.size;
  if (left.formatVersion !== right.formatVersion) return false;
  return left.size === right.size && [...left].every(([name, table]) => sameTable(table, right.get(name)));
}
