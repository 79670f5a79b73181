/** Text as it lies in a page. These work on the bytes, because making a string costs more than most uses of one. */
import { reserveHeap } from '../../../types/heap-guard.js';

const SHORT_TEXT = 40;
const FIRST_NON_ASCII = 0x80;
const FIRST_ASTRAL = 0x10000;
/** The hash is FNV-1a, over code points. */
const HASH_SEED = 0x811c9dc5 | 0;
const HASH_PRIME = 0x01000193;

/** An array of each length, for `String.fromCharCode`, which beats a call into Node for short text. */
const unitsOfLength: number[][] = [];

export function decodeText(bytes: Buffer, start: number, length: number): string {
  if (length <= SHORT_TEXT) {
    const units = (unitsOfLength[length] ??= new Array<number>(length).fill(0));
    let allBits = 0;
    for (let i = 0; i < length; i++) allBits |= units[i] = bytes[start + i];
    if (allBits < FIRST_NON_ASCII) return String.fromCharCode.apply(null, units);
  }
  reserveHeap(length);
  return bytes.toString('utf8', start, start + length);
}

function sequenceLength(lead: number): number {
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The code point of the sequence of two to four bytes at `at`. */
function codePointAt(bytes: Uint8Array, at: number, length: number): number {
  let codePoint = bytes[at] & (0x7f >> length);
  for (let i = 1; i < length; i++) codePoint = (codePoint << 6) | (bytes[at + i] & 0x3f);
  return codePoint;
}

export function hashText(text: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < text.length; i++) {
    let codePoint = text.charCodeAt(i);
    if (codePoint >= 0xd800 && codePoint < 0xdc00) codePoint = text.codePointAt(i++) as number;
    hash = Math.imul(hash ^ codePoint, HASH_PRIME);
  }
  return hash;
}

/** Equals `hashText` of the decoded bytes. */
export function hashUtf8(bytes: Uint8Array, start: number, length: number): number {
  let hash = HASH_SEED;
  for (let at = start, end = start + length; at < end; at++) {
    let codePoint = bytes[at];
    if (codePoint >= FIRST_NON_ASCII) {
      const size = sequenceLength(codePoint);
      codePoint = codePointAt(bytes, at, size);
      at += size - 1;
    }
    hash = Math.imul(hash ^ codePoint, HASH_PRIME);
  }
  return hash;
}

export function utf8EqualsText(bytes: Uint8Array, start: number, length: number, text: string): boolean {
  if (text.length > length) return false;
  let i = 0;
  for (let at = start, end = start + length; at < end; at++, i++) {
    if (i === text.length) return false;
    const lead = bytes[at];
    if (lead < FIRST_NON_ASCII) {
      if (lead !== text.charCodeAt(i)) return false;
      continue;
    }
    const size = sequenceLength(lead);
    const codePoint = codePointAt(bytes, at, size);
    if (codePoint !== text.codePointAt(i)) return false;
    at += size - 1;
    if (codePoint >= FIRST_ASTRAL) i++;
  }
  return i === text.length;
}

/** Whether `part` stands at `at`. The caller has checked that there is room for it. */
export function bytesAt(bytes: Uint8Array, at: number, part: Uint8Array): boolean {
  for (let i = 0; i < part.length; i++) if (bytes[at + i] !== part[i]) return false;
  return true;
}

/** In text longer than this, Node's search wins back the cost of calling it, and cannot be made quadratic. */
const LONG_HAYSTACK = 256;

/** Whether `part`, which must not be empty, occurs in the `length` bytes at `start`. */
export function bytesContain(bytes: Buffer, start: number, length: number, part: Buffer): boolean {
  if (length > LONG_HAYSTACK) return bytes.subarray(start, start + length).includes(part);
  const first = part[0];
  for (let at = start, last = start + length - part.length; at <= last; at++) {
    if (bytes[at] === first && bytesAt(bytes, at, part)) return true;
  }
  return false;
}

/** UTF-8 sorts by code point, as text does. */
export function compareBytes(bytes: Uint8Array, start: number, length: number, other: Uint8Array): number {
  const shared = Math.min(length, other.length);
  for (let i = 0; i < shared; i++) if (bytes[start + i] !== other[i]) return bytes[start + i] - other[i];
  return length - other.length;
}
