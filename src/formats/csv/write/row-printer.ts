/** The fast path of the row writer: rows of CSV or TSV straight into bytes. `delimitedFormat` is the plain version. */
import type { Decimal } from '../../../types/decimal.js';
import { formatterFor } from '../../../types/format-value.js';
import { definitionOf } from '../../../types/registry.js';
import type { Field, SqlType } from '../../../types/sql-type.js';
import { isTextType } from '../../../types/type-names.js';
import type { Integer, Row, Value } from '../../../types/value.js';
import { byteOf, LINE_FEED } from '../dialect.js';
import { type DelimitedOptions, USUAL_DELIMITER } from './delimited-format.js';
import { DECLINED, FieldPrinter, MAX_BYTES_PER_UNIT, MAX_FIXED_TEXT, MAX_PRINTED_SCALE } from './field-printer.js';

/** Takes the position to write at, and returns the one after the value, or DECLINED. */
type Print = (at: number, value: Value) => number;

const BUFFER_BYTES = 1 << 17;

/** The delimiter, if the options leave everything else as a FieldPrinter writes it. */
export function plainDelimiterOf(format: string, options: DelimitedOptions): string | undefined {
  const { delimiter = format === 'tsv' ? '\t' : ',', quote, escape, nullText, decimalMark, forceQuote } = options;
  const isPlain = !quote && !escape && !nullText && decimalMark !== ',' && !forceQuote?.size;
  return (format === 'csv' || format === 'tsv') && isPlain && USUAL_DELIMITER.test(delimiter) ? delimiter : undefined;
}

export function startsWith(bytes: Uint8Array, start: number, prefix: Uint8Array): boolean {
  for (let at = 0; at < prefix.length; at++) if (bytes[start + at] !== prefix[at]) return false;
  return true;
}

/** A type needs no case here. Without one, its definition formats its values, and the plain version quotes them. */
function printFor(type: SqlType, printer: FieldPrinter): Print {
  const fits = (at: number, text: string) => at + MAX_BYTES_PER_UNIT * text.length <= BUFFER_BYTES;
  if (isTextType(type))
    return (at, value) => (fits(at, value as string) ? printer.string(at, value as string) : DECLINED);
  const format = formatterFor(type);
  const formatted: Print = (at, value) => {
    const text = format(value);
    return fits(at, text) ? printer.ascii(at, text) : DECLINED;
  };
  switch (type.name) {
    case 'smallint':
    case 'int':
      return (at, value) => printer.integer(at, value as number);
    case 'bigint':
      return (at, value) => printer.bigInteger(at, value as Integer);
    case 'float':
      return (at, value) => printer.float(at, value as number);
    case 'numeric':
      return (at, value) => {
        const { unscaled, scale } = value as Decimal;
        const isUsual = typeof unscaled === 'number' && scale > 0 && scale <= MAX_PRINTED_SCALE;
        return isUsual ? printer.decimal(at, unscaled, scale) : formatted(at, value);
      };
    case 'boolean':
      return (at, value) => printer.boolean(at, value ? 1 : 0);
    case 'date':
      return (at, value) => printer.date(at, value as number);
    case 'timestamp':
      return (at, value) => printer.timestamp(at, value as Integer);
    default:
      return definitionOf(type).hasPlainOutput ? formatted : () => DECLINED;
  }
}

export class RowPrinter {
  formulaCells = 0;
  private readonly printer: FieldPrinter;
  private readonly prints: Print[];

  constructor(
    fields: readonly Field[],
    private readonly delimiter: string,
    private readonly headerLine: Uint8Array,
    private readonly write: (bytes: Uint8Array) => void,
  ) {
    const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES + fields.length * MAX_FIXED_TEXT);
    this.printer = new FieldPrinter(buffer, byteOf(delimiter));
    this.prints = fields.map(({ type }) => printFor(type, this.printer));
  }

  /** Writes rows from `first` on, until one is unusual or the buffer is full. Returns the first that it left. */
  print(rows: readonly Row[], first: number): number {
    const { printer, prints } = this;
    const { bytes } = printer;
    const delimiter = byteOf(this.delimiter);
    let used = 0;
    let position = first;
    eachRow: for (; position < rows.length && used < BUFFER_BYTES; position++) {
      const row = rows[position];
      let at = used;
      printer.formulaCells = 0;
      for (let column = 0; column < prints.length; column++) {
        if (row[column] !== null) at = prints[column](at, row[column]);
        if (at === DECLINED) break eachRow;
        bytes[at++] = delimiter;
      }
      // Nothing but separators: a row of NULLs, which may need its mark.
      if (at - used === prints.length) break;
      if (at - used === this.headerLine.length + 1 && startsWith(bytes, used, this.headerLine)) break;
      bytes[at - 1] = LINE_FEED;
      used = at;
      this.formulaCells += printer.formulaCells;
    }
    if (used > 0) this.write(Buffer.from(bytes.subarray(0, used)));
    return position;
  }
}
