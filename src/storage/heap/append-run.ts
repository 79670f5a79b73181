/** The fast path of a load: many tuples go into a slotted page with one copy. It does what `putItem` does for each. */
import { copyBytes, type Page } from '../page/page.js';
import { ITEM_ID_SIZE, ITEM_LENGTH, lowerOf, setBounds, upperOf } from '../page/slotted-page.js';
import type { TupleBatch } from '../tuple/tuple-batch.js';

/** Adds the batch's tuples from `first` on for as long as they fit, and returns how many did. */
export function appendRun(page: Page, batch: TupleBatch, first: number): number {
  const { view } = page;
  const { starts, count } = batch;
  const runEnd = first === 0 ? batch.end : starts[first - 1];
  // Tuples are packed downward in both, so one distance takes each from its place in the batch to its place here.
  const shift = (upperOf(page) - runEnd) | 0;
  let lower = lowerOf(page) | 0;
  let end = runEnd;
  let next = first;
  for (; next < count; next++) {
    const start = starts[next];
    if (start + shift < lower + ITEM_ID_SIZE) break;
    view.setInt32(lower, start + shift, true);
    view.setInt32(lower + ITEM_LENGTH, end - start, true);
    lower += ITEM_ID_SIZE;
    end = start;
  }
  copyBytes(batch.bytes, end, runEnd - end, page.bytes, end + shift);
  setBounds(page, lower, end + shift);
  return next - first;
}
