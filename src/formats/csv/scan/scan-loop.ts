/**
 * The byte path: the fast path for reading CSV. It generates a loop for the columns of one file, which takes records
 * straight from the bytes in the record reader's window. For a file of an INT and a TEXT, the loop is in outline:
 *
 *     records: while (there are whole lines in the window) {
 *       scan an integer into value0, or set isNull0
 *       if (the next byte is not the delimiter) break records;
 *       scan a text into start1, end1 and length1
 *       if (the next byte is not a line end) break records;
 *       the code of the `LoopOutput`, which makes a tuple or a row of those variables
 *       move the reader past the record
 *     }
 *
 * `break records` declines a record. The reader still stands at its start, so the plain path (record-reader.ts and
 * column-converter.ts) reads it, or reports what is wrong with it. Then the loop is called again.
 */
import { INTEGER_RANGES } from '../../../types/integer.js';
import type { SqlType } from '../../../types/sql-type.js';
import { FRACTION_DIGITS } from '../../../types/timestamp.js';
import { isTextType } from '../../../types/type-names.js';
import { endsLikeRows } from '../detect/swallowed-rows.js';
import { byteOf, CARRIAGE_RETURN, type Dialect, LINE_FEED, NO_BYTE, SPACE } from '../dialect.js';
import { EXACT_DIGITS, POWERS_OF_TEN } from './long-float.js';
import type { RecordReader } from '../records/record-reader.js';
import { type Convention, DECIMAL_COMMA } from '../spelling/evidence.js';
import { EITHER_ORDER, FieldScanner, INT64_DIGITS, NO_ORDER } from './field-scanner.js';
import { type FieldVariables, LoopSource, type Placeholders } from '../loop-source.js';

/** What the loop accepts in one field. It declines a record whose field holds anything else. */
export interface FieldRule {
  /** The type of the field's values. Without one, only NULL is accepted. */
  readonly type?: SqlType;
  /** Whether the file has a space after each separator. */
  readonly isSpaced?: boolean;
  /** The column's decimal mark or order of dates. Until it is known, only values that need none are accepted. */
  readonly convention?: Convention;
  /**
   * Set while a survey looks for the value that shows the convention. The loop then also passes over ambiguous values,
   * which show nothing. In a column of numbers, this is the mark that those values have.
   */
  readonly undecided?: Convention;
  readonly notNull?: boolean;
  /** COPY's FORCE_NULL: the spelling of NULL is NULL even in quotes. */
  readonly forceNull?: boolean;
  /** COPY's FORCE_NOT_NULL: the spelling of NULL is not NULL even without quotes. */
  readonly forceNotNull?: boolean;
  /** Makes a BIGINT field decline integers of more digits than this. */
  readonly maxDigits?: number;
  /** Declines a text that needs trimming, so that the plain path can give its notice of that. */
  readonly watchesPadding?: boolean;
  /** Declines a quoted text that may have swallowed whole rows, for the same reason. */
  readonly watchesQuotes?: boolean;
}

/**
 * Supplies the code that runs once a record has been scanned. Each field has the variable `isNull`. A text has `start`,
 * `end`, `length` and, for CHAR, `padding`. A BIGINT has `exact`. Other types have `value`, and NUMERIC also `scale`.
 * The value of a NULL is zero. The code may also use `bytes`, `view`, `line` and `count`, the number of records so far.
 */
export interface LoopOutput {
  /** The number of values in a row, since a table may have more columns than the file has fields. */
  readonly width?: number;
  /** Code that runs each time the loop is called, before its first record. */
  readonly before?: string;
  record(source: LoopSource): string;
  /** The values that the code uses by name. */
  readonly bindings?: Record<string, unknown>;
}

/** Takes records from the reader, and returns how many. */
export type ScanLoop = (reader: RecordReader) => number;

/** Characters that occur inside numbers, dates and booleans. */
const PART_OF_A_VALUE = /[^\0-\x7f]|[\da-z .:/+-]/i;

/** Whether the loop can read a dialect: its delimiter and quote must be bytes that end any value and any NULL. */
export function isScannable({ delimiter, quote, nullTexts = [] }: Dialect): boolean {
  const needsPlainPath = (text: string) =>
    text !== text.trim() || /[\r\n]/.test(text) || [...text].some((c) => c === delimiter || c === quote);
  return (
    delimiter.length === 1 &&
    !PART_OF_A_VALUE.test(delimiter + quote) &&
    quote !== ',' &&
    !nullTexts.some(needsPlainPath)
  );
}

