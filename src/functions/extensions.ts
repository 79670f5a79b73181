/** The functions of PostgreSQL's extensions uuid-ossp and pgcrypto. They work without CREATE EXTENSION. */
import { sqlError } from '../types/error.js';
import { nameKey } from '../types/names.js';
import { parseValue } from '../types/parse-value.js';
import type { Value } from '../types/value.js';
import { define, overload } from './definition.js';

const VOLATILE = { volatility: 'volatile' } as const;
const UUID_SIZE = 16;
const VERSION_BYTE = 6;
const VARIANT_BYTE = 8;
const NODE_BYTE = 10;
/** A version 1 UUID counts tenths of a microsecond from the start of the Gregorian calendar. */
const TICKS_BEFORE_1970 = 122_192_928_000_000_000n;
const TICKS_PER_MILLISECOND = 10_000n;
const MAX_RANDOM_BYTES = 1024;
const HASHES = ['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'];
/** The namespaces of RFC 4122 differ in one digit. */
const NAMESPACE_DIGITS = { dns: 0, url: 1, oid: 2, x500: 4 };

const crypto = () => process.getBuiltinModule('node:crypto');

function uuidOf(bytes: Buffer, version: number): Value {
  bytes[VERSION_BYTE] = (bytes[VERSION_BYTE] & 0x0f) | (version << 4);
  bytes[VARIANT_BYTE] = (bytes[VARIANT_BYTE] & 0x3f) | 0x80;
  return parseValue(bytes.toString('hex', 0, UUID_SIZE), { name: 'uuid' });
}

/** The node is random, and marked as a multicast address so that it is no machine's own. */
function timeBasedUuid(): Value {
  const bytes = crypto().randomBytes(UUID_SIZE);
  const ticks = BigInt(Date.now()) * TICKS_PER_MILLISECOND + TICKS_BEFORE_1970;
  bytes.writeUInt32BE(Number(ticks & 0xffff_ffffn), 0);
  bytes.writeUInt16BE(Number((ticks >> 32n) & 0xffffn), 4);
  bytes.writeUInt16BE(Number(ticks >> 48n), VERSION_BYTE);
  bytes[NODE_BYTE] |= 1;
  return uuidOf(bytes, 1);
}

function nameBasedUuid(hash: string, version: number) {
  return overload('uuid, text -> uuid', (namespace: string, name: string) =>
    uuidOf(crypto().createHash(hash).update(namespace.replaceAll('-', ''), 'hex').update(name).digest(), version),
  );
}

function hashNamed(name: string): string {
  if (HASHES.includes(nameKey(name))) return nameKey(name);
  throw sqlError('invalidParameterValue', `cannot use "${name}": no such hash algorithm`, {
    hint: `the algorithms are ${HASHES.join(', ')}`,
  });
}

function digest(data: string | Uint8Array, hash: string): Uint8Array {
  return crypto().createHash(hashNamed(hash)).update(data).digest();
}

function hmac(data: string | Uint8Array, key: string | Uint8Array, hash: string): Uint8Array {
  return crypto().createHmac(hashNamed(hash), key).update(data).digest();
}

function randomBytes(count: number): Uint8Array {
  if (count >= 1 && count <= MAX_RANDOM_BYTES) return crypto().randomBytes(count);
  throw sqlError('invalidParameterValue', `the number of random bytes must be between 1 and ${MAX_RANDOM_BYTES}`);
}

export const extensionFunctions = () => [
  define(
    'uuid_generate_v4',
    'A random UUID.',
    'length(uuid_generate_v4()::text)',
    overload(' -> uuid', () => crypto().randomUUID(), VOLATILE),
  ),
  define(
    'uuid_generate_v1 uuid_generate_v1mc',
    'A UUID made of the time and a random node.',
    'substr(uuid_generate_v1()::text, 15, 1)',
    overload(' -> uuid', timeBasedUuid, VOLATILE),
  ),
  define(
    'uuid_generate_v3',
    'The UUID of a name in a namespace, by MD5.',
    "uuid_generate_v3(uuid_ns_dns(), 'example.com')",
    nameBasedUuid('md5', 3),
  ),
  define(
    'uuid_generate_v5',
    'The UUID of a name in a namespace, by SHA-1.',
    "uuid_generate_v5(uuid_ns_dns(), 'example.com')",
    nameBasedUuid('sha1', 5),
  ),
  define(
    'uuid_nil',
    'The UUID of all zeros.',
    'uuid_nil()',
    overload(' -> uuid', () => '00000000-0000-0000-0000-000000000000'),
  ),
  ...Object.entries(NAMESPACE_DIGITS).map(([name, digit]) =>
    define(
      `uuid_ns_${name}`,
      `The namespace of ${name.toUpperCase()} names.`,
      `uuid_ns_${name}()`,
      overload(' -> uuid', () => `6ba7b81${digit}-9dad-11d1-80b4-00c04fd430c8`),
    ),
  ),
  define(
    'gen_random_bytes',
    'Up to 1,024 random bytes, fit for a secret.',
    'length(gen_random_bytes(16))',
    overload('int -> bytea', randomBytes, VOLATILE),
  ),
  define(
    'digest',
    'A hash: `md5`, `sha1`, `sha224`, `sha256`, `sha384` or `sha512`.',
    "digest('abc', 'md5')",
    overload('text, text -> bytea', digest),
    overload('bytea, text -> bytea', digest),
  ),
  define(
    'hmac',
    'The HMAC of data under a key, by one of the hashes of `digest`.',
    "hmac('abc', 'key', 'md5')",
    overload('text, text, text -> bytea', hmac),
    overload('bytea, bytea, text -> bytea', hmac),
  ),
];

/** The extension that PostgreSQL needs for a function, if it is one of these. */
export function extensionOfFunction(name: string): string | undefined {
  if (/^uuid_(generate_|ns_|nil$)/.test(name)) return 'uuid-ossp';
  return /^(gen_random_bytes|digest|hmac)$/.test(name) ? 'pgcrypto' : undefined;
}
