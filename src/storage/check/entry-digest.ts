/**
 * A fingerprint of a set of index entries that does not depend on their order. It lets a table and its index be
 * compared in one pass over each, with no lookups.
 */
const FNV_PRIME = 0x01000193;
const GOLDEN_RATIO = 0x9e3779b1;

export class EntryDigest {
  count = 0;
  private first = 0;
  private second = 0;

  add(bytes: Uint8Array, start: number, length: number): void {
    let first = length;
    let second = length;
    for (let at = start; at < start + length; at++) {
      first = Math.imul(first ^ bytes[at], FNV_PRIME);
      second = Math.imul(second ^ (second >>> 15) ^ bytes[at], GOLDEN_RATIO);
    }
    this.count++;
    this.first = (this.first + (first ^ (first >>> 13))) | 0;
    this.second = (this.second + (second ^ (second >>> 16))) | 0;
  }

  equals(other: EntryDigest): boolean {
    return this.count === other.count && this.first === other.first && this.second === other.second;
  }
}
