/**
 * The Gregorian calendar, extended backward, in pure arithmetic: no `Date`, so no time zone.
 * Days count from 1970-01-01. Year 0 is 1 BC. Internally a year starts in March, which puts the leap day last.
 */
export const MONTH_NAMES = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

const LONGER_ABBREVIATIONS = ['sept', 'tues', 'weds', 'thur', 'thurs'];

/** Maps each name, in lower case and in full or abbreviated, to its number from 1. */
function numbersByName(names: readonly string[]): ReadonlyMap<string, number> {
  const numbers = new Map<string, number>();
  for (const [position, name] of names.entries()) {
    const short = name.slice(0, 3).toLowerCase();
    const longer = LONGER_ABBREVIATIONS.filter((word) => word.startsWith(short));
    for (const word of [name.toLowerCase(), short, ...longer]) numbers.set(word, position + 1);
  }
  return numbers;
}

export const MONTH_NUMBERS = numbersByName(MONTH_NAMES);
export const DAY_NUMBERS = numbersByName(DAY_NAMES);

/** The Julian day number of 1970-01-01. */
export const JULIAN_DAY_OF_EPOCH = 2440588;

/** The calendar repeats after an era of 400 years. */
const DAYS_PER_ERA = 146097;
const DAYS_FROM_MARCH_OF_YEAR_0_TO_EPOCH = 719468;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return MONTH_LENGTHS[month - 1];
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Whether there is such a month, and such a day in it. False if either is NaN. */
export function isCalendarDay(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
}

/** A year written with too few digits is the nearest to 2020 that ends in them: 69 is 2069, and 70 is 1970. */
export function completeYear(year: number): number {
  return year + (year < 70 ? 2000 : year < 100 ? 1900 : year < 520 ? 2000 : year < 1000 ? 1000 : 0);
}

function daysBeforeYear(yearOfEra: number): number {
  return yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0);
}

/** From March on, every five months have 153 days. */
function daysBeforeMonth(monthsSinceMarch: number): number {
  return ((153 * monthsSinceMarch + 2) / 5) | 0;
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const dayOfEra = daysBeforeYear(marchYear - era * 400) + daysBeforeMonth((month + 9) % 12) + day - 1;
  return era * DAYS_PER_ERA + dayOfEra - DAYS_FROM_MARCH_OF_YEAR_0_TO_EPOCH;
}

export function civilFromDays(days: number): CivilDate {
  const shifted = days + DAYS_FROM_MARCH_OF_YEAR_0_TO_EPOCH;
  const era = Math.floor(shifted / DAYS_PER_ERA);
  const dayOfEra = (shifted - era * DAYS_PER_ERA) | 0;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36524) | 0) + ((dayOfEra / 146096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - daysBeforeYear(yearOfEra);
  const monthsSinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const month = ((monthsSinceMarch + 2) % 12) + 1;
  return {
    year: (era * 400 + yearOfEra + (month <= 2 ? 1 : 0)) | 0,
    month,
    day: dayOfYear - daysBeforeMonth(monthsSinceMarch) + 1,
  };
}

/** 0 for Sunday, up to 6 for Saturday. */
export function dayOfWeek(days: number): number {
  return ((days % 7) + 11) % 7;
}

/** 1 for Monday, up to 7 for Sunday. */
export function isoDayOfWeek(days: number): number {
  return dayOfWeek(days) || 7;
}

/** 1 for the first of January. */
export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

/** An ISO week belongs to the year that its Thursday is in. */
export function isoWeek(days: number): { year: number; week: number } {
  const thursday = days + 4 - isoDayOfWeek(days);
  return { year: civilFromDays(thursday).year, week: Math.ceil(dayOfYear(thursday) / 7) };
}
