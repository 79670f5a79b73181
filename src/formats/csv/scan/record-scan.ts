/**
 * One pass over a file's data. The generated loop takes every record that it can, and the others come out one at a
 * time as text: without the blank ones, filled up to the file's width, and with a `fault` if they have the wrong
 * shape or are not data.
 */
import { sqlError } from '../../../types/error.js';
import { shown } from '../../../types/input-text.js';
import { type CsvFile, readerOf } from '../detect/csv-file.js';
import {
  holdsSums,
  isAllQuoted,
  isBareTotalsLabel,
  repeatsHeader,
  type SummaryKind,
  totalsLabelField,
} from '../detect/summary-rows.js';
import { swallowsRows } from '../detect/swallowed-rows.js';
import { NULL_ROW_MARKER } from '../dialect.js';
import { counted, describeLines, describePlace, type Place } from '../messages.js';
import { type CsvRecord, isBlank, type ReadSetup, type RecordReader } from '../records/record-reader.js';
import { type FieldRule, generateLoop, isScannable, type LoopOutput, type ScanLoop } from './scan-loop.js';

/** Whoever the records are for: a row cursor or a survey. */
export interface ScanConsumer {
  /** What each field may hold, as far as the records so far allow. A loop made for earlier rules must stay right. */
  rules(): readonly FieldRule[];
  readonly output: LoopOutput;
  /** The output needs this many fields, even if most rows end sooner. */
  readonly usedFields: number;
  readonly inferring: boolean;
}

/** How many records take the plain path before the first loop is generated. By then most conventions are known. */
const WARM_UP_RECORDS = 32;
const MAX_RECORDS_BETWEEN_LOOPS = 1 << 14;
const DOS_END_OF_FILE = '\x1a';
const TRAILING_BLANK_BYTES = 1 << 22;

export function placeOf(input: string, record: CsvRecord, field?: number, name?: string): Place {
  const before = record.lastLine > record.line ? record.fields.slice(0, field ?? 0).join() : '';
  let { line } = record;
  for (const lineEnd = /\r\n?|\n/g; line < record.lastLine && lineEnd.test(before);) line++;
  return { input, line, recordLine: record.line, column: name ?? field };
}

export class RecordScan {
  /** Counts the skipped rows of bare separators, and the blank lines where they could have been NULLs. */
  emptyRows = 0;
  /** The notice of the first quoted field that looks like whole rows. */
  swallowedRows: string | undefined;
  /** Empty rows since the last row of data. They count only if data follows them. */
  private blankLines = 0;
  private loop: ScanLoop | undefined;
  private loopRules = '';
  /** After this many records on the plain path, the loop is generated again if the rules have changed. */
  private interval: number;
  private untilNextLoop: number;

  constructor(
    private readonly setup: ReadSetup,
    private readonly file: CsvFile,
    readonly reader: RecordReader,
    private readonly consumer: ScanConsumer,
  ) {
    this.interval = this.untilNextLoop = setup.warmUpRecords ?? WARM_UP_RECORDS;
  }

  /** How many records the loop took, or a record that it did not, or undefined at the end. */
  next(): number | CsvRecord | undefined {
    const { reader } = this;
    for (;;) {
      if (this.untilNextLoop <= 0) this.renewLoop();
      const count = this.loop?.(reader) ?? 0;
      if (count > 0) return this.found(count);
      if (this.loop && reader.scanEnd > 0 && reader.at >= reader.scanEnd && reader.slide()) continue;
      const record = reader.next();
      if (!record) return undefined;
      if (this.isSkipped(record)) continue;
      this.untilNextLoop--;
      if (!record.fault && !this.checkIsData(record)) continue;
      record.fault ??= this.checkWidth(record);
      if (!record.fault && record.lastLine > record.line) this.swallowedRows ??= this.checkQuotedLines(record);
      return this.found(record);
    }
  }

  private get usualFields(): number {
    return Math.max(this.file.fieldCount.usual, this.consumer.usedFields);
  }

  private found<T>(result: T): T {
    this.emptyRows += this.blankLines;
    this.blankLines = 0;
    return result;
  }

  /** Waiting twice as long each time keeps a file whose rules change often from spending its time compiling. */
  private renewLoop(): void {
    const { dialect, width, isSpaced } = this.file;
    this.untilNextLoop = this.interval = Math.min(2 * this.interval, MAX_RECORDS_BETWEEN_LOOPS);
    if (!isScannable(dialect)) return;
    const known = this.consumer.rules();
    const watchesQuotes = this.file.mayHaveStrayQuotes && this.swallowedRows === undefined;
    const rules = Array.from({ length: this.usualFields }, (_, field) =>
      field < width ? { ...known[field], watchesQuotes, isSpaced } : {},
    );
    const key = JSON.stringify(rules);
    if (key !== this.loopRules) this.loop = generateLoop(rules, dialect, this.consumer.output, this.consumer.inferring);
    this.loopRules = key;
  }

  private isSkipped(record: CsvRecord): boolean {
    const { dialect, fieldCount, width } = this.file;
    const { fields, quoted } = record;
    if (dialect.format === 'text') return false;
    if (fields.length === 1 && width > 1 && fields[0] === DOS_END_OF_FILE) return true;
    if (fields[0] === NULL_ROW_MARKER && !quoted[0] && !dialect.nullTexts) {
      if (fields.every((field, at) => at === 0 || (field === '' && !quoted[at]))) fields[0] = '';
      return false;
    }
    const hasFullWidth = fields.length >= fieldCount.fewest;
    if (isBlank(record)) {
      // Whoever states that the empty field is NULL means every empty field. Untrimmed, spaces are a value.
      if (hasFullWidth && (dialect.nullTexts?.includes('') || fields.some(Boolean))) return false;
    } else {
      // A program that quotes every field writes its empty rows so. In a row of text, they may be empty strings.
      const isQuotedBlank = fields.length > 1 && fields.every((field, at) => field === '' && quoted[at]);
      if (!isQuotedBlank || !this.file.typed.includes(true)) return false;
    }
    if (fields.length > 1 || width === 1) this.blankLines++;
    return true;
  }

