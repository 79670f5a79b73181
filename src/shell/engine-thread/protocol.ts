/**
 * What the interface and the engine's thread say to each other.
 *
 * The engine is synchronous and never returns to its event loop, so whatever must reach it in the middle of a statement
 * lies in shared memory. It answers each `run` with any number of events and then `idle`.
 */
import type { Invocation } from '../arguments.js';
import type { Completions } from '../completion/complete.js';
import type { ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import type { TimedProgress } from '../text/progress-bar.js';

/** The cells of the shared Int32Array. */
export const SHARED = {
  /** Counts requests, so that the engine can sleep until the next. */
  requests: 0,
  cancelled: 1,
  /** Pieces of output that have been sent but not yet shown. */
  unshown: 2,
  columns: 3,
  rows: 4,
} as const;

export interface TerminalAbilities {
  /** False on a dumb terminal, which has no views and no progress bar. */
  readonly canDraw: boolean;
  /** False when stderr has been sent elsewhere. */
  readonly showsErrors: boolean;
}

export interface EngineSetup extends TerminalAbilities {
  readonly invocation: Invocation;
  readonly shared: Int32Array;
}

export interface SessionState {
  readonly database: string;
  readonly inTransaction: boolean;
}

export type EngineRequest =
  | { readonly kind: 'run'; readonly text: string }
  | { readonly kind: 'complete'; readonly text: string; readonly cursor: number }
  | { readonly kind: 'key'; readonly key: Key }
  | { readonly kind: 'redraw' }
  | { readonly kind: 'close' };

export type EngineEvent =
  | { readonly kind: 'output'; readonly text: string }
  | { readonly kind: 'progress'; readonly progress: TimedProgress | undefined }
  | { readonly kind: 'picture'; readonly picture: ViewPicture; readonly answersKey: boolean }
  | { readonly kind: 'viewClosed' }
  | { readonly kind: 'completions'; readonly completions: Completions }
  | { readonly kind: 'idle'; readonly state: SessionState }
  | { readonly kind: 'closed'; readonly exitCode: number };

/** The engine as the interface sees it. */
export interface Engine {
  /** Events that came before this call are kept for it. */
  listen(listener: (event: EngineEvent) => void): void;
  send(request: EngineRequest): void;
  /** Stops the running statement, and those after it in the same text. */
  cancel(): void;
}
