/** The frame round the pager and the page viewer: their picture, a bar of status, and what the keys do. */
import { Box, Text } from 'ink';
import { useContext } from 'react';
import { VIEW_FOOTER_ROWS, type ViewFrame } from '../../frontend.js';
import { cutToWidth, padToWidth } from '../../text/display-text.js';
import { progressLine, type TimedProgress } from '../../text/progress-bar.js';
import { DisplayContext, useCursorAt } from './display.js';
import { Lines } from './lines.js';

export function FullScreenView({ frame, progress }: { readonly frame: ViewFrame; readonly progress?: TimedProgress }) {
  const { columns, rows, palette } = useContext(DisplayContext);
  const height = Math.max(rows - VIEW_FOOTER_ROWS, 0);
  useCursorAt(frame.cursor);
  return (
    <Box flexDirection="column" width={columns}>
      <Box flexDirection="column" height={height}>
        <Lines lines={frame.body.slice(0, height)} />
      </Box>
      <Text>{palette.selected(padToWidth(cutToWidth(` ${frame.status}`, columns), columns))}</Text>
      <Text wrap="truncate">
        {' '}
        {progress ? progressLine(progress, columns - 2, palette) : palette.faint(frame.keys)}
      </Text>
    </Box>
  );
}
