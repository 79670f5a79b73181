/**
 * What `zoned_results = off` means for calls. SQL that names no TIMESTAMPTZ gives TIMESTAMP wherever PostgreSQL would
 * give TIMESTAMPTZ, because programs rely on that. Such a result is an unzoned instant: a TIMESTAMP in UTC whose type
 * remembers that it is an instant, so that `(now() - interval '1 day') AT TIME ZONE 'Asia/Tokyo'` converts the right way.
 */
import { isUnzonedInstant, TIMESTAMPTZ, UNZONED_INSTANT } from '../../types/instant.js';
import { hasZonedResults } from '../../types/session-zone.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { isUtcName } from '../../types/zone-names.js';

/** The functions that make an instant out of no other. */
const SOURCE_OF_INSTANTS = /^(?:now|(?:current|transaction|statement|clock|to)_timestamp)$/;

interface Typed {
  readonly argumentTypes: readonly SqlType[];
  readonly returns: SqlType;
}

const isZoned = ({ name }: SqlType) => name === 'timestamptz';
const zoned = (type: SqlType) => (isUnzonedInstant(type) ? TIMESTAMPTZ : type);
const asInstant = (type: SqlType) => (type.name === 'timestamp' ? UNZONED_INSTANT : type);

/** A TIMESTAMP at a zone that is written out, and is not UTC, gives a TIMESTAMPTZ under either setting. */
function atTimeZone<Call extends Typed>(types: SqlType[], resolve: (types: SqlType[]) => Call, zone?: Value): Call {
  const call = resolve(types.map(zoned));
  const mayBeUtc = call.argumentTypes[0].name === 'text' && (typeof zone !== 'string' || isUtcName(zone));
  return isZoned(call.returns) && mayBeUtc ? { ...call, returns: UNZONED_INSTANT } : call;
}

/** Resolves a call with `resolve`, and applies the setting. `firstArgument` is that argument's value, if it is constant. */
export function resolveWithInstants<Call extends Typed>(
  name: string,
  types: SqlType[],
  resolve: (types: SqlType[]) => Call,
  firstArgument?: Value,
): Call {
  if (hasZonedResults() || types.some(isZoned)) return resolve(types);
  if (name === 'timezone') return atTimeZone(types, resolve, firstArgument);
  // Only an instant has the fields of a zone.
  const asksForZone = (name === 'extract' || name === 'date_part') && /^timezone/i.test(String(firstArgument));
  if (asksForZone) return resolve(types.map(zoned));
  let call = resolve(types);
  if (SOURCE_OF_INSTANTS.test(name)) return { ...call, returns: UNZONED_INSTANT };
  // With a zone as its third argument, date_trunc has no form for TIMESTAMP.
  if (name === 'date_trunc' && types.length === 3) return call;
  const { argumentTypes } = call;
  if (argumentTypes.some(isZoned))
    call = resolve(types.map((type, i) => (isZoned(argumentTypes[i]) ? UNZONED_INSTANT : type)));
  else if (!types.some(isUnzonedInstant)) return call;
  // A quoted literal beside an instant is read as one, with its offset.
  const wanted = call.argumentTypes.map((type, i) => (types[i]?.name === 'unknown' ? asInstant(type) : type));
  return { ...call, argumentTypes: wanted, returns: asInstant(call.returns) };
}
