/** Functions on BYTEA, hashes, and the encodings between bytes and text. */
import { isUtf8 } from 'node:buffer';
import { asBuffer, decodeEscapes, decodeHex } from '../../types/bytea.js';
import { sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { checkValueSize } from '../../types/text.js';
import { define, overload } from '../definition.js';
import { substringRange } from './strings.js';
import { TextBuilder } from './text-builder.js';

const BASE64_LINE = /.{76}/g;
const BACKSLASH = 0x5c;

/** Loaded on first use, because most statements hash nothing. */
let cryptoModule: typeof import('node:crypto') | undefined;
const crypto = () => (cryptoModule ??= process.getBuiltinModule('node:crypto'));

function encodeEscapes(bytes: Uint8Array): string {
  const result = new TextBuilder();
  for (const byte of bytes) {
    if (byte === 0 || byte > 0x7f) result.append(`\\${byte.toString(8).padStart(3, '0')}`);
    else result.append(byte === BACKSLASH ? '\\\\' : String.fromCharCode(byte));
  }
  return result.toString();
}

function decodeBase64(text: string): Uint8Array {
  const symbols = text.replace(/[ \t\r\n]+/g, '');
  if (symbols.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(symbols)) return Buffer.from(symbols, 'base64');
  throw sqlError('invalidParameterValue', `invalid base64 data: ${shown(text)}`);
}

const CODECS = new Map([
  ['hex', { growth: 2, encode: (bytes: Buffer) => bytes.toString('hex'), decode: decodeHex }],
  ['escape', { growth: 1, encode: encodeEscapes, decode: decodeEscapes }],
  [
    'base64',
    {
      growth: 77 / 57,
      encode: (bytes: Buffer) => bytes.toString('base64').replace(BASE64_LINE, '$&\n'),
      decode: decodeBase64,
    },
  ],
]);

function codecNamed(name: string) {
  const codec = CODECS.get(name.toLowerCase());
  if (codec) return codec;
  throw sqlError('invalidParameterValue', `unrecognized encoding: ${shown(name)}`, {
    hint: 'use hex, base64 or escape',
  });
}

function encode(bytes: Uint8Array, name: string): string {
  const codec = codecNamed(name);
  checkValueSize(bytes.length * codec.growth);
  return codec.encode(asBuffer(bytes));
}

function checkUtf8Named(name: string): void {
  if (/^utf-?8$/i.test(name)) return;
  throw sqlError('featureNotSupported', `conversion for the encoding ${shown(name)} is not supported`, {
    hint: 'use UTF8',
  });
}

function toUtf8(text: string, encoding: string): Uint8Array {
  checkUtf8Named(encoding);
  return Buffer.from(text);
}

function fromUtf8(bytes: Uint8Array, encoding: string): string {
  checkUtf8Named(encoding);
  if (!isUtf8(bytes)) throw sqlError('characterNotInRepertoire', 'invalid byte sequence for encoding "UTF8"');
  return asBuffer(bytes).toString();
}

function concatenate(left: Uint8Array, right: Uint8Array): Uint8Array {
  checkValueSize(left.length + right.length);
  return Buffer.concat([left, right]);
}

function substring(bytes: Uint8Array, from: number, count?: number): Uint8Array {
  const { skip, take } = substringRange(from, count);
  return bytes.subarray(skip, skip + take);
}

function checkIndex(bytes: Uint8Array, index: number): number {
  if (index >= 0 && index < bytes.length) return index;
  throw sqlError('arraySubscriptError', `index ${index} out of valid range, 0..${bytes.length - 1}`);
}

export const byteaFunctions = () => [
  define(
    '||',
    'Joins two strings of bytes.',
    "bytea '\\x01' || bytea '\\x02'",
    overload('bytea, bytea -> bytea', concatenate),
  ),
  define(
    'length octet_length',
    'The number of bytes.',
    "length(bytea '\\x0102')",
    overload('bytea -> int', (bytes: Uint8Array) => bytes.length),
  ),
  define(
    'substring substr',
    'The bytes from a position on, counted from 1, or only so many of them.',
    "substring(bytea '\\x01020304', 2, 2)",
    overload('bytea, int -> bytea', substring),
    overload('bytea, int, int -> bytea', substring),
  ),
  define(
    'position',
    'Where bytes first occur in others, or 0.',
    "position(bytea '\\x03' IN bytea '\\x010203')",
    overload('bytea, bytea -> int', (bytes: Uint8Array, sought: Uint8Array) => asBuffer(bytes).indexOf(sought) + 1),
  ),
  define(
    'get_byte',
    'One byte, counted from 0.',
    "get_byte(bytea '\\x01ff', 1)",
    overload('bytea, int -> int', (bytes: Uint8Array, index: number) => bytes[checkIndex(bytes, index)]),
  ),
  define(
    'set_byte',
    'A copy with one byte changed.',
    "set_byte(bytea '\\x01ff', 1, 2)",
    overload('bytea, int, int -> bytea', (bytes: Uint8Array, index: number, byte: number) =>
      bytes.with(checkIndex(bytes, index), byte),
    ),
  ),
  define(
    'encode',
    'Bytes as `hex`, `base64` or `escape` text.',
    "encode('rook', 'base64')",
    overload('bytea, text -> text', encode),
  ),
  define(
    'decode',
    'The reverse of `encode`.',
    "decode('cm9vaw==', 'base64')",
    overload('text, text -> bytea', (text: string, name: string) => codecNamed(name).decode(text)),
  ),
  define('convert_to', "A text's bytes in UTF-8.", "convert_to('é', 'UTF8')", overload('text, text -> bytea', toUtf8)),
  define(
    'convert_from',
    'The text that bytes hold in UTF-8.',
    "convert_from('\\xc3a9', 'UTF8')",
    overload('bytea, text -> text', fromUtf8),
  ),
  define(
    'md5',
    'The MD5 hash in hexadecimal.',
    "md5('abc')",
    ...['text', 'bytea'].map((type) =>
      overload(`${type} -> text`, (data: string | Uint8Array) => crypto().hash('md5', data)),
    ),
  ),
  ...[224, 256, 384, 512].map((bits) =>
    define(
      `sha${bits}`,
      `The SHA-${bits} hash.`,
      `left(encode(sha${bits}('abc'), 'hex'), 16)`,
      overload('bytea -> bytea', (bytes: Uint8Array) => crypto().hash(`sha${bits}`, bytes, 'buffer')),
    ),
  ),
  define(
    'gen_random_uuid',
    'A random version 4 UUID, as text.',
    'length(gen_random_uuid()::text)',
    overload(' -> text', () => crypto().randomUUID(), {
      volatility: 'volatile',
      returns: { name: 'text', standsFor: 'uuid' },
    }),
  ),
];
