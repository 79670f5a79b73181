/**
 * Finds the rows of an export that detection, with no table to go by, would take for something else: units, a repeat of
 * the header, or fields with another separator. Such rows are written in quotes, which change no value.
 */
import { SAMPLED_ROWS, typedPositions } from '../detect/cell-kinds.js';
import { detectDelimiter, statedDialect } from '../detect/detect-dialect.js';
import { isUnitsRow, repeatsHeader } from '../detect/summary-rows.js';

/** The writer has to see as many rows as detection will judge the export by. */
export { SAMPLED_ROWS };

/** Whether to quote the row at `position`, which has these `fields`. */
export type LookalikeTest = (position: number, fields: string[]) => boolean;

/** `rows` are the export's first, and `text` is how they and the header would be written without this test. */
export function lookalikeTest(
  columns: readonly { name: string }[],
  rows: readonly string[][],
  text: string,
  delimiter: string,
): LookalikeTest {
  const names = columns.map(({ name }) => name);
  const suggestsOtherDelimiter =
    detectDelimiter(Buffer.from(text), statedDialect({ delimiter }), undefined) !== delimiter;
  const [first, ...below] = rows.map((fields) => ({ fields }));
  const unlikeHeader = below.filter(({ fields }) => fields.join() !== names.join());
  const typed = typedPositions(unlikeHeader.length > 0 ? unlikeHeader : [first]);
  const startsWithUnits = isUnitsRow(first, typed, {});
  return (position, fields) =>
    (suggestsOtherDelimiter && position < SAMPLED_ROWS) ||
    (startsWithUnits && position === 0) ||
    repeatsHeader({ fields }, names, typed);
}
