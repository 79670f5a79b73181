/**
 * COPY TO of a table as CSV or TSV, by a loop generated for its columns that goes from the pages' bytes to the file's.
 * A tuple that the loop declines is decoded and given to the row writer, which is the plain version.
 */
import { byteOf, LINE_FEED } from '../../csv/dialect.js';
import { FieldPrinter, MAX_FIXED_TEXT, MAX_PRINTED_SCALE } from '../../csv/field-printer.js';
import type { RowWriter } from '../../csv/row-writer.js';
import type { TupleCursor } from '../../storage/table/table.js';
import { readInt64, readLength } from '../../storage/tuple/field-codec.js';
import { decodeTuple, isVariable, readField } from '../../storage/tuple/tuple-codec.js';
import { type ColumnLayout, lengthSize, type TupleLayout } from '../../storage/tuple/tuple-layout.js';
import { formatterFor } from '../../types/format-value.js';

const BUFFER_BYTES = 1 << 18;

interface PrintState {
  /** Bytes in the printer's buffer. */
  used: number;
  formulaCells: number;
}

/** Prints tuples from `first` on, and returns the first that it did not print. */
type PrintLoop = (cursor: TupleCursor, first: number, state: PrintState) => number;

function printSource({ type, storage }: ColumnLayout, n: number): string {
  const general = `printer.ascii(at, formatters[${n}](readField(columns[${n}], bytes, view, field${n})))`;
  if (storage === 'text') return `printer.text(at, bytes, view, start${n}, length${n}); if (at < 0) break`;
  switch (type.name) {
    case 'smallint':
      return `printer.integer(at, view.getInt16(field${n}, true))`;
    case 'int':
      return `printer.integer(at, view.getInt32(field${n}, true))`;
    case 'bigint':
      return `printer.bigInteger(at, readInt64(view, field${n}))`;
    case 'float':
      return `printer.float(at, view.getFloat64(field${n}, true))`;
    case 'boolean':
      return `printer.boolean(at, bytes[field${n}])`;
    case 'date':
      return `printer.date(at, view.getInt32(field${n}, true))`;
    case 'timestamp':
      return `printer.timestamp(at, readInt64(view, field${n}))`;
    case 'numeric':
      if (storage !== 'i64' || !(type.scale! > 0 && type.scale! <= MAX_PRINTED_SCALE)) return general;
      return `typeof (unscaled = readInt64(view, field${n})) === 'number' ? printer.decimal(at, unscaled, ${type.scale}) : ${general}`;
    default:
      return general;
  }
}

function generatePrintLoop(
  layout: TupleLayout,
  positions: readonly number[],
  printer: FieldPrinter,
  delimiter: number,
): PrintLoop {
  const { columns } = layout;
  let previous = -1;
  const locations = columns.map((column, n) => {
    const field = `const field${n} = ${column.offset === undefined ? `start${previous} + length${previous}` : `tuple + ${column.offset}`};`;
    if (!isVariable(column)) return field;
    previous = n;
    // A byte takes at most three as text. The digits of a NUMERIC can start after as many zeros as its scale says.
    const zeros = column.storage === 'decimal' ? ` + (length${n} > 0 ? readLength(bytes, start${n}) : 0)` : '';
    return `${field}
    let length${n} = bytes[field${n}], start${n} = field${n} + 1;
    if (length${n} >= 128) { length${n} = readLength(bytes, field${n}); start${n} = field${n} + lengthSize(length${n}); }
    room -= 3 * length${n}${zeros};`;
  });
  const fields = positions.map((n, order) => {
    const { nullByte, nullMask } = columns[n];
    return `if ((bytes[tuple + ${nullByte}] & ${nullMask}) === 0) { at = ${printSource(columns[n], n)}; }
    text[at++] = ${order < positions.length - 1 ? delimiter : LINE_FEED};`;
  });
  const source = `return function printTuples(cursor, position, state) {
  const { bytes, view, offsets, count } = cursor;
  let { used, formulaCells } = state;
  for (; position < count; position++) {
    const tuple = offsets[position];
    let at = used, room = ${BUFFER_BYTES} - used, unscaled = 0;
    ${locations.join('\n    ')}
    if (room < 0) break;
    printer.formulaCells = 0;
    ${fields.join('\n    ')}
    // Nothing but separators: a row of NULLs, which the row writer marks.
    if (at - used === ${positions.length}) break;
    used = at;
    formulaCells += printer.formulaCells;
  }
  state.used = used; state.formulaCells = formulaCells;
  return position;
};`;
  const formatters = columns.map(({ type }) => formatterFor(type));
  const bindings = { printer, text: printer.bytes, columns, formatters, readField, readInt64, readLength, lengthSize };
  return new Function(...Object.keys(bindings), `'use strict';\n${source}`)(...Object.values(bindings)) as PrintLoop;
}

export interface TupleExport {
  readonly layout: TupleLayout;
  readonly positions: readonly number[];
  readonly delimiter: string;
  readonly writer: RowWriter;
  /** The writer's own destination. */
  write(bytes: Uint8Array): void;
  onRows(count: number): void;
}

/** Returns how many cells that the writer did not see start like a formula. */
export function exportTuples(
  cursor: TupleCursor,
  { layout, positions, delimiter, writer, write, onRows }: TupleExport,
): number {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES + positions.length * MAX_FIXED_TEXT);
  const print = generatePrintLoop(layout, positions, new FieldPrinter(buffer, byteOf(delimiter)), byteOf(delimiter));
  const state: PrintState = { used: 0, formulaCells: 0 };
  const flush = () => {
    if (state.used > 0) write(buffer.subarray(0, state.used));
    state.used = 0;
  };
  writer.writeRows([]);
  while (cursor.next()) {
    for (let position = 0; (position = print(cursor, position, state)) < cursor.count;) {
      const mayHaveLackedRoom = state.used > BUFFER_BYTES / 2;
      flush();
      if (mayHaveLackedRoom) continue;
      const row = decodeTuple(layout, cursor.bytes, cursor.offsets[position++], cursor.view);
      writer.writeRows([positions.map((column) => row[column])]);
    }
    onRows(cursor.count);
  }
  flush();
  return state.formulaCells;
}
