/**
 * Runs each `.sql` file here in an empty directory. What a statement gives stands below it, in lines that start with
 * `--|`, so a file is still a script. `UPDATE=1` writes those lines anew; arguments choose files by name.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { Session } from '../../src/session/session.js';
import { splitStatements } from '../../src/parser/splitter.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { RookError } from '../../src/types/error.js';
import { formatterFor } from '../../src/types/format-value.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('golden scripts');

function outcome(session, sql) {
  const lines = [];
  session.host = { notice: (message) => lines.push(`NOTICE: ${message}`) };
  try {
    const { command, rowCount, rows } = session.execute(sql);
    const formatters = rows?.fields.map(({ type }) => formatterFor(type));
    const body = [...(rows?.batches ?? [])]
      .flat()
      .map((row) => row.map((value, i) => (value === null ? 'NULL' : formatters[i](value))));
    if (rows) lines.push(...[rows.fields.map(({ name }) => name), ...body].map((cells) => cells.join(' | ')));
    if (rowCount !== undefined) lines.push(`${command} ${rowCount}`);
  } catch (error) {
    if (!(error instanceof RookError)) throw error;
    const place = error.position === undefined ? '' : ` (at "${/^\S{0,20}/.exec(sql.slice(error.position - 1))[0]}")`;
    lines.push(`ERROR ${error.code}: ${error.message}${place}`, ...(error.hint ? [`HINT: ${error.hint}`] : []));
  }
  return lines.flatMap((line) => line.split('\n')).map((line) => `\n--| ${line}`.trimEnd());
}

function withOutcomes(script) {
  const directory = scratchDirectory();
  const session = Session.open(directory);
  let written = '';
  let copied = 0;
  for (const { text, start } of splitStatements(script)) {
    const endOfLine = `${script}\n`.indexOf('\n', start + text.length);
    written += script.slice(copied, endOfLine) + outcome(session, text).join('');
    copied = endOfLine;
  }
  session.close();
  assert.equal(checkDirectory(directory).problems, []);
  return written + script.slice(copied);
}

const filters = process.argv.slice(2);
for (const name of readdirSync(import.meta.dirname).filter((file) => file.endsWith('.sql'))) {
  if (filters.length > 0 && !filters.some((filter) => name.includes(filter))) continue;
  test(name, () => {
    const path = join(import.meta.dirname, name);
    const expected = readFileSync(path, 'utf8');
    const actual = withOutcomes(expected.replace(/\n--\|.*/g, ''));
    if (process.env.UPDATE) writeFileSync(path, actual);
    else assert.fixture(actual, expected);
  });
}

test.run();
