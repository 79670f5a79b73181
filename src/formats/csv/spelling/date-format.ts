/** The DATEFORMAT option: a pattern as in `to_date` (`DD/MM/YYYY HH24:MI`) or in `strftime` (`%d/%m/%Y %H:%M`). */
import { sqlError } from '../../../types/error.js';
import { standardDate } from './date-text.js';
import { type Convention, DAY_FIRST, MONTH_FIRST } from './evidence.js';

export interface DateFormat {
  readonly text: string;
  /** Set for three numbers with separators, which the byte path can read. It has no order if the year is first. */
  readonly numeric?: { readonly order?: Convention };
  read(text: string): { standard: string; rest: string } | undefined;
}

const SHORTHANDS = new Map([
  ['dmy', 'DD/MM/YYYY'],
  ['mdy', 'MM/DD/YYYY'],
  ['ymd', 'YYYY-MM-DD'],
  ['iso', 'YYYY-MM-DD'],
]);
const NUMERIC_FORMATS = new Map([
  ['day month year', { order: DAY_FIRST } as const],
  ['month day year', { order: MONTH_FIRST } as const],
  ['year month day', {}],
]);

const TWO_DIGITS = '\\d\\d?';
const NAME = '[a-z]{3,9}';
/** Spellings, what they stand for, and what they match. Longer spellings come before their prefixes. */
const TOKENS: [RegExp, string, string][] = [
  [/yyyy/iy, 'year', '\\d{4}'],
  [/%Y/y, 'year', '\\d{4}'],
  [/yy|%y/iy, 'year', '\\d\\d'],
  [/month|mon|mmmm?|%b/iy, 'month', NAME],
  [/%M|[Mm][Ii]/y, 'minute', TWO_DIGITS],
  [/ms|us|ff\d?|sss+|%f/iy, 'fraction', '\\d{1,9}'],
  [/[ap]m|%p/iy, 'meridiem', '[ap]m'],
  [/mm?|%-?m/iy, 'month', TWO_DIGITS],
  [/day|dy|%a/iy, 'weekday', NAME],
  [/dd?|%-?d|%e/iy, 'day', TWO_DIGITS],
  [/hh24|hh12|hh?|%-?[hi]/iy, 'hour', TWO_DIGITS],
  [/ss|%s/iy, 'second', TWO_DIGITS],
];
const LITERAL = /"([^"]*)"|([^a-z%]|t)/iy;

interface Piece {
  readonly part?: string;
  readonly pattern: string;
}

function badFormat(text: string, problem: string): Error {
  return sqlError('invalidParameterValue', `date format "${text}" ${problem}`, {
    hint: "write it as in 'DD/MM/YYYY', 'Mon DD, YY' or 'MM/DD/YYYY HH12:MI:SS AM'",
  });
}

function piecesOf(text: string): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while (at < text.length) {
    const [, part, pattern] = TOKENS.find(([spelling]) => take(spelling)) ?? [];
    if (pattern) {
      // Many write `HH:mm`.
      const isMinute = part === 'month' && pieces.findLast((piece) => piece.part)?.part === 'hour';
      pieces.push({ part: isMinute ? 'minute' : part, pattern });
      continue;
    }
    const literal = take(LITERAL);
    if (!literal) throw badFormat(text, `has an unknown part at "${text.slice(at)}"`);
    const escape = (character: string) => ('/.-'.includes(character) ? '[-/.]' : `\\${character}`);
    pieces.push({ pattern: (literal[1] ?? literal[2]).replace(/[-\\^$.*+?()[\]{}|/]/g, escape) });
  }
  return pieces;
}

export function compileDateFormat(text: string): DateFormat {
  const pieces = piecesOf(SHORTHANDS.get(text.toLowerCase()) ?? text);
  const parts = pieces.flatMap(({ part }) => part ?? []);
  if (new Set(parts).size < parts.length) throw badFormat(text, 'has a part twice');
  if (!parts.includes('year') || !parts.includes('month')) throw badFormat(text, 'needs a year and a month');

  const sources = pieces.map(({ part, pattern }, position) => {
    if (!part) return pattern;
    // Where numbers touch, only their widths tell them apart.
    const touches = [position - 1, position + 1].some((other) => pieces[other]?.part && pieces[other].pattern !== NAME);
    return `(?<${part}>${touches && pattern === TWO_DIGITS ? '\\d\\d' : pattern})`;
  });
  const dateEnd = pieces.findLastIndex(({ part }) => part === 'year' || part === 'month' || part === 'day') + 1;
  const tail = dateEnd < pieces.length ? `(?:${sources.slice(dateEnd).join('')})?` : '(?<anyTime>[ T,].*)?';
  const whole = new RegExp(`^${sources.slice(0, dateEnd).join('')}${tail}$`, 'i');

  const shape = pieces.map(({ pattern }) => pattern).join('');
  const isNumeric =
    pieces.length === 5 && shape.includes('{4}') && !shape.includes(NAME) && shape.split('[-/.]').length === 3;
  return {
    text,
    numeric: isNumeric ? NUMERIC_FORMATS.get(parts.join(' ')) : undefined,
    read(value) {
      const found: Partial<Record<string, string>> | undefined = whole.exec(value)?.groups;
      if (!found) return undefined;
      const { year = '', month = '', day = '1', hour, minute = '0', second = '0', fraction = '0', meridiem } = found;
      const time = hour && ` ${hour}:${minute}:${second}.${fraction} ${meridiem ?? ''}`.trimEnd();
      const rest = time ?? found.anyTime ?? '';
      return { standard: standardDate(year, month, day, rest), rest };
    },
  };
}
