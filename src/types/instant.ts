/**
 * The values of TIMESTAMPTZ. An instant is the microseconds since 1970 began in UTC. The least and the greatest
 * 64-bit integers stand for `-infinity` and `infinity`, so they sort and compare with no special case.
 */
import { type RookError, sqlError } from './error.js';
import { addIntegers } from './integer.js';
import { hasZonedResults } from './session-zone.js';
import type { SqlType } from './sql-type.js';
import { formatOffset, fromLocal, offsetOf, type TimeZone, toLocal } from './time-zone.js';
import { checkTimestamp, formatTimestamp, MICROSECONDS_PER_SECOND } from './timestamp.js';
import type { Integer } from './value.js';

export const INFINITY = 2n ** 63n - 1n;
export const MINUS_INFINITY = -(2n ** 63n);

export const TIMESTAMPTZ: SqlType = { name: 'timestamptz' };
/** An instant that shows as a TIMESTAMP in UTC. It is the type of `now()` while `zoned_results` is off. */
export const UNZONED_INSTANT: SqlType = { name: 'timestamp', standsFor: 'timestamptz' };

export function isUnzonedInstant({ standsFor }: SqlType): boolean {
  return standsFor === 'timestamptz';
}

/** An unzoned instant is a TIMESTAMPTZ while `zoned_results` is on. Any other type stays as it is. */
export function zonedIfWanted(type: SqlType): SqlType {
  if (!isUnzonedInstant(type) || !hasZonedResults()) return type;
  return type.precision === undefined ? TIMESTAMPTZ : { ...TIMESTAMPTZ, precision: type.precision };
}

export function isInfinite(instant: Integer): boolean {
  return typeof instant === 'bigint' && (instant === INFINITY || instant === MINUS_INFINITY);
}

export function infinityRefused(): RookError {
  return sqlError('featureNotSupported', 'infinite dates and timestamps are not supported', {
    hint: 'use TIMESTAMPTZ, NULL, or a far date such as 9999-12-31',
  });
}

/** The TIMESTAMP that the zone's clocks show. */
export function localTimestamp(instant: Integer, zone: TimeZone): Integer {
  if (isInfinite(instant)) throw infinityRefused();
  return checkTimestamp(toLocal(instant, zone));
}

export function instantOf(local: Integer, zone: TimeZone): Integer {
  return checkTimestamp(fromLocal(local, zone));
}

export function formatInstant(instant: Integer, zone: TimeZone): string {
  if (isInfinite(instant)) return instant > 0 ? 'infinity' : '-infinity';
  const offset = offsetOf(instant, zone);
  const local = addIntegers(instant, offset * MICROSECONDS_PER_SECOND);
  return formatTimestamp(local, offset === 0 ? '+00' : formatOffset(offset));
}
