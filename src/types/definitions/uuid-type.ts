/**
 * UUID. A value is its output text: 32 hexadecimal digits in lower case, in groups of 8, 4, 4, 4 and 12. Such strings
 * are equal and ordered as the bytes are. A tuple and a sort key hold the 16 bytes, in the order of the digits.
 */
import { invalidInput } from '../input-text.js';
import { type Codec, compareNatively, defineType, named } from '../type-definition.js';

const SIZE = 16;
/** Where the two digits of each byte stand in the text. */
const DIGITS_AT = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const HEX_DIGITS = Buffer.from('0123456789abcdef');
const [ZERO, NINE, LETTER_A] = [0x30, 0x39, 0x61];

/** PostgreSQL allows capitals, and a hyphen or none after any group of four digits but the last. */
const INPUT = /^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i;

/** Each value is spelled out here, between hyphens that stay in place. */
const spelled = Buffer.alloc(36, '-');

function readUuid(bytes: Buffer, start: number): string {
  for (let i = 0; i < SIZE; i++) {
    spelled[DIGITS_AT[i]] = HEX_DIGITS[bytes[start + i] >> 4];
    spelled[DIGITS_AT[i] + 1] = HEX_DIGITS[bytes[start + i] & 15];
  }
  return spelled.toString('latin1');
}

function digitAt(uuid: string, at: number): number {
  const code = uuid.charCodeAt(at);
  return code <= NINE ? code - ZERO : code - LETTER_A + 10;
}

function writeUuid(bytes: Buffer, start: number, uuid: string): void {
  for (let i = 0; i < SIZE; i++)
    bytes[start + i] = (digitAt(uuid, DIGITS_AT[i]) << 4) | digitAt(uuid, DIGITS_AT[i] + 1);
}

function parseUuid(text: string): string {
  const digits = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!INPUT.test(digits)) throw invalidInput('uuid', text);
  return readUuid(Buffer.from(digits.replaceAll('-', ''), 'hex'), 0);
}

const UUID_CODEC: Codec<string> = { size: SIZE, read: readUuid, write: writeUuid };

export const uuidType = defineType<string>({
  spellings: ['uuid'],
  names: named('uuid'),
  modifiers: null,
  category: 'uuid',
  isPreferred: false,
  cast: () => undefined,
  parse: parseUuid,
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => undefined,
  comparator: () => compareNatively,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => {
    const start = key.extend(SIZE);
    writeUuid(key.bytes, start, value);
  },
  storage: () => ({ as: UUID_CODEC }),
  formatVersion: 2,
  comparesAs: 'text',
  hasPlainOutput: true,
});
