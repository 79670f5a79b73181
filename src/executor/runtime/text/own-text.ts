/**
 * V8 makes strings lazily, so that their length says little about their memory. A substring is a view that keeps its
 * whole source alive, and a concatenation is a tree that takes its space only when it is first read.
 */
import { reserveHeap } from '../../../types/heap-guard.js';

/** V8 copies a substring that is shorter than this. */
const SHORTEST_VIEW = 13;
/** A source shorter than this wastes too little to be worth a copy. */
const LONG_SOURCE = 256;
const HUGE_TEXT = 1024 * 1024;
const WIDE_UNIT = /[^\0-\xff]/;

/** Makes the result of a text function take the memory that its length suggests. `source` is what it may be cut from. */
export function ownText(text: string | null, source: string | null): string | null {
  if (text === null || text.length < SHORTEST_VIEW) return text;
  if (text.length >= HUGE_TEXT) {
    reserveHeap(text.length);
    // Searching the text makes V8 lay it out, while there is known to be room.
    if (WIDE_UNIT.test(text)) reserveHeap(2 * text.length);
  }
  if (source === null || source.length < LONG_SOURCE || source.length < 2 * text.length) return text;
  // Slicing a concatenation copies it first, so this is a view of the copy.
  return ` ${text}`.slice(1);
}
