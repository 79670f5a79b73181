/** What stands in for the prompt during a statement. A quick one shows nothing, so that nothing flashes by. */
import { Text } from 'ink';
import { useContext } from 'react';
import { progressLine, type TimedProgress } from '../../text/progress-bar.js';
import { DisplayContext } from './display.js';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const QUIET_MS = 300;

export const SPINNER_STEP_MS = 100;

export function Running({ elapsed, progress }: { readonly elapsed: number; readonly progress?: TimedProgress }) {
  const { columns, palette } = useContext(DisplayContext);
  if (!progress && elapsed < QUIET_MS) return null;
  const spinner = palette.blue(SPINNER[Math.floor(elapsed / SPINNER_STEP_MS) % SPINNER.length]);
  const text = progress
    ? progressLine(progress, columns - 3, palette)
    : `running · ${(elapsed / 1000).toFixed(1)} s ${palette.faint('· Ctrl-C cancels')}`;
  return (
    <Text wrap="truncate">
      {spinner} {text}
    </Text>
  );
}
