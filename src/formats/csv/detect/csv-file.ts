/** Opens an input as a table of text: finds its dialect, its header, where its data starts and how wide its rows are. */
import { MAX_COLUMNS } from '../../../types/limits.js';
import type { Field } from '../../../types/sql-type.js';
import { isTextType } from '../../../types/type-names.js';
import { countNamed } from '../../column-names.js';
import type { Dialect } from '../dialect.js';
import { describeLines, describePlace, RecordError, tooManyColumns } from '../messages.js';
import { type CsvRecord, type ReadSetup, RecordReader } from '../records/record-reader.js';
import { TEXT_FORMAT_NULL } from '../records/text-escapes.js';
import { commonest, filledCells, isWord, looksTyped, SAMPLED_ROWS, typedPositions } from './cell-kinds.js';
import { mapHeader } from './column-mapping.js';
import { detectDialect, statedDialect } from './detect-dialect.js';
import { headerByShape, headerForColumns } from './detect-header.js';
import { isAllQuoted, isUnitsRow, type SummaryKind, totalsLabelField } from './summary-rows.js';
import { quotesLinesByHabit } from './swallowed-rows.js';

/** What detection found out about a file. */
export interface CsvFile {
  readonly dialect: Dialect;
  readonly header?: readonly string[];
  /** Where the data starts. */
  readonly start: { readonly position: number; readonly line: number };
  /** The fields that may hold values. Separators at the end of a line add more, which must be empty. */
  readonly width: number;
  /** How many fields a record may have, and how many most records have. */
  readonly fieldCount: { readonly fewest: number; readonly usual: number; readonly most: number };
  /** For each column of the table, its field, or -1. */
  readonly mapping: readonly number[];
  /** For each field, whether it should hold numbers or dates, as far as the first rows show. */
  readonly typed: readonly boolean[];
  /** Whether a table gives the types. Otherwise a column can always become text. */
  readonly hasStatedTypes: boolean;
  /** Whether to look out for a quoted field that swallows rows. */
  readonly mayHaveStrayQuotes: boolean;
  /** Whether a space follows each separator, so that a comma and a space are no sign of prose. */
  readonly isSpaced: boolean;
  /** Whether a row that is all in quotes is data, whatever it looks like. */
  readonly quotesMarkData: boolean;
  /** How many lines to skip, if the first record seems to be a title though no header follows it. */
  readonly titleLines?: number;
  /** The lines known to hold something other than data. */
  readonly summaryLines: Map<number, SummaryKind>;
  /** What was assumed, to be told once the file has been read. */
  readonly notices: Set<string>;
}

const SAMPLE_BYTES = 1 << 20;

function widthWithoutPadding({ fields, quoted }: CsvRecord): number {
  return fields.findLastIndex((field, position) => field !== '' || quoted[position]) + 1;
}

/** A line with one more separator than the others may have shifted values, so trailing ones must be the file's habit. */
function fieldCountOf(width: number, fewest: number, header: CsvRecord | undefined, rows: readonly CsvRecord[]) {
  const counts = rows.map(({ fields }) => fields.length);
  const usual = commonest(counts);
  const isHabit = counts.filter((count) => count === usual).length > counts.length / 2 && counts[0] === usual;
  const padded = isHabit && widthWithoutPadding(rows[0]) <= width ? usual : 0;
  const most = Math.max(width, padded, header?.fields.length ?? 0);
  return { fewest, usual: usual >= fewest && usual <= most ? usual : width, most };
}

/**
 * Without `columns`, the file's own fields are its columns.
 * @returns the file, and a reader that stands at the start of its data
 */
