/**
 * What all the values of one column have in common: the narrowest type that loses nothing of any of them, and the
 * convention that they follow. It only ever widens, so a value that it has accepted once tells it nothing new.
 */
import { fitsInteger } from '../../../types/integer.js';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  FLOAT,
  INT,
  NUMERIC,
  type SqlType,
  TEXT,
  TIME,
  TIMESTAMP,
} from '../../../types/sql-type.js';
import { isIntegerType, isNumericType } from '../../../types/type-names.js';
import { BOOLEAN_WORD, parsesAs, standsForNoValue, TIME_OF_DAY } from '../detect/cell-kinds.js';
import { cite } from '../messages.js';
import type { ReadOptions } from '../read-options.js';
import { EXACT_DIGITS } from '../scan/long-float.js';
import type { FieldRule } from '../scan/scan-loop.js';
import { dateText, hasOtherZone } from '../spelling/date-text.js';
import {
  type Convention,
  DECIMAL_COMMA,
  DECIMAL_POINT,
  decimalMarkOf,
  Evidence,
  type Readings,
  type Witness,
} from '../spelling/evidence.js';
import { NumberLookalikes } from '../spelling/number-lookalikes.js';
import { fitsFloat, isIntegerText, numberReadings } from '../spelling/number-text.js';
import { hasShortYear } from '../spelling/year-position.js';

export interface Inference {
  readonly type: SqlType;
  readonly evidence?: Evidence;
  /** Why a column that looks typed is TEXT. */
  readonly doubt?: string;
  /** What was assumed of a column that is typed. */
  readonly assumption?: string;
}

/** What a column's numbers need, under one decimal mark. */
interface Needs {
  fraction: boolean;
  bigint: boolean;
  /** Some integer takes more than 64 bits. */
  numeric: boolean;
  /** Some number has more digits than a FLOAT holds. */
  exactness: boolean;
}

const NO_NEEDS: Needs = { fraction: false, bigint: false, numeric: false, exactness: false };

type Kind = 'empty' | 'boolean' | 'number' | 'date' | 'time' | 'text';

const NOT_FINITE = /^(?:nan|[+-]?inf(?:inity)?)$/i;
/** Leading zeros and telephone numbers mean something as text that they would not as numbers. */
const CODE = /^[+-]?0\d|^\+\d{7,}$/;
/** Digits in groups, which are as likely to be a telephone number or an address as a count. */
const GROUPED_CODE = /^\d{3}(?: \d{3})+$|^\d{1,3}(?:\.[0-2]\d\d){3}$/;
const MAX_INT64_LENGTH = 20;

const asText = (doubt: string | undefined): Inference => ({ type: TEXT, doubt });

export function isDateType({ name }: SqlType): boolean {
  return name === 'date' || name === 'timestamp' || name === 'timestamptz';
}

/** The options that a hint offers for a date such as `24/01/15`. */
export function shortYearFormats({ spell }: ReadOptions): string {
  return `${spell('dateformat', "'DD/MM/YY'")} or 'YY/MM/DD'`;
}

/** In an integer column, a value with a fraction is an error, and no evidence of anything. */
export function countsAsEvidence([point, comma]: Readings, type: SqlType): boolean {
  if (!isIntegerType(type) || (point !== undefined && comma !== undefined)) return true;
  return !/\.0*[1-9]/.test(point ?? comma ?? '') || /e/i.test(point ?? comma ?? '');
}

export class ColumnSurvey {
  readonly evidence = new Evidence();
  private kind: Kind = 'empty';
  /** One for each decimal mark, since the mark may be settled only at the end. */
  private readonly needs = [{ ...NO_NEEDS }, { ...NO_NEEDS }];
  private readonly lookalikes: NumberLookalikes;
  private hasTime = false;
  private hasFiniteNumber = false;
  private hasNonFinite = false;
  private hasGroupedCode = false;
  /** The value that made the column text. */
  private firstText: (Witness & { followsTyped: boolean }) | undefined;

  /** With a `declared` type, only the convention is in question. */
  constructor(
    private readonly options: ReadOptions,
    private readonly delimiter: string,
    private readonly declared?: SqlType,
  ) {
    this.lookalikes = new NumberLookalikes(delimiter === ',' && options.decimal === undefined);
  }

  observe(text: string, line: number): void {
    if (this.declared) return this.observeDeclared(this.declared, text, line);
    if (this.kind === 'text') return;
    const kind = this.options.allText ? 'text' : this.classify(text, line);
    if (kind !== 'text' && (this.kind === 'empty' || this.kind === kind)) {
      this.kind = kind;
    } else {
      this.firstText = { line, text, followsTyped: this.kind !== 'empty' };
      this.kind = 'text';
    }
  }

