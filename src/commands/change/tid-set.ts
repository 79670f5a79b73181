import { SLOTS_PER_TID_PAGE } from '../../types/value.js';

/** A set of tids in about a bit each, so that it stays small however many rows a statement touches. */
export class TidSet {
  private readonly pages = new Map<number, number[]>();

  has(tid: number): boolean {
    const slot = tid % SLOTS_PER_TID_PAGE;
    const word = this.pages.get(Math.floor(tid / SLOTS_PER_TID_PAGE))?.[slot >> 5] ?? 0;
    return (word & (1 << slot)) !== 0;
  }

  add(tid: number): void {
    const page = Math.floor(tid / SLOTS_PER_TID_PAGE);
    const slot = tid % SLOTS_PER_TID_PAGE;
    let words = this.pages.get(page);
    if (!words) this.pages.set(page, (words = []));
    while (words.length <= slot >> 5) words.push(0);
    words[slot >> 5] |= 1 << slot;
  }
}
