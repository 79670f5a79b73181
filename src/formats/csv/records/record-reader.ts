/**
 * Reads an input as records of text, through a window that holds at least one whole record and otherwise stays small.
 * It counts physical lines, and checks that the bytes are UTF-8. A record that cannot be read comes with a `fault`, and
 * the reader goes on after it. A generated loop may take records straight from the window, up to `scanEnd`.
 */
import { isUtf8 } from 'node:buffer';
import { type RookError, sqlError } from '../../../types/error.js';
import { shown } from '../../../types/input-text.js';
import { MAX_VALUE_BYTES } from '../../../types/limits.js';
import { readFully } from '../../decode.js';
import type { Input, InputSource } from '../../input.js';
import { FIRST_NON_ASCII } from '../ascii.js';
import { byteOf, type Dialect, isLineEnd, SPACE, unquotedText } from '../dialect.js';
import { describePlace } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import { afterLineEnd, findLineEnd, type RecordLayout, MAX_FIELDS, RecordSplitter } from './record-splitter.js';
import { parseRecords } from './reference-parser.js';
import { unescapeText } from './text-escapes.js';

export interface CsvRecord {
  /** The physical lines that it starts and ends on. */
  readonly line: number;
  readonly lastLine: number;
  readonly fields: string[];
  readonly quoted: boolean[];
  /** The unquoted fields that lost white space by trimming. */
  trimmed?: number[];
  fault?: { readonly error: RookError; readonly field?: number };
}

/** What every pass over one input shares. */
export interface ReadSetup {
  readonly input: Input;
  readonly options: ReadOptions;
  /** Called for each window of input, with the part read so far if that is known. */
  tick(fraction: number | undefined): void;
  /** Sizes that only tests change, so that windows end, and the plain and byte paths take turns, at every place. */
  readonly windowBytes?: number;
  readonly warmUpRecords?: number;
}

/** Small enough to stay in the processor's cache between the read, the UTF-8 check and the scan. */
const WINDOW_BYTES = 1 << 18;
/** Zeros after the data, so that scanners may look a word ahead. */
const SLACK_BYTES = 16;
const MAX_WINDOW_BYTES = MAX_VALUE_BYTES + SLACK_BYTES;
const SHOWN_BYTES = 60;
const UNCLOSED_QUOTE_HINT = 'a quote that is opened there may never be closed';
const SEPARATOR_BYTES = new Set(Buffer.from(',;|"'));

export function isBlank({ fields, quoted, fault }: CsvRecord): boolean {
  return !fault && fields.every((field, position) => !quoted[position] && (field === '' || field.trim() === ''));
}

export class RecordReader {
  bytes: Buffer;
  view: DataView;
  /** Where the next record starts in `bytes`, and on which line. */
  at = 0;
  line: number;
  /** Up to here the window is whole lines of valid UTF-8, and the input's last record is not among them. */
  scanEnd = 0;
  /** How many bytes of the window hold input. */
  private filled = 0;
  private ended = false;
  private isValidUtf8 = true;
  /** The window keeps everything from here on, while `sample` looks ahead. */
  private keptFrom: number | undefined;
  private recordStart = 0;
  private readonly source: InputSource;
  private splitter: RecordSplitter;

  /** `position` is where the window starts in the input. */
  constructor(
    private readonly setup: ReadSetup,
    private dialect: Dialect,
    private position = 0,
    line = setup.input.firstLine,
  ) {
    this.bytes = Buffer.allocUnsafeSlow((setup.windowBytes ?? WINDOW_BYTES) + SLACK_BYTES);
    this.view = new DataView(this.bytes.buffer);
    this.line = line;
    this.source = setup.input.open(position);
    this.splitter = new RecordSplitter(dialect);
    this.fill();
  }

  /** Where the next record starts in the input. */
  get place(): { position: number; line: number } {
    return { position: this.position + this.at, line: this.line };
  }

  useDialect(dialect: Dialect): void {
    this.dialect = dialect;
    this.splitter = new RecordSplitter(dialect);
  }

  /** A second reader of the records that are still to come. */
  fork(): RecordReader {
    this.setup.input.retain(this.place.position, this.bytes.subarray(this.at, this.filled));
    return new RecordReader(this.setup, this.dialect, this.place.position, this.line);
  }

  /** Up to `length` of the coming bytes. They are good until the next read. */
  peek(length: number): Buffer {
    while (this.filled - this.at < length && !this.ended) this.fill();
    return this.bytes.subarray(this.at, Math.min(this.filled, this.at + length));
  }

  /** The coming records that are not blank: up to `count`, and fewer once they have taken `maxBytes`. */
  sample(count: number, maxBytes: number): CsvRecord[] {
    const { position, line } = this.place;
    const recordPosition = this.position + this.recordStart;
    const records: CsvRecord[] = [];
    this.keptFrom = Math.max(0, this.recordStart);
    while (records.length < count && this.place.position - position < maxBytes) {
      const record = this.next();
      if (!record) break;
      if (!isBlank(record)) records.push(record);
    }
    this.keptFrom = undefined;
    this.at = position - this.position;
    this.recordStart = recordPosition - this.position;
    this.line = line;
    return records;
  }

