/**
 * Computing with instants. What concerns the calendar is done on the clocks of a zone: the instant becomes a local
 * time, the rule for TIMESTAMP applies, and the result becomes an instant again.
 */
import { Decimal } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { instantOf, isInfinite } from '../../types/instant.js';
import { addIntegers, subtractIntegers } from '../../types/integer.js';
import type { Interval } from '../../types/interval.js';
import { sessionZone } from '../../types/session-zone.js';
import { MICROSECONDS_IN, timeUnitNamed } from '../../types/time-units.js';
import { offsetOf, SECONDS_PER_HOUR, type TimeZone, toLocal, wholeSecondsOf } from '../../types/time-zone.js';
import { checkTimestamp } from '../../types/timestamp.js';
import type { Integer } from '../../types/value.js';
import { isoOffset, requireZone, zoneAtOffset } from '../../types/zone-names.js';
import { extractorFor, timestampTruncator } from './datetime-fields.js';

/** PostgreSQL's limit on the offset of a zone that is set: a week. */
const MAX_OFFSET = 168 * SECONDS_PER_HOUR;

const OFFSET_FIELDS = new Map<string, (offset: number) => number>([
  ['timezone', (offset) => offset],
  ['timezone_hour', (offset) => Math.trunc(offset / SECONDS_PER_HOUR)],
  ['timezone_minute', (offset) => Math.trunc(offset / 60) % 60],
]);
/** These fields only grow with time, so they are infinite at infinity. The others have no value there. */
const GROWING_FIELDS = ['year', 'decade', 'century', 'millennium', 'isoyear', 'julian', 'epoch'];

export function requireFinite(instant: Integer): Integer {
  if (isInfinite(instant)) throw sqlError('datetimeFieldOverflow', 'cannot subtract infinite timestamps');
  return instant;
}

/** `finite` converts a field's value, and `infinite` gives that of a growing field from the sign of the infinity. */
export function instantExtractor<Result>(
  name: string,
  finite: (value: Decimal) => Result,
  infinite: (sign: number) => Result,
): (instant: Integer) => Result | null {
  const word = name.toLowerCase();
  const ofOffset = OFFSET_FIELDS.get(word);
  const ofLocal = ofOffset ? undefined : (extractorFor(word, 'timestamp') as (local: Integer) => Decimal);
  const grows = GROWING_FIELDS.includes(timeUnitNamed(word) ?? word);
  return (instant) => {
    if (isInfinite(instant)) return grows ? infinite(instant > 0 ? 1 : -1) : null;
    if (ofLocal) return finite(ofLocal(word === 'epoch' ? instant : toLocal(instant, sessionZone())));
    return finite(new Decimal(ofOffset!(offsetOf(instant, sessionZone())) + 0, 0));
  };
}

/** A unit below a day keeps the instant's own offset, so that an hour which the clocks show twice stays two hours. */
export function instantTruncator(name: string): (instant: Integer, zone?: TimeZone) => Integer {
  const truncate = timestampTruncator(name);
  const keepsOffset = MICROSECONDS_IN[timeUnitNamed(name.toLowerCase())!] !== undefined;
  return (instant, zone = sessionZone()) => {
    if (isInfinite(instant)) return instant;
    const local = toLocal(instant, zone);
    if (!keepsOffset) return instantOf(truncate(local), zone);
    return checkTimestamp(addIntegers(instant, subtractIntegers(truncate(local), local)));
  };
}

/** The zone that lies an interval east of UTC. */
export function zoneOfInterval({ months, days, microseconds }: Interval): TimeZone {
  const offset = wholeSecondsOf(microseconds);
  if (months === 0 && days === 0 && Math.abs(offset) < MAX_OFFSET) return zoneAtOffset(offset);
  throw sqlError(
    'invalidParameterValue',
    'an interval that is a time zone must have no months or days, and under 168 hours',
  );
}

/** For `make_timestamptz`, a signed number is an offset of ISO 8601, as it is in a timestamp's text. */
export function zoneOrOffset(text: string): TimeZone {
  if (!/^(?:\d|[+-]\d[\d:]*$)/.test(text)) return requireZone(text);
  const offset = /^[+-]\d+(?::\d*){0,2}$/.test(text) ? isoOffset(text) : undefined;
  if (offset !== undefined) return zoneAtOffset(offset);
  throw sqlError('invalidParameterValue', `invalid numeric time zone ${shown(text)}`, {
    hint: 'it must start with + or -, and be less than 16 hours',
  });
}
