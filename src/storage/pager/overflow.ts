/**
 * Overflow chains: linked pages that hold a tuple or an index key too long for its page. What stays behind is a
 * reference: the length (u32), then the first page (u32).
 */
import { OVERFLOW_DATA, initOverflowPage, nextInChain, overflowDataLength } from '../page/chained-page.js';
import { blankPage, pageKind, type Page } from '../page/page.js';
import type { PageFile, PageSink } from './page-file.js';

export const CHAIN_REFERENCE_SIZE = 8;
const FIRST_PAGE = 4;

export interface Chain {
  readonly length: number;
  readonly firstPage: number;
}

export function chainAt({ view }: Page, at: number): Chain {
  return { length: view.getUint32(at, true), firstPage: view.getUint32(at + FIRST_PAGE, true) };
}

export function putChainReference(bytes: Buffer, at: number, chain: Chain): void {
  bytes.writeUInt32LE(chain.length, at);
  bytes.writeUInt32LE(chain.firstPage, at + FIRST_PAGE);
}

export function chainPageCount(length: number, pageSize: number): number {
  return Math.ceil(length / (pageSize - OVERFLOW_DATA));
}

/** Writes bytes to a new chain. They must not lie in an unpinned frame. */
export function writeChain(sink: PageSink, bytes: Uint8Array, start: number, length: number): Chain {
  const page = blankPage(sink.pageSize);
  const firstPage = sink.allocate();
  for (let done = 0, pageNumber = firstPage; pageNumber !== 0;) {
    const size = Math.min(length - done, sink.pageSize - OVERFLOW_DATA);
    const next = done + size < length ? sink.allocate() : 0;
    initOverflowPage(page, bytes, start + done, size, next);
    sink.write(pageNumber, page);
    done += size;
    pageNumber = next;
  }
  return { length, firstPage };
}

/** Shows each page of a chain to `visit`, with the range of the whole that it holds. */
export function walkChain(
  file: PageFile,
  chain: Chain,
  visit: (page: Page, pageNumber: number, start: number, size: number) => void,
): void {
  for (let done = 0, pageNumber = chain.firstPage; done < chain.length;) {
    const page = file.page(pageNumber);
    const size = Math.min(chain.length - done, file.pageSize - OVERFLOW_DATA);
    const next = nextInChain(page);
    const isLast = done + size === chain.length;
    if (pageKind(page) !== 'overflow' || overflowDataLength(page) !== size || isLast !== (next === 0)) {
      throw file.damage(pageNumber, 'it does not continue its overflow chain');
    }
    visit(page, pageNumber, done, size);
    done += size;
    pageNumber = next;
  }
}

export function readChain(file: PageFile, chain: Chain): Buffer {
  const whole = Buffer.allocUnsafe(chain.length);
  walkChain(file, chain, (page, _, start, size) => page.bytes.copy(whole, start, OVERFLOW_DATA, OVERFLOW_DATA + size));
  return whole;
}

export function freeChain(file: PageFile, chain: Chain): void {
  walkChain(file, chain, (_, pageNumber) => file.free(pageNumber));
}
