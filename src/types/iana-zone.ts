/**
 * The zones of the IANA database, such as `Europe/Paris`, which Node carries in `Intl`. Asking it takes microseconds,
 * so each zone remembers the answers: time is cut into spans, and a span records the one change of offset it may have.
 */
import { formatOffset, SECONDS_PER_HOUR, signedSeconds, type TimeZone } from './time-zone.js';
import { offsetOfAbbreviation } from './zone-abbreviations.js';

const DAY = 24 * SECONDS_PER_HOUR;
/** No zone has changed its offset twice within so few seconds. */
const SPAN = 4 * DAY;
const MOST_SPANS = 50_000;
/** Before 1800 every place kept its local mean time. */
const EARLIEST = Date.UTC(1800, 0) / 1000;
/** Weekdays, and so the rules of daylight saving, repeat after 400 years. That reaches past the range of a `Date`. */
const CYCLE = 146_097 * DAY;
const CYCLE_START = Date.UTC(2400, 0) / 1000;

/** `Intl` knows an abbreviation only in the locales where it is in use. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-ZA', 'en-HK', 'ja-JP'];
/** Times that the IANA database abbreviates and those locales do not, each with its offset in hours. */
const OTHER_ABBREVIATIONS: Readonly<Record<string, readonly [string, number] | undefined>> = {
  'Asia/Jakarta': ['WIB', 7],
  'Asia/Karachi': ['PKT', 5],
  'Asia/Manila': ['PST', 8],
  'Asia/Seoul': ['KST', 9],
  'Asia/Shanghai': ['CST', 8],
  'Asia/Taipei': ['CST', 8],
  'Europe/Dublin': ['IST', 1],
  'Europe/Moscow': ['MSK', 3],
};

interface Span {
  readonly before: number;
  readonly after: number;
  /** The first second that has the offset `after`. */
  readonly change: number;
}

function withinRules(seconds: number): number {
  return seconds > CYCLE_START ? CYCLE_START + ((seconds - CYCLE_START) % CYCLE) : Math.max(seconds, EARLIEST);
}

export class IanaZone implements TimeZone {
  readonly name: string;
  private readonly offsetFormat: Intl.DateTimeFormat;
  private readonly spans = new Map<number, Span>();
  /** By offset and by span, since a place may have called one offset by several names. */
  private readonly abbreviations = new Map<string, string>();
  private readonly nameFormats: Intl.DateTimeFormat[] = [];

  /** Throws a RangeError if there is no such zone. */
  constructor(written: string) {
    this.offsetFormat = new Intl.DateTimeFormat('en-US', { timeZone: written, timeZoneName: 'longOffset' });
    const { timeZone } = this.offsetFormat.resolvedOptions();
    this.name = timeZone.toLowerCase() === written.toLowerCase() ? timeZone : written;
  }

  offsetAt(instant: number): number {
    const seconds = withinRules(instant);
    const number = Math.floor(seconds / SPAN);
    const span = this.spans.get(number) ?? this.readSpan(number);
    return seconds < span.change ? span.before : span.after;
  }

  abbreviationAt(instant: number): string {
    const [seconds, offset] = [withinRules(instant), this.offsetAt(instant)];
    const key = `${offset} ${Math.floor(seconds / SPAN)}`;
    if (this.abbreviations.size >= MOST_SPANS) this.abbreviations.clear();
    if (!this.abbreviations.has(key)) this.abbreviations.set(key, this.askAbbreviation(seconds, offset));
    return this.abbreviations.get(key)!;
  }

  private askAbbreviation(seconds: number, offset: number): string {
    if (offset % 60 !== 0) return 'LMT';
    const other = OTHER_ABBREVIATIONS[this.name];
    if (other && other[1] * SECONDS_PER_HOUR === offset) return other[0];
    for (const [i, locale] of LOCALES.entries()) {
      this.nameFormats[i] ??= new Intl.DateTimeFormat(locale, { timeZone: this.name, timeZoneName: 'short' });
      const { value } = this.nameFormats[i].formatToParts(seconds * 1000).find(({ type }) => type === 'timeZoneName')!;
      if (offsetOfAbbreviation(value) !== undefined) return value;
    }
    return formatOffset(offset).replace(':', '');
  }

  private askOffset(seconds: number): number {
    return signedSeconds(/GMT([+-][\d:]+)/.exec(this.offsetFormat.format(seconds * 1000))?.[1] ?? '0');
  }

  /** Finds the second of the change, if there is one, by bisection. */
  private readSpan(number: number): Span {
    let [low, high] = [number * SPAN, (number + 1) * SPAN];
    const [before, after] = [this.askOffset(low), this.askOffset(high)];
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.askOffset(middle) === before) low = middle;
      else high = middle;
    }
    if (this.spans.size >= MOST_SPANS) this.spans.clear();
    const span = { before, after, change: high };
    this.spans.set(number, span);
    return span;
  }
}
