/** An output for the generated loop that makes rows of values, for queries and for loads that look at each row. */
import { Decimal } from '../../types/decimal.js';
import { isTextType } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import type { ColumnSpec } from '../../csv/column-reader.js';
import type { Dialect } from '../../csv/dialect.js';
import type { LoopOutput } from '../../csv/scan-loop.js';
import { decodeText } from '../runtime/utf8.js';

const BATCH_ROWS = 1024;

function valueSource({ type, field: n }: ColumnSpec): string {
  if (type.name === 'boolean') return `value${n} !== 0`;
  if (type.name === 'numeric') return `new Decimal(value${n}, scale${n})`;
  if (!isTextType(type)) return `value${n}`;
  const text = `textAt(bytes, start${n}, end${n}, length${n})`;
  return type.name === 'char' && type.length !== undefined ? `${text} + ' '.repeat(padding${n})` : text;
}

export class RowOutput implements LoopOutput {
  /** The rows of the loop's last run, and the line of each. */
  rows: Row[] = [];
  readonly lines = new Float64Array(BATCH_ROWS);
  readonly before = 'const rows = (output.rows = []), lines = output.lines;';
  readonly record: string;
  readonly bindings: Record<string, unknown>;

  constructor(specs: readonly (ColumnSpec | undefined)[], { quote }: Dialect) {
    const values = specs.map((spec) => (spec ? `isNull${spec.field} ? null : ${valueSource(spec)}` : 'null'));
    this.record = `if (count === ${BATCH_ROWS}) break;
    lines[count] = line;
    rows.push([${values.join(', ')}]);`;
    const textAt = (bytes: Buffer, start: number, end: number, length: number) => {
      const text = decodeText(bytes, start, end - start);
      return length === end - start ? text : text.split(quote + quote).join(quote);
    };
    this.bindings = { output: this, Decimal, textAt };
  }
}
