/** A batch's standard streams, with a progress bar on stderr when that is a terminal. */
import type { Frontend } from './frontend.js';
import { standardOutput, standardWriter, STDERR, STDOUT } from './io/descriptors.js';
import { isDumbTerminal } from './text/palette.js';
import { progressLine, type TimedProgress } from './text/progress-bar.js';

const ERASE_REST_OF_LINE = '\x1b[K';
/** Room for the terminal's echo of `^C`, which would otherwise wrap and leave the bar behind. */
const MARGIN = 3;

export function batchFrontend(): Frontend {
  const writeBar = standardWriter(STDERR);
  let isBarShown = false;
  /** False while the terminal's last line holds unfinished output, which the bar would overwrite. */
  let isLineFree = true;

  function showProgress(progress?: TimedProgress): void {
    if (progress ? !isLineFree : !isBarShown) return;
    const line =
      progress && stderr.terminal ? progressLine(progress, stderr.terminal.columns - MARGIN, stderr.palette) : '';
    // Ctrl-C may stop this function right after the write.
    isBarShown = true;
    writeBar(Buffer.from(`\r${line}${ERASE_REST_OF_LINE}`));
    isBarShown = progress !== undefined;
  }

  function beforeShowing(bytes: Uint8Array): void {
    showProgress();
    isLineFree = bytes.at(-1) === '\n'.charCodeAt(0);
  }

  const stdout = standardOutput(STDOUT, beforeShowing);
  const stderr = standardOutput(STDERR, beforeShowing);
  return { stdout, stderr, showProgress: stderr.terminal && !isDumbTerminal() ? showProgress : undefined };
}
