/** Prints a result that fits the screen. A longer one opens the pager, and leaves its first rows in the scrollback. */
import type { RowStream } from '../../session/index.js';
import { RookError, SQLSTATE } from '../../types/error.js';
import { TableWriter } from '../format/table.js';
import type { View } from '../frontend.js';
import type { Output } from '../io/output.js';
import { countOf, formatCount } from '../text/quantities.js';
import { FetchedRows } from './fetched-rows.js';
import { Pager } from './pager.js';

/** The rules, the heading, the row count and the next prompt. */
const LINES_AROUND_ROWS = 7;
const FEWEST_ROWS_TO_PAGE = 5;
const ROWS_LEFT_BEHIND = 10;

/** A result shorter than this is fetched whole, so that its count is known. */
const FIRST_FETCH_ROWS = 200;

export function pageOrPrint(
  stream: RowStream,
  output: Output,
  showView: (view: View) => void,
  { header, always }: { header: boolean; always: boolean },
): { summary: string; secondsWaited: number } {
  const room = Math.max((output.terminal?.rows ?? 0) - LINES_AROUND_ROWS, FEWEST_ROWS_TO_PAGE);
  const result = new FetchedRows(stream);
  const { rows } = result;
  try {
    result.fetch(Math.max(room + 1, FIRST_FETCH_ROWS));
    const isLong = rows.length > room;
    const start = performance.now();
    try {
      if (isLong || always) showView(new Pager(result, output.palette));
    } catch (error) {
      // Leaving in the middle of a fetch cancels it, which is what the user asked for and no failure.
      if (!(error instanceof RookError && error.code === SQLSTATE.queryCanceled)) throw error;
    }
    const secondsWaited = (performance.now() - start) / 1000;

    const printed = rows.slice(0, isLong ? Math.min(ROWS_LEFT_BEHIND, room) : room);
    const table = new TableWriter(result.columns, output, header, isLong ? 1 : undefined);
    for (const cells of printed) table.write(cells);
    const count = result.isComplete ? countOf(rows.length, 'row') : `${formatCount(rows.length)}+ rows`;
    const parts = [isLong ? `first ${printed.length} of ${count}` : count, table.finish()];
    return { summary: parts.filter(Boolean).join('; '), secondsWaited };
  } finally {
    result.close();
  }
}
