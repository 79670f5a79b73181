/** Accounts for the pages of one file: each must belong to exactly one thing. Any breach of that is thrown as damage. */
import { nextInChain } from '../page/chained-page.js';
import { HEADER } from '../page/header-page.js';
import { pageKind } from '../page/page.js';
import { readChain, walkChain, type Chain } from '../pager/overflow.js';
import type { PageFile } from '../pager/page-file.js';

export class PageLedger {
  private readonly claimed: Uint8Array;

  constructor(private readonly file: PageFile) {
    this.claimed = new Uint8Array(file.pageCount);
    this.claimed[0] = 1;
  }

  /** @param owner the page that points to it */
  claim(pageNumber: number, owner: number): void {
    if (pageNumber >= this.claimed.length)
      throw this.file.damage(owner, `it points past the end, to page ${pageNumber}`);
    if (this.claimed[pageNumber])
      throw this.file.damage(owner, `it points to page ${pageNumber}, which is already used`);
    this.claimed[pageNumber] = 1;
  }

  /** Claims each page of an overflow chain, and returns the bytes that the chain holds. */
  claimChain(chain: Chain, owner: number): Buffer {
    walkChain(this.file, chain, (_, pageNumber) => this.claim(pageNumber, owner));
    return readChain(this.file, chain);
  }

  /** Walks the free list, and then requires that no page is left over. */
  close(): void {
    const { file } = this;
    let last = 0;
    let count = 0;
    for (let next = file.field(HEADER.freeHead); next !== 0; count++) {
      this.claim(next, last);
      const page = file.bulkRead(next);
      if (pageKind(page) !== 'free') throw file.damage(next, 'it is on the free list but is not free');
      last = next;
      next = nextInChain(page);
    }
    if (last !== file.field(HEADER.freeTail) || count !== file.field(HEADER.freeCount)) {
      throw file.damage(0, 'it disagrees with the free list');
    }
    const lost = this.claimed.indexOf(0);
    if (lost >= 0) throw file.damage(lost, 'it is neither in use nor on the free list');
  }
}
