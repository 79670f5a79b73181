/**
 * The time zone of the session whose statement is running. Reading, writing and casting a value take nothing but the
 * value, so they look the zone up here. The engine is synchronous: a session enters its settings each time that it
 * starts or resumes a statement, and they hold until another session does. A cached plan records those it was made in.
 */
import { type TimeZone, UTC } from './time-zone.js';

export interface ZoneSettings {
  readonly zone: TimeZone;
  /** Whether `now()` and its kind give TIMESTAMPTZ. While this is off, the zone is UTC. */
  readonly zonedResults: boolean;
}

export const DEFAULT_ZONE_SETTINGS: ZoneSettings = { zone: UTC, zonedResults: false };

let current = DEFAULT_ZONE_SETTINGS;

export function enterZoneSettings(settings: ZoneSettings): void {
  current = settings;
}

export function sessionZone(): TimeZone {
  return current.zone;
}

export function hasZonedResults(): boolean {
  return current.zonedResults;
}

/** Runs `action` as a session in UTC would, for work whose outcome every session has to agree on. */
export function inDefaultZone<Result>(action: () => Result): Result {
  const outer = current;
  current = DEFAULT_ZONE_SETTINGS;
  try {
    return action();
  } finally {
    current = outer;
  }
}
