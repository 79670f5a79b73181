/** Data goes from RookDB into a real PostgreSQL with psql, and comes back with pg_dump. */
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import * as assert from 'uvu/assert';
import { quoteName } from '../../src/parser/lexer/quote-name.js';
import { runBinary } from '../support/shell.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { startPostgresql } from './postgresql-server.js';

const test = suite('exchange with PostgreSQL');
const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

let server;
test.before(async () => void (server = await startPostgresql()));

function rookdb(directory, args, input?) {
  const { status, stdout, stderr } = runBinary(args, { directory, input });
  assert.is(status, 0, stderr);
  return { stdout, stderr };
}

/** Each engine as a function from a script to what it prints. */
function inRookDb(directory, database = 'main') {
  return (script) => rookdb(directory, ['-q', '-d', database], script).stdout;
}

function inPostgresql(database) {
  return (script) => server.psql(database, script);
}

const csv = (query) => `COPY (${query}) TO STDOUT (FORMAT csv, HEADER false, NULL '<null>');`;
const records = (text) => parse(text, { relax_column_count: true });

/** The sorted rows of every table and view. Casting to text evens out how the two write booleans. */
function contents(engine) {
  const columns = records(
    engine(
      csv(
        "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'public' ORDER BY ordinal_position",
      ),
    ),
  );
  const tables = [...new Set(columns.map(([table]) => table))];
  const queries = tables.map((table) => {
    const values = columns.filter(([owner]) => owner === table).map(([, column]) => `${quoteName(column)}::text`);
    return csv(`SELECT '${table.toLowerCase()}', ${values.join(', ')} FROM ${quoteName(table)}`);
  });
  return records(engine(queries.join('\n')))
    .map((row) => JSON.stringify(row))
    .sort();
}

function assertSameContents(actual, expected, minimumRows) {
  const [actualRows, expectedRows] = [contents(actual), contents(expected)];
  assert.ok(expectedRows.length >= minimumRows);
  const at = expectedRows.findIndex((row, index) => row !== actualRows[index]);
  assert.is(actualRows[at], expectedRows[at]);
  assert.is(actualRows.length, expectedRows.length);
}

const DEFINITIONS = `
  SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace ORDER BY 2;
  SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY 1;
  SELECT table_name, column_name, data_type, is_nullable, character_maximum_length, numeric_precision, numeric_scale, is_identity
    FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, ordinal_position;
  SELECT sequencename, start_value, increment_by, min_value, max_value FROM pg_sequences ORDER BY 1;`;

/** Loads what `rookdb dump` writes into a new PostgreSQL database. */
function dumpIntoPostgresql(directory, database, target) {
  server.psql('postgres', `CREATE DATABASE ${target}`);
  server.psql(target, rookdb(directory, ['dump', '-d', database]).stdout);
  return inPostgresql(target);
}

function pgDumpIntoRookDb(database, ...flags) {
  const directory = scratchDirectory();
  const { stderr } = rookdb(directory, ['-q'], server.dump(database, ...flags));
  assert.match(stderr, /skipped OWNER TO/);
  assert.match(stderr, /skipped the PostgreSQL setting statement_timeout/);
  return directory;
}

test('Chinook, both ways', () => {
  const script = read('../../../shared/data/chinook/chinook.sql');
  server.psql('postgres', script);
  const original = inPostgresql('chinook');
  const directory = scratchDirectory();
  rookdb(directory, ['-q'], script);

  const dumped = dumpIntoPostgresql(directory, 'chinook', 'chinook_dumped');
  assertSameContents(dumped, original, 15_607);
  assert.is(dumped(DEFINITIONS), original(DEFINITIONS));

  const loaded = pgDumpIntoRookDb('chinook');
  assertSameContents(inRookDb(loaded), original, 15_607);
  assert.match(runBinary(['-c', 'DELETE FROM artist'], { directory: loaded }).stderr, /album_artist_id_fkey/);
  assert.is(dumpIntoPostgresql(loaded, 'main', 'chinook_again')(DEFINITIONS), original(DEFINITIONS));
});

test('UUIDs, there and back', () => {
  const directory = scratchDirectory();
  const original = inRookDb(directory);
  original(`CREATE TABLE t (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), parent UUID REFERENCES t, n INT);
    INSERT INTO t (n) SELECT generate_series(1, 50); UPDATE t SET parent = id WHERE n > 9;`);
  assertSameContents(dumpIntoPostgresql(directory, 'main', 'uuids'), original, 50);
  assertSameContents(inRookDb(pgDumpIntoRookDb('uuids')), original, 50);
});

test('every type, awkward names, serials, checks and views, there and back and there again', () => {
  const directory = scratchDirectory();
  const original = inRookDb(directory);
  original(read('../commands/schema/awkward-database.sql'));
  const there = dumpIntoPostgresql(directory, 'main', 'awkward');
  assertSameContents(there, original, 1200);
  for (const [statement, complaint] of [
    [`INSERT INTO customer ("Full Name") VALUES ('')`, /violates check constraint/],
    [`INSERT INTO customer ("Full Name") VALUES ('Ada')`, /violates unique constraint/],
    ['UPDATE customer SET favourite = 9', /violates foreign key constraint/],
    [`SELECT nextval('"Ticket Numbers"')`, /reached minimum value/],
  ]) {
    assert.throws(() => there(statement), complaint);
  }
  there("GRANT SELECT ON slots TO PUBLIC; COMMENT ON TABLE slots IS 'one; two'");

  const back = pgDumpIntoRookDb('awkward');
  assertSameContents(inRookDb(back), original, 1200);

  const again = dumpIntoPostgresql(back, 'main', 'awkward_again');
  assertSameContents(again, original, 1200);

  const nextValues = csv("SELECT nextval('every_type_id_seq'), nextval('unused')");
  for (const engine of [original, there, inRookDb(back), again]) assert.is(engine(nextValues), '5,7\n');

  // In an INSERT, pg_dump writes a negative zero as the integer -0.
  there('UPDATE every_type SET single = 0 WHERE single = 0');
  assertSameContents(inRookDb(pgDumpIntoRookDb('awkward', '--inserts', '--create'), 'awkward'), there, 1200);
  assertSameContents(inRookDb(pgDumpIntoRookDb('awkward', '--column-inserts', '--clean', '--if-exists')), there, 1200);
});

test.run();
