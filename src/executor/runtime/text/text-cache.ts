import { decodeText, hashUtf8, utf8EqualsText } from './utf8.js';

const SLOTS = 1024;
const LONGEST_TEXT = 32;
/** So many values bypass the cache at first, since most statements read few. */
const FIRST_BYPASS = 256;
/** So many bypass it whenever its misses outnumber its hits by more than `MOST_NET_MISSES`. */
const LONG_BYPASS = 100_000;
const MOST_NET_MISSES = 2 * SLOTS;

/**
 * Decodes one column's text, and interns it in a direct-mapped cache. A column with few distinct values gets the same
 * few strings each time, which saves making them, saves memory in sorts and hash tables, and makes them quick to compare.
 */
export class TextCache {
  private strings: string[] = [];
  private toBypass = FIRST_BYPASS;
  private netMisses = 0;

  decode(bytes: Buffer, start: number, length: number): string {
    if (length > LONGEST_TEXT) return decodeText(bytes, start, length);
    if (this.toBypass > 0) {
      if (--this.toBypass === 0) this.strings = new Array<string>(SLOTS).fill('');
      return decodeText(bytes, start, length);
    }
    const hash = hashUtf8(bytes, start, length);
    const slot = (hash ^ (hash >>> 15)) & (SLOTS - 1);
    if (utf8EqualsText(bytes, start, length, this.strings[slot])) {
      if (this.netMisses > 0) this.netMisses--;
      return this.strings[slot];
    }
    if (++this.netMisses > MOST_NET_MISSES) {
      this.netMisses = 0;
      this.toBypass = LONG_BYPASS;
    }
    return (this.strings[slot] = decodeText(bytes, start, length));
  }
}
