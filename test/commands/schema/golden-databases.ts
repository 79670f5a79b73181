/** Builds the databases of the golden scripts that use types, comments, and indexes and columns with expressions. */
import { readFileSync } from 'node:fs';
import { dumpDatabase } from '../../../src/commands/schema/dump.js';
import { splitStatements } from '../../../src/parser/splitter.js';
import { Session } from '../../../src/session/session.js';
import { unlessRefused } from '../../../src/types/error.js';
import { scratchDirectory } from '../../support/suite.js';

export const SCRIPTS = ['schema-types', 'schema-indexes', 'schema-derived', 'schema-notices'];

/** The scripts hold statements that are meant to fail, so those are passed over. */
export function builtBy(script) {
  const directory = scratchDirectory();
  const session = Session.open(directory);
  for (const { text } of splitStatements(readFileSync(new URL(`../../sql/${script}.sql`, import.meta.url), 'utf8')))
    unlessRefused(() => [...(session.execute(text).rows?.batches ?? [])]);
  return { session, directory };
}

export function dumpOf(session) {
  let text = '';
  dumpDatabase(session, (piece) => (text += piece));
  return text;
}
