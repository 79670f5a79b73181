/**
 * An output for the generated loop that makes tuples, packed as a page packs them. With it a load goes from the file's
 * bytes to the table's without making a string or a row. `encodeTuple` is the plain version.
 */
import type { ColumnSpec } from '../../csv/column-reader.js';
import { byteOf, type Dialect, SPACE } from '../../csv/dialect.js';
import type { LoopOutput } from '../../csv/scan-loop.js';
import { decimalSize, writeDecimal, writeInt64, writeLength } from '../../storage/tuple/field-codec.js';
import type { TupleBatch } from '../../storage/tuple/tuple-batch.js';
import { isVariable, viewOf } from '../../storage/tuple/tuple-codec.js';
import { type ColumnLayout, fixedWidth, layoutOf, lengthSize } from '../../storage/tuple/tuple-layout.js';
import { Decimal } from '../../types/decimal.js';
import type { Field } from '../../types/sql-type.js';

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

function copyUnusualText(
  from: Buffer,
  start: number,
  end: number,
  length: number,
  to: Buffer,
  at: number,
  quote: number,
): void {
  if (length === end - start) from.copy(to, at, start, end);
  else for (let i = start; i < end; i += from[i] === quote ? 2 : 1) to[at++] = from[i];
}

function fixedSource({ storage, offset }: ColumnLayout, spec: ColumnSpec | undefined): string {
  const at = `top + ${offset}`;
  // The loop reads no intervals, so one that gets here is NULL.
  if (!spec || storage === 'interval') return `for (let i = 0; i < ${fixedWidth(storage)}; i++) tuples[${at} + i] = 0;`;
  const value = `value${spec.field}`;
  if (storage === 'u8') return `tuples[${at}] = ${value};`;
  if (storage === 'i64') return `writeInt64(tupleView, ${at}, ${value});`;
  const setter = { i16: 'setInt16', i32: 'setInt32', f32: 'setFloat32', f64: 'setFloat64' }[storage as string];
  return `tupleView.${setter}(${at}, ${value}, true);`;
}

/** How to find a variable field's size, and how to write it at `to`. */
function variableSource({ storage, type }: ColumnLayout, spec: ColumnSpec | undefined, quote: number) {
  if (!spec || storage === 'bytes') return { measure: 'size += 1;', write: 'tuples[to++] = 0;' };
  const n = spec.field;
  const addSize = `size += size${n} + (size${n} < 128 ? 1 : lengthSize(size${n}));`;
  const writeSize = `if (size${n} < 128) tuples[to++] = size${n}; else to = writeLength(tuples, to, size${n});`;
  if (storage === 'decimal') {
    return {
      measure: `const decimal${n} = new Decimal(value${n}, scale${n}), size${n} = isNull${n} ? 0 : decimalSize(decimal${n}); ${addSize}`,
      write: `${writeSize} if (!isNull${n}) to = writeDecimal(tuples, to, decimal${n});`,
    };
  }
  const isPadded = type.name === 'char' && type.length !== undefined;
  return {
    measure: `const size${n} = length${n}${isPadded ? ` + padding${n}` : ''}; ${addSize}`,
    write: `${writeSize}
    if (length${n} < ${LONG_TEXT} && length${n} === end${n} - start${n}) copyText(view, start${n}, length${n}, tupleView, to);
    else copyUnusualText(bytes, start${n}, end${n}, length${n}, tuples, to, ${quote});
    ${isPadded ? `for (let i = length${n}; i < size${n}; i++) tuples[to + i] = ${SPACE};` : ''}
    to += size${n};`,
  };
}

export class TupleOutput implements LoopOutput {
  readonly before = `let top = ${BATCH_BYTES};`;
  readonly record: string;
  readonly bindings: Record<string, unknown>;
  private readonly bytes = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private readonly starts = new Int32Array(BATCH_TUPLES);

  /** @param specs for each column, where it comes from; it is NULL where there is none */
  constructor(columns: readonly Field[], specs: readonly (ColumnSpec | undefined)[], dialect: Dialect) {
    const layout = layoutOf(columns, 'slotted');
    const flags: string[][] = [];
    const fixed: string[] = [];
    const variable: { measure: string; write: string }[] = [];
    layout.columns.forEach((column, position) => {
      const spec = specs[position];
      (flags[column.nullByte] ??= []).push(
        spec ? `(isNull${spec.field} ? ${column.nullMask} : 0)` : `${column.nullMask}`,
      );
      if (isVariable(column)) variable.push(variableSource(column, spec, byteOf(dialect.quote)));
      else fixed.push(fixedSource(column, spec));
    });
    this.record = [
      `let size = ${layout.fixedSize};`,
      ...variable.map(({ measure }) => measure),
      `if (size > top || count === ${BATCH_TUPLES}) break;`,
      'starts[count] = top -= size;',
      ...flags.map((bits, byte) => `tuples[top + ${byte}] = ${bits.join(' | ')};`),
      ...fixed,
      `let to = top + ${layout.fixedSize};`,
      ...variable.map(({ write }) => write),
    ].join('\n    ');
    const codec = { Decimal, decimalSize, writeDecimal, writeInt64, writeLength, lengthSize };
    const { bytes: tuples, starts } = this;
    this.bindings = { ...codec, copyText, copyUnusualText, tuples, tupleView: viewOf(tuples), starts };
  }

  /** The tuples of the loop's last run. They are good until its next. */
  batch(count: number): TupleBatch {
    return { bytes: this.bytes, count, starts: this.starts, end: BATCH_BYTES };
  }
}
