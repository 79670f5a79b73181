/**
 * The language of date templates, such as `FMDay, DD Mon YYYY`: its fields, what each stands for, and how a template
 * splits into fields and plain text. `to_char` writes by a template, and `to_date`, `to_timestamp` and COPY's
 * DATEFORMAT read by one.
 */
import { DAY_NAMES, MONTH_NAMES } from './calendar.js';

/** What a field says about a date or a time. */
export type Component =
  | 'year'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'week'
  | 'weekday'
  | 'isoYear'
  | 'isoWeek'
  | 'julian'
  | 'era'
  | 'hour'
  | 'hour12'
  | 'meridiem'
  | 'minute'
  | 'second'
  | 'secondOfDay'
  | 'fraction'
  | 'zoneHour'
  | 'zoneMinute'
  | 'ignored';

export interface TemplateField {
  /** The field's name in upper case, as in the tables below. */
  readonly name: string;
  /** The name as it was written. The case of its letters sets the case of its output. */
  readonly spelling: string;
  /** Whether `FM` stands before the field, which turns padding off. */
  readonly compact: boolean;
  /** The `TH` or `th` after the field, which asks for an ordinal's suffix. */
  readonly ordinal: string | undefined;
  /** A number has a component and a width in digits, and a word has a component and the words that it can be. */
  readonly component?: Component;
  readonly digits?: number;
  readonly words?: readonly string[];
}

/** A field, or plain text. */
export type TemplatePart = TemplateField | string;

export const ROMAN_MONTHS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];

/** The fields that are numbers, each with its component and its width in digits. */
const NUMBERS: Record<string, readonly [Component, number]> = {
  YYYY: ['year', 4],
  YYY: ['year', 3],
  YY: ['year', 2],
  Y: ['year', 1],
  IYYY: ['isoYear', 4],
  IYY: ['isoYear', 3],
  IY: ['isoYear', 2],
  I: ['isoYear', 1],
  MM: ['month', 2],
  DD: ['day', 2],
  DDD: ['dayOfYear', 3],
  IDDD: ['dayOfYear', 3],
  WW: ['week', 2],
  IW: ['isoWeek', 2],
  ID: ['weekday', 1],
  D: ['ignored', 1],
  Q: ['ignored', 1],
  J: ['julian', 7],
  HH24: ['hour', 2],
  HH12: ['hour12', 2],
  HH: ['hour12', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSS: ['secondOfDay', 5],
  SSSSS: ['secondOfDay', 5],
  MS: ['fraction', 3],
  US: ['fraction', 6],
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, ['fraction', digits]])),
  TZM: ['zoneMinute', 2],
};

const MONDAY_FIRST = [...DAY_NAMES.slice(1), DAY_NAMES[0]];
const abbreviated = (names: readonly string[]) => names.map((name) => name.slice(0, 3));

/** The fields that are words, each with its component and the words that stand for 1, 2 and so on. */
const WORDS: Record<string, readonly [Component, readonly string[]]> = {
  MONTH: ['month', MONTH_NAMES],
  MON: ['month', abbreviated(MONTH_NAMES)],
  RM: ['month', ROMAN_MONTHS],
  DAY: ['weekday', MONDAY_FIRST],
  DY: ['weekday', abbreviated(MONDAY_FIRST)],
  AM: ['meridiem', ['AM', 'PM']],
  PM: ['meridiem', ['AM', 'PM']],
  'A.M.': ['meridiem', ['A.M.', 'P.M.']],
  'P.M.': ['meridiem', ['A.M.', 'P.M.']],
  AD: ['era', ['AD', 'BC']],
  BC: ['era', ['AD', 'BC']],
  'A.D.': ['era', ['A.D.', 'B.C.']],
  'B.C.': ['era', ['A.D.', 'B.C.']],
};

/** The offset of a time zone, and the fields that only `to_char` knows. */
const OTHER_NAMES = ['OF', 'TZH', 'TZ', 'CC', 'W', 'Y,YYY', 'FX'];

/** One name may begin another, so the longer ones are tried first. */
const FIELD_NAMES = [...Object.keys({ ...NUMBERS, ...WORDS }), ...OTHER_NAMES]
  .sort((left, right) => right.length - left.length)
  .join('|')
  .replaceAll('.', '\\.');
const FIELD = `Day|Dy|Month|Mon|${FIELD_NAMES}|${FIELD_NAMES.toLowerCase()}`;
const TOKEN = new RegExp(String.raw`(FM|fm|TM|tm)?(${FIELD})(TH|th)?|"((?:[^"\\]|\\.)*)"?|\\(")|FM|fm|(.)`, 'gsu');

export function templateField(spelling: string, compact = false, ordinal?: string): TemplateField {
  const name = spelling.toUpperCase();
  const [component] = NUMBERS[name] ?? WORDS[name] ?? [];
  return { name, spelling, compact, ordinal, component, digits: NUMBERS[name]?.[1], words: WORDS[name]?.[1] };
}

export function parseDatetimeTemplate(template: string): TemplatePart[] {
  return Array.from(template.matchAll(TOKEN), ([, prefix, spelling, ordinal, quoted, quote, plain]) => {
    if (spelling === undefined) return quoted?.replace(/\\(.)/gs, '$1') ?? quote ?? plain ?? '';
    return templateField(spelling, prefix !== undefined, ordinal);
  });
}

/** `st`, `nd`, `rd` or `th` for a number's digits, in the case of `spelling`. */
export function ordinalSuffix(digits: string, spelling: string): string {
  const suffix = digits.at(-2) === '1' ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');
  return spelling === 'TH' ? suffix.toUpperCase() : suffix;
}
