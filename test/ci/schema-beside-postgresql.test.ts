/** The golden scripts on the schema record what RookDB does. This holds them to what PostgreSQL does. */
import { readFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/session.js';
import { splitStatements } from '../../src/parser/splitter.js';
import { formatterFor } from '../../src/types/format-value.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('schema commands beside PostgreSQL');
const BOOLEAN_TYPE = 16;

function inRookDb(session, sql) {
  try {
    const { rows } = session.execute(sql);
    const formatters = rows?.fields.map(({ type }) => formatterFor(type));
    return [...(rows?.batches ?? [])]
      .flat()
      .map((row) => row.map((value, i) => (value === null ? null : formatters[i](value))));
  } catch (error) {
    return `${error.code} ${/constraint "(.*?)"/.exec(error.code.startsWith('23') ? error.message : '')?.[1] ?? ''}`;
  }
}

async function inPostgresql(postgresql, sql) {
  const asText = (text, type) => (type === BOOLEAN_TYPE ? String(text === 't') : text);
  const parsers = Object.fromEntries(Object.keys(postgresql.parsers).map((type) => [type, asText]));
  try {
    return (await postgresql.query(sql, [], { rowMode: 'array', parsers })).rows;
  } catch (error) {
    return `${error.code} ${(error.code.startsWith('23') && error.constraint) || ''}`;
  }
}

let postgresql;
test.before(async () => void (postgresql = await PGlite.create()));
test.after(() => postgresql.close());

for (const name of [
  'schema-tables',
  'schema-alter',
  'schema-views',
  'schema-types',
  'schema-indexes',
  'schema-derived',
  'syntax',
  'uuid',
]) {
  test(name, async () => {
    await postgresql.exec('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    const session = Session.open(scratchDirectory());
    const differences = [];
    for (const { text } of splitStatements(readFileSync(new URL(`../sql/${name}.sql`, import.meta.url), 'utf8'))) {
      const [ours, theirs] = [inRookDb(session, text), await inPostgresql(postgresql, text)].map((each) =>
        JSON.stringify(each),
      );
      if (ours !== theirs) differences.push(`${text}\n  RookDB     ${ours}\n  PostgreSQL ${theirs}`);
    }
    session.close();
    assert.is(differences.join('\n'), '');
  });
}

test.run();
