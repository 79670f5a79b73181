/** COPY TO: streams a table or a query's result to a file, which appears only when it is complete. */
import { counted } from '../../formats/csv/messages.js';
import { plainDelimiterOf } from '../../formats/csv/write/row-printer.js';
import { encoderFor } from '../../formats/decode.js';
import { createRowWriter } from '../../formats/row-writer.js';
import type { CopyTo } from '../../parser/ast/data-statement-nodes.js';
import type { Query } from '../../parser/ast/query-nodes.js';
import type { Context } from '../../planner/context.js';
import { findTable } from '../../planner/relations.js';
import type { Table } from '../../storage/table/table.js';
import { decodeTuple } from '../../storage/tuple/tuple-codec.js';
import { sqlError } from '../../types/error.js';
import type { Field } from '../../types/sql-type.js';
import { prepareQuery } from '../query.js';
import type { Result } from '../result.js';
import { listedColumns } from './column-list.js';
import { exportTuples, type TupleExport } from './export-tuples.js';
import { type ExportOptions, exportOptionsOf, OptionList } from './options.js';
import { type Output, writingTo } from './output-file.js';

interface Destination extends Pick<TupleExport, 'writer' | 'write' | 'onRows'> {
  readonly options: ExportOptions;
}

interface Source {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly rowCount?: number;
  /** Returns how many cells that start like a formula went past the writer. */
  send(destination: Destination): number;
}

const ROWS_BETWEEN_TICKS = 4096;

function tableSource(table: Table, positions: readonly number[]): Source {
  const { layout, definition } = table;
  return {
    name: definition.name,
    fields: positions.map((position) => definition.columns[position]),
    rowCount: table.rowCount,
    send({ options, writer, write, onRows }) {
      const delimiter = plainDelimiterOf(options.format, options);
      const cursor = table.scan({ once: true });
      try {
        if (delimiter) return exportTuples(cursor, { layout, positions, delimiter, writer, write, onRows });
        while (cursor.next()) {
          const { bytes, view, offsets, count } = cursor;
          const rows = Array.from({ length: count }, (_, tuple) => decodeTuple(layout, bytes, offsets[tuple], view));
          writer.writeRows(rows.map((row) => positions.map((position) => row[position])));
          onRows(count);
        }
        return 0;
      } finally {
        cursor.close();
      }
    },
  };
}

function querySource(context: Context, query: Query): Source {
  const prepared = prepareQuery(context, query);
  return {
    name: 'query',
    fields: prepared.fields,
    send({ writer, onRows }) {
      for (const rows of prepared.run()) {
        writer.writeRows(rows);
        onRows(rows.length);
      }
      return 0;
    },
  };
}

function sourceOf({ source }: CopyTo, context: Context): Source {
  if (source.kind === 'query') return querySource(context, source);
  const view = context.storage.catalog.findView(context.database, source.table.text);
  if (view) {
    const hint = 'write COPY (SELECT * FROM the view) TO';
    throw sqlError('wrongObjectType', `cannot copy from view "${view.name}"`, { at: source.table.start, hint });
  }
  const table = findTable(context, source.table);
  return tableSource(table, listedColumns(table.definition, source.columns));
}

export function copyTo(statement: CopyTo, context: Context): Result {
  const list = new OptionList(statement.options, 'COPY TO');
  const path = statement.path?.text;
  const source = sourceOf(statement, context);
  const options = exportOptionsOf(list, path, source.fields);
  let rows = 0;
  let nextTick = 0;
  const onRows = (count: number) => {
    rows += count;
    if (rows < nextTick) return;
    nextTick = rows + ROWS_BETWEEN_TICKS;
    context.tick({ task: `COPY ${source.name}`, rows, fraction: source.rowCount ? rows / source.rowCount : undefined });
  };
  const writeRows = (writeFile: Output['write']) => {
    const encode = encoderFor(options.encoding);
    const write = (bytes: Uint8Array) => writeFile(encode(bytes));
    const writer = createRowWriter(options.format, source.fields, options, write);
    const unseenFormulas = source.send({ options, writer, write, onRows });
    writer.finish();
    return { formulaCells: writer.formulaCells + unseenFormulas, markedRows: writer.markedRows };
  };
  const content = list.text('format') === undefined ? 'csv' : 'stated';
  const { formulaCells, markedRows } = writingTo(context, path, writeRows, content);

  if (formulaCells > 0) {
    const cells = counted(formulaCells, 'text cell');
    context.notice(
      options.format === 'excel'
        ? `put an apostrophe before ${cells} that a spreadsheet would run as a formula`
        : `wrote ${cells} that a spreadsheet would run as a formula; FORMAT excel keeps such cells as text`,
    );
  }
  if (markedRows > 0) {
    context.notice(
      `wrote ${counted(markedRows, 'row')} of only NULLs as \\N, unlike a blank line; NULL '' leaves them bare`,
    );
  }
  return { command: 'COPY', rowCount: rows };
}