/** The code that reads one value that is not text. */
interface ValueScan {
  /** The call of a `FieldScanner` method. */
  readonly call: string;
  /** Statements that copy the scanner's result to the field's variables. */
  readonly store: string;
  /** A condition that holds if the value does not fit the column's type. */
  readonly outOfRange?: string;
}

/** Undefined for a type that has no fast path. Its values are all declined, and its definition reads them. */
function valueScanOf(rule: FieldRule, field: FieldVariables, dialect: Dialect): ValueScan | undefined {
  const { type, convention, undecided } = rule;
  const markOf = (decimal: Convention | undefined) => {
    if (decimal === undefined) return NO_BYTE;
    if (decimal !== DECIMAL_COMMA) return byteOf('.');
    // Where commas also separate the fields, a decimal comma can only be inside quotes.
    return dialect.delimiter === ',' ? `quoted ? ${byteOf(',')} : ${NO_BYTE}` : byteOf(',');
  };
  const mark = markOf(convention);
  const order = convention ?? (undecided === undefined ? NO_ORDER : EITHER_ORDER);
  const precision = type?.precision ?? FRACTION_DIGITS;
  const { value, scale } = field;
  const storeFrom = (result: string) => `${value} = scanner.${result};`;
  const skipZeros = convention === undefined ? '' : ` end = scanner.zeroFraction(end, ${mark});`;
  switch (type?.name) {
    case 'smallint': {
      const { minimum, maximum } = INTEGER_RANGES.smallint;
      const outOfRange = `${value} < ${minimum} || ${value} > ${maximum}`;
      return { call: 'integer(at)', store: storeFrom('int32') + skipZeros, outOfRange };
    }
    case 'int':
      return { call: 'integer(at)', store: storeFrom('int32') + skipZeros };
    case 'bigint':
      return {
        call: `bigInteger(at, ${rule.maxDigits ?? INT64_DIGITS})`,
        store: `${field.exact} = scanner.int64;${skipZeros}`,
      };
    case 'float':
      if (undecided !== undefined) return { call: `undecidedNumber(at, ${markOf(undecided)})`, store: '' };
      return { call: `float(at, ${mark})`, store: storeFrom('double') };
    case 'real':
      return {
        call: `float(at, ${mark})`,
        store: `${value} = Math.fround(scanner.double);`,
        outOfRange: `Math.abs(${value}) === Infinity || (${value} === 0 && scanner.double !== 0)`,
      };
    case 'numeric': {
      const call = `decimal(at, ${mark})`;
      if (type.scale === undefined) return { call, store: `${storeFrom('double')} ${scale} = scanner.scale;` };
      if (type.scale < 0 || type.scale > EXACT_DIGITS) return { call, store: '', outOfRange: 'true' };
      const store = `if (scanner.scale > ${type.scale}) break records;
        ${value} = scanner.double * powersOfTen[${type.scale} - scanner.scale]; ${scale} = ${type.scale};`;
      return { call, store, outOfRange: `Math.abs(${value}) >= ${Math.min(10 ** precision, Number.MAX_SAFE_INTEGER)}` };
    }
    case 'boolean':
      return { call: 'boolean(at)', store: storeFrom('int32') };
    case 'date':
      return { call: `date(at, ${order})`, store: storeFrom('int32') };
    case 'time':
      return { call: `time(at, ${precision}, inferring)`, store: storeFrom('double') };
    case 'timestamp':
      return { call: `timestamp(at, ${order}, ${precision})`, store: storeFrom('double') };
    default:
      return undefined;
  }
}

/**
 * The code for a field that is not text. If the scanner declines, the code takes the field for empty, and so for NULL.
 * If it was not empty, no delimiter or line end follows, and the check for that declines the record.
 */
function typedField(rule: FieldRule, field: FieldVariables, dialect: Dialect): string {
  const { call, store, outOfRange } = valueScanOf(rule, field, dialect) ?? {};
  const quote = byteOf(dialect.quote);
  const cleared = rule.type?.name === 'bigint' ? field.exact : field.value;
  const ifNull = rule.notNull || rule.forceNotNull ? 'break records;' : `${field.isNull} = 1; ${cleared} = 0;`;
  const check = outOfRange ? `if (${outOfRange}) break records;` : '';
  const branches = [
    dialect.nullTexts && `if ((end = scanner.nullText(at)) >= 0) { at = end; ${ifNull} } else`,
    call && `if ((end = scanner.${call}) >= 0) { ${field.isNull} = 0; ${store} ${check} at = end; } else`,
    `{ ${ifNull} }`,
  ];
  return `if (quoted) at++;
    ${branches.filter(Boolean).join('\n    ')}
    if (quoted && bytes[at++] !== ${quote}) break records;`;
}

