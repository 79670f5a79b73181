/** Reads the command line. */
import { parseArgs } from 'node:util';
import { Command, CommanderError, Option } from 'commander';
import { EXIT } from './exit-codes.js';
import { FORMAT_NAMES } from './format/format-names.js';
import type { RunnerOptions } from './runner.js';
import { showControls } from './text/display-text.js';
import { VERSION } from './version.js';

const SUBCOMMANDS = ['check', 'dump', 'upgrade'] as const;

export type Subcommand = (typeof SUBCOMMANDS)[number];

export type Source = { readonly sql: string } | { readonly path: string };

export interface Invocation extends RunnerOptions {
  readonly subcommand: Subcommand | undefined;
  readonly directory: string;
  readonly database: string | undefined;
  readonly readOnly: boolean;
  readonly acceptsCatalog: boolean;
  /** The commands and scripts to run, in the order of the command line. */
  readonly sources: readonly Source[];
}

/** The text to print and the code to exit with, after --help, --version or wrong usage. */
interface Answer {
  readonly exitCode: number;
  readonly text: string;
}

const USAGE = `[options] [script.sql ...]
       rookdb check   [-D DIR]             verify every page, index and the catalog
       rookdb dump    [-D DIR] [-d NAME]   write SQL that RookDB and PostgreSQL load
       rookdb upgrade [-D DIR]             convert a directory of the Rust RookDB`;

const EXAMPLES = `
Examples:
  rookdb -c "CREATE TABLE sales AS SELECT * FROM 'sales.csv'"
  rookdb --format json -c 'SELECT * FROM sales LIMIT 3'

Exit codes: 0 success, 1 a statement or check failed, 2 wrong usage, 130 interrupted.`;

type Options = Omit<Invocation, 'subcommand' | 'directory' | 'sources' | 'acceptsCatalog'> & {
  dataDir?: string;
  acceptCatalog?: boolean;
};

function defineProgram(): Command {
  return new Command('rookdb')
    .usage(USAGE)
    .description('Runs the scripts, or piped input, or else the interactive shell.')
    .argument('[script.sql...]')
    .option('-D, --data-dir <DIR>', 'the data directory (default: $ROOKDB_DATA_DIR, else ./database)')
    .option('-d, --database <NAME>', 'start in this database')
    .option('-c, --command <SQL>', 'run these statements (repeatable)')
    .option('-f, --file <PATH>', 'run this script; - is standard input (repeatable)')
    .addOption(new Option('--format <NAME>', 'how rows are written').choices(FORMAT_NAMES).default('table'))
    .option('--no-header', 'leave out the column names')
    .option('--keep-going', 'go on after an error, and exit with 1 at the end')
    .option('--read-only', 'write nothing to the data directory')
    .addOption(new Option('--accept-catalog', 'with check: take an edit of catalog.json').conflicts('readOnly'))
    .option('-q, --quiet', 'leave out status lines')
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', EXAMPLES)
    .showHelpAfterError('Try "rookdb --help".')
    .exitOverride();
}

function checkSubcommand(program: Command, subcommand: Subcommand): void {
  if (program.args.length > 1) program.error(`error: ${subcommand} takes no argument, but got '${program.args[1]}'`);
  const accepted = { check: ['readOnly', 'acceptCatalog'], dump: ['readOnly', 'database'], upgrade: [] }[subcommand];
  for (const option of program.options) {
    const name = option.attributeName();
    if (program.getOptionValueSource(name) === 'cli' && !['dataDir', 'quiet', ...accepted].includes(name)) {
      program.error(`error: option '${option.long}' does not go with ${subcommand}`);
    }
  }
}

/** commander keeps options apart from the other arguments, and so loses the order between `-c` and a script's name. */
function sourcesInOrder(program: Command, argv: readonly string[]): Source[] {
  const options = Object.fromEntries(
    program.options.map((option) => {
      const type = option.required ? ('string' as const) : ('boolean' as const);
      return [option.name(), option.short ? { type, short: option.short.slice(1) } : { type }];
    }),
  );
  return parseArgs({ args: [...argv], options, strict: false, tokens: true }).tokens.flatMap((token): Source[] => {
    if (token.kind === 'option-terminator' || token.value === undefined) return [];
    if (token.kind === 'positional' || token.name === 'file') return [{ path: token.value }];
    return token.name === 'command' ? [{ sql: token.value }] : [];
  });
}

export function parseArguments(argv: readonly string[]): Invocation | Answer {
  let text = '';
  const write = (more: string) => (text += showControls(more));
  const program = defineProgram().configureOutput({ writeOut: write, writeErr: write });
  try {
    const options = program.parse(argv, { from: 'user' }).opts<Partial<Options> & Pick<Options, 'format' | 'header'>>();
    const subcommand = SUBCOMMANDS.find((name) => name === program.args[0]);
    if (subcommand) checkSubcommand(program, subcommand);
    else if (options.acceptCatalog) program.error("error: option '--accept-catalog' goes only with check");
    if (options.dataDir === '') program.error("error: option '--data-dir' needs a path");
    return {
      subcommand,
      directory: options.dataDir ?? (process.env.ROOKDB_DATA_DIR || 'database'),
      database: options.database,
      sources: subcommand ? [] : sourcesInOrder(program, argv),
      format: options.format,
      header: options.header,
      keepGoing: options.keepGoing ?? false,
      readOnly: options.readOnly ?? false,
      acceptsCatalog: options.acceptCatalog ?? false,
      quiet: options.quiet ?? false,
    };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return { exitCode: error.exitCode === 0 ? EXIT.success : EXIT.wrongUsage, text };
  }
}
