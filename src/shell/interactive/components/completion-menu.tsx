/** The candidates for Tab, under the word that they would replace. */
import { Box } from 'ink';
import { useContext } from 'react';
import { cutToWidth, displayWidth, padToWidth, visibleLine } from '../../text/display-text.js';
import type { Menu } from '../line-input.js';
import { DisplayContext } from './display.js';
import { Lines } from './lines.js';

const MOST_SHOWN = 8;
const MARKER_WIDTH = 2;

function shownCount({ candidates }: Menu, rows: number): number {
  return Math.max(Math.min(candidates.length, MOST_SHOWN, Math.floor(rows / 2) - 1), 1);
}

export function menuHeight(menu: Menu, rows: number): number {
  const shown = shownCount(menu, rows);
  return shown < menu.candidates.length ? shown + 1 : shown;
}

export function CompletionMenu({ menu, column }: { readonly menu: Menu; readonly column: number }) {
  const { columns, rows, palette } = useContext(DisplayContext);
  const { candidates, selected } = menu;
  const count = shownCount(menu, rows);
  const first = Math.max(selected - (selected % count), 0);
  const shown = candidates.slice(first, first + count).map(({ label, detail }) => ({
    label: cutToWidth(visibleLine(label), Math.floor(columns / 2)),
    detail: visibleLine(detail),
  }));
  const labelWidth = Math.max(...shown.map(({ label }) => displayWidth(label)));
  const width = MARKER_WIDTH + labelWidth + 2 + Math.max(...shown.map(({ detail }) => displayWidth(detail)));
  const lines = shown.map(({ label, detail }, at) => {
    const text = padToWidth(label, labelWidth);
    return `${first + at === selected ? `> ${palette.selected(text)}` : `  ${text}`}  ${palette.faint(detail)}`;
  });
  if (count < candidates.length)
    lines.push(palette.faint(`  ${first + 1}-${first + shown.length} of ${candidates.length}`));
  return (
    <Box flexDirection="column" marginLeft={Math.max(Math.min(column - MARKER_WIDTH, columns - width - 1), 0)}>
      <Lines lines={lines} />
    </Box>
  );
}