  /** The values that the byte path may pass over, because they could change nothing that is known of the column. */
  rule(): FieldRule {
    const { convention = this.kind === 'number' ? this.options.decimal : undefined, ambiguous } = this.evidence;
    const { declared, kind } = this;
    if (declared ? isNumericType(declared) : kind === 'number') return this.numberRule(convention);
    if (declared ? isDateType(declared) : kind === 'date') {
      const { dateFormat } = this.options;
      const type = declared ?? (this.hasTime ? TIMESTAMP : DATE);
      if (dateFormat) return dateFormat.numeric ? { type, convention: dateFormat.numeric.order } : {};
      return { type, convention, undecided: convention === undefined && ambiguous.size > 0 ? 0 : undefined };
    }
    if (declared || kind === 'text') return { type: TEXT };
    return { type: kind === 'boolean' ? BOOLEAN : kind === 'time' ? TIME : undefined };
  }

  /** The verdict, once every value has been seen. `startsTyped` says that most of the first values are not text. */
  infer(fileHasDecimalCommas: boolean, startsTyped: boolean): Inference {
    const { spell } = this.options;
    const { evidence, firstText, kind, delimiter } = this;
    if (firstText) {
      const isNearlyTyped = (startsTyped || firstText.followsTyped) && !CODE.test(firstText.text);
      const hint = standsForNoValue(firstText.text)
        ? `; to read it as NULL, use ${spell('null', `'${firstText.text}'`)}`
        : '';
      return asText(isNearlyTyped ? `of ${cite(firstText)}${hint}` : undefined);
    }
    if (kind === 'boolean' || kind === 'time') return { type: kind === 'boolean' ? BOOLEAN : TIME };
    if (kind !== 'number' && kind !== 'date') return { type: TEXT };
    if (evidence.conflict) {
      return asText(`${cite(evidence.witness!)} and ${cite(evidence.conflict)} follow different conventions`);
    }
    const [ambiguous] = evidence.ambiguous.values();
    if (kind === 'date') {
      if (evidence.yearMayBeFirst) {
        const problem = `${cite(evidence.witness!)} is ambiguous, as the year may be first or last`;
        return asText(`${problem}; use ${shortYearFormats(this.options)}`);
      }
      if (evidence.convention !== undefined || !ambiguous) return { type: this.hasTime ? TIMESTAMP : DATE, evidence };
      const formats = hasShortYear(ambiguous.text)
        ? `${shortYearFormats(this.options)} or 'MM/DD/YY'`
        : `${spell('dateformat', "'DD/MM/YYYY'")} or 'MM/DD/YYYY'`;
      return asText(`${cite(ambiguous)} is ambiguous, and no date settles day and month; use ${formats}`);
    }
    const doubt = this.whyNoNumbers(fileHasDecimalCommas);
    if (doubt) return asText(doubt);
    const mark = this.options.decimal ?? decimalMarkOf(evidence, { isInteger: false, delimiter, fileHasDecimalCommas });
    if (mark === undefined) {
      return asText(`${cite(ambiguous)} is ambiguous; use ${spell('decimal', "','")} or '.'`);
    }
    evidence.convention = mark;
    const type = this.numberType(this.needs[mark]);
    if (type === TEXT) return { type };
    const grouped = this.doubtfulThousands;
    const assumption =
      grouped &&
      `has ${cite(grouped)}, whose commas are read as marks of thousands; if it is a list, use ${spell('all_text', 'true')}`;
    return { type, evidence, assumption };
  }

  get hasDecimalCommas(): boolean {
    const isNumber = this.declared ? isNumericType(this.declared) : this.kind === 'number' && !this.hasGroupedCode;
    return isNumber && this.evidence.convention === DECIMAL_COMMA && !this.lookalikes.pair;
  }

  get isEmpty(): boolean {
    return this.kind === 'empty';
  }

  private get doubtfulThousands() {
    const isSure = this.options.decimal !== undefined || this.needs[DECIMAL_POINT].fraction;
    return isSure ? undefined : this.lookalikes.grouped;
  }

  private whyNoNumbers(fileHasDecimalCommas: boolean): string | undefined {
    const { spell, decimal } = this.options;
    const { code, pair } = this.lookalikes;
    const asNumber = (mark: string) => `; to read it as a number, use ${spell('decimal', mark)}`;
    if (code && decimal === undefined) return `${cite(code)} looks like a code${asNumber("'.'")}`;
    if (pair && !fileHasDecimalCommas) return `${cite(pair)} may be a list${asNumber("','")}`;
    const grouped = this.doubtfulThousands;
    return grouped?.isList ? `${cite(grouped)} looks like a list${asNumber("'.'")}` : undefined;
  }

