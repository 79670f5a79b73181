/** Decodes a script's bytes as they arrive. Text before an invalid byte is given out first, and then comes the error. */
import { isUtf8 } from 'node:buffer';
import { type ByteSource, decodeSource } from '../../session/index.js';
import { sqlError } from '../../types/error.js';

const READ_BYTES = 64 * 1024;
const REPLACEMENT = Buffer.from('\ufffd');

/** Gives the next piece of a script, or undefined at its end. */
export type TextSource = () => string | undefined;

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

function encodingError(byte: number) {
  const cause = byte === 0 ? 'holds a zero byte' : `is not valid UTF-8 or UTF-16 (byte 0x${byte.toString(16)})`;
  return sqlError('characterNotInRepertoire', `the script's encoding is not supported: it ${cause}`, {
    hint: 'save it as UTF-8, or as UTF-16 with a byte-order mark',
  });
}

export function decodedSource(raw: ByteSource): TextSource {
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  let source: ByteSource | undefined;
  let kept = 0;
  let invalidByte: number | undefined;
  return () => {
    if (invalidByte !== undefined) throw encodingError(invalidByte);
    source ??= decodeSource(raw, 'the script');
    const count = source.read(buffer, kept, buffer.length - kept);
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
