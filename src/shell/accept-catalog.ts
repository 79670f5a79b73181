/**
 * `rookdb check --accept-catalog`. Once the pages have passed, each database is dumped as the edited catalog describes it,
 * and loaded into a scratch directory. So every type, default, constraint and view is held to the rules that made it.
 */
import { join } from 'node:path';
import { acceptEditedCatalog, type CatalogTrial, dumpDatabase, Session } from '../session/index.js';
import { Output } from './io/output.js';
import { openOutputFile } from './io/output-file.js';
import { Runner } from './runner.js';

/** Says nothing, and throws the first error. */
class SilentRunner extends Runner {
  constructor(directory: string) {
    const nowhere = new Output(() => {});
    const options = { format: 'csv', header: false, quiet: true, keepGoing: false } as const;
    super(Session.open(directory), directory, { stdout: nowhere, stderr: nowhere }, options);
  }

  override fail(error: unknown): void {
    throw error;
  }
}

function reload(directory: string, { fileSystem, databases, scratch }: CatalogTrial): void {
  const script = join(scratch, 'dump.sql');
  for (const [number, database] of databases.entries()) {
    const session = Session.open(directory, { database, readOnly: true, fileSystem });
    try {
      const file = openOutputFile(script, directory, 'stated');
      try {
        dumpDatabase(session, (text) => file.output.write(text));
      } finally {
        file.close();
      }
    } finally {
      session.close();
    }
    const runner = new SilentRunner(join(scratch, `database-${number}`));
    try {
      runner.runFile(script);
    } finally {
      runner.close();
    }
  }
}

/** Says whether there was an edit to accept. */
export function acceptCatalog(directory: string): boolean {
  return acceptEditedCatalog(directory, (trial) => reload(directory, trial));
}
