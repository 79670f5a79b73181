import { decodeText, hashUtf8, utf8EqualsText } from './utf8.js';

const SLOTS = 1024;
const LONGEST_TEXT = 32;
/** Values are decoded plainly at first, since most statements read few, and again for a while whenever the cache fails. */
const FIRST_PAUSE = 256;
const LONG_PAUSE = 100_000;
const MOST_NET_MISSES = 2 * SLOTS;

/**
 * Decodes one column's text. A column with few distinct values gets the same few strings each time, which saves making
 * them, saves memory in sorts and hash tables, and makes them quick to compare.
 */
export class TextCache {
  private strings: string[] = [];
  private pause = FIRST_PAUSE;
  private netMisses = 0;

  decode(bytes: Buffer, start: number, length: number): string {
    if (length > LONGEST_TEXT) return decodeText(bytes, start, length);
    if (this.pause > 0) {
      if (--this.pause === 0) this.strings = new Array<string>(SLOTS).fill('');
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
      this.pause = LONG_PAUSE;
    }
    return (this.strings[slot] = decodeText(bytes, start, length));
  }
}