  private numberType({ fraction, bigint, numeric, exactness }: Needs): SqlType {
    if (!this.hasFiniteNumber || (this.hasGroupedCode && !fraction)) return TEXT;
    if (this.hasNonFinite) return exactness ? TEXT : FLOAT;
    if (fraction) return exactness ? NUMERIC : FLOAT;
    return numeric ? NUMERIC : bigint ? BIGINT : INT;
  }

  private numberRule(convention: Convention | undefined): FieldRule {
    if (!this.declared && (!this.hasFiniteNumber || this.lookalikes.awaitsDecimalComma)) return {};
    const { ambiguous } = this.evidence;
    const isInteger = this.declared !== undefined && isIntegerType(this.declared);
    if (convention === undefined && ambiguous.size > 0 && !isInteger) {
      return { type: FLOAT, undecided: ambiguous.has('.') || ambiguous.has('.000') ? DECIMAL_POINT : DECIMAL_COMMA };
    }
    if (this.declared) return { type: convention === undefined ? BIGINT : FLOAT, convention };
    const { fraction, bigint, exactness } = this.needs[convention ?? DECIMAL_POINT];
    if (fraction && !this.lookalikes.awaitsFractions) return { type: FLOAT, convention };
    return bigint ? { type: BIGINT, maxDigits: exactness ? undefined : EXACT_DIGITS } : { type: INT };
  }

  private observeDeclared(type: SqlType, text: string, line: number): void {
    if (this.evidence.isSettled) return;
    const readings = isNumericType(type) ? numberReadings(text) : isDateType(type) && dateText(text)?.readings;
    if (readings && countsAsEvidence(readings, type)) this.evidence.observe(readings, text, line);
  }

  /** A value of another kind than the column's leaves the evidence alone. */
  private classify(text: string, line: number): Kind {
    const { kind } = this;
    if (BOOLEAN_WORD.test(text)) return 'boolean';
    if (TIME_OF_DAY.test(text)) return 'time';
    const isStatedDate = this.options.dateFormat?.read(text) !== undefined;
    if ((kind === 'empty' || kind === 'date') && this.observeDate(text, line)) return 'date';
    return (kind === 'number' || (kind === 'empty' && !isStatedDate)) && this.observeNumber(text, line)
      ? 'number'
      : 'text';
  }

  private observeDate(text: string, line: number): boolean {
    const date = dateText(text, this.options.dateFormat);
    // `1.13.10` may well be a version.
    if (!date || (date.lacksCentury && text.includes('.') && !/\d\d\.\d\d\./.test(text))) return false;
    const hasTime = /\d/.test(date.rest);
    if (hasOtherZone(date.rest) || (hasTime && !date.rest.includes(':'))) return false;
    const standard = date.readings[0] ?? date.readings[1]!;
    if (!parsesAs(standard, hasTime ? TIMESTAMP : DATE)) return false;
    this.hasTime ||= hasTime;
    this.evidence.observe(date.readings, text, line);
    return true;
  }

  private observeNumber(text: string, line: number): boolean {
    if (NOT_FINITE.test(text)) return (this.hasNonFinite = true);
    const { decimal } = this.options;
    const readings = numberReadings(text);
    if (!readings || CODE.test(text) || (decimal !== undefined && readings[decimal] === undefined)) return false;
    for (const [convention, standard] of readings.entries()) {
      if (standard === undefined) continue;
      const needs = this.needs[convention];
      const isExact = fitsFloat(standard);
      // Beyond a FLOAT's range, `12E3456` is more likely a code than a number.
      if (!isExact && (/e\d{3}/i.test(standard) || !parsesAs(standard, NUMERIC))) return false;
      // No program pads an exponent to four digits.
      if (/^\d+e\d{4}/i.test(standard) && this.options.decimal === undefined) return false;
      needs.exactness ||= !isExact;
      if (!isIntegerText(standard)) needs.fraction = true;
      else if (standard.length > MAX_INT64_LENGTH || (!isExact && !fitsInteger(BigInt(standard), 'bigint')))
        needs.numeric = needs.bigint = true;
      else needs.bigint ||= !fitsInteger(Number(standard), 'int');
    }
    this.hasFiniteNumber = true;
    this.lookalikes.observe(text, line);
    this.hasGroupedCode ||= decimal === undefined && GROUPED_CODE.test(text);
    this.evidence.observe(readings, text, line);
    return true;
  }
}
