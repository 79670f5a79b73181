/** The whole screen of the pager or the page viewer: its picture, a bar of status, and what the keys do. */
import { Box, Text } from 'ink';
import { useContext } from 'react';
import { VIEW_FOOTER_ROWS, type ViewPicture } from '../../frontend.js';
import { cutToWidth, padToWidth } from '../../text/display-text.js';
import { progressLine, type TimedProgress } from '../../text/progress-bar.js';
import { DisplayContext, useCursorAt } from './display.js';
import { Lines } from './lines.js';

export function FullScreenView({
  picture,
  progress,
}: {
  readonly picture: ViewPicture;
  readonly progress?: TimedProgress;
}) {
  const { columns, rows, palette } = useContext(DisplayContext);
  const height = Math.max(rows - VIEW_FOOTER_ROWS, 0);
  useCursorAt(picture.cursor);
  return (
    <Box flexDirection="column" width={columns}>
      <Box flexDirection="column" height={height}>
        <Lines lines={picture.body.slice(0, height)} />
      </Box>
      <Text>{palette.selected(padToWidth(cutToWidth(` ${picture.status}`, columns), columns))}</Text>
      <Text wrap="truncate">
        {' '}
        {progress ? progressLine(progress, columns - 2, palette) : palette.faint(picture.keys)}
      </Text>
    </Box>
  );
}
