/**
 * Turns the text of one column's fields into values. It knows every spelling that a file may use, and refuses a value
 * that the column as a whole leaves two readings of. The byte path must agree with it.
 */
import { Decimal } from '../../../types/decimal.js';
import { RookError, sqlError } from '../../../types/error.js';
import { invalidInput, shown } from '../../../types/input-text.js';
import { parseValue } from '../../../types/parse-value.js';
import { type Field, TIMESTAMP } from '../../../types/sql-type.js';
import { dateOf, timeOf } from '../../../types/timestamp.js';
import { isIntegerType, isNumericType, isTextType, typeLabel } from '../../../types/type-names.js';
import type { Integer, Value } from '../../../types/value.js';
import { standsForNoValue } from '../detect/cell-kinds.js';
import type { Dialect } from '../dialect.js';
import { cite } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import type { FieldRule } from '../scan/scan-loop.js';
import { dateText, hasOtherZone } from '../spelling/date-text.js';
import {
  type Convention,
  DAY_FIRST,
  DECIMAL_COMMA,
  DECIMAL_POINT,
  Evidence,
  type Readings,
} from '../spelling/evidence.js';
import { isIntegerText, numberReadings } from '../spelling/number-text.js';
import { countsAsEvidence, isDateType, shortYearFormats } from './column-survey.js';

/** A column to be read from a file. */
export interface ColumnSpec extends Field {
  /** The position of its field in a record. */
  readonly field: number;
  readonly notNull?: boolean;
  readonly forceNull?: boolean;
  readonly forceNotNull?: boolean;
  /** Set if a survey has read the whole column already. */
  readonly evidence?: Evidence;
}

/** A column's values leave two readings. No row is to blame, so this ends the load even when bad rows are skipped. */
export class AmbiguityError extends RookError {}

const COMPACT_DATE = /^\d{8}(?:[ T]|$)/;
const SERIAL_DATE = /^\d{5}(?:[.,]\d+)?$/;
const ACCOUNTING_NEGATIVE = /^\([\d., ]+\)$|\d-$/;
const SHORTENED_INTEGER = /\.\d+E\+\d\d$/;
const BEYOND_MICROSECONDS = /\.\d{6}\d*[1-9]/;

export class ColumnConverter {
  evidence: Evidence;
  /** The notices of what was assumed or changed, other than the convention: the first of each kind. */
  private readonly remarks = new Map<string, string>();
  private readonly isText: boolean;
  private readonly isNumber: boolean;
  /** Whether the evidence comes from a survey, which has read as far as could matter. */
  private isSurveyed: boolean;

  /** @param lookAhead reads on in the file for what settles this column */
  constructor(
    readonly spec: ColumnSpec,
    private readonly dialect: Dialect,
    private readonly options: ReadOptions,
    private readonly lookAhead: (column: ColumnConverter) => Evidence,
  ) {
    this.isText = isTextType(spec.type);
    this.isNumber = isNumericType(spec.type);
    const decimal = options.decimal ?? (dialect.format === 'text' ? DECIMAL_POINT : undefined);
    this.isSurveyed = spec.evidence !== undefined;
    this.evidence = spec.evidence ?? new Evidence(this.isNumber ? decimal : undefined);
  }

  convert(text: string, quoted: boolean, line: number): Value {
    const { type, forceNull, forceNotNull } = this.spec;
    const { nullTexts } = this.dialect;
    if (this.isText) {
      const spellsNull = nullTexts ? nullTexts.includes(text) : text === '';
      return spellsNull && (quoted ? forceNull : !forceNotNull) ? null : this.parse(text, text);
    }
    const value = text.trim();
    if ((value === '' || nullTexts?.includes(value)) && !forceNotNull) return null;
    if (this.isNumber) return this.readNumber(value, line);
    if (isDateType(type)) return this.readDate(value, line);
    // Any other type is read by its definition alone. In a BYTEA, spaces are part of the value.
    return this.parse(type.name === 'bytea' ? text : value, value);
  }

  rule(): FieldRule {
    const { type, notNull, forceNull, forceNotNull } = this.spec;
    const format = isDateType(type) ? this.options.dateFormat : undefined;
    const convention = format ? format.numeric?.order : this.evidence.convention;
    return { type: format && !format.numeric ? undefined : type, convention, notNull, forceNull, forceNotNull };
  }

