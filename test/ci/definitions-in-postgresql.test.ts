/** Dumps with types, comments, computed indexes and materialized views load in PostgreSQL, and its own load here. */
import * as assert from 'uvu/assert';
import { quoteName } from '../../src/parser/lexer/quote-name.js';
import { splitStatements } from '../../src/parser/splitter.js';
import { Session } from '../../src/session/session.js';
import { builtBy, dumpOf, SCRIPTS } from '../commands/schema/golden-databases.js';
import { scratchDirectory, suite } from '../support/suite.js';
import { startPostgresql } from './postgresql-server.js';

const test = suite('definitions in PostgreSQL');

const rowsOf = (session, sql) => [...(session.execute(sql).rows?.batches ?? [])].flat();

function contentsOf(session) {
  return rowsOf(session, 'SHOW TABLES').map(([name]) => [name, rowsOf(session, `TABLE ${quoteName(name)}`)]);
}

let postgresql;
test.before(async () => void (postgresql = await startPostgresql()));

for (const script of SCRIPTS) {
  test(script, () => {
    const { session } = builtBy(script);
    const database = script.replace('-', '_');
    postgresql.psql('postgres', `CREATE DATABASE ${database}`);
    postgresql.psql(database, dumpOf(session));
    const back = Session.open(scratchDirectory());
    const dump = postgresql.dump(database, '--inserts').replace(/^\\.*/gm, '');
    for (const { text } of splitStatements(dump)) rowsOf(back, text);
    assert.equal(contentsOf(back), contentsOf(session));
    session.close();
    back.close();
  });
}

test.run();
