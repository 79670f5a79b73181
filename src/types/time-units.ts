/** The words for units of time, as intervals, `extract` and `date_trunc` accept them. */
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
