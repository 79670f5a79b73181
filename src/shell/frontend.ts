/** What differs between a batch and the interactive shell. Everything else is the runner's, and the same in both. */
import type { Key } from './io/keys.js';
import type { Output, TerminalSize } from './io/output.js';
import type { TimedProgress } from './text/progress-bar.js';

/** One picture of a view. No line is wider than the terminal, and the body leaves room for the footer. */
export interface ViewPicture {
  readonly body: readonly string[];
  readonly status: string;
  /** A line of help that says what the keys do. */
  readonly keys: string;
  /** The terminal's cursor stands on the selection, so that the selection shows without colour too. */
  readonly cursor?: { readonly x: number; readonly y: number };
}

/** Something that takes over the screen until the user leaves it, such as the pager. */
export interface View {
  draw(size: TerminalSize): ViewPicture;
  /** Returns false to leave. */
  press(key: Key, size: TerminalSize): boolean;
  /** Does a slice of any work that the last key left, and returns whether there is more. Another key may come between. */
  work?(): boolean;
}

/** The rows of the screen that a view's body may not use. */
export const VIEW_FOOTER_ROWS = 2;

export interface Frontend {
  readonly stdout: Output;
  readonly stderr: Output;
  /** Draws the progress bar, or takes it away if given nothing. Unset where there is no terminal to draw on. */
  readonly showProgress?: (progress?: TimedProgress) => void;
  readonly isCancelled?: () => boolean;
  /** Returns when the user has left the view. Unset where there is no screen to take over. */
  readonly showView?: (view: View) => void;
}
