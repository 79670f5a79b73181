/** The options of COPY and of read_csv, checked and turned into what the reader and the writer take. */
import type { ReadOptions } from '../../formats/csv/read-options.js';
import { isTextDelimiter } from '../../formats/csv/records/text-escapes.js';
import { compileDateFormat } from '../../formats/csv/spelling/date-format.js';
import { DECIMAL_COMMA, DECIMAL_POINT } from '../../formats/csv/spelling/evidence.js';
import { resolveEncoding } from '../../formats/decode.js';
import type { WriterFormat, WriterOptions } from '../../formats/row-writer.js';
import type { Option } from '../../parser/ast/data-statement-nodes.js';
import { pointingAt, type RookError, sqlError } from '../../types/error.js';
import { namesOf, positionOf } from '../../types/named.js';
import { didYouMean } from '../../types/names.js';
import type { Field } from '../../types/sql-type.js';

type Use = 'COPY FROM' | 'COPY TO' | 'read_csv';

const SHARED = ['format', 'header', 'delimiter', 'quote', 'escape', 'null', 'encoding', 'decimal'];
const READING = [...SHARED, 'skip', 'trim', 'dateformat', 'summary_rows', 'on_error', 'force_null', 'force_not_null'];
const CSV_ONLY = ['quote', 'escape', 'trim', 'force_quote', 'force_null', 'force_not_null'];
const OPTION_NAMES: Record<Use, readonly string[]> = {
  'COPY FROM': [...READING, 'rejects'],
  'COPY TO': [...SHARED, 'force_quote'],
  read_csv: [...READING, 'all_text'],
};
/** What other programs call the same options. They are only suggested. */
const OTHER_NAMES = new Map([
  ['sep', 'delimiter'],
  ['delim', 'delimiter'],
  ['separator', 'delimiter'],
  ['nullstr', 'null'],
  ['skiprows', 'skip'],
  ['ignore_errors', 'on_error'],
  ['all_varchar', 'all_text'],
  ['decimal_separator', 'decimal'],
  ['timestampformat', 'dateformat'],
]);
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
]);
const FORMAT_BY_EXTENSION = new Map<string | undefined, WriterFormat>([
  ['tsv', 'tsv'],
  ['json', 'json'],
  ['ndjson', 'ndjson'],
  ['jsonl', 'ndjson'],
]);
const MAX_DELIMITER_LENGTH = 4;

/** The options of one statement, by name. Each accessor checks the value, and its error points at the option. */
export class OptionList {
  private readonly options = new Map<string, Option>();

  constructor(
    options: readonly Option[],
    private readonly use: Use,
  ) {
    for (const option of options) {
      const { name, start: at } = option;
      if (this.options.has(name)) throw sqlError('syntaxError', `option ${this.label(name)} is given twice`, { at });
      if (!OPTION_NAMES[use].includes(name)) {
        const known = OPTION_NAMES[use].map((each) => this.label(each));
        const hint = didYouMean(OTHER_NAMES.get(name) ?? name, known) ?? `its options are ${known.join(', ')}`;
        throw sqlError('syntaxError', `${use} has no option ${this.label(name)}`, { at, hint });
      }
      this.options.set(name, option);
    }
  }

  /** An option as the user would write it in this statement, for hints. */
  readonly spell = (name: string, value: string): string =>
    this.use === 'read_csv' ? `read_csv(..., ${name} => ${value})` : `${this.label(name)} ${value}`;

  invalid(name: string, problem: string, hint?: string): RookError {
    const at = this.options.get(name)?.start;
    return sqlError('invalidParameterValue', `${this.label(name)} ${problem}`, { at, hint });
  }

  /** Refuses the first of these options that the statement has. */
  forbid(names: readonly string[], reason: string): void {
    const name = names.find((each) => this.options.has(each));
    if (name) throw this.invalid(name, reason);
  }

  text(name: string): string | undefined {
    const option = this.options.get(name);
    if (option && typeof option.value !== 'string') throw this.invalid(name, 'needs one value');
    return option?.value as string | undefined;
  }

  texts(name: string): readonly string[] | undefined {
    const value = this.options.get(name)?.value;
    if (typeof value === 'object') return value;
    return this.options.has(name) ? [this.text(name)!] : undefined;
  }

  parsed<T>(name: string, parse: (text: string) => T): T | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : pointingAt(this.options.get(name)!.start, () => parse(text));
  }

  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.parsed(name, (text) => {
      const chosen = choices.find((choice) => choice === text.toLowerCase());
      if (chosen) return chosen;
      throw this.invalid(name, `cannot be "${text}"`, `it is one of ${choices.map((each) => `'${each}'`).join(', ')}`);
    });
  }

  /** The value of a boolean option. Its name alone means true. */
  flag(name: string): boolean | undefined {
    if (this.options.has(name) && this.options.get(name)!.value === undefined) return true;
    return this.parsed(name, (text) => {
      if (!BOOLEANS.has(text.toLowerCase())) throw this.invalid(name, `is true or false, not "${text}"`);
      return BOOLEANS.get(text.toLowerCase());
    });
  }

  isWord(name: string, word: string): boolean {
    const value = this.options.get(name)?.value;
    return typeof value === 'string' && value.toLowerCase() === word;
  }

  /** The positions of the columns that an option lists, or of all for `*`. */
  columns(name: string, columns: readonly Field[]): Set<number> {
    if (this.isWord(name, '*')) return new Set(columns.keys());
    return new Set(
      this.texts(name)?.map((listed) => {
        const position = positionOf(columns, listed);
        if (position >= 0) return position;
        const details = { at: this.options.get(name)!.start, hint: didYouMean(listed, namesOf(columns)) };
        throw sqlError('invalidColumnReference', `${this.label(name)} column "${listed}" is not being copied`, details);
      }),
    );
  }

  private label(name: string): string {
    return this.use === 'read_csv' ? name : name.toUpperCase();
  }
}

