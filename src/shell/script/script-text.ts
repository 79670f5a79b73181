/** Decodes a script's bytes as they arrive. Text before an invalid byte is given out first, and then comes the error. */
import { isUtf8 } from 'node:buffer';
import { type ByteSource, decodeSource } from '../../session/index.js';
import { sqlError } from '../../types/error.js';

const READ_BYTES = 64 * 1024;
const MAY_SET_ENCODING = /client_encoding|set\s{1,8}names/i;
const TAIL_LENGTH = 16;
const STARTS_A_MARK: readonly (number | undefined)[] = [0x00, 0xef, 0xfe, 0xff];
const REPLACEMENT = Buffer.from('\ufffd');

/** Gives the next piece of a script, or undefined at its end. `encoding` is the one that the script has set. */
export type TextSource = (encoding?: string) => string | undefined;

export function textSource(text: string): TextSource {
  const pieces = [text];
  return () => pieces.pop();
}

/** How many bytes at the end begin a character whose other bytes have not been read yet. */
function unfinishedLength(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80 || byte > 0xf4) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

function validLength(bytes: Buffer): number {
  if (isUtf8(bytes)) return bytes.length;
  // Up to the first invalid byte, decoding and encoding again changes nothing.
  const repaired = Buffer.from(bytes.toString());
  let at = repaired.indexOf(REPLACEMENT);
  while (REPLACEMENT.equals(bytes.subarray(at, at + REPLACEMENT.length))) at = repaired.indexOf(REPLACEMENT, at + 1);
  return at;
}

function encodingError(byte: number, encoding: string) {
  if (byte !== 0 && encoding !== 'utf8')
    return sqlError('characterNotInRepertoire', `the script is not valid in its client_encoding, ${encoding}`);
  const cause = byte === 0 ? 'holds a zero byte' : `is not valid UTF-8 or UTF-16 (byte 0x${byte.toString(16)})`;
  return sqlError('characterNotInRepertoire', `the script's encoding is not supported: it ${cause}`, {
    hint: 'save it as UTF-8, or as UTF-16 with a byte-order mark',
  });
}

/**
 * Ends a read at the semicolon of any statement that may set the encoding. So when that statement runs, nothing after
 * it has been decoded yet. A stop in the wrong place, as inside a string, does no harm.
 */
function pausingAtEncodings(source: ByteSource): ByteSource {
  let unread = Buffer.alloc(0);
  /** The last characters that were given out, in which the words may have begun. */
  let tail = '';
  let awaitsSemicolon = false;
  return {
    read(into, offset, length) {
      const wasKept = unread.length > 0;
      const count = wasKept ? unread.copy(into, offset, 0, length) : source.read(into, offset, length);
      const bytes = Buffer.from(into.buffer, into.byteOffset + offset, count);
      const text = tail + bytes.toString('latin1');
      const words = awaitsSemicolon ? 0 : text.search(MAY_SET_ENCODING);
      const semicolon = words < 0 ? -1 : text.indexOf(';', Math.max(words, tail.length));
      const taken = semicolon < 0 ? count : semicolon + 1 - tail.length;
      awaitsSemicolon = words >= 0 && semicolon < 0;
      tail = semicolon < 0 ? text.slice(-TAIL_LENGTH) : '';
      unread = wasKept ? unread.subarray(taken) : Buffer.from(bytes.subarray(taken));
      return taken;
    },
  };
}

/** The script's bytes as UTF-8, for each encoding that it may set. A byte-order mark overrules them all. */
function scriptBytes(raw: ByteSource): (encoding: string) => ByteSource {
  let firstByte: number | undefined;
  const watched: ByteSource = {
    read(into, offset, length) {
      const count = raw.read(into, offset, length);
      if (count > 0) firstByte ??= into[offset];
      return count;
    },
  };
  let unpacked: ByteSource | undefined;
  let current: { readonly encoding: string; readonly source: ByteSource } | undefined;
  return (encoding) => {
    unpacked ??= pausingAtEncodings(decodeSource(watched, 'the script'));
    if (encoding === 'utf8' || STARTS_A_MARK.includes(firstByte)) return unpacked;
    if (current?.encoding !== encoding) current = { encoding, source: decodeSource(unpacked, 'the script', encoding) };
    return current.source;
  };
}

export function decodedSource(raw: ByteSource): TextSource {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const bytesIn = scriptBytes(raw);
  let kept = 0;
  let invalidByte: number | undefined;
  return (encoding = 'utf8') => {
    if (invalidByte !== undefined) throw encodingError(invalidByte, encoding);
    const count = bytesIn(encoding).read(buffer, kept, buffer.length - kept);
    const bytes = buffer.subarray(0, kept + count);
    if (bytes.length === 0) return undefined;
    kept = count === 0 ? 0 : unfinishedLength(bytes);
    const whole = bytes.subarray(0, bytes.length - kept);
    const zero = whole.indexOf(0);
    const length = validLength(zero < 0 ? whole : whole.subarray(0, zero));
    if (length < whole.length) invalidByte = whole[length];
    const text = whole.toString('utf8', 0, length);
    bytes.copyWithin(0, whole.length);
    return text;
  };
}
