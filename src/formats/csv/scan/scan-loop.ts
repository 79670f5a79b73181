/**
 * The byte path. For the fields of one file it generates a loop that takes records straight from the reader's window
 * and stops at the first that it cannot read, leaving that one to the plain path. What becomes of a record's values
 * is the business of a `LoopOutput`.
 */
import { INTEGER_RANGES } from '../../../types/integer.js';
import type { SqlType } from '../../../types/sql-type.js';
import { FRACTION_DIGITS } from '../../../types/timestamp.js';
import { isTextType } from '../../../types/type-names.js';
import { endsLikeRows } from '../detect/swallowed-rows.js';
import { byteOf, CARRIAGE_RETURN, type Dialect, LINE_FEED, NO_BYTE, SPACE } from '../dialect.js';
import { POWERS_OF_TEN } from './long-float.js';
import type { RecordReader } from '../records/record-reader.js';
import { type Convention, DECIMAL_COMMA } from '../spelling/evidence.js';
import { EITHER_ORDER, FieldScanner, NO_ORDER } from './field-scanner.js';
import { type FieldVariables, LoopSource, type Placeholders } from '../loop-source.js';

/** What the loop accepts in one field. */
export interface FieldRule {
  /** Unset when the field must be empty. */
  readonly type?: SqlType;
  /** Whether the file has a space after each separator. */
  readonly isSpaced?: boolean;
  /** Unset while only values that need no convention can be read. */
  readonly convention?: Convention;
  /** Accept only values that are ambiguous or need no convention. For numbers it is their mark. */
  readonly undecided?: Convention;
  readonly notNull?: boolean;
  /** Whether quotes make no difference to what is NULL, and whether nothing without them is NULL. */
  readonly forceNull?: boolean;
  readonly forceNotNull?: boolean;
  /** For BIGINT: fewer digits than it could hold. */
  readonly maxDigits?: number;
  /** For text: leave it to the plain path, which gives a notice, if it needs trimming or may hold whole rows. */
  readonly watchesPadding?: boolean;
  readonly watchesQuotes?: boolean;
}

/**
 * Source code for the end of each record. A field's variables are `isNull`, and `value` (`exact` for BIGINT, with
 * `scale` for NUMERIC) or else its text's `start`, `end`, `length` and, for CHAR, `padding`. They are zero for NULL. The
 * code also has `bytes`, `view`, `line` and `count`, the records so far.
 */
export interface LoopOutput {
  /** Values in a row. A table may have more than the file. */
  readonly width?: number;
  readonly before?: string;
  record(source: LoopSource): string;
  readonly bindings?: Record<string, unknown>;
}

/** Takes records from the reader, and returns how many. */
export type ScanLoop = (reader: RecordReader) => number;

const INT64_DIGITS = 19;
const MAX_EXACT_SCALE = 15;
/** Characters that occur inside numbers, dates and booleans. */
const PART_OF_A_VALUE = /[^\0-\x7f]|[\da-z .:/+-]/i;

/** Whether the loop can read a dialect. */
export function isScannable({ delimiter, quote, nullTexts = [] }: Dialect): boolean {
  const isOdd = (text: string) =>
    text !== text.trim() || /[\r\n]/.test(text) || [...text].some((c) => c === delimiter || c === quote);
  return delimiter.length === 1 && !PART_OF_A_VALUE.test(delimiter + quote) && quote !== ',' && !nullTexts.some(isOdd);
}

/** The call that scans a value, what it leaves, and a condition under which the value does not fit. */
function scanOf(
  rule: FieldRule,
  field: FieldVariables,
  dialect: Dialect,
): { call: string; take: string; misfit?: string } {
  const { type, convention, undecided } = rule;
  const markOf = (given: Convention | undefined) => {
    if (given === undefined) return NO_BYTE;
    if (given !== DECIMAL_COMMA) return byteOf('.');
    return dialect.delimiter === ',' ? `quoted ? ${byteOf(',')} : ${NO_BYTE}` : byteOf(',');
  };
  const mark = markOf(convention);
  const order = convention ?? (undecided === undefined ? NO_ORDER : EITHER_ORDER);
  const precision = type?.precision ?? FRACTION_DIGITS;
  const { value, scale } = field;
  const from = (result: string) => `${value} = scanner.${result};`;
  const zeros = convention === undefined ? '' : ` end = scanner.zeroFraction(end, ${mark});`;
  switch (type?.name) {
    case 'smallint': {
      const { minimum, maximum } = INTEGER_RANGES.smallint;
      return {
        call: 'integer(at)',
        take: from('whole') + zeros,
        misfit: `${value} < ${minimum} || ${value} > ${maximum}`,
      };
    }
    case 'int':
      return { call: 'integer(at)', take: from('whole') + zeros };
    case 'bigint':
      return {
        call: `bigInteger(at, ${rule.maxDigits ?? INT64_DIGITS})`,
        take: `${field.exact} = scanner.exact;${zeros}`,
      };
    case 'float':
      if (undecided !== undefined) return { call: `undecidedNumber(at, ${markOf(undecided)})`, take: '' };
      return { call: `float(at, ${mark})`, take: from('number') };
    case 'real':
      return {
        call: `float(at, ${mark})`,
        take: `${value} = Math.fround(scanner.number);`,
        misfit: `Math.abs(${value}) === Infinity || (${value} === 0 && scanner.number !== 0)`,
      };
    case 'numeric': {
      const call = `decimal(at, ${mark})`;
      if (type.scale === undefined) return { call, take: `${from('number')} ${scale} = scanner.scale;` };
      if (type.scale < 0 || type.scale > MAX_EXACT_SCALE) return { call, take: '', misfit: 'true' };
      const take = `if (scanner.scale > ${type.scale}) break records;
        ${value} = scanner.number * powersOfTen[${type.scale} - scanner.scale]; ${scale} = ${type.scale};`;
      return { call, take, misfit: `Math.abs(${value}) >= ${Math.min(10 ** precision, Number.MAX_SAFE_INTEGER)}` };
    }
    case 'boolean':
      return { call: 'boolean(at)', take: from('whole') };
    case 'date':
      return { call: `date(at, ${order})`, take: from('whole') };
    case 'time':
      return { call: `time(at, ${precision}, inferring)`, take: from('number') };
    case 'timestamp':
      return { call: `timestamp(at, ${order}, ${precision})`, take: from('number') };
    default:
      return { call: '', take: '' };
  }
}

