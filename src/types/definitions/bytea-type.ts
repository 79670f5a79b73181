/** BYTEA. A value is a Uint8Array. */
import { asBuffer, formatBytea, parseBytea } from '../bytea.js';
import { type Codec, defineType, named } from '../type-definition.js';

const BYTES_CODEC: Codec<Uint8Array> = {
  size: (value) => value.length,
  read: (bytes, start, length) => new Uint8Array(bytes.subarray(start, start + length)),
  write: (bytes, start, value) => bytes.set(value, start),
};

export const byteaType = defineType<Uint8Array>({
  spellings: ['bytea', 'blob'],
  names: named('bytea'),
  modifiers: null,
  category: 'bytea',
  isPreferred: false,
  cast: () => undefined,
  parse: parseBytea,
  formatter: () => formatBytea,
  isBareLiteral: () => false,
  // A copy, because the caller may change it, and the original may be a constant of a cached plan.
  toJavaScript: () => (value) => new Uint8Array(value),
  comparator: () => Buffer.compare,
  hashKey: () => (value) => asBuffer(value).toString('latin1'),
  sortableBytes: () => (key, value) => key.appendBytes(value),
  storage: () => ({ as: BYTES_CODEC }),
  formatVersion: 1,
  hasPlainOutput: true,
});