/** The code for a text field. `limit` is the source of its type's length in characters. */
function textField(rule: FieldRule, field: FieldVariables, limit: string, { nullTexts = [''] }: Dialect): string {
  const { type, notNull, forceNull, forceNotNull } = rule;
  const { isNull, start, end, length, padding } = field;
  const spellsNull = [nullTexts.includes('') && `${length} === 0`, nullTexts.some(Boolean) && 'scanner.isNullText()'];
  const mayBeNull = forceNull ? (forceNotNull ? 'quoted' : 'true') : forceNotNull ? 'false' : '!quoted';
  const checkLength =
    type?.name === 'char'
      ? `if ((${padding} = ${isNull} ? 0 : ${limit} - scanner.characters()) < 0) break records;`
      : `if (${length} > ${limit} && scanner.characters() > ${limit}) break records;`;
  return `at = quoted ? scanner.quotedText(at + 1) : scanner.bareText(at);
    if (at < 0) break records;
    ${start} = scanner.start; ${end} = scanner.end; ${length} = scanner.length;
    ${isNull} = (${spellsNull.filter(Boolean).join(' || ')}) && ${mayBeNull} ? 1 : 0;
    ${notNull ? `if (${isNull}) break records;` : ''}
    ${nullTexts.some(Boolean) ? `if (${isNull}) { ${end} = ${start}; ${length} = 0; }` : ''}
    ${type?.length === undefined ? '' : checkLength}`;
}

/** The code for `watchesPadding` and `watchesQuotes`. Here `end` holds where the field starts, before any padding. */
function noticeChecks(
  rule: FieldRule,
  placeholders: Placeholders,
  position: number,
  width: number,
  dialect: Dialect,
): string {
  const padding = rule.watchesPadding ? 'if (!quoted && scanner.length !== at - end) break records;' : '';
  if (!rule.watchesQuotes || width < 2) return padding;
  const shape = `${byteOf(dialect.delimiter)}, ${placeholders.number(position)}, ${placeholders.number(width - position - 1)}, ${rule.isSpaced === true}`;
  return `${padding}
    if (quoted && scanner.lineBreaks > 0 && endsLikeRows(bytes, scanner.start, scanner.end, ${shape})) break records;`;
}

/** With `inferring`, the loop also declines values that would change a column's inferred type, such as `007`. */
export function generateLoop(
  rules: readonly FieldRule[],
  dialect: Dialect,
  output: LoopOutput,
  inferring: boolean,
): ScanLoop {
  const source = new LoopSource(Math.max(rules.length, output.width ?? 0));
  const skipPadding = dialect.trim ? `while (bytes[at] === ${SPACE}) at++;` : '';
  const delimiter = byteOf(dialect.delimiter);
  const separator = `if (bytes[at] !== ${delimiter}) { ${skipPadding} if (bytes[at] !== ${delimiter}) break records; }
    at++;`;
  const fields = source.each(rules, (rule, placeholders, position) => {
    const { type } = rule;
    const field = placeholders.field(position);
    const isText = type !== undefined && isTextType(type);
    return `${rule.watchesPadding ? 'end = at;' : ''} ${skipPadding}
    quoted = bytes[at] === ${byteOf(dialect.quote)};
    ${isText ? textField(rule, field, placeholders.number(type.length ?? 0), dialect) : typedField(rule, field, dialect)}
    ${isText ? noticeChecks(rule, placeholders, position, rules.length, dialect) : ''}
    ${position < rules.length - 1 ? separator : ''}`;
  });
  const record = source.record(`${fields}
    if (bytes[at] !== ${LINE_FEED}) {
      ${skipPadding}
      if (bytes[at] === ${CARRIAGE_RETURN}) { if (bytes[at + 1] === ${LINE_FEED}) at++; }
      else if (bytes[at] !== ${LINE_FEED}) break;
    }
    ${output.record(source)}`);
  const scanner = new FieldScanner(dialect, inferring);
  return source.compile(
    `function scanRecords(reader) {
  const { bytes, view, scanEnd } = reader;
  scanner.bytes = bytes; scanner.view = view; scanner.limit = scanEnd;
  let count = 0;
  ${output.before ?? ''}
  records: while (reader.at < scanEnd) {
    let { at, line } = reader, end = 0, quoted = false;
    if ((bytes[at] - ${byteOf('0')}) >>> 0 >= 10 && scanner.mayBeEmptyRow(at)) break;
    scanner.lineBreaks = 0;
    ${record}
    count++;
    reader.line = line + scanner.lineBreaks + 1;
    reader.at = at + 1;
  }
  return count;
}`,
    { ...output.bindings, scanner, powersOfTen: POWERS_OF_TEN, inferring, endsLikeRows },
  );
}