  private checkWidth(record: CsvRecord): CsvRecord['fault'] {
    const { width, fieldCount } = this.file;
    const { fields, quoted } = record;
    const isPadding = (field: string, at: number) => at < width || field === '';
    if (fields.length >= fieldCount.fewest && fields.length <= fieldCount.most && fields.every(isPadding)) {
      for (let at = fields.length; at < width; at++) [fields[at], quoted[at]] = ['', false];
      return undefined;
    }
    const message = `expected ${counted(width, 'field')}, found ${fields.length}: ${shown(this.reader.lastRecordText())}`;
    return { error: sqlError('badCopyFileFormat', message, { hint: this.widthHint(record) }) };
  }

  private widthHint(record: CsvRecord): string {
    const { width, header, start, titleLines } = this.file;
    const { spell } = this.setup.options;
    if (record.lastLine > record.line) return `a quoted field runs on to line ${record.lastLine}; ${this.quoteHint()}`;
    if (titleLines !== undefined)
      return `if the first line is a title, ${spell('skip', `${titleLines}`)} passes over it`;
    if (record.fields[0].startsWith('# ')) return 'comments are skipped only above the table';
    if (record.line <= start.line && !header) {
      return `${spell('delimiter', "';'")} states the separator, and a column list after the table's name says which columns the file has`;
    }
    return record.fields.length > width
      ? 'a value that holds the separator must be in quotes'
      : 'each row needs a field for each column, even an empty one';
  }

  private quoteHint(): string {
    return `if quotes are plain text in this file, use ${this.setup.options.spell('quote', "''")}`;
  }

  private checkQuotedLines(record: CsvRecord): string | undefined {
    const { dialect, typed, isSpaced } = this.file;
    const shape = { width: this.usualFields, delimiter: dialect.delimiter, typed, isSpaced };
    if (!this.file.mayHaveStrayQuotes || !swallowsRows(record, shape)) return undefined;
    const problem = `${describeLines(record.line, record.lastLine)} are read as one row, because a quoted field swallows what look like whole rows`;
    return `${this.setup.input.name}: ${problem}; ${this.quoteHint()}`;
  }

  /** False for a row that is not data and is to be skipped. One that is to be refused gets its fault. */
  private checkIsData(record: CsvRecord): boolean {
    const { summaryRows = 'refuse', spell } = this.setup.options;
    if (summaryRows === 'keep' || this.file.dialect.format === 'text') return true;
    const kind = this.file.summaryLines.get(record.line) ?? this.summaryKindOf(record);
    if (!kind) return true;
    if (kind === 'totals') this.file.summaryLines.set(record.line, kind);
    if (summaryRows === 'skip') {
      const what = kind === 'column names' ? 'the repeats of the header' : `line ${record.line} as a row of ${kind}`;
      this.file.notices.add(`${this.setup.input.name}: skipped ${what}`);
      return false;
    }
    const field = record.fields.findIndex((cell, at) => cell !== '' && (kind === 'totals' || this.file.typed[at]));
    const hint = `${spell('summary_rows', "'skip'")} leaves it out, and ${spell('summary_rows', "'keep'")} reads it as data`;
    const message = `${shown(record.fields[field])} marks a row of ${kind}, which is not data`;
    record.fault = { error: sqlError('badCopyFileFormat', message, { hint }), field };
    return true;
  }

  private summaryKindOf(record: CsvRecord): SummaryKind | undefined {
    const { header, typed, dialect } = this.file;
    const isRepeat = header && repeatsHeader(record, header, typed, dialect.nullTexts);
    if (isRepeat && !(this.file.quotesMarkData && isAllQuoted(record))) return 'column names';
    return this.isTotalsRow(record) ? 'totals' : undefined;
  }

  /**
   * An export may end in such a row too, so one that the columns can hold is data, unless the user wants totals left
   * out. Even then the word alone does not make `Total Recall` a row of totals.
   */
  private isTotalsRow(record: CsvRecord): boolean {
    const { input, options } = this.setup;
    const { typed, fieldCount, notices } = this.file;
    const label = totalsLabelField(record);
    if (label < 0 || options.allText || this.reader.sample(1, TRAILING_BLANK_BYTES).length > 0) return false;
    if (record.fields.length < fieldCount.fewest || (typed[label] && this.file.hasStatedTypes)) return true;
    const isSkipping = options.summaryRows === 'skip';
    const isBare = isBareTotalsLabel(record.fields[label]);
    if (isSkipping && (isBare || !input.canStartOver || record.fields.includes(''))) return true;
    if (!typed.includes(true)) return false;
    const hasSums = input.canStartOver && holdsSums(record, typed, readerOf(this.setup, this.file));
    if (isSkipping && (hasSums || typed[label])) return true;
    const place = describePlace({ input: input.name, line: record.line });
    const start = `${place} is read as data, though it is labelled ${shown(record.fields[label])}`;
    if (hasSums || typed[label] || !input.canStartOver) {
      notices.add(
        `${start}${hasSums ? ' and holds the sum of the rows above' : ''}; if it is no data, use ${options.spell('summary_rows', "'skip'")}`,
      );
    } else if (isBare || record.fields.includes('')) {
      notices.add(start);
    }
    return false;
  }
}
