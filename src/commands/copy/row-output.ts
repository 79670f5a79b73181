/** An output for the generated loop that makes rows of values, for queries and for loads that look at each row. */
import { decodeText } from '../../executor/runtime/text/utf8.js';
import { byteOf, type Dialect, unquotedText } from '../../formats/csv/dialect.js';
import type { ColumnSpec } from '../../formats/csv/read/column-converter.js';
import type { FieldVariables, LoopSource } from '../../formats/csv/loop-source.js';
import type { LoopOutput } from '../../formats/csv/scan/scan-loop.js';
import { Decimal } from '../../types/decimal.js';
import { isTextType } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';

const BATCH_ROWS = 1024;

function valueSource({ type }: ColumnSpec, field: FieldVariables, quote: number): string {
  const { value, start, end, length } = field;
  if (type.name === 'bigint') return field.exact;
  if (type.name === 'boolean') return `${value} !== 0`;
  if (type.name === 'numeric') return `new Decimal(${value}, ${field.scale})`;
  if (!isTextType(type)) return value;
  const text = `(${length} === ${end} - ${start} ? decodeText(bytes, ${start}, ${length}) : unquotedText(bytes, ${start}, ${end}, ${quote}))`;
  return type.name === 'char' && type.length !== undefined ? `${text} + ' '.repeat(${field.padding})` : text;
}

export class RowOutput implements LoopOutput {
  /** The rows of the loop's last run, and the line of each. */
  rows: Row[] = [];
  readonly lines = new Float64Array(BATCH_ROWS);
  readonly before = 'const rows = (output.rows = []), lines = output.lines;';
  readonly bindings: Record<string, unknown>;

  constructor(
    private readonly specs: readonly (ColumnSpec | undefined)[],
    private readonly dialect: Dialect,
  ) {
    this.bindings = { output: this, nulls: specs.map(() => null), Decimal, decodeText, unquotedText };
  }

  record(source: LoopSource): string {
    const values = source.each(this.specs, (spec, placeholders, position) => {
      if (!spec) return '';
      const field = placeholders.field(spec.field);
      return `if (!${field.isNull}) row[${placeholders.number(position)}] = ${valueSource(spec, field, byteOf(this.dialect.quote))};`;
    });
    return `if (count === ${BATCH_ROWS}) break;
    const row = nulls.slice();
    ${values}
    lines[count] = line;
    rows.push(row);`;
  }
}
