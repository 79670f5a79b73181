/** The units of time that intervals, `extract` and `date_trunc` accept: their spellings and their lengths. */
import { MICROSECONDS_PER_HOUR, MICROSECONDS_PER_MINUTE, MICROSECONDS_PER_SECOND } from './timestamp.js';

const SPELLINGS = {
  microsecond: 'microseconds us usec usecs usecond useconds',
  millisecond: 'milliseconds ms msec msecs msecond mseconds',
  second: 'seconds s sec secs',
  minute: 'minutes m min mins',
  hour: 'hours h hr hrs',
  day: 'days d',
  week: 'weeks w',
  month: 'months mon mons',
  quarter: 'qtr',
  year: 'years y yr yrs',
  decade: 'decades dec decs',
  century: 'centuries c cent',
  millennium: 'millennia millenniums mil mils',
};

export type TimeUnit = keyof typeof SPELLINGS;

export const MICROSECONDS_IN: Partial<Record<TimeUnit, number>> = {
  microsecond: 1,
  millisecond: 1000,
  second: MICROSECONDS_PER_SECOND,
  minute: MICROSECONDS_PER_MINUTE,
  hour: MICROSECONDS_PER_HOUR,
};
export const DAYS_IN: Partial<Record<TimeUnit, number>> = { day: 1, week: 7 };
export const MONTHS_IN: Partial<Record<TimeUnit, number>> = {
  month: 1,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12000,
};

let units: Map<string, TimeUnit> | undefined;

/** The unit that a lower-case word names. */
export function timeUnitNamed(word: string): TimeUnit | undefined {
  units ??= new Map(
    (Object.keys(SPELLINGS) as TimeUnit[]).flatMap((unit) =>
      [unit, ...SPELLINGS[unit].split(' ')].map((spelling) => [spelling, unit] as const),
    ),
  );
  return units.get(word);
}
