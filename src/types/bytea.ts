/** BYTEA as text: written as `\x00ff`, and read in that form or in the older one with octal escapes. */
import { sqlError } from './error.js';
import { invalidInput } from './input-text.js';

const BACKSLASH = 0x5c;

/** The same bytes, not copied, with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function formatBytea(bytes: Uint8Array): string {
  return `\\x${asBuffer(bytes).toString('hex')}`;
}

export function parseBytea(text: string): Uint8Array {
  return text.startsWith('\\x') ? decodeHex(text.slice(2)) : decodeEscapes(text);
}

export function decodeHex(text: string): Uint8Array {
  const digits = text.replace(/[ \t\r\n]+/g, '');
  const stray = /[^0-9a-fA-F]/u.exec(digits);
  if (stray) throw sqlError('invalidParameterValue', `invalid hexadecimal digit: "${stray[0]}"`);
  if (digits.length % 2 !== 0)
    throw sqlError('invalidParameterValue', 'invalid hexadecimal data: odd number of digits');
  return Buffer.from(digits, 'hex');
}

/** The text's UTF-8, where `\\` is a backslash and `\ooo` is any byte. */
export function decodeEscapes(text: string): Uint8Array {
  const bytes = Buffer.from(text);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] !== BACKSLASH) bytes[length++] = bytes[i];
    else if (bytes[i + 1] === BACKSLASH) bytes[length++] = bytes[++i];
    else {
      const octal = bytes.toString('latin1', i + 1, i + 4);
      if (!/^[0-3][0-7][0-7]$/.test(octal)) throw invalidInput('bytea', text);
      bytes[length++] = parseInt(octal, 8);
      i += octal.length;
    }
  }
  return bytes.subarray(0, length);
}
