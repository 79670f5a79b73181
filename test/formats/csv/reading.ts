/** Reads CSV from memory as COPY and read_csv do, with no database under it. */
import * as assert from 'uvu/assert';
import { openCsv, readerOf } from '../../../src/formats/csv/detect/csv-file.js';
import { fileInput } from '../../../src/formats/input.js';
import { RowOutput } from '../../../src/commands/copy/row-output.js';
import { RowCursor } from '../../../src/formats/csv/read/row-cursor.js';
import { inferColumns } from '../../../src/formats/csv/read/survey.js';
import { OptionList, readOptionsOf } from '../../../src/commands/copy/options.js';
import { RookError } from '../../../src/types/error.js';
import { formatterFor } from '../../../src/types/format-value.js';
import { typeFromSql, typeToSql } from '../../../src/types/type-names.js';

/** The plain path alone, and the generated loop from the first record on. */
export const PLAIN = { warmUpRecords: Infinity };
export const EAGER = { warmUpRecords: 1 };

export function memoryInput(content, encoding?) {
  const bytes = Buffer.from(content);
  const read = (into, offset, length, position) =>
    position >= bytes.length ? 0 : bytes.copy(into, offset, position, position + length);
  return fileInput('data.csv', { size: bytes.length, read, close() {} }, encoding);
}

/** `'id INT, name TEXT'` as fields. */
export function fieldsOf(columns) {
  return columns.split(/, (?=\D)/).map((column) => {
    const [, name, type] = /^(\S+) (.*)$/.exec(column);
    return { name, type: typeFromSql(type) };
  });
}

export function setupOf(content, stated = {}, sizes = {}) {
  const list = Object.entries(stated).map(([name, value]) => ({ name, value, start: 0, end: 0 }));
  const options = readOptionsOf(new OptionList(list, 'all_text' in stated ? 'read_csv' : 'COPY FROM'), undefined);
  return { input: memoryInput(content, options.encoding), options, tick() {}, ...sizes };
}

export function specsOf(file, fields) {
  return fields.map((column, at) => (file.mapping[at] < 0 ? undefined : { ...column, field: file.mapping[at] }));
}

function readAll(setup, file, reader, specs) {
  const output = new RowOutput(specs, file.dialect);
  const rowCursor = new RowCursor(setup, file, reader, specs, output);
  const [values, lines, rejects] = [[], [], []];
  rowCursor.onReject = (error, text) => rejects.push([error.message, text]);
  let byLoop = 0;
  for (let next; (next = rowCursor.next()) !== undefined;) {
    const isRun = typeof next === 'number';
    values.push(...(isRun ? output.rows : [next]));
    lines.push(...(isRun ? output.lines.subarray(0, next) : [rowCursor.line]));
    if (isRun) byLoop += next;
  }
  const rows = values.map((row) =>
    row.map((value, at) => (value === null ? null : formatterFor(specs[at].type)(value))),
  );
  return { values, rows, lines, rejects, byLoop, notices: rowCursor.notices() };
}

/** `rows` holds each value as its output text. */
export function load(content, columns, options = {}, sizes = {}) {
  const setup = setupOf(content, options, sizes);
  const fields = typeof columns === 'string' ? fieldsOf(columns) : columns;
  const { file, reader } = openCsv(setup, fields);
  return readAll(setup, file, reader, specsOf(file, fields));
}

export function infer(content, options = {}, sizes = {}) {
  const setup = setupOf(content, options, sizes);
  const { file, columns } = inferColumns(setup, { rows: 0 });
  const described = columns.map(({ name, type }) => `${name} ${typeToSql(type).replace('DOUBLE PRECISION', 'FLOAT')}`);
  return { columns: described.join(', '), ...readAll(setup, file, readerOf(setup, file), columns) };
}

/** Checks that `read` is refused, and that the message and hint together match every pattern. */
export function refused(read, ...patterns) {
  assert.throws(read, (error) => {
    assert.instance(error, RookError, error.stack);
    const said = `${error.message}\n${error.hint}`;
    for (const pattern of patterns) assert.match(said, pattern, `${pattern} is not in: ${said}`);
    return true;
  });
}
