/**
 * A time zone is a rule that gives each instant its offset from UTC. This file has the arithmetic that all zones
 * share. zone-names.ts finds a zone by its name.
 */
import { addIntegers, subtractIntegers } from './integer.js';
import { MICROSECONDS_PER_SECOND } from './timestamp.js';
import type { Integer } from './value.js';

export const SECONDS_PER_HOUR = 3600;
const SECONDS_PER_DAY = 24 * SECONDS_PER_HOUR;

/** The methods take an instant, as whole seconds since 1970 began in UTC. */
export interface TimeZone {
  readonly name: string;
  /** The seconds by which the zone's clocks are ahead of UTC. */
  offsetAt(seconds: number): number;
  /** What the zone's time is called, such as `CEST`. */
  abbreviationAt(seconds: number): string;
  /** Set for an abbreviation whose offset has changed: the place whose clocks say which offset a local time has. */
  readonly place?: TimeZone;
}

export function fixedZone(name: string, offset: number, abbreviation = name): TimeZone {
  return { name, offsetAt: () => offset, abbreviationAt: () => abbreviation };
}

export const UTC = fixedZone('UTC', 0);

export function wholeSecondsOf(microseconds: Integer): number {
  if (typeof microseconds === 'number') return Math.floor(microseconds / MICROSECONDS_PER_SECOND);
  const unit = BigInt(MICROSECONDS_PER_SECOND);
  return Number(microseconds / unit) - (microseconds % unit < 0n ? 1 : 0);
}

export function offsetOf(instant: Integer, zone: TimeZone): number {
  return zone.offsetAt(wholeSecondsOf(instant));
}

/** What the zone's clocks show at an instant. */
export function toLocal(instant: Integer, zone: TimeZone): Integer {
  return addIntegers(instant, offsetOf(instant, zone) * MICROSECONDS_PER_SECOND);
}

/**
 * The instant at which the zone's clocks show a time. As in PostgreSQL, a time that they skip takes the offset from
 * before the change, and a time that they show twice takes the offset from after it.
 */
export function fromLocal(local: Integer, zone: TimeZone): Integer {
  if (zone.place)
    return subtractIntegers(local, offsetOf(fromLocal(local, zone.place), zone) * MICROSECONDS_PER_SECOND);
  const seconds = wholeSecondsOf(local);
  const before = zone.offsetAt(seconds - SECONDS_PER_DAY);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  const offset = before === after || zone.offsetAt(seconds - after) === after ? after : before;
  return subtractIntegers(local, offset * MICROSECONDS_PER_SECOND);
}

/** `+02`, `-03:30` or `+00:09:21`. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const fields = [Math.floor(size / SECONDS_PER_HOUR), Math.floor(size / 60) % 60, size % 60];
  while (fields.length > 1 && fields.at(-1) === 0) fields.pop();
  return (offset < 0 ? '-' : '+') + fields.map((field) => String(field).padStart(2, '0')).join(':');
}

/** The seconds in `[+-]hours[:minutes[:seconds]]`. */
export function signedSeconds(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.replace(/^[+-]/, '').split(':').map(Number);
  const size = hours * SECONDS_PER_HOUR + minutes * 60 + seconds;
  return text.startsWith('-') ? 0 - size : size;
}
