/** COPY FROM: loads all of a file's rows into a table, or none. */
import { openCsv } from '../../formats/csv/detect/csv-file.js';
import type { ReadOptions } from '../../formats/csv/read-options.js';
import type { ColumnSpec } from '../../formats/csv/read/column-converter.js';
import type { Input } from '../../formats/input.js';
import { createRowWriter } from '../../formats/row-writer.js';
import type { CopyFrom } from '../../parser/ast/data-statement-nodes.js';
import type { Context } from '../../planner/context.js';
import { findTable } from '../../planner/relations.js';
import type { Table } from '../../storage/table/table.js';
import { pointingAt } from '../../types/error.js';
import { BIGINT, type Field, TEXT } from '../../types/sql-type.js';
import type { Result } from '../result.js';
import { listedColumns } from './column-list.js';
import { isPostgresText } from './inline-format.js';
import { type Load, loadTable } from './load-table.js';
import { openPath, openStdin } from './open-input.js';
import { OptionList, readOptionsOf } from './options.js';
import { isSameFile, writingTo } from './output-file.js';

const REJECT_FIELDS: Field[] = [
  { name: 'line', type: BIGINT },
  { name: 'column', type: TEXT },
  { name: 'error', type: TEXT },
  { name: 'record', type: TEXT },
];

function withRejects<T>(context: Context, path: string | undefined, action: (onReject: Load['onReject']) => T): T {
  if (path === undefined) return action(undefined);
  return writingTo(context, path, (write) => {
    const writer = createRowWriter('csv', REJECT_FIELDS, { header: true }, write);
    const result = action(({ place, reason }, text) =>
      writer.writeRows([[place.line, typeof place.column === 'string' ? place.column : null, reason.message, text]]),
    );
    writer.finish();
    return result;
  });
}

function copyInput(
  context: Context,
  table: Table,
  positions: number[],
  list: OptionList,
  input: Input,
  options: ReadOptions,
): number {
  const { definition } = table;
  const columns = positions.map((position) => definition.columns[position]);
  const forceNull = list.columns('force_null', columns);
  const forceNotNull = list.columns('force_not_null', columns);
  // Keys are checked at the end, and finding the line of a bad one means reading a pipe's data again.
  if (definition.foreignKeys.length > 0 || definition.indexes.some(({ unique }) => unique)) input.retain(0);

  const progress = { rows: 0 };
  const task = `COPY ${definition.name}`;
  const tick = (fraction?: number) => context.tick({ task, rows: progress.rows, fraction });
  const setup = { input, options, tick };
  const { file, reader } = openCsv(setup, columns);
  const specs = Array<ColumnSpec | undefined>(definition.columns.length).fill(undefined);
  file.mapping.forEach((field, at) => {
    const { name, type } = columns[at];
    if (field >= 0)
      specs[positions[at]] = { name, type, field, forceNull: forceNull.has(at), forceNotNull: forceNotNull.has(at) };
  });
  const notices = withRejects(context, list.text('rejects'), (onReject) =>
    loadTable(context, table, { setup, file, reader, specs, onReject, progress }),
  );
  for (const notice of notices) context.notice(notice);
  return progress.rows;
}

export function copyFrom(statement: CopyFrom, context: Context): Result {
  const table = findTable(context, statement.table);
  const positions = listedColumns(table.definition, statement.columns);
  const list = new OptionList(statement.options, 'COPY FROM');
  const { path } = statement;
  let options = readOptionsOf(list, path?.text);
  const rejects = list.text('rejects');
  if (path && rejects !== undefined && isSameFile(path.text, rejects))
    throw list.invalid('rejects', 'names the file that is being read');

  const { input, inline } = path
    ? { input: pointingAt(path.start, () => openPath(context, path.text, options.encoding)), inline: false }
    : openStdin(context, options.encoding);
  try {
    const columns = positions.map((position) => table.definition.columns[position]);
    const notice = (message: string) => context.notice(message);
    if (inline && isPostgresText(statement, input, columns, options, notice)) options = { ...options, format: 'text' };
    return { command: 'COPY', rowCount: copyInput(context, table, positions, list, input, options) };
  } finally {
    input.close();
  }
}
