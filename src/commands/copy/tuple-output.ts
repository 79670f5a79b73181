/**
 * An output for the generated loop that makes tuples, packed as a page packs them. With it a load goes from the file's
 * bytes to the table's without making a string or a row. `encodeTuple` is the plain version.
 */
import { byteOf, copyUnquoted, type Dialect, SPACE } from '../../formats/csv/dialect.js';
import type { ColumnSpec } from '../../formats/csv/read/column-converter.js';
import type { FieldVariables, LoopSource } from '../../formats/csv/loop-source.js';
import type { LoopOutput } from '../../formats/csv/scan/scan-loop.js';
import type { TupleBatch } from '../../storage/tuple/tuple-batch.js';
import { isVariable, viewOf } from '../../storage/tuple/tuple-codec.js';
import { type ColumnLayout, flagsSize, layoutOf, type TupleLayout } from '../../storage/tuple/tuple-layout.js';
import {
  fieldSizeSource,
  TUPLE_FUNCTIONS,
  writeLengthSource,
  writeNumberSource,
} from '../../storage/tuple/tuple-source.js';
import { Decimal } from '../../types/decimal.js';
import { DECIMAL_CODEC } from '../../types/definitions/numeric-type.js';
import type { Field } from '../../types/sql-type.js';
import { isTextType } from '../../types/type-names.js';

const BATCH_BYTES = 1 << 18;
const BATCH_TUPLES = 1 << 14;
/** From this length on, one call into the runtime beats a loop. */
const LONG_TEXT = 128;

/** The last word overlaps the one before it, because the bytes after the text belong to the previous tuple. */
function copyText(from: DataView, start: number, length: number, to: DataView, at: number): void {
  if (length < 4) {
    for (let i = 0; i < length; i++) to.setUint8(at + i, from.getUint8(start + i));
    return;
  }
  const last = length - 4;
  for (let i = 0; i < last; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  to.setInt32(at + last, from.getInt32(start + last, true), true);
}

function fixedSource({ storage, type, width }: ColumnLayout, field: FieldVariables | undefined, at: string): string {
  // The loop reads no fixed-width type that has a codec, so such a value is NULL if it gets here.
  if (!field || typeof storage !== 'string' || storage === 'text')
    return `for (let i = 0; i < ${width}; i++) tuples[${at} + i] = 0;`;
  return writeNumberSource(storage, 'tupleView', at, type.name === 'bigint' ? field.exact : field.value);
}

/** A variable field's length, and how to write its bytes at `to`. */
function variableSource({ storage, type }: ColumnLayout, field: FieldVariables | undefined, quote: number) {
  // Of the variable types the loop reads only text and NUMERIC, so any other value that gets here is NULL.
  if (!field || !(isTextType(type) || type.name === 'numeric')) return { length: '0', write: '' };
  const { isNull, start, end, length } = field;
  if (storage !== 'text') {
    const decimal = `new Decimal(${field.value}, ${field.scale})`;
    return {
      length: `${isNull} ? 0 : DECIMAL_CODEC.size(${decimal})`,
      write: `if (!${isNull}) DECIMAL_CODEC.write(tuples, to, ${decimal});`,
    };
  }
  const copy = `if (${length} !== ${end} - ${start}) copyUnquoted(bytes, ${start}, ${end}, ${quote}, tuples, to);
    else if (${length} < ${LONG_TEXT}) copyText(view, ${start}, ${length}, tupleView, to);
    else bytes.copy(tuples, to, ${start}, ${end});`;
  if (type.name !== 'char' || type.length === undefined) return { length, write: copy };
  const pad = `for (let i = ${length}; i < length; i++) tuples[to + i] = ${SPACE};`;
  return { length: `${length} + ${field.padding}`, write: `${copy}\n${pad}` };
}

export class TupleOutput implements LoopOutput {
  readonly width: number;
  readonly before = `let top = ${BATCH_BYTES};`;
  readonly bindings: Record<string, unknown>;
  private readonly bytes = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private readonly starts = new Int32Array(BATCH_TUPLES);
  private readonly layout: TupleLayout;

  /** @param specs for each column, where it comes from; it is NULL where there is none */
  constructor(
    columns: readonly Field[],
    private readonly specs: readonly (ColumnSpec | undefined)[],
    private readonly dialect: Dialect,
  ) {
    this.width = columns.length;
    this.layout = layoutOf(columns, 'slotted');
    const codec = { ...TUPLE_FUNCTIONS, Decimal, DECIMAL_CODEC };
    const { bytes: tuples, starts } = this;
    this.bindings = { ...codec, copyText, copyUnquoted, tuples, tupleView: viewOf(tuples), starts };
  }

  record(source: LoopSource): string {
    const { columns, fixedSize } = this.layout;
    const quote = byteOf(this.dialect.quote);
    const measure = source.each(
      [...columns.keys()].filter((position) => isVariable(columns[position])),
      (position, placeholders) => {
        const spec = this.specs[position];
        const { length } = variableSource(columns[position], spec && placeholders.field(spec.field), quote);
        return `length = ${length}; size += ${fieldSizeSource('length')};`;
      },
    );
    const write = source.each(columns, (column, placeholders, position) => {
      const spec = this.specs[position];
      const field = spec && placeholders.field(spec.field);
      const flag = `if (${field?.isNull ?? true}) tuples[top + ${placeholders.number(column.nullByte)}] |= ${placeholders.number(column.nullMask)};`;
      if (!isVariable(column))
        return `${flag} ${fixedSource(column, field, `top + ${placeholders.number(column.offset!)}`)}`;
      const variable = variableSource(column, field, quote);
      return `${flag} length = ${variable.length};
    ${writeLengthSource('tuples', 'to', 'length')}
    ${variable.write}
    to += length;`;
    });
    const flagBytes = [...Array(flagsSize(columns.length)).keys()];
    return `let size = ${fixedSize}, length = 0;
    ${measure}
    if (size > top || count === ${BATCH_TUPLES}) break;
    starts[count] = top -= size;
    ${source.each(flagBytes, (byte, placeholders) => `tuples[top + ${placeholders.number(byte)}] = 0;`)}
    let to = top + ${fixedSize};
    ${write}`;
  }

  /** The tuples of the loop's last run. They are good until its next. */
  batch(count: number): TupleBatch {
    return { bytes: this.bytes, count, starts: this.starts, end: BATCH_BYTES };
  }
}
