/**
 * COPY TO of a table as CSV or TSV, by a loop generated for its columns that goes from the pages' bytes to the file's.
 * A tuple that the loop declines is decoded and given to the row writer, which is the plain version.
 */
import { byteOf, LINE_FEED } from '../../formats/csv/dialect.js';
import { LoopSource } from '../../formats/csv/loop-source.js';
import { SAMPLED_ROWS } from '../../formats/csv/write/export-lookalikes.js';
import { FieldPrinter, MAX_FIXED_TEXT, MAX_PRINTED_SCALE } from '../../formats/csv/write/field-printer.js';
import { startsWith } from '../../formats/csv/write/row-printer.js';
import type { RowWriter } from '../../formats/row-writer.js';
import type { TupleCursor } from '../../storage/heap/tuple-cursor.js';
import { decodeTuple, isVariable, readField } from '../../storage/tuple/tuple-codec.js';
import type { ColumnLayout, TupleLayout } from '../../storage/tuple/tuple-layout.js';
import { findFieldSource, isNullSource, readNumberSource, TUPLE_FUNCTIONS } from '../../storage/tuple/tuple-source.js';
import { formatterFor } from '../../types/format-value.js';
import { definitionOf } from '../../types/registry.js';
import type { TypeName } from '../../types/sql-type.js';

const BUFFER_BYTES = 1 << 18;

interface PrintState {
  /** Bytes in the printer's buffer. */
  used: number;
  formulaCells: number;
}

/** Prints tuples from `first` on, and returns the first that it did not print. */
type PrintLoop = (cursor: TupleCursor, first: number, state: PrintState) => number;

/** The methods of FieldPrinter that print a stored number without making a string of it. */
const NUMBER_PRINTERS: Partial<Record<TypeName, keyof FieldPrinter>> = {
  smallint: 'integer',
  int: 'integer',
  bigint: 'bigInteger',
  float: 'float',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'timestamp',
};

/** An expression that prints the value stored at `field`, and gives the position after its text. */
function printSource({ type, storage, scale = 0 }: ColumnLayout, position: string): string {
  const general = `printer.ascii(at, formatters[${position}](readField(columns[${position}], bytes, view, field)))`;
  if (typeof storage !== 'string' || storage === 'text') return general;
  const number = readNumberSource(storage, 'view', 'field');
  if (scale > 0 && scale <= MAX_PRINTED_SCALE)
    return `typeof (unscaled = ${number}) === 'number' ? printer.decimal(at, unscaled, ${scale}) : ${general}`;
  const method = NUMBER_PRINTERS[type.name];
  return method ? `printer.${method}(at, ${number})` : general;
}

function generatePrintLoop(
  { columns }: TupleLayout,
  positions: readonly number[],
  printer: FieldPrinter,
  delimiter: number,
  headerLine: Uint8Array,
): PrintLoop {
  const source = new LoopSource(columns.length);
  const variable = [...columns.keys()].filter((position) => isVariable(columns[position]));
  const locate = source.each(variable, (position, placeholders) => {
    const { offset, type } = columns[position];
    const { start, length } = placeholders.field(position);
    // A byte takes at most three as text. The digits of a NUMERIC can start after as many zeros as its scale says.
    const zeros = type.name === 'numeric' ? ` + (${length} > 0 ? readLength(bytes, ${start}) : 0)` : '';
    return `${offset === undefined ? '' : `field = tuple + ${placeholders.number(offset)};`}
    ${findFieldSource('bytes', 'field', { start, length })}
    field = ${start} + ${length};
    room -= 3 * ${length}${zeros};`;
  });
  const print = source.each(positions, (position, placeholders) => {
    const column = columns[position];
    const { start, length } = placeholders.field(position);
    const field = isVariable(column)
      ? `${start} - lengthSize(${length})`
      : `tuple + ${placeholders.number(column.offset!)}`;
    const value =
      column.storage === 'text'
        ? `if ((at = printer.text(at, bytes, view, ${start}, ${length})) < 0) break records;`
        : definitionOf(column.type).hasPlainOutput
          ? `field = ${field}; at = ${printSource(column, placeholders.number(position))};`
          : 'break records;';
    return `if (!(${isNullSource('bytes', 'tuple', placeholders.number(column.nullByte), placeholders.number(column.nullMask))})) { ${value} }
    text[at++] = ${delimiter};`;
  });
  const formatters = columns.map(({ type }) => formatterFor(type));
  return source.compile(
    `function printTuples(cursor, position, state) {
  const { bytes, view, offsets, count } = cursor;
  records: for (; position < count; position++) {
    const tuple = offsets[position];
    let at = state.used, room = ${BUFFER_BYTES} - at, field = 0, unscaled = 0;
    printer.formulaCells = 0;
    ${source.record(`${locate}\n    if (room < 0) break;\n    ${print}`)}
    // Nothing but separators: a row of NULLs, which the row writer marks.
    if (at - state.used === ${positions.length}) break;
    if (at - state.used === ${headerLine.length + 1} && startsWith(text, state.used, headerLine)) break;
    text[at - 1] = ${LINE_FEED};
    state.used = at;
    state.formulaCells += printer.formulaCells;
  }
  return position;
}`,
    { ...TUPLE_FUNCTIONS, printer, text: printer.bytes, columns, formatters, readField, startsWith, headerLine },
  );
}

export interface TupleExport {
  readonly layout: TupleLayout;
  readonly positions: readonly number[];
  readonly delimiter: string;
  readonly writer: RowWriter;
  /** Sends bytes to the same destination that `writer` writes to. */
  write(bytes: Uint8Array): void;
  onRows(count: number): void;
}

/** Returns how many cells that the writer did not see start like a formula. */
export function exportTuples(
  cursor: TupleCursor,
  { layout, positions, delimiter, writer, write, onRows }: TupleExport,
): number {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES + positions.length * MAX_FIXED_TEXT);
  const print = generatePrintLoop(
    layout,
    positions,
    new FieldPrinter(buffer, byteOf(delimiter)),
    byteOf(delimiter),
    writer.headerLine,
  );
  const state: PrintState = { used: 0, formulaCells: 0 };
  const flush = () => {
    if (state.used > 0) write(buffer.subarray(0, state.used));
    state.used = 0;
  };
  writer.writeRows([]);
  const rowAt = (position: number) => {
    const row = decodeTuple(layout, cursor.bytes, cursor.offsets[position], cursor.view);
    return positions.map((column) => row[column]);
  };
  let hasRows = false;
  while (cursor.next()) {
    // The writer judges by the first rows whether a reader could mistake any.
    const sampled: number = hasRows ? 0 : Math.min(cursor.count, SAMPLED_ROWS);
    if (sampled > 0) writer.writeRows(Array.from({ length: sampled }, (_, position) => rowAt(position)));
    hasRows ||= sampled > 0;
    for (let position = sampled; (position = print(cursor, position, state)) < cursor.count;) {
      const mayHaveLackedRoom = state.used > BUFFER_BYTES / 2;
      flush();
      if (mayHaveLackedRoom) continue;
      writer.writeRows([rowAt(position++)]);
    }
    onRows(cursor.count);
  }
  flush();
  return state.formulaCells;
}
