/**
 * What is measured. A workload has, for each engine:
 *
 * - `setup`: statements that build the directory that each run starts from
 * - `statements` (with `stdin`), timed as a whole process; or `steps`, each timed inside one process
 * - `check`: a query whose answer has to be the same in every engine afterwards
 */
import { COLUMNS, QUERIES } from './data.js';
import { ENGINES } from './engines.js';

const create = (table, columns = COLUMNS[table]) => `CREATE TABLE ${table} (${columns})`;
const countOf = (rows) => (rows >= 1e6 ? `${rows / 1e6}M` : rows.toLocaleString('en'));
const CHECKS = {
  narrow: 'SELECT count(*), sum(id), min(name), max(name) FROM narrow',
  orders: 'SELECT count(*), sum(quantity), sum(amount), max(note), sum(length(note)), max(ordered_on) FROM orders',
};

export function workloads(rows, file) {
  const load = (engine, table, columns, scale = rows) => [
    create(table, columns),
    ENGINES[engine].copy(table, file(`${table}.csv`, scale)),
  ];
  // Spelled this way, the key is SQLite's rowid, which is its fastest.
  const keyed = 'id INTEGER PRIMARY KEY, name TEXT';
  const copy = (table) => ({
    name: `COPY ${countOf(rows)} ${table} rows`,
    peers: ['sqlite3', 'duckdb'],
    statements: (engine) => load(engine, table),
    check: CHECKS[table],
  });
  const piped = (name, script) => ({
    name,
    peers: ['sqlite3'],
    setup: () => [create('narrow')],
    statements: () => [],
    stdin: () => file(script, rows),
    check: CHECKS.narrow,
  });
  return [
    copy('narrow'),
    copy('orders'),
    {
      name: `COPY ${countOf(10 * rows)} narrow rows`,
      peers: ['duckdb'],
      statements: (engine) => load(engine, 'narrow', undefined, 10 * rows),
      check: CHECKS.narrow,
      scales: false,
    },
    {
      name: 'COPY with a primary key',
      peers: ['sqlite3'],
      statements: (engine) => load(engine, 'narrow', keyed),
      check: CHECKS.narrow,
    },
    {
      name: 'CREATE INDEX on text',
      peers: ['sqlite3'],
      setup: (engine) => load(engine, 'narrow'),
      statements: () => ['CREATE INDEX by_name ON narrow (name)'],
      check: "SELECT count(*), sum(id) FROM narrow WHERE name >= 'mm' AND name < 'mn'",
    },
    {
      name: 'CREATE TABLE AS from a CSV',
      peers: ['duckdb'],
      statements(engine) {
        const path = file('orders.csv', rows);
        return [
          `CREATE TABLE orders AS SELECT * FROM ${engine === 'duckdb' ? `read_csv('${path}', sample_size = -1)` : `'${path}'`}`,
        ];
      },
      check: CHECKS.orders,
    },
    {
      name: 'queries',
      peers: ['sqlite3', 'duckdb', 'pglite'],
      setup: (engine) => [
        ...['orders', 'customers', 'buyer', 'purchase', 'lineitem'].flatMap((table) => load(engine, table)),
        ...(engine.startsWith('rookdb') ? [] : ['ANALYZE']),
      ],
      steps: Object.entries(QUERIES).map(([name, sql]) => ({ name: `${name}, five times`, sql, repeat: 5 })),
    },
    {
      name: `COPY TO of ${countOf(rows)} orders rows`,
      peers: ['sqlite3'],
      setup: (engine) => load(engine, 'orders'),
      statements: (engine, directory) =>
        engine.startsWith('rookdb')
          ? [`COPY orders TO '${directory}/out.csv' (HEADER)`]
          : ['.mode csv', '.headers on', `.once ${directory}/out.csv`, 'SELECT * FROM orders'],
      // Both files are read back by one reader.
      check: (directory) => ({
        engine: 'rookdb',
        directory: `${directory}/check`,
        sql: CHECKS.orders.replace('orders', `'${directory}/out.csv'`),
      }),
    },
    piped(`${countOf(rows / 5)} piped INSERTs, one transaction`, 'inserts.sql'),
    piped(`${countOf(rows / 200)} synced commits`, 'commits.sql'),
    {
      name: 'lookups',
      peers: ['better-sqlite3'],
      setupWith: { 'better-sqlite3': 'sqlite3' },
      setup: (engine) => load(engine, 'narrow', keyed),
      steps: [
        {
          name: `${countOf(rows / 2)} prepared key lookups`,
          sql: 'SELECT * FROM narrow WHERE id = ?',
          lookups: rows / 2,
          keys: rows,
        },
      ],
    },
    {
      name: "rookdb -c 'SELECT 1'",
      peers: ['node'],
      setup: () => [create('narrow')],
      statements: () => ['SELECT 1'],
      rounds: 5,
      scales: false,
    },
  ];
}

/** Work on `rows` rows that cannot be done within `work_mem`. */
export function spillingWork(rows, file) {
  const setup = () => [create('narrow'), `COPY narrow FROM '${file('narrow.csv', rows)}'`];
  return Object.entries({
    sort: `SELECT id FROM narrow ORDER BY name OFFSET ${rows - 1}`,
    'index build': 'CREATE INDEX by_name ON narrow (name)',
    'GROUP BY': 'SELECT count(*), max(n) FROM (SELECT name, count(*) AS n FROM narrow GROUP BY name) AS groups',
    DISTINCT: 'SELECT count(*) FROM (SELECT DISTINCT id, name FROM narrow) AS different',
    'hash join': 'SELECT count(*), max(b.name) FROM narrow a JOIN narrow b ON a.id = b.id',
  }).map(([name, sql]) => ({ name: `${name} of ${countOf(rows)} rows`, setup, statements: () => [sql] }));
}
