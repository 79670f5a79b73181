/**
 * What all pages share. A slotted page starts with `lower`, which is never 0. Every other page but the header starts
 * with four zero bytes, and then a byte that says what it is.
 */
import { viewOf } from '../tuple/tuple-codec.js';

/** A page's bytes, in the buffer pool or outside it. */
export interface Page {
  readonly bytes: Buffer;
  readonly view: DataView;
}

export const PAGE_SIZES: readonly number[] = [4096, 8192, 16384, 32768, 65536];

const KIND_TAG = 4;
const TAGGED_KINDS = ['unknown', 'free', 'overflow', 'fixed', 'leaf', 'interior', 'map'] as const;

type TaggedKind = (typeof TAGGED_KINDS)[number];
export type PageKind = 'slotted' | TaggedKind;

export function pageOver(bytes: Buffer): Page {
  return { bytes, view: viewOf(bytes) };
}

export function blankPage(pageSize: number): Page {
  return pageOver(Buffer.alloc(pageSize));
}

export function copyOfPage({ bytes }: Page): Page {
  return pageOver(Buffer.from(bytes));
}

/** Tells what any page but the header is. */
export function pageKind({ bytes, view }: Page): PageKind {
  return view.getUint32(0, true) !== 0 ? 'slotted' : (TAGGED_KINDS[bytes[KIND_TAG]] ?? 'unknown');
}

/** Empties a page and marks its kind. */
export function initTaggedPage({ bytes }: Page, kind: TaggedKind): void {
  bytes.fill(0);
  bytes[KIND_TAG] = TAGGED_KINDS.indexOf(kind);
}

/** Below this many bytes, a loop beats making a view to copy from. */
const SHORT_COPY = 64;

export function copyBytes(from: Uint8Array, start: number, length: number, to: Uint8Array, at: number): void {
  if (length > SHORT_COPY) to.set(new Uint8Array(from.buffer, from.byteOffset + start, length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
}

/** Copies four bytes or more, four at a time; the last four may overlap those before. */
export function copyWords(from: DataView, start: number, length: number, to: DataView, at: number): void {
  const lastWord = length - 4;
  for (let i = 0; i < lastWord; i += 4) to.setInt32(at + i, from.getInt32(start + i, true), true);
  to.setInt32(at + lastWord, from.getInt32(start + lastWord, true), true);
}
