/** From the ways of writing a time zone to the zone. Names ignore case. */
import { civilFromDays, daysFromCivil } from './calendar.js';
import { sqlError } from './error.js';
import { IanaZone } from './iana-zone.js';
import { shown } from './input-text.js';
import { posixZone } from './posix-zone.js';
import { fixedZone, formatOffset, SECONDS_PER_HOUR, signedSeconds, type TimeZone, UTC } from './time-zone.js';
import { offsetOfAbbreviation, PLACE_OF_ABBREVIATION } from './zone-abbreviations.js';

const DAY = 24 * SECONDS_PER_HOUR;
const MAX_NAME_LENGTH = 255;
const MOST_ZONES = 1000;
const MAX_OFFSET_HOURS = 15;
const UTC_NAME = /^(?:etc\/)?(?:utc|uct|gmt|zulu|universal|greenwich)$/i;
/** `Intl` also takes offsets, and Java's three-letter names, in which BST is Bangladesh. Neither is a name here. */
const IANA_NAME = /^(?:[a-z][\w/+-]{3,}|[cemw]et|[ehm]st|prc|ro[ck]|gb|nz)$/i;

const zones = new Map<string, TimeZone | undefined>();
const abbreviations = new Map<string, TimeZone>();

function ianaZone(name: string): TimeZone | undefined {
  try {
    return IANA_NAME.test(name) ? new IanaZone(name) : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function isUtcName(name: string): boolean {
  return UTC_NAME.test(name) || /^z$/i.test(name);
}

/** A zone of the IANA database, or one in the notation of POSIX. */
export function zoneNamed(name: string): TimeZone | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  if (!zones.has(name)) {
    if (zones.size >= MOST_ZONES) zones.clear();
    if (/^utc$/i.test(name)) zones.set(name, UTC);
    else if (UTC_NAME.test(name)) zones.set(name, fixedZone(name, 0, /gmt|greenwich/i.test(name) ? 'GMT' : 'UTC'));
    else zones.set(name, ianaZone(name) ?? posixZone(name));
  }
  return zones.get(name);
}

/** A place's time without daylight saving, which shows as an offset above those of the Januaries on both sides. */
function standardTimeOf(name: string, place: TimeZone): TimeZone {
  const inJanuary = (year: number) => place.offsetAt(daysFromCivil(year, 1, 1) * DAY);
  return {
    name,
    place,
    abbreviationAt: () => name,
    offsetAt(seconds) {
      const { year } = civilFromDays(Math.floor(seconds / DAY));
      return Math.min(place.offsetAt(seconds), Math.max(inJanuary(year), inJanuary(year + 1)));
    },
  };
}

function zoneAbbreviated(text: string): TimeZone | undefined {
  const name = text.toUpperCase();
  if (!abbreviations.has(name)) {
    const [offset, place] = [offsetOfAbbreviation(name), PLACE_OF_ABBREVIATION[name]];
    if (offset !== undefined) abbreviations.set(name, fixedZone(name, offset));
    else if (place) abbreviations.set(name, standardTimeOf(name, zoneNamed(place)!));
  }
  return abbreviations.get(name);
}

/** An abbreviation comes before a name, so `CET` has no summer time here. */
export function findZone(text: string): TimeZone | undefined {
  return zoneAbbreviated(text) ?? zoneNamed(text);
}

export function requireZone(text: string): TimeZone {
  const zone = findZone(text);
  if (zone) return zone;
  throw sqlError('invalidParameterValue', `time zone ${shown(text)} not recognized`, {
    hint: "write a name such as 'Europe/Paris', or an abbreviation such as 'CET'",
  });
}

/** The zone that is always so many seconds east of UTC. It is named as POSIX would write it. */
export function zoneAtOffset(offset: number): TimeZone {
  const east = formatOffset(offset);
  return fixedZone(`<${east}>${offset < 0 ? '+' : '-'}${east.slice(1)}`, offset, east);
}

/** The seconds of an offset of ISO 8601, such as `+2`, `-0330` or `+05:30`. Undefined if a field is out of range. */
export function isoOffset(text: string): number | undefined {
  const separated = text.replace(/\s/g, '').replace(/^([+-]\d+)(\d\d)$/, '$1:$2');
  const [hours, ...smaller] = separated.slice(1).split(':').map(Number);
  return hours <= MAX_OFFSET_HOURS && smaller.every((field) => field < 60) ? signedSeconds(separated) : undefined;
}
