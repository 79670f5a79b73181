/** The commands that list and describe what the catalog holds. Each is a query, so its result comes in the current format. */
import { quoteName } from '../../parser/lexer/quote-name.js';
import { splitStatements } from '../../parser/splitter.js';
import { listFunctions, TABLE_FUNCTIONS } from '../../session/index.js';
import { sameName } from '../../types/names.js';
import { TEXT } from '../../types/sql-type.js';
import { isForReading } from '../format/format-names.js';
import { readRows } from '../read-rows.js';
import { showControls } from '../text/display-text.js';
import { highlightSql } from '../text/highlight-sql.js';
import { type BackslashCommand, withoutSchema } from './command.js';
import type { ScriptRunner } from './script-runner.js';

/** psql's patterns: `*` is any text and `?` any character. Names ignore case. */
function matcher(pattern: string): (name: string) => boolean {
  const escaped = withoutSchema(pattern).replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  const expression = new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'is');
  return (name) => expression.test(name);
}

/** Lists the rows of a query whose first column is a name. */
function listing(names: string[], description: string, sql: string): BackslashCommand {
  return {
    names,
    parameters: '[PATTERN]',
    description,
    run(runner, pattern = '*') {
      const { rows } = runner.session.execute(sql);
      const matches = matcher(pattern);
      if (rows)
        runner.showRows({ ...rows, batches: [[...rows.batches].flat().filter(([name]) => matches(String(name)))] });
    },
  };
}

const CONSTRAINTS = /(?<=^ *)CONSTRAINT .*[^,;\n]/gm;

const LIST_TABLES = listing(['dt'], 'list tables; a pattern may hold * and ?', 'SHOW TABLES');

function describe(runner: ScriptRunner, name: string | undefined, withComments: boolean): void {
  if (name === undefined) return LIST_TABLES.run(runner);
  const quoted = quoteName(withoutSchema(name));
  runner.execute(`DESCRIBE ${quoted}`);
  if (!isForReading(runner.format) || TABLE_FUNCTIONS.some((source) => sameName(source.name, name))) return;
  // What belongs to no single column is shown as it would be declared. For a view, that is all of it.
  const [{ sql }] = readRows<{ sql: string }>(runner.session, `SHOW CREATE TABLE ${quoted}`);
  const declarations = [...splitStatements(sql)].flatMap(({ text }) => {
    const statement = text.replace(/;$/, '');
    if (text.startsWith('COMMENT')) return withComments ? [statement] : [];
    if (text.startsWith('CREATE TABLE')) return text.match(CONSTRAINTS) ?? [];
    return [/^CREATE (UNIQUE )?INDEX/.test(text) ? statement : `${statement};`];
  });
  const { output } = runner;
  output.writeLines(declarations.map((text) => highlightSql(showControls(text), output.palette)));
}

export const CATALOG_COMMANDS: readonly BackslashCommand[] = [
  listing(['l', 'list'], 'list databases', 'SHOW DATABASES'),
  LIST_TABLES,
  listing(
    ['dt+'],
    'list tables with their sizes',
    'SELECT name, layout, "rows", pages, file_size, index_size FROM rook_tables ORDER BY name',
  ),
  listing(['di'], 'list indexes', 'SHOW INDEXES'),
  listing(['dv'], 'list views', 'SHOW VIEWS'),
  {
    names: ['df'],
    parameters: '[PATTERN]',
    description: 'list functions',
    run(runner, pattern = '*') {
      const matches = matcher(pattern);
      const rows = listFunctions()
        .filter(({ name }) => matches(name))
        .map(({ name, kind, description }) => [name, kind, description]);
      runner.showRows({
        fields: ['name', 'kind', 'description'].map((name) => ({ name, type: TEXT })),
        batches: [rows],
      });
    },
  },
  {
    names: ['d'],
    parameters: '[TABLE]',
    description: "a table's columns, indexes and constraints",
    completes: 'table',
    run: (runner, name) => describe(runner, name, false),
  },
  {
    names: ['d+'],
    parameters: '[TABLE]',
    description: 'the same, and its comments',
    completes: 'table',
    run: (runner, name) => describe(runner, name, true),
  },
];
