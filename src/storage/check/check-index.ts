/** Verifies a B+tree: its pages' structure, the order of all its keys, uniqueness, and that it matches its table. */
import { damaged } from '../file/disk.js';
import { KeyBuffer, TID_SIZE, tidBefore } from '../index/index-key.js';
import { sharedPrefix } from '../sort/key-words.js';
import { chainOfCell } from '../index/stored-key.js';
import type { TableIndex } from '../index/table-index.js';
import { ROOT_PAGE } from '../index/tree-path.js';
import { cellCount, cellOffset, childAt, indexPageProblem, levelOf, storedKeyLength } from '../page/index-page.js';
import { copyOfPage, pageKind, pageOver, type Page } from '../page/page.js';
import { EntryDigest } from './entry-digest.js';
import { PageLedger } from './page-ledger.js';

/** Without `expected`, the table could not be read, and the index is checked by itself. */
export function checkIndex(index: TableIndex, expected: EntryDigest | undefined): void {
  const { file } = index.tree;
  const ledger = new PageLedger(file);
  const digest = new EntryDigest();
  // Walked in order, separators and entries make one rising sequence, in which an entry may equal its separator.
  const latest = new KeyBuffer();
  let latestIsEntry = false;

  const checkCell = (page: Page, pageNumber: number, position: number) => {
    const isEntry = levelOf(page) === 0;
    const chain = chainOfCell(page, position);
    const source = chain ? pageOver(ledger.claimChain(chain, pageNumber)) : page;
    const { bytes } = source;
    const start = chain ? 0 : cellOffset(page, position);
    const length = chain ? chain.length : storedKeyLength(page, position);
    const shared = sharedPrefix(latest, 0, source, start, Math.min(length, latest.length));
    const rises =
      shared === latest.length ? !latestIsEntry : shared < length && bytes[start + shared] > latest.bytes[shared];
    if (!rises || (isEntry && length <= TID_SIZE)) throw file.damage(pageNumber, `cell ${position} is out of order`);
    const repeatsKey = isEntry && latestIsEntry && shared >= length - TID_SIZE;

    latest.set(source, start, length);
    latestIsEntry = isEntry;
    if (isEntry) digest.add(bytes, start, length);
    if (
      repeatsKey &&
      expected &&
      index.definition.unique &&
      !index.keyAt(tidBefore(latest.view, length))?.includes(null)
    ) {
      throw file.damage(pageNumber, `cell ${position} repeats a key of a unique index`);
    }
  };

  const checkNode = (pageNumber: number, parent: number, expectedLevel?: number) => {
    ledger.claim(pageNumber, parent);
    const page = copyOfPage(file.bulkRead(pageNumber));
    const level = expectedLevel ?? levelOf(page);
    if (levelOf(page) !== level || pageKind(page) !== (level === 0 ? 'leaf' : 'interior')) {
      throw file.damage(pageNumber, `it is not an index page of level ${level}`);
    }
    const problem = indexPageProblem(page);
    if (problem) throw file.damage(pageNumber, problem);
    if (level === 0 && pageNumber !== ROOT_PAGE && cellCount(page) === 0) throw file.damage(pageNumber, 'it is empty');
    if (level > 0) checkNode(childAt(page, 0), pageNumber, level - 1);
    for (let position = 0; position < cellCount(page); position++) {
      checkCell(page, pageNumber, position);
      if (level > 0) checkNode(childAt(page, position + 1), pageNumber, level - 1);
    }
  };

  checkNode(ROOT_PAGE, 0);
  ledger.close();
  if (!expected || digest.equals(expected)) return;
  const counts = `${digest.count} entries for ${expected.count} rows`;
  throw damaged(`index "${index.definition.name}" in file "${file.path}" does not match its table (${counts})`);
}
