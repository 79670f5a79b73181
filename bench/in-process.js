/**
 * Runs a job on an engine that is a Node library, and prints each step's rows and time as JSON.
 *
 *   node in-process.js ENGINE DIRECTORY STEPS
 *
 * ENGINE is a peer's name, or the path of a RookDB build's index.js.
 * A step is `{ sql, repeat }`, `{ sql, file }` for PGlite's COPY, or `{ sql, lookups, keys }` for a prepared lookup.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [engine, directory, steps] = process.argv.slice(2);

const OPENERS = {
  async rookdb() {
    const db = (await import(pathToFileURL(engine))).open(directory);
    return { query: (sql) => db.query(sql, [], { rowMode: 'array' }).rows, prepare: db.prepare, close: db.close };
  },
  async 'better-sqlite3'() {
    const db = new (await import('better-sqlite3')).default(join(directory, 'sqlite.db'));
    return { prepare: (sql) => db.prepare(sql), close: () => db.close() };
  },
  async duckdb() {
    const instance = await (await import('@duckdb/node-api')).DuckDBInstance.create(join(directory, 'duck.db'));
    const connection = await instance.connect();
    const close = () => {
      connection.closeSync();
      instance.closeSync();
    };
    return { query: async (sql) => (await connection.runAndReadAll(sql)).getRowsJson(), close };
  },
  async pglite() {
    const { PGlite, types } = await import('@electric-sql/pglite');
    const db = await PGlite.create(directory, { parsers: { [types.DATE]: (text) => text } });
    const query = async (sql, file) =>
      (await db.query(sql, [], { rowMode: 'array', blob: file && new Blob([readFileSync(file)]) })).rows;
    return { query, close: () => db.close() };
  },
};

function lookUp(statement, lookups, keys) {
  let checksum = 0;
  for (let i = 0; i < lookups; i++) checksum += statement.get(1 + ((i * 7919) % keys)).name.charCodeAt(0);
  return [[checksum]];
}

const db = await (OPENERS[engine] ?? OPENERS.rookdb)();
const results = [];
for (const { sql, file, repeat = 1, lookups, keys } of JSON.parse(steps)) {
  const start = performance.now();
  let rows;
  for (let i = 0; i < repeat; i++) rows = lookups ? lookUp(db.prepare(sql), lookups, keys) : await db.query(sql, file);
  results.push({ rows, seconds: (performance.now() - start) / 1000 });
}
await db.close();
console.log(JSON.stringify(results, (_, value) => (typeof value === 'bigint' ? Number(value) : value)));
