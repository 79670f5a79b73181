/** `rookdb check`, `rookdb dump` and `rookdb upgrade`. */
import { checkDirectory, dumpDatabase, Session, upgradeDirectory } from '../session/index.js';
import { acceptCatalog } from './accept-catalog.js';
import type { Invocation, Subcommand } from './arguments.js';
import { EXIT } from './exit-codes.js';
import type { Frontend } from './frontend.js';
import { visibleLine } from './text/display-text.js';
import { describeNotice } from './text/messages.js';
import { countOf } from './text/quantities.js';

function check({ directory, quiet, acceptsCatalog }: Invocation, { stdout, stderr }: Frontend): number {
  if (acceptsCatalog && acceptCatalog(directory) && !quiet) stdout.write('Accepted the edited catalog.\n');
  const { problems, databases, tables, indexes, pages, rows } = checkDirectory(directory);
  const counts = [
    countOf(databases, 'database'),
    countOf(tables, 'table'),
    countOf(indexes, 'index', 'indexes'),
    countOf(pages, 'page'),
    countOf(rows, 'row'),
  ].join(', ');
  if (problems.length === 0) {
    if (!quiet) stdout.write(`ok: ${counts}\n`);
    return EXIT.success;
  }
  stderr.writeLines(problems.map(visibleLine));
  stderr.write(`${countOf(problems.length, 'problem')} found in ${counts}\n`);
  return EXIT.failure;
}

function dump({ directory, database }: Invocation, { stdout, stderr }: Frontend): number {
  const host = { notice: (message: string) => stderr.write(describeNotice(message, stderr.palette)) };
  const session = Session.open(directory, { database, readOnly: true, host });
  try {
    dumpDatabase(session, (text) => (stdout.terminal ? stdout.writeData(Buffer.from(text)) : stdout.write(text)));
  } finally {
    session.close();
  }
  return EXIT.success;
}

function upgrade({ directory, quiet }: Invocation, { stdout }: Frontend): number {
  const { backup, databases, tables, rows } = upgradeDirectory(directory);
  const counts = `${countOf(databases, 'database')}, ${countOf(tables, 'table')} and ${countOf(rows, 'row')}`;
  if (!quiet) stdout.write(`Upgraded ${counts}.\nThe original is kept in ${visibleLine(backup)}\n`);
  return EXIT.success;
}

export function runSubcommand(name: Subcommand, invocation: Invocation, frontend: Frontend): number {
  return { check, dump, upgrade }[name](invocation, frontend);
}
