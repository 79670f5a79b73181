/**
 * A file's rows as typed values. Runs of usual records go through the generated loop into its output, and each of the
 * others comes out as a row. A bad record is an error that names its line and column, unless such rows are skipped.
 */
import { RookError } from '../../../types/error.js';
import { shown } from '../../../types/input-text.js';
import { TEXT } from '../../../types/sql-type.js';
import { isIntegerType, isNumericType, isTextType } from '../../../types/type-names.js';
import type { Row } from '../../../types/value.js';
import type { CsvFile } from '../detect/csv-file.js';
import { counted, describePlace, RecordError } from '../messages.js';
import type { CsvRecord, ReadSetup, RecordReader } from '../records/record-reader.js';
import { placeOf, RecordScan } from '../scan/record-scan.js';
import type { FieldRule, LoopOutput } from '../scan/scan-loop.js';
import { DECIMAL_COMMA, decimalMarkOf, type Evidence } from '../spelling/evidence.js';
import { AmbiguityError, ColumnConverter, type ColumnSpec } from './column-converter.js';
import { Survey } from './survey.js';

/** The codes of a value that cannot be stored. Any other comes from looking ahead, which can fail as any read can. */
const VALUE_FAULT = /^(?:22(?!P04)|0A000)/;
/** The codes of text that is no value of its type at all, rather than one that a wider column would hold. */
const MALFORMED_VALUE = /^(?:22P02|22007|22008)$/;

export class RowCursor {
  /** The line of the row that `next` returned last. */
  line = 0;
  /** Called for each bad record that is skipped, with its text. */
  onReject: ((error: RecordError, text: string) => void) | undefined;
  private rejected = 0;
  private firstRejected: RecordError | undefined;
  private readonly columns: (ColumnConverter | undefined)[];
  private readonly scan: RecordScan;
  private current: CsvRecord | undefined;
  private survey: Survey | undefined;
  private hasReadRows = false;
  /** The notice of the first text that trimming changed. */
  private trimming: string | undefined;

  /** @param specs one for each value of a row; the value is NULL where there is none */
  constructor(
    private readonly setup: ReadSetup,
    private readonly file: CsvFile,
    reader: RecordReader,
    specs: readonly (ColumnSpec | undefined)[],
    output: LoopOutput,
  ) {
    const lookAhead = (column: ColumnConverter) => this.lookAhead(column);
    this.columns = specs.map((spec) => spec && new ColumnConverter(spec, file.dialect, setup.options, lookAhead));
    const ruleOf = (column: ColumnConverter) => ({ ...column.rule(), watchesPadding: this.watchesPadding(column) });
    const rules = () => this.byField<FieldRule>(ruleOf, { type: TEXT });
    const usedFields = Math.max(0, ...specs.map((spec) => (spec ? spec.field + 1 : 0)));
    this.scan = new RecordScan(setup, file, reader, { rules, output, usedFields, inferring: false });
  }

  /** How many records the loop put in its output, or one row, or undefined at the end. */
  next(): number | Row | undefined {
    for (;;) {
      const next = this.scan.next();
      const row = typeof next === 'object' ? this.convert(next) : next;
      if (!(row instanceof RecordError)) {
        this.hasReadRows = true;
        return row;
      }
      if (!this.setup.options.ignoreErrors) throw row;
      this.rejected++;
      this.firstRejected ??= row;
      this.onReject?.(row, this.scan.reader.lastRecordText());
    }
  }

  /** What was assumed or left out while reading. */
  notices(): string[] {
    const { input, options } = this.setup;
    const notices = [...this.file.notices];
    for (const column of this.columns) {
      for (const notice of column?.notices() ?? [])
        notices.push(`${input.name}: column "${column!.spec.name}" ${notice}`);
    }
    if (this.scan.swallowedRows) notices.push(this.scan.swallowedRows);
    if (this.trimming) notices.push(this.trimming);
    if (this.scan.emptyRows > 0) {
      const option = options.spell('null', "''");
      notices.push(
        `${input.name}: skipped ${counted(this.scan.emptyRows, 'empty row')}; ${option} reads such rows as NULLs`,
      );
    }
    if (this.firstRejected) {
      const which = this.rejected > 1 ? 'the first is ' : '';
      notices.push(`skipped ${counted(this.rejected, 'bad row')}: ${which}${this.firstRejected.message}`);
    }
    return notices;
  }

