/** The `expanded` format: a line for each column of each row. On a terminal, long values wrap and are never cut. */
import type { Output } from '../io/output.js';
import { cutToWidth, displayWidth, padToWidth, wrapToWidth } from '../text/display-text.js';
import { type Column, linesOf } from './cells.js';
import type { CellWriter } from './formats.js';

const SEPARATOR = ' │ ';
const RULE_WIDTH = 40;

export function expandedWriter(columns: readonly Column[], output: Output, header: boolean): CellWriter {
  const { faint, strong, plain } = output.palette;
  const available = output.terminal?.columns ?? Infinity;
  const widest = columns.reduce((width, { name }) => Math.max(width, displayWidth(name)), 0);
  const nameWidth = Math.min(widest, Math.floor(available / 2));
  const labels = columns.map(
    ({ name }) => strong(padToWidth(cutToWidth(name, nameWidth), nameWidth)) + faint(SEPARATOR),
  );
  const noLabel = ' '.repeat(nameWidth) + faint(SEPARATOR);
  let count = 0;
  return {
    write(cells) {
      count++;
      if (header) output.write(`${faint(`─[ RECORD ${count} ]`.padEnd(Math.min(RULE_WIDTH, available), '─'))}\n`);
      else if (count > 1) output.write('\n');
      cells.forEach((cell, index) => {
        const style = cell === null ? faint : plain;
        const valueWidth = available - nameWidth - SEPARATOR.length;
        const lines = output.terminal ? linesOf(cell).flatMap((line) => wrapToWidth(line, valueWidth)) : linesOf(cell);
        lines.forEach((line, at) => output.write(`${at === 0 ? labels[index] : noLabel}${style(line)}\n`));
      });
    },
    finish: () => undefined,
  };
}
