/** The table of backslash commands, which running, help and completion all read. */
import { RookError, sqlError } from '../../types/error.js';
import { nearestName } from '../../types/names.js';
import { wrapWords } from '../text/display-text.js';
import { CATALOG_COMMANDS } from './catalog-commands.js';
import { type BackslashCommand, readArguments, usageOf } from './command.js';
import type { ScriptRunner } from './script-runner.js';
import { OUTPUT_COMMANDS, SCRIPT_COMMANDS } from './session-commands.js';
import { sqlHelp } from './sql-help.js';
import { STORAGE_COMMANDS } from './storage-commands.js';

const GENERAL_COMMANDS: readonly BackslashCommand[] = [
  {
    names: ['?'],
    parameters: '',
    description: 'this list',
    run: (runner) => runner.frontend.stdout.writeLines(commandHelp(runner)),
  },
  {
    names: ['h', 'help'],
    parameters: '[...]',
    description: 'syntax and an example, as in \\h COPY or \\h round',
    completes: 'topic',
    run: ({ frontend: { stdout } }, topic) => stdout.writeLines(sqlHelp(topic, stdout)),
  },
  { names: ['q', 'quit'], parameters: '', description: 'leave', run: (runner) => void (runner.hasQuit = true) },
];

const GROUPS = new Map([
  ['General', GENERAL_COMMANDS],
  ['Catalog', CATALOG_COMMANDS],
  ['Storage', STORAGE_COMMANDS],
  ['Output', OUTPUT_COMMANDS],
  ['Scripts', SCRIPT_COMMANDS],
]);

export const COMMANDS = [...GROUPS.values()].flat();

const KEYS = `Tab completes. Up, Down and Ctrl-R recall. Alt-Enter starts a new line. Ctrl-_ undoes. Ctrl-C clears the
  line or cancels the statement. Ctrl-D leaves.`;

/** pg_dump writes these to guard psql against a hostile server. They ask nothing of us. */
const SKIPPED = ['restrict', 'unrestrict'];

const BARE_WORDS = new Map([
  ['help', '\\?'],
  ['exit', '\\q'],
  ['quit', '\\q'],
]);

/** What to use here for each of sqlite3's commands. */
const DOT_COMMANDS = new Map(
  Object.entries({
    tables: '\\dt',
    schema: '\\d TABLE, or SHOW CREATE TABLE t;',
    databases: '\\l',
    indexes: '\\di',
    import: "COPY t FROM 'file.csv';",
    mode: '\\format NAME',
    output: '\\o FILE',
    read: '\\i FILE',
    timer: '\\timing',
    dump: 'rookdb dump',
    help: '\\?',
    quit: '\\q',
    exit: '\\q',
  }),
);

function* commandHelp({ frontend }: ScriptRunner): Generator<string> {
  const { palette, terminal } = frontend.stdout;
  const width = Math.max(...COMMANDS.map((command) => usageOf(command).length));
  for (const [title, commands] of GROUPS) {
    yield palette.strong(title);
    for (const command of commands) yield `  ${palette.blue(usageOf(command).padEnd(width))}  ${command.description}`;
  }
  if (!frontend.showView || !terminal) return;
  yield palette.strong('Keys');
  yield* wrapWords(KEYS, terminal.columns - 2).map((line) => `  ${line}`);
}

export function findCommand(name: string): BackslashCommand | undefined {
  return COMMANDS.find(({ names }) => names.includes(name));
}

/** The backslash command that a statement such as `exit` stands for. Refuses sqlite3's `.tables` with a pointer. */
export function foreignCommand(statement: string): string | undefined {
  const bare = statement.length <= 'quit\r\n'.length && BARE_WORDS.get(statement.trim().toLowerCase());
  if (bare) return bare;
  const name = statement[0] === '.' && /^\.([a-z]+)/.exec(statement)?.[1];
  if (!name) return undefined;
  const equivalent = DOT_COMMANDS.get(name);
  throw sqlError('syntaxError', `.${name} is not a command here: RookDB's commands start with a backslash`, {
    hint: equivalent ? `use ${equivalent}` : '\\? lists them',
  });
}

export function runCommand(runner: ScriptRunner, text: string): void {
  const [head, name] = /^\\([^\s;]*)/.exec(text) as RegExpExecArray;
  if (SKIPPED.includes(name)) return;
  const command = findCommand(name.toLowerCase() === 'copy' ? 'copy' : name);
  if (!command) {
    const nearest = nearestName(
      name,
      COMMANDS.flatMap(({ names }) => names),
    );
    throw sqlError('syntaxError', `unknown command \\${name}`, {
      hint: nearest ? `did you mean \\${nearest}?` : '\\? lists the commands',
    });
  }
  try {
    command.run(runner, ...readArguments(command, text.slice(head.length)));
  } catch (error) {
    // Other commands run SQL of their own, and a position in that would point at nothing the user wrote.
    if (error instanceof RookError && command.names[0] !== 'copy') error.position = undefined;
    throw error;
  }
}
