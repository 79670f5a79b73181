/**
 * The DATEFORMAT option: a date template (types/datetime-template.ts) such as `DD/MM/YYYY HH24:MI`, whose fields may
 * also be spelled as in `strftime` (`%d/%m/%Y %H:%M`) or Java (`dd/MM/yyyy HH:mm`).
 *
 * `to_date` makes a date of nearly any text, as PostgreSQL's does: it lets a text end early or run on, and skips what
 * does not match. A load must refuse such text, and inference must learn that it is no date. So here the template
 * becomes a regular expression, which has to match the whole value.
 */
import { type TemplateField, templateField, type TemplatePart } from '../../../types/datetime-template.js';
import { sqlError } from '../../../types/error.js';
import { TextCursor } from '../../../types/text-cursor.js';
import { type DateFormat, unambiguousDate } from './date-text.js';
import { DAY_FIRST, MONTH_FIRST } from './evidence.js';

const SHORTHANDS = new Map([
  ['dmy', 'DD/MM/YYYY'],
  ['mdy', 'MM/DD/YYYY'],
  ['ymd', 'YYYY-MM-DD'],
  ['iso', 'YYYY-MM-DD'],
]);
const NUMERIC_FORMATS = new Map([
  ['DD/MM/YYYY', { order: DAY_FIRST } as const],
  ['MM/DD/YYYY', { order: MONTH_FIRST } as const],
  ['YYYY/MM/DD', {}],
]);

/** The template fields that the option takes, with their spellings. A spelling comes before those that it starts with. */
const SPELLINGS = Object.entries({
  YYYY: /[Yy]{4}|%Y/y,
  YY: /yy|%y/iy,
  MON: /month|mon|mmmm?|%b/iy,
  MI: /%M|[Mm][Ii]/y,
  US: /ms|us|ff\d?|sss+|%f/iy,
  AM: /[ap]m|%p/iy,
  MM: /mm?|%-?m/iy,
  DY: /day|dy|%a/iy,
  DD: /dd?|%-?d|%e/iy,
  HH24: /hh24|hh12|hh?|%-?[hi]/iy,
  SS: /ss|%s/iy,
});
const LITERAL = /"([^"]*)"|([^a-z%]|t)/iy;
const SEPARATOR = /^[-/.]$/;

const isField = (part: TemplatePart | undefined): part is TemplateField => typeof part === 'object';

function badFormat(text: string, problem: string): Error {
  return sqlError('invalidParameterValue', `date format "${text}" ${problem}`, {
    hint: "write it as in 'DD/MM/YYYY', 'Mon DD, YY' or 'MM/DD/YYYY HH12:MI:SS AM'",
  });
}

function toTemplate(text: string): TemplatePart[] {
  const parts: TemplatePart[] = [];
  for (const cursor = new TextCursor(text); !cursor.isAtEnd;) {
    const [name] = SPELLINGS.find(([, spelling]) => cursor.take(spelling)) ?? [];
    if (name) {
      const field = templateField(name);
      // Many write `HH:mm` for hours and minutes.
      const isMinute = field.component === 'month' && parts.findLast(isField)?.component === 'hour';
      parts.push(isMinute ? { ...field, component: 'minute' } : field);
      continue;
    }
    const literal = cursor.take(LITERAL);
    if (!literal) throw badFormat(text, `has an unknown part at "${cursor.rest}"`);
    parts.push(literal[1] ?? literal[2]);
  }
  return parts;
}

/** The pattern for one part. A field is a group with the name of its component. Any separator stands for any other. */
function patternOf(part: TemplatePart, position: number, parts: readonly TemplatePart[]): string {
  if (!isField(part)) return part.replace(/[\\^$*+?()[\]{}|]/g, '\\$&').replace(/[-/.]/g, '[-/.]');
  const { component, digits } = part;
  if (!digits) return `(?<${component}>${component === 'meridiem' ? '[ap]m' : '[a-z]{3,9}'})`;
  if (component === 'fraction') return '(?<fraction>\\d{1,9})';
  // Where numbers touch, only their widths tell them apart.
  const neighbours = [parts[position - 1], parts[position + 1]].filter(isField);
  const hasFixedWidth = component === 'year' || neighbours.some((other) => other.digits || other.name === 'AM');
  return `(?<${component}>\\d{${hasFixedWidth ? digits : 1},${digits}})`;
}

export function compileDateFormat(text: string): DateFormat {
  const parts = toTemplate(SHORTHANDS.get(text.toLowerCase()) ?? text);
  const components = parts.filter(isField).map(({ component }) => component);
  if (new Set(components).size < components.length) throw badFormat(text, 'has a part twice');
  if (!components.includes('year') || !components.includes('month')) throw badFormat(text, 'needs a year and a month');

  // A value may lack the format's time, and may have a time that the format lacks.
  const patterns = parts.map(patternOf);
  const dateEnd = parts.findLastIndex((part) => isField(part) && /^(?:year|month|day)$/.test(part.component!)) + 1;
  const tail = dateEnd < parts.length ? `(?:${patterns.slice(dateEnd).join('')})?` : '(?<anyTime>[ T,].*)?';
  const whole = new RegExp(`^${patterns.slice(0, dateEnd).join('')}${tail}$`, 'i');

  const outline = parts.map((part) => (isField(part) ? part.name : SEPARATOR.test(part) ? '/' : '?'));
  return {
    text,
    numeric: NUMERIC_FORMATS.get(outline.join('')),
    read(value) {
      const found: Partial<Record<string, string>> | undefined = whole.exec(value)?.groups;
      if (!found) return undefined;
      const { year = '', month = '', day = '1', hour, minute = '0', second = '0', fraction = '0', meridiem } = found;
      const time = hour && ` ${hour}:${minute}:${second}.${fraction} ${meridiem ?? ''}`.trimEnd();
      return unambiguousDate(year, month, day, time ?? found.anyTime ?? '');
    },
  };
}