function extensionOf(path: string | undefined): string | undefined {
  return /\.([a-z]+?)(?:\.gz)?$/.exec(path?.toLowerCase() ?? '')?.[1];
}

/** The characters that mark fields, which must differ from each other and from NULL. */
function punctuation(list: OptionList, format: string | undefined) {
  if (format === 'text') list.forbid(CSV_ONLY, 'does not apply to FORMAT text');
  const stated = list.parsed('delimiter', (text) => (text === '\\t' || text.toLowerCase() === 'tab' ? '\t' : text));
  const delimiter = stated ?? (format === 'tsv' ? '\t' : undefined);
  if (delimiter !== undefined && (!/^[^\r\n\0]+$/.test(delimiter) || delimiter.length > MAX_DELIMITER_LENGTH)) {
    throw list.invalid('delimiter', `must be 1 to ${MAX_DELIMITER_LENGTH} characters, and no line end`);
  }
  if (format === 'text' && delimiter !== undefined && !isTextDelimiter(delimiter)) {
    throw list.invalid('delimiter', `cannot be "${delimiter}" in FORMAT text`);
  }
  const [quote, escape] = ['quote', 'escape'].map((name) =>
    list.parsed(name, (text) => {
      if (!/^[!-~]?$/.test(text)) throw list.invalid(name, 'must be a single ASCII character');
      if (text !== '' && delimiter?.includes(text)) throw list.invalid(name, 'must differ from the delimiter');
      return text;
    }),
  );
  if (quote === ',' && delimiter === undefined) throw list.invalid('quote', 'must differ from the delimiter');
  if (quote === undefined && delimiter?.includes('"') && format !== 'text') {
    throw list.invalid('delimiter', 'must differ from the quote');
  }
  if (escape === '') throw list.invalid('escape', 'must be a single ASCII character');
  const nullTexts = list.texts('null');
  const reserved = ['\r', '\n', delimiter ?? (format === 'text' ? '\t' : ','), format === 'text' ? '' : (quote ?? '"')];
  if (nullTexts?.some((text) => reserved.some((mark) => mark !== '' && text.includes(mark)))) {
    throw list.invalid('null', 'cannot hold the delimiter, the quote or a line end');
  }
  return { delimiter, quote, escape, nullTexts };
}

export function readOptionsOf(list: OptionList, path: string | undefined): ReadOptions {
  const format = list.choice('format', ['csv', 'tsv', 'text', 'json', 'ndjson', 'excel', 'binary']);
  const implied = format ?? FORMAT_BY_EXTENSION.get(extensionOf(path));
  if (implied === 'json' || implied === 'ndjson' || implied === 'binary') {
    throw sqlError('featureNotSupported', `reading ${implied} is not supported`, {
      hint: `the formats that can be read are csv, tsv and text: state one as in ${list.spell('format', "'csv'")}`,
    });
  }
  const skip = list.parsed('skip', (text) => {
    if (!/^\d{1,15}$/.test(text)) throw list.invalid('skip', `is a number of lines, not "${text}"`);
    return Number(text);
  });
  const decimal = list.choice('decimal', ['.', ',']);
  const ignoreErrors = list.choice('on_error', ['stop', 'ignore']) === 'ignore';
  if (!ignoreErrors) list.forbid(['rejects'], 'needs ON_ERROR ignore');
  return {
    ...punctuation(list, format),
    format: format === 'text' ? 'text' : 'csv',
    isNamedTsv: implied === 'tsv',
    header: list.isWord('header', 'match') ? 'match' : list.flag('header'),
    encoding: list.parsed('encoding', resolveEncoding),
    skip,
    trim: list.flag('trim'),
    decimal: decimal && (decimal === ',' ? DECIMAL_COMMA : DECIMAL_POINT),
    dateFormat: list.parsed('dateformat', compileDateFormat),
    summaryRows: list.choice('summary_rows', ['refuse', 'skip', 'keep']),
    ignoreErrors,
    allText: list.flag('all_text'),
    spell: list.spell,
  };
}

export interface ExportOptions extends WriterOptions {
  readonly format: WriterFormat;
  readonly encoding: string;
}

export function exportOptionsOf(list: OptionList, path: string | undefined, fields: readonly Field[]): ExportOptions {
  const stated = list.choice('format', ['csv', 'tsv', 'text', 'json', 'ndjson', 'excel']);
  const format = stated ?? FORMAT_BY_EXTENSION.get(extensionOf(path)) ?? 'csv';
  if (format === 'json' || format === 'ndjson') {
    const others = OPTION_NAMES['COPY TO'].filter((name) => name !== 'format');
    list.forbid(others, `does not apply to FORMAT ${format}`);
  }
  if (format === 'text') list.forbid(['decimal'], 'does not apply to FORMAT text');
  const { nullTexts, ...marks } = punctuation(list, format);
  if (marks.quote === '') throw list.invalid('quote', 'cannot be empty when writing');
  return {
    ...marks,
    format,
    header: list.flag('header') ?? format !== 'text',
    nullText: list.text('null'),
    decimalMark: list.choice('decimal', ['.', ',']),
    forceQuote: list.columns('force_quote', fields),
    markNullRows: nullTexts === undefined && format !== 'excel',
    encoding: list.parsed('encoding', resolveEncoding) ?? 'utf8',
  };
}