/** A value that the scanner declines is taken for an empty field. If it is not one, the check of its end fails. */
function typedField(rule: FieldRule, field: FieldVariables, dialect: Dialect): string {
  const { call, take, misfit } = scanOf(rule, field, dialect);
  const quote = byteOf(dialect.quote);
  const cleared = rule.type?.name === 'bigint' ? field.exact : field.value;
  const ifNull = rule.notNull || rule.forceNotNull ? 'break records;' : `${field.isNull} = 1; ${cleared} = 0;`;
  const check = misfit ? `if (${misfit}) break records;` : '';
  const branches = [
    dialect.nullTexts && `if ((end = scanner.nullText(at)) >= 0) { at = end; ${ifNull} } else`,
    call && `if ((end = scanner.${call}) >= 0) { ${field.isNull} = 0; ${take} ${check} at = end; } else`,
    `{ ${ifNull} }`,
  ];
  return `if (quoted) at++;
    ${branches.filter(Boolean).join('\n    ')}
    if (quoted && bytes[at++] !== ${quote}) break records;`;
}

function textField(rule: FieldRule, field: FieldVariables, limit: string, { nullTexts = [''] }: Dialect): string {
  const { type, notNull, forceNull, forceNotNull } = rule;
  const { isNull, start, end, length, padding } = field;
  const spellsNull = [nullTexts.includes('') && `${length} === 0`, nullTexts.some(Boolean) && 'scanner.isNullText()'];
  const counts = forceNull ? (forceNotNull ? 'quoted' : 'true') : forceNotNull ? 'false' : '!quoted';
  const fit =
    type?.name === 'char'
      ? `if ((${padding} = ${isNull} ? 0 : ${limit} - scanner.characters()) < 0) break records;`
      : `if (${length} > ${limit} && scanner.characters() > ${limit}) break records;`;
  return `at = quoted ? scanner.quotedText(at + 1) : scanner.bareText(at);
    if (at < 0) break records;
    ${start} = scanner.start; ${end} = scanner.end; ${length} = scanner.length;
    ${isNull} = (${spellsNull.filter(Boolean).join(' || ')}) && ${counts} ? 1 : 0;
    ${notNull ? `if (${isNull}) break records;` : ''}
    ${nullTexts.some(Boolean) ? `if (${isNull}) { ${end} = ${start}; ${length} = 0; }` : ''}
    ${type?.length === undefined ? '' : fit}`;
}

/** Declines a text field that a notice may be due for. The field starts at `end`, before any padding. */
function watchesOf(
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

export function generateLoop(
  rules: readonly FieldRule[],
  dialect: Dialect,
  output: LoopOutput,
  inferring: boolean,
): ScanLoop {
  const source = new LoopSource(Math.max(rules.length, output.width ?? 0));
  const padding = dialect.trim ? `while (bytes[at] === ${SPACE}) at++;` : '';
  const delimiter = byteOf(dialect.delimiter);
  const separator = `if (bytes[at] !== ${delimiter}) { ${padding} if (bytes[at] !== ${delimiter}) break records; }
    at++;`;
  const fields = source.each(rules, (rule, placeholders, position) => {
    const { type } = rule;
    const field = placeholders.field(position);
    const isText = type !== undefined && isTextType(type);
    return `${rule.watchesPadding ? 'end = at;' : ''} ${padding}
    quoted = bytes[at] === ${byteOf(dialect.quote)};
    ${isText ? textField(rule, field, placeholders.number(type.length ?? 0), dialect) : typedField(rule, field, dialect)}
    ${isText ? watchesOf(rule, placeholders, position, rules.length, dialect) : ''}
    ${position < rules.length - 1 ? separator : ''}`;
  });
  const record = source.record(`${fields}
    if (bytes[at] !== ${LINE_FEED}) {
      ${padding}
      if (bytes[at] === ${CARRIAGE_RETURN}) { if (bytes[at + 1] === ${LINE_FEED}) at++; }
      else if (bytes[at] !== ${LINE_FEED}) break;
    }
    ${output.record(source)}`);
  const scanner = new FieldScanner(dialect, inferring);
  return source.compile(
    `function scanRecords(reader) {
  const { bytes, view, plainEnd } = reader;
  scanner.bytes = bytes; scanner.view = view; scanner.limit = plainEnd;
  let count = 0;
  ${output.before ?? ''}
  records: while (reader.at < plainEnd) {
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
