/**
 * `24/01/15` is not month first, but it is day first only if the year is last. A column shows that with a value that
 * has no reading with the year first, or by its spread: in real data the days range more widely than the years.
 */
import { isCalendarDay } from '../../../types/calendar.js';

const THREE_SHORT_NUMBERS = /^(\d\d?)(?:[/.] ?)(\d\d?)(?:[/.] ?)(\d\d)(?!\d)/;
/** After this many dates, first numbers that range more widely by this margin prove that the year is last. */
const ENOUGH_DATES = 30;
const CLEAR_MARGIN = 15;
const LEAP_YEAR = 2000;

export function hasShortYear(text: string): boolean {
  return THREE_SHORT_NUMBERS.test(text);
}

export class YearPosition {
  /** Whether the dates so far prove that the year is last, so that nothing needs to read further ahead. */
  isSurelyLast = false;
  private count = 0;
  private readonly first = { least: Infinity, most: -Infinity };
  private readonly last = { least: Infinity, most: -Infinity };

  observe(text: string): void {
    const parts = this.isSurelyLast ? null : THREE_SHORT_NUMBERS.exec(text);
    if (!parts) return;
    const [first, month, last] = parts.slice(1).map(Number);
    for (const [range, value] of [
      [this.first, first],
      [this.last, last],
    ] as const) {
      range.least = Math.min(range.least, value);
      range.most = Math.max(range.most, value);
    }
    const readsYearFirst = parts[1].length === 2 && isCalendarDay(LEAP_YEAR, month, last);
    this.isSurelyLast = !readsYearFirst || (++this.count >= ENOUGH_DATES && this.margin >= CLEAR_MARGIN);
  }

  get mayBeFirst(): boolean {
    return !this.isSurelyLast && this.margin <= 0;
  }

  /** By how much the first numbers range more widely than the last. */
  private get margin(): number {
    return this.first.most - this.first.least - (this.last.most - this.last.least);
  }
}
