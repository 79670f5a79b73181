/**
 * Zones that are spelled out as POSIX does: `UTC+3`, `<+0530>-5:30` or `CET-1CEST,M3.5.0,M10.5.0/3`. Their offsets
 * count hours west of Greenwich, which is the opposite of ISO 8601. As in PostgreSQL, the first name may be left out.
 */
import { civilFromDays, dayOfWeek, daysFromCivil, daysInMonth } from './calendar.js';
import { fixedZone, SECONDS_PER_HOUR, signedSeconds, type TimeZone } from './time-zone.js';

const DAY = 24 * SECONDS_PER_HOUR;
const NAME = '[A-Z]+|<[^>]*>';
const TIME = String.raw`[+-]?\d{1,3}(?::[0-5]?\d){0,2}`;
const RULE = String.raw`M(?:1[0-2]|[1-9])\.[1-5]\.[0-6](?:/${TIME})?`;
const POSIX_ZONE = `^(${NAME})?(${TIME})(?:(${NAME})(${TIME})?(?:,(${RULE}),(${RULE}))?)?$`;
/** Daylight saving without rules follows those of the United States. */
const [DEFAULT_START, DEFAULT_END] = ['M3.2.0', 'M11.1.0'];

/** `Mmonth.week.weekday/time` as the local time, in seconds, that it names in each year. Week 5 is the last. */
function compileRule(rule: string): (year: number) => number {
  const [date, time = '2'] = rule.slice(1).split('/');
  const [month, week, weekday] = date.split('.').map(Number);
  const seconds = signedSeconds(time);
  return (year) => {
    const first = daysFromCivil(year, month, 1);
    const later = ((weekday - dayOfWeek(first) + 7) % 7) + (week - 1) * 7;
    return (first + (later < daysInMonth(year, month) ? later : later - 7)) * DAY + seconds;
  };
}

export function posixZone(text: string): TimeZone | undefined {
  const name = text.toUpperCase();
  const match = new RegExp(POSIX_ZONE).exec(name);
  if (!match) return undefined;
  const [, standardName = '', west, summerName, summerWest, startRule = DEFAULT_START, endRule = DEFAULT_END] = match;
  const standard = 0 - signedSeconds(west);
  const summer = summerWest ? 0 - signedSeconds(summerWest) : standard + SECONDS_PER_HOUR;
  if (Math.max(Math.abs(standard), Math.abs(summer)) > 7 * DAY) return undefined;
  const bare = (abbreviation: string) => abbreviation.replace(/[<>]/g, '');
  if (!summerName) return fixedZone(name, standard, bare(standardName));

  const [startIn, endIn] = [compileRule(startRule), compileRule(endRule)];
  const isSummer = (seconds: number) => {
    const { year } = civilFromDays(Math.floor((seconds + standard) / DAY));
    const [start, end] = [startIn(year) - standard, endIn(year) - summer];
    return start < end ? seconds >= start && seconds < end : seconds >= start || seconds < end;
  };
  return {
    name,
    offsetAt: (seconds) => (isSummer(seconds) ? summer : standard),
    abbreviationAt: (seconds) => bare(isSummer(seconds) ? summerName : standardName),
  };
}
