/** The first lines of the interactive shell. On an empty directory they suggest what to type. */
import { readRows } from '../read-rows.js';
import type { Runner } from '../runner.js';
import { visibleLine } from '../text/display-text.js';
import { highlightSql } from '../text/highlight-sql.js';
import { VERSION } from '../version.js';

const SUGGESTIONS = [
  'CREATE TABLE birds (id SERIAL PRIMARY KEY, name TEXT);',
  "INSERT INTO birds (name) VALUES ('rook'), ('raven');",
  'SELECT * FROM birds;',
  '\\pages birds',
];

const CSV_SUGGESTION = "CREATE TABLE sales AS SELECT * FROM 'sales.csv';";

export function welcome({ session, directory, frontend }: Runner): string[] {
  const { palette } = frontend.stdout;
  const example = (text: string) => `  ${highlightSql(text, palette)}`;
  const lines = [
    `${palette.strong(`RookDB ${VERSION}`)} ${palette.faint(`· data in ${visibleLine(directory)}`)}`,
    palette.faint('\\? for commands · \\h for SQL · Ctrl-D to leave'),
    '',
  ];
  if (readRows(session, 'SHOW DATABASES').length > 0) return lines;
  return [
    ...lines,
    'There are no tables yet. Try:',
    ...SUGGESTIONS.map(example),
    'or load a file:',
    example(CSV_SUGGESTION),
    '',
  ];
}