  private byField<T>(describe: (column: ColumnConverter) => T, unused: T): T[] {
    const described = Array<T>(this.file.width).fill(unused);
    for (const column of this.columns) if (column) described[column.spec.field] = describe(column);
    return described;
  }

  private convert(record: CsvRecord): Row | RecordError {
    if (record.fault) return this.recordError(record.fault.error, record, record.fault.field);
    const { fields, quoted, line } = record;
    const row: Row = [];
    this.current = record;
    this.line = line;
    try {
      for (const column of this.columns) {
        row.push(column ? column.convert(fields[column.spec.field], quoted[column.spec.field], line) : null);
      }
      if (record.trimmed) this.noteTrimming(record, record.trimmed);
      return row;
    } catch (error) {
      if (!(error instanceof RookError) || !VALUE_FAULT.test(error.code)) throw error;
      const located = this.recordError(error, record, this.columns[row.length]!.spec.field);
      if (error instanceof AmbiguityError) throw located;
      return located;
    }
  }

  /** Whether trimming this column is still worth a notice. There is one for a file, and none if TRIM was stated. */
  private watchesPadding({ spec }: ColumnConverter): boolean {
    const isUnstated = this.file.dialect.trim && this.setup.options.trim === undefined;
    return isUnstated && this.trimming === undefined && isTextType(spec.type);
  }

  private noteTrimming(record: CsvRecord, fields: readonly number[]): void {
    const column = this.columns.find((each) => each && this.watchesPadding(each) && fields.includes(each.spec.field));
    if (!column) return;
    const { input, options } = this.setup;
    const { field, name } = column.spec;
    const place = describePlace(placeOf(input.name, record, field, name));
    this.trimming = `${place}: trimmed the white space around ${shown(record.fields[field])}, and around any later text; ${options.spell('trim', 'false')} keeps it`;
  }

  private recordError(error: RookError, record: CsvRecord, field: number | undefined): RecordError {
    const { input, options } = this.setup;
    const name = this.columns.find((column) => column && column.spec.field === field)?.spec.name;
    // Skipping loses good rows if there is another remedy, or if the options are wrong for the whole file.
    const isStray = this.hasReadRows && record.lastLine === record.line && MALFORMED_VALUE.test(error.code);
    const hint = error.hint ?? (isStray ? `${options.spell('on_error', "'ignore'")} skips such rows` : undefined);
    return new RecordError(error, placeOf(input.name, record, field, name), hint);
  }

  /**
   * The first ambiguous value of a column cannot be read until a later one settles the column. No earlier value has
   * depended on the convention, so a survey goes on from here, and nothing has to be loaded again.
   */
  private lookAhead({ spec }: ColumnConverter): Evidence {
    if (!this.survey) {
      const declared = this.byField((column) => column.spec.type, TEXT);
      this.survey = new Survey(this.setup, { ...this.file, notices: new Set() }, this.scan.reader.fork(), declared);
      this.survey.observe(this.current!);
    }
    const { evidence } = this.survey.columns[spec.field];
    this.survey.run(() => evidence.isSettled);
    if (!isNumericType(spec.type)) return evidence;
    const fileHasDecimalCommas =
      this.survey.columns.some((column) => column.hasDecimalCommas) ||
      this.columns.some(
        (other) => other && isNumericType(other.spec.type) && other.evidence.convention === DECIMAL_COMMA,
      );
    const setting = {
      isInteger: isIntegerType(spec.type),
      delimiter: this.file.dialect.delimiter,
      fileHasDecimalCommas,
    };
    evidence.convention = decimalMarkOf(evidence, setting);
    return evidence;
  }
}
