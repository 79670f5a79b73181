/**
 * The bytes of the write-ahead log: a header, then records.
 *
 *   header   0 magic (8 bytes)   8 format version   12 the catalog generation it builds on   16 salt   20 CRC-32
 *
 *   record   0 kind   4 transaction   8 file id   12 page number   16 payload length   20 start of the omitted zeros
 *            24 running checksum: CRC-32 of the 24 bytes before it, continued from the record before or the header
 *            28 CRC-32 of the payload
 *            32 the payload
 *
 * All fields are u32. A page record's payload is the page without its longest run of zeros. A commit record's payload
 * is the transaction's catalog changes as JSON, and its page number is the sum of the transaction's payload checksums.
 *
 * A transaction counts when its commit record and every record before it are sound. The salt keeps out what an earlier
 * use of the file left behind, and the random transaction number what a failed transaction did. The sum lets an open
 * transaction overwrite the payload of its own record: if only the older payload survives a crash, the sum is wrong.
 */
import { crc32 } from 'node:zlib';
import { FIRST_FORMAT_VERSION } from '../format-version.js';
import type { Page } from '../page/page.js';
import { randomUint32 } from '../random.js';

const MAGIC = 'RookWAL\n';
const HEADER_VERSION = 8;
const HEADER_GENERATION = 12;
const HEADER_SALT = 16;
const HEADER_CHECKSUM = 20;
export const LOG_HEADER_SIZE = 24;

export const RECORD = {
  kind: 0,
  transaction: 4,
  fileId: 8,
  pageNumber: 12,
  length: 16,
  zerosStart: 20,
  runningChecksum: 24,
  payloadChecksum: 28,
} as const;
export const RECORD_HEADER_SIZE = 32;
export const PAGE_RECORD = 1;
export const COMMIT_RECORD = 2;

/** Zeros are looked for in blocks of this many bytes. */
const ZERO_BLOCK = 128;

export interface LogHeader {
  readonly version: number;
  readonly generation: number;
  readonly salt: number;
  readonly checksum: number;
}

export function encodeLogHeader(generation: number): Buffer {
  const bytes = Buffer.alloc(LOG_HEADER_SIZE);
  bytes.write(MAGIC, 'latin1');
  bytes.writeUInt32LE(FIRST_FORMAT_VERSION, HEADER_VERSION);
  bytes.writeUInt32LE(generation, HEADER_GENERATION);
  bytes.writeUInt32LE(randomUint32(), HEADER_SALT);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, HEADER_CHECKSUM)), HEADER_CHECKSUM);
  return bytes;
}

export function decodeLogHeader(bytes: Buffer): LogHeader | undefined {
  const checksum = bytes.readUInt32LE(HEADER_CHECKSUM);
  if (bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) return undefined;
  if (checksum !== crc32(bytes.subarray(0, HEADER_CHECKSUM))) return undefined;
  return {
    version: bytes.readUInt32LE(HEADER_VERSION),
    generation: bytes.readUInt32LE(HEADER_GENERATION),
    salt: bytes.readUInt32LE(HEADER_SALT),
    checksum,
  };
}

/** The running checksum that the record at `at` must have. */
export function runningChecksumOf({ view }: Page, at: number, previous: number): number {
  return crc32(new Uint8Array(view.buffer, view.byteOffset + at, RECORD.runningChecksum), previous);
}

/** The checksum that the payload of the record at `at` must have. */
export function payloadChecksumOf({ view }: Page, at: number): number {
  const length = view.getUint32(at + RECORD.length, true);
  return length === 0 ? 0 : crc32(new Uint8Array(view.buffer, view.byteOffset + at + RECORD_HEADER_SIZE, length));
}

/** The longest run of whole blocks of zeros in a page. */
export function longestZeros({ bytes, view }: Page): { start: number; length: number } {
  let start = 0;
  let length = 0;
  let runStart = 0;
  for (let block = 0; block < bytes.length; block += ZERO_BLOCK) {
    const end = block + ZERO_BLOCK;
    let at = block;
    while (at < end && view.getInt32(at, true) === 0) at += 4;
    if (at < end) {
      runStart = end;
    } else if (end - runStart > length) {
      start = runStart;
      length = end - runStart;
    }
  }
  return { start, length };
}

/** Restores the page that the record at the start of `record` holds. */
export function expandPageRecord(record: Buffer, page: Buffer): void {
  const length = record.readUInt32LE(RECORD.length);
  const zerosStart = record.readUInt32LE(RECORD.zerosStart);
  const zerosEnd = zerosStart + page.length - length;
  record.copy(page, 0, RECORD_HEADER_SIZE, RECORD_HEADER_SIZE + zerosStart);
  page.fill(0, zerosStart, zerosEnd);
  record.copy(page, zerosEnd, RECORD_HEADER_SIZE + zerosStart, RECORD_HEADER_SIZE + length);
}