  /** Passes over physical lines, whatever quotes they hold. */
  skipLines(count: number): void {
    for (let skipped = 0; skipped < count && (this.at < this.filled || !this.ended);) {
      const end = findLineEnd(this.bytes, this.at, this.filled);
      if (end + 1 >= this.filled && !this.ended) {
        this.at = Math.max(this.at, end - 1);
        this.fill();
        continue;
      }
      this.recordStart = this.at = afterLineEnd(this.bytes, end, this.filled);
      this.line++;
      skipped++;
    }
  }

  /** Drops what has been read and reads on. False if that could bring nothing new. */
  slide(): boolean {
    if (this.ended || this.at === 0) return false;
    this.fill();
    return true;
  }

  next(): CsvRecord | undefined {
    for (;;) {
      if (this.at >= this.filled && this.ended) return undefined;
      const layout = this.splitter.split(this.bytes, this.at, this.filled, this.ended);
      if (layout?.fault === 'tooManyFields') throw this.pastLimit(`${MAX_FIELDS} fields`);
      if (layout) return this.take(layout);
      if (this.filled - this.at >= MAX_WINDOW_BYTES) throw this.pastLimit('128 MiB', UNCLOSED_QUOTE_HINT);
      this.fill();
    }
  }

  /** The record that `next` returned last, as it is in the file, without its line end. */
  lastRecordText(): string {
    return this.bytes.toString('utf8', this.recordStart, this.at).replace(/(?:\r\n|\r|\n)$/, '');
  }

  /** Moves the unread bytes to the start of the window, and reads input into the rest. */
  private fill(): void {
    const from = this.keptFrom ?? this.at;
    const kept = this.filled - from;
    const capacity = this.bytes.length - SLACK_BYTES;
    const previous = this.bytes;
    if (kept > capacity / 2) {
      // Growing by a factor keeps the work linear when a long record is split again and again.
      const grown = Math.min(4 * capacity, this.at - from + MAX_WINDOW_BYTES);
      this.bytes = Buffer.allocUnsafeSlow(Math.max(capacity, grown) + SLACK_BYTES);
      this.view = new DataView(this.bytes.buffer);
    }
    previous.copy(this.bytes, 0, from, this.filled);
    this.position += from;
    this.at -= from;
    this.recordStart -= from;
    if (this.keptFrom !== undefined) this.keptFrom = 0;

    const room = this.bytes.length - SLACK_BYTES - kept;
    this.filled = kept + readFully(this.source, this.bytes, kept, room);
    this.ended = this.filled < kept + room;
    this.bytes.fill(0, this.filled, this.filled + SLACK_BYTES);
    this.checkWindow();
    this.setup.tick(this.source.fraction?.());
  }

  /** Checks the window's UTF-8, and sets `scanEnd` to the start of its last line that holds a value. */
  private checkWindow(): void {
    const { bytes } = this;
    let end = this.filled;
    if (!this.ended) while (end > 0 && bytes[end - 1] >= FIRST_NON_ASCII) end--;
    this.isValidUtf8 = isUtf8(bytes.subarray(0, end));
    const delimiter = byteOf(this.dialect.delimiter);
    const isFiller = (byte: number) => byte <= SPACE || byte === delimiter || SEPARATOR_BYTES.has(byte);
    while (end > 0 && isFiller(bytes[end - 1])) end--;
    while (end > 0 && !isLineEnd(bytes[end - 1])) end--;
    this.scanEnd = this.isValidUtf8 ? end : 0;
  }

  private take(layout: RecordLayout): CsvRecord {
    const { line } = this;
    const record: CsvRecord = { line, lastLine: line + layout.lineBreaks, fields: [], quoted: layout.quoted };
    if (layout.end - this.at > MAX_VALUE_BYTES + '\r\n'.length) throw this.pastLimit('128 MiB', UNCLOSED_QUOTE_HINT);
    if (this.dialect.format === 'text') this.readEscaped(layout, record);
    else if (layout.isSimple || layout.fault) this.readSimple(layout, record);
    else this.readUnusual(layout, record);
    if (this.dialect.trim) this.findTrimmed(layout, record);
    record.fault ??= this.faultOf(layout, record);
    this.recordStart = this.at;
    this.at = layout.end;
    this.line = record.lastLine + 1;
    return record;
  }

  private readSimple({ bounds, quoted, fault }: RecordLayout, { fields }: CsvRecord): void {
    const { quote, trim } = this.dialect;
    const start = bounds[0];
    const end = bounds[bounds.length - 1];
    const whole = this.bytes.toString('utf8', start, end);
    // With a character for each byte, cutting one string is much cheaper than decoding each field.
    const isOneToOne = whole.length === end - start;
    for (let position = 0; position < quoted.length; position++) {
      const margin = quoted[position] && !(fault && position === quoted.length - 1) ? 1 : 0;
      const from = bounds[2 * position] + margin;
      const to = bounds[2 * position + 1] - margin;
      const text = isOneToOne ? whole.slice(from - start, to - start) : this.bytes.toString('utf8', from, to);
      if (margin > 0) fields.push(text.includes(quote) ? unquotedText(this.bytes, from, to, byteOf(quote)) : text);
      else fields.push(trim ? text.trim() : text);
    }
  }

