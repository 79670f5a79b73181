/**
 * Page 0 of every table and index. The fields below take its first 128 bytes, and the root of the free-space map takes
 * the rest.
 */
import { crc32 } from 'node:zlib';
import { writeInt64 } from '../../types/binary.js';
import { FIRST_FORMAT_VERSION } from '../format-version.js';
import type { Page } from './page.js';

/** The offsets of the u32 fields. */
export const HEADER = {
  /** The number of pages, the header included. */
  pageCount: 0,
  formatVersion: 12,
  pageSize: 16,
  extentPages: 20,
  /** 1 slotted, 2 fixed, 3 B+tree. */
  layout: 24,
  fileId: 28,
  /** The free list's first and last page, or 0. */
  freeHead: 32,
  freeTail: 36,
  freeCount: 40,
  /** The page that the next insert tries first, or 0. */
  insertPage: 44,
  /** Levels of the free-space map below its root. */
  mapHeight: 48,
  /** No page has more room in the map than this. */
  mapCeiling: 52,
  /** CRC-32 of the bytes before it. */
  checksum: 124,
} as const;

/** The offsets of the i64 fields. Times are milliseconds since 1970. */
export const HEADER_WIDE = { rowCount: 56, tupleBytes: 64, createdAt: 72, modifiedAt: 80 } as const;

export const HEADER_SIZE = 128;
const MAGIC_AT = 4;
const MAGIC = 'RookDB\r\n';
const LAYOUT_CODES = { slotted: 1, fixed: 2, btree: 3 } as const;

export interface FileShape {
  readonly fileId: number;
  readonly layout: keyof typeof LAYOUT_CODES;
  readonly pageSize: number;
  readonly extentPages: number;
}

/** Makes a page of zeros the header of a new file. */
export function initHeaderPage({ bytes, view }: Page, shape: FileShape): void {
  view.setUint32(HEADER.pageCount, 1, true);
  bytes.write(MAGIC, MAGIC_AT, 'latin1');
  view.setUint32(HEADER.formatVersion, FIRST_FORMAT_VERSION, true);
  view.setUint32(HEADER.pageSize, shape.pageSize, true);
  view.setUint32(HEADER.extentPages, shape.extentPages, true);
  view.setUint32(HEADER.layout, LAYOUT_CODES[shape.layout], true);
  view.setUint32(HEADER.fileId, shape.fileId, true);
  for (const time of [HEADER_WIDE.createdAt, HEADER_WIDE.modifiedAt]) writeInt64(view, time, Date.now());
}

function headerChecksum(bytes: Buffer): number {
  return crc32(new Uint8Array(bytes.buffer, bytes.byteOffset, HEADER.checksum));
}

/** Stamps the time and the checksum, as the page leaves memory. */
export function sealHeaderPage({ bytes, view }: Page): void {
  writeInt64(view, HEADER_WIDE.modifiedAt, Date.now());
  view.setUint32(HEADER.checksum, headerChecksum(bytes), true);
}

function hasMagic(bytes: Buffer): boolean {
  return bytes.toString('latin1', MAGIC_AT, MAGIC_AT + MAGIC.length) === MAGIC;
}

/** The version that a page says it has, before anything else in it is believed; 0 if it is no header. */
export function declaredFormatVersion(bytes: Buffer): number {
  return hasMagic(bytes) ? bytes.readUInt32LE(HEADER.formatVersion) : 0;
}

/** Why a page cannot be the header of the file that the catalog describes, if it cannot. */
export function headerProblem({ bytes, view }: Page, shape: FileShape): string | undefined {
  if (!hasMagic(bytes)) return 'it has no magic number';
  if (view.getUint32(HEADER.checksum, true) !== headerChecksum(bytes)) return 'the header checksum does not match';
  if (view.getUint32(HEADER.fileId, true) !== shape.fileId) return 'it belongs to another table or index';
  const agrees =
    view.getUint32(HEADER.pageSize, true) === shape.pageSize &&
    view.getUint32(HEADER.extentPages, true) === shape.extentPages &&
    view.getUint32(HEADER.layout, true) === LAYOUT_CODES[shape.layout];
  return agrees ? undefined : 'it disagrees with the catalog';
}

/** The length of a file, in pages: it grows a page at a time through its first extent, and then by whole extents. */
export function lengthInPages(pageCount: number, extentPages: number): number {
  return pageCount <= extentPages ? pageCount : Math.ceil(pageCount / extentPages) * extentPages;
}