export function openCsv(setup: ReadSetup, columns?: readonly Field[]): { file: CsvFile; reader: RecordReader } {
  const { input, options } = setup;
  const reader = new RecordReader(setup, statedDialect(options));
  const { dialect, commentLines } = detectDialect(reader, options, columns);
  reader.useDialect(dialect);
  const notices = new Set<string>();
  if (commentLines > 0) {
    notices.add(`${input.name}: skipped ${describeLines(reader.line - commentLines, reader.line - 1)} as comments`);
  }
  const placeOf = ({ line }: CsvRecord) => describePlace({ input: input.name, line });

  const sample = reader.sample(SAMPLED_ROWS, SAMPLE_BYTES);
  const isText = dialect.format === 'text';
  const stated = { ...options, header: options.header ?? (isText ? false : undefined) };
  const choice = columns ? headerForColumns(sample, columns, stated) : headerByShape(sample, stated);
  const header = choice.position === undefined ? undefined : sample[choice.position];
  if (header?.fault) {
    throw new RecordError(header.fault.error, { input: input.name, line: header.line, column: header.fault.field });
  }
  if (header && choice.position! > 0) {
    notices.add(`${input.name}: skipped ${describeLines(sample[0].line, header.line - 1)} as a title above the header`);
  }
  if (sample.length === 0 && columns && !isText) notices.add(`${input.name} is empty`);
  if (choice.doubtful) {
    const [taken, other] = header ? ['the header', 'false'] : ['data', 'true'];
    notices.add(`${placeOf(sample[0])} is taken as ${taken}; if it is not, use ${options.spell('header', other)}`);
  }
  while (header && reader.line <= header.line) reader.next();
  const rows = sample.slice(header ? choice.position! + 1 : 0).filter((record) => !record.fault);

  const named = header ? Math.max(1, widthWithoutPadding(header)) : 0;
  let width: number;
  let mapping = columns?.map((_, position) => position) ?? [];
  if (!columns) {
    width = (header ?? sample[0])?.fields.length ?? 0;
  } else if (header) {
    // Blank cells at the header's end are columns if most rows have values there.
    const widths = rows.map(widthWithoutPadding).sort((left, right) => left - right);
    const filled = Math.min(header.fields.length, widths[(widths.length - 1) >> 1] ?? 0);
    width = Math.max(named, filled, hasBlankNamesFor(header, columns) ? columns.length : 0);
    const mapped = mapHeader(header.fields.slice(0, width), columns, options, {
      where: placeOf(header),
      linesToSkip: header.lastLine - input.firstLine + 1,
    });
    mapping = [...mapped.fields];
    for (const notice of mapped.notices) notices.add(notice);
  } else {
    width = columns.length;
  }
  if (!columns && width > MAX_COLUMNS + 1) throw tooManyColumns(input.name, width);

  const isData = (record: CsvRecord) => record.fields.join() !== header?.fields.join();
  const below = rows
    .slice(1)
    .filter(isData)
    .filter((record) => record !== rows.at(-1) || totalsLabelField(record) < 0);
  const typed = columns || options.allText ? [] : typedPositions(below.length > 0 ? below : rows.slice(0, 1));
  columns?.forEach(({ type }, column) => (typed[mapping[column]] = !isTextType(type)));
  const summaryLines: CsvFile['summaryLines'] = new Map();
  const quotesMarkData = !columns && options.summaryRows !== 'skip' && header !== undefined && !isAllQuoted(header);
  const hasUnits =
    header && rows.length > 1 && !(quotesMarkData && isAllQuoted(rows[0])) && isUnitsRow(rows[0], typed, options);
  if (hasUnits && rows[1].fields.some((cell, field) => typed[field] && /\d/.test(cell))) {
    summaryLines.set(rows[0].line, 'units');
  }

  const withNullMark = dialect.nullTexts ? undefined : rows.find(hasTextFormatNull);
  if (withNullMark && columns) {
    const remedy = `${options.spell('null', `'${TEXT_FORMAT_NULL}'`)} or ${options.spell('format', 'text')}`;
    notices.add(`${placeOf(withNullMark)}: ${TEXT_FORMAT_NULL} is read as text; if it stands for NULL, use ${remedy}`);
  }

  const fewest = columns || !header ? width : named;
  const fieldCount = isText ? { fewest: width, usual: width, most: width } : fieldCountOf(width, fewest, header, rows);
  const isSpaced = [header, rows[0]].some((record) => record !== undefined && hasSpacedFields(record));
  const shape = { width: fieldCount.usual, delimiter: dialect.delimiter, typed, isSpaced };
  const mayHaveStrayQuotes = dialect.quote !== '' && !quotesLinesByHabit(rows, shape);
  const titleLines = startsWithTitle(sample) ? sample[0].lastLine - input.firstLine + 1 : undefined;
  const layout = { dialect, header: header?.fields, start: reader.place, width, fieldCount, mapping, titleLines };
  const habits = { typed, quotesMarkData, mayHaveStrayQuotes, isSpaced, summaryLines };
  return { file: { ...layout, ...habits, hasStatedTypes: columns !== undefined, notices }, reader };
}

function hasSpacedFields({ fields, trimmed }: CsvRecord): boolean {
  return fields.length > 1 && fields.every((_, field) => field === 0 || trimmed?.includes(field));
}

/** Whether the record has a bare `\N` among other values. Alone, that is how an export writes a row of NULLs. */
function hasTextFormatNull(record: CsvRecord): boolean {
  const isMark = (cell: string, at: number) => cell === TEXT_FORMAT_NULL && !record.quoted[at];
  return record.fields.some(isMark) && filledCells(record).length > 1;
}

/** Whether one phrase stands above wider rows, of which the first holds a number or a date and so is no header. */
function startsWithTitle([first, ...rows]: readonly CsvRecord[]): boolean {
  if (rows.length === 0 || first.fields.length > 1 || !isWord(first.fields[0])) return false;
  return rows.every(({ fields }) => fields.length > 1) && rows[0].fields.some(looksTyped);
}

/** Whether a header that names no column has a cell, blank or not, for each. */
function hasBlankNamesFor(header: CsvRecord, columns: readonly Field[]): boolean {
  return header.fields.length === columns.length && countNamed(header.fields, columns) === 0;
}

/** A new reader at the start of the data. */
export function readerOf(setup: ReadSetup, { dialect, start }: CsvFile): RecordReader {
  return new RecordReader(setup, dialect, start.position, start.line);
}