  private findTrimmed({ bounds, quoted }: RecordLayout, record: CsvRecord): void {
    for (let field = 0; field < quoted.length; field++) {
      const written = bounds[2 * field + 1] - bounds[2 * field];
      const text = record.fields[field];
      if (!quoted[field] && written > text.length && written > Buffer.byteLength(text))
        (record.trimmed ??= []).push(field);
    }
  }

  /** In the text format, every field that is not NULL counts as quoted. */
  private readEscaped({ bounds, quoted }: RecordLayout, record: CsvRecord): void {
    for (let position = 0; position < quoted.length; position++) {
      const raw = this.bytes.subarray(bounds[2 * position], bounds[2 * position + 1]);
      const text = raw.toString();
      quoted[position] = !this.dialect.nullTexts?.includes(text);
      const bytes = quoted[position] && text.includes('\\') ? unescapeText(raw) : raw;
      record.fields.push(bytes === raw ? text : bytes.toString());
      if (bytes !== raw && !isUtf8(bytes)) record.fault ??= { error: this.invalidBytes(text), field: position };
    }
  }

  private readUnusual(layout: RecordLayout, record: CsvRecord): void {
    const [fields] = parseRecords(this.withEscapesDoubled(layout), this.dialect, { skip_records_with_error: true });
    if (fields?.length === layout.quoted.length) return fields.forEach((field) => record.fields.push(field));
    layout.fault = 'textAfterQuote';
    this.readSimple(layout, record);
  }

  /** csv-parse drops an escape character that escapes nothing, and would turn `"C:\temp"` into `C:temp`. */
  private withEscapesDoubled({ loneEscapes, end }: RecordLayout): Buffer {
    const starts = [this.at, ...loneEscapes];
    const ends = [...loneEscapes.map((at) => at + 1), end];
    return Buffer.concat(starts.map((start, piece) => this.bytes.subarray(start, ends[piece])));
  }

  private faultOf({ bounds, quoted, fault }: RecordLayout, { fields }: CsvRecord): CsvRecord['fault'] {
    for (let field = 0; field < quoted.length; field++) {
      const mayHoldNul = (!quoted[field] || this.dialect.format === 'text') && fields[field].includes('\0');
      if (this.isValidUtf8 && !mayHoldNul) continue;
      const raw = this.bytes.subarray(bounds[2 * field], bounds[2 * field + 1]);
      if (mayHoldNul && raw.includes(0)) return { error: this.nulByte(fields[field]), field };
      if (!isUtf8(raw)) return { error: this.invalidBytes(fields[field]), field };
    }
    if (!fault) return undefined;
    const field = quoted.length - 1;
    return { error: this.badQuote(fault, fields[field]), field };
  }

  private badQuote(fault: RecordLayout['fault'], text: string): RookError {
    const { spell } = this.setup.options;
    const { quote, escape } = this.dialect;
    const [firstLine, more] = text.slice(0, SHOWN_BYTES).split(/[\r\n]/, 2);
    const value = firstLine.toWellFormed() + (more !== undefined || text.length > SHOWN_BYTES ? '...' : '');
    const isUnclosed = fault === 'unclosedQuote' || /[\r\n]/.test(text);
    const hint =
      escape === quote && text.includes(`\\${quote}`)
        ? `if a backslash escapes quotes in this file, use ${spell('escape', "'\\'")}`
        : `a quote inside quotes is written twice; if quotes are plain text in this file, use ${spell('quote', "''")}`;
    const problem = isUnclosed ? 'a quote is opened and not closed' : 'text follows the closing quote';
    return sqlError('badCopyFileFormat', `${problem}: ${value}`, { hint });
  }

  private invalidBytes(text: string): RookError {
    const { encoding, spell } = this.setup.options;
    const value = shown(text.replace(/\ufffd+/g, '\ufffd'));
    const example = spell('encoding', "'windows-1252'");
    return sqlError('characterNotInRepertoire', `invalid byte sequence for encoding ${encoding ?? 'UTF-8'}: ${value}`, {
      hint: `name the encoding that the file was saved in, such as ${example} (or windows-1251, shift_jis, gbk, euc-kr)`,
    });
  }

  private nulByte(text: string): RookError {
    const option = this.setup.options.spell('encoding', "'UTF-16LE'");
    return sqlError('characterNotInRepertoire', `a NUL byte is not text: ${shown(text.replaceAll('\0', '\\0'))}`, {
      hint: `if the file is UTF-16 without a byte-order mark, use ${option}`,
    });
  }

  private pastLimit(limit: string, hint?: string): RookError {
    const place = describePlace({ input: this.setup.input.name, line: this.line });
    return sqlError('programLimitExceeded', `${place}: the record exceeds the limit of ${limit}`, { hint });
  }
}