  /** What a user should know of how the column was read. */
  notices(): string[] {
    const { convention, ambiguous } = this.evidence;
    const { spell, decimal } = this.options;
    const notices = [...this.remarks.values()];
    const { proof } = this;
    const [example] = ambiguous.values();
    if (!this.isNumber) {
      const other = this.evidence.isSettled ? '' : `; if the year is first, use ${spell('dateformat', "'YY/MM/DD'")}`;
      if (proof) notices.push(`is read ${convention === DAY_FIRST ? 'day' : 'month'} first${proof}${other}`);
    } else if (decimal !== undefined) {
      return notices;
    } else if (proof) {
      if (convention === DECIMAL_COMMA) notices.push(`is read with a decimal comma${proof}`);
    } else if (example && (this.dialect.delimiter === ';' || example.text.includes(','))) {
      const reading = numberReadings(example.text)![convention ?? DECIMAL_POINT];
      const other = spell('decimal', convention === DECIMAL_COMMA ? "'.'" : "','");
      notices.push(`has ${cite(example)}, which is read as ${reading}; if not, use ${other}`);
    }
    return notices;
  }

  private readNumber(text: string, line: number): Value {
    const { type } = this.spec;
    const readings = numberReadings(text);
    if (!readings) return this.parse(text, text);
    const isEvidence = countsAsEvidence(readings, type);
    const standard = isEvidence ? this.choose(readings, text, line) : (readings[0] ?? readings[1]!);
    if (isIntegerType(type) && !isIntegerText(standard)) {
      const whole = this.parse(this.wholeNumber(standard, text), text);
      if (SHORTENED_INTEGER.test(standard)) {
        this.remark('shortened', `has ${cite({ text, line })}, whose last digits a spreadsheet may have dropped`);
      }
      return whole;
    }
    const value = this.parse(standard, text);
    if (type.scale !== undefined && (value as Decimal).compare(Decimal.parse(standard)) !== 0) {
      this.remark('rounded', `has values that are rounded to fit, first ${cite({ text, line })}`);
    }
    return value;
  }

  private wholeNumber(standard: string, text: string): string {
    const number = Decimal.parse(standard);
    const whole = number.round(0);
    if (whole.compare(number) === 0) return whole.toString();
    const error = invalidInput(typeLabel(this.spec.type), text);
    const decimal = this.options.spell('decimal', text.includes(',') ? "'.'" : "','");
    error.hint = `it has a fraction, which needs a NUMERIC or FLOAT column`;
    if (/[.,]\d{3}$/.test(text)) error.hint += `, or ${decimal} if its mark is for thousands`;
    throw error;
  }

  private readDate(text: string, line: number): Value {
    const { type } = this.spec;
    const date = dateText(text, this.options.dateFormat);
    if (!date) {
      if (COMPACT_DATE.test(text) && !this.options.dateFormat) return this.parse(text, text);
      if (type.name === 'timestamptz' && /^[+-]?infinity$/i.test(text)) return this.parse(text, text);
      throw this.notADate(text);
    }
    const standard = this.choose(date.readings, text, line);
    const isCutOff = type.name === 'date' && date.rest.includes(':');
    const value = this.parse(standard, text, isCutOff ? TIMESTAMP : type);
    const example = () => `first in ${cite({ text, line })}`;
    if (date.lacksCentury) this.remark('century', `has two-digit years, which are read as 1970 to 2069, ${example()}`);
    if (type.name !== 'timestamptz' && date.rest !== '' && hasOtherZone(date.rest)) {
      this.remark('zone', `has time zones, which are dropped without converting the time, ${example()}`);
    }
    if (BEYOND_MICROSECONDS.test(date.rest)) this.remark('rounded', `is rounded to microseconds, ${example()}`);
    if (!isCutOff) return value;
    if (timeOf(value as Integer) === 0) return dateOf(value as Integer);
    throw sqlError('invalidDatetimeFormat', `${shown(text)} has a time of day, which a date cannot hold`, {
      hint: 'make the column a TIMESTAMP',
    });
  }

