/**
 * Splits a template of `to_char`, `to_date` or `to_timestamp`, such as `FMDay, DD Mon YYYY`, into fields and plain
 * text.
 */

export interface TemplateField {
  /** In upper case, as in `FIELD_NAMES`. */
  readonly name: string;
  /** As written: the case of a name's letters sets the case of its output. */
  readonly spelling: string;
  /** `FM` before it: no padding. */
  readonly compact: boolean;
  /** `TH` or `th` after it: an ordinal's suffix. */
  readonly ordinal: string | undefined;
}

export const ROMAN_MONTHS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];

/** Where one name begins another, the longer comes first. */
const FIELD_NAMES = String.raw`A\.D\.|A\.M\.|AD|AM|B\.C\.|BC|CC|DAY|DDD|DD|DY|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|MI|MM|MONTH|MON|MS|OF|P\.M\.|PM|Q|RM|SSSSS?|SS|TZH|TZM|TZ|US|WW|W|Y,YYY|YYYY|YYY|YY|Y`;
const FIELD = `Day|Dy|Month|Mon|${FIELD_NAMES}|${FIELD_NAMES.toLowerCase()}`;
const TOKEN = new RegExp(String.raw`(FM|fm|TM|tm)?(${FIELD})(TH|th)?|"((?:[^"\\]|\\.)*)"?|\\(")|FM|fm|(.)`, 'gsu');

export function parseDatetimeTemplate(template: string): (TemplateField | string)[] {
  return Array.from(template.matchAll(TOKEN), ([, prefix, spelling, ordinal, quoted, quote, plain]) => {
    if (spelling === undefined) return quoted?.replace(/\\(.)/gs, '$1') ?? quote ?? plain ?? '';
    return { name: spelling.toUpperCase(), spelling, compact: prefix !== undefined, ordinal };
  });
}

/** `st`, `nd`, `rd` or `th` for a number's digits, in the case of `spelling`. */
export function ordinalSuffix(digits: string, spelling: string): string {
  const suffix = digits.at(-2) === '1' ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');
  return spelling === 'TH' ? suffix.toUpperCase() : suffix;
}