  private notADate(text: string): RookError {
    const { dateFormat, spell } = this.options;
    const error = invalidInput(typeLabel(this.spec.type), text, 'invalidDatetimeFormat');
    if (standsForNoValue(text)) error.hint = this.hintFor(text);
    else if (dateFormat) error.hint = `it does not match ${spell('dateformat', `'${dateFormat.text}'`)}`;
    else if (SERIAL_DATE.test(text))
      error.hint = "it looks like a spreadsheet's serial number: format the cells as dates and save again";
    else error.hint = `describe the dates with an option such as ${spell('dateformat', "'DD-MM-YY'")}`;
    return error;
  }

  /** The reading that the column's convention gives. */
  private choose(readings: Readings, text: string, line: number): string {
    if (readings[0] === readings[1]) return readings[0]!;
    if (!this.isSurveyed) this.evidence.observe(readings, text, line);
    if (!this.isSurveyed && !this.evidence.isSettled) {
      this.isSurveyed = true;
      this.evidence = this.lookAhead(this);
    }
    const { convention } = this.evidence;
    if (convention === undefined) throw this.ambiguity(readings, text);
    if (this.evidence.yearMayBeFirst) throw this.ambiguousYear(text);
    return readings[convention] ?? this.refuseOtherConvention(convention, text);
  }

  private ambiguity([first, second]: Readings, text: string): RookError {
    const { spell } = this.options;
    const problem = `${shown(text)} is ambiguous: it is ${first} or ${second}, and no value in the column shows which`;
    const year = /\d{4}/.test(text) ? 'YYYY' : 'YY';
    const [one, other] = this.isNumber
      ? [spell('decimal', "'.'"), spell('decimal', "','")]
      : [spell('dateformat', `'DD/MM/${year}'`), spell('dateformat', `'MM/DD/${year}'`)];
    return this.conventionError(AmbiguityError, problem, `use ${one} for the first, or ${other} for the second`);
  }

  private ambiguousYear(text: string): RookError {
    const problem = `${shown(text)} is ambiguous: the year may be first or last`;
    return this.conventionError(AmbiguityError, problem, `use ${shortYearFormats(this.options)}`);
  }

  private refuseOtherConvention(convention: Convention, text: string): never {
    const conventions = this.isNumber ? ['a decimal point', 'a decimal comma'] : ['the day first', 'the month first'];
    const { spell } = this.options;
    const option = this.isNumber ? spell('decimal', "','") : spell('dateformat', "'DD/MM/YYYY'");
    const problem = `${shown(text)} can only have ${conventions[1 - convention]}, but the column has ${conventions[convention]}`;
    const hint = `a column must keep to one convention, which an option such as ${option} states`;
    throw this.conventionError(RookError, problem + this.proof, hint);
  }

  private conventionError(Kind: typeof RookError, problem: string, hint: string): RookError {
    const { code } = sqlError(this.isNumber ? 'invalidTextRepresentation' : 'invalidDatetimeFormat', problem);
    return new Kind(code, problem, { hint });
  }

  /** The end of a sentence that names the value that settled the convention, or nothing if none did. */
  private get proof(): string {
    return this.evidence.witness ? `, as ${cite(this.evidence.witness)} shows` : '';
  }

  /** Parses `standard`, but an error speaks of the text as it was `written`. */
  private parse(standard: string, written: string, type = this.spec.type): Value {
    try {
      return parseValue(standard, type);
    } catch (error) {
      if (!(error instanceof RookError)) throw error;
      const message = error.message.replace(shown(standard), () => shown(written));
      const withValue = message.includes(shown(written)) ? message : `${message}: ${shown(written)}`;
      throw new RookError(error.code, withValue, { hint: this.isText ? undefined : this.hintFor(written) });
    }
  }

  private hintFor(text: string): string | undefined {
    const { spell } = this.options;
    if (standsForNoValue(text)) return `if it stands for a missing value, use ${spell('null', `'${text}'`)}`;
    if (!this.isNumber || numberReadings(text)) return undefined;
    if (ACCOUNTING_NEGATIVE.test(text)) return 'a negative number needs its minus sign in front';
    return /\d/.test(text)
      ? 'a number cannot have a unit, a currency or words with it: load it as TEXT, then convert it'
      : undefined;
  }

  private remark(kind: string, text: string): void {
    if (!this.remarks.has(kind)) this.remarks.set(kind, text);
  }
}
