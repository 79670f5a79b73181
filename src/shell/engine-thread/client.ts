/** Starts the engine in a thread of its own, so that the interface stays alive during a statement. */
import type { Invocation } from '../arguments.js';
import { EXIT } from '../exit-codes.js';
import type { TerminalSize } from '../io/output.js';
import { asRookError, describeError } from '../text/messages.js';
import { terminalPalette } from '../text/palette.js';
import { type Engine, type EngineEvent, type EngineSetup, SHARED, type TerminalAbilities } from './protocol.js';

export function startEngine(
  invocation: Invocation,
  abilities: TerminalAbilities,
  size: () => TerminalSize,
  // In dist, where this code runs, the bundles and the worker's entry lie side by side.
  entry = new URL('./engine-worker.js', import.meta.url),
): Engine {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const shared = new Int32Array(new SharedArrayBuffer(Object.keys(SHARED).length * Int32Array.BYTES_PER_ELEMENT));
  const shareSize = () => {
    Atomics.store(shared, SHARED.columns, size().columns);
    Atomics.store(shared, SHARED.rows, size().rows);
  };
  shareSize();
  const worker = new Worker(entry, { workerData: { invocation, shared, ...abilities } satisfies EngineSetup });

  const early: EngineEvent[] = [];
  let listener = (event: EngineEvent): void => void early.push(event);
  worker.on('message', (event: EngineEvent) => {
    listener(event);
    if (event.kind !== 'output') return;
    // The engine may go on once the event loop has had a turn to show this and to read the keyboard.
    setImmediate(() => {
      Atomics.sub(shared, SHARED.unshown, 1);
      Atomics.notify(shared, SHARED.unshown);
    });
  });
  worker.on('error', (error) => {
    listener({ kind: 'output', text: describeError(asRookError(error), undefined, terminalPalette()) });
    listener({ kind: 'closed', exitCode: EXIT.failure });
  });

  return {
    listen(next) {
      listener = next;
      early.splice(0).forEach(next);
    },
    send(request) {
      if (request.kind === 'run' || request.kind === 'complete') Atomics.store(shared, SHARED.cancelled, 0);
      shareSize();
      worker.postMessage(request);
      Atomics.add(shared, SHARED.requests, 1);
      Atomics.notify(shared, SHARED.requests);
    },
    cancel: () => void Atomics.store(shared, SHARED.cancelled, 1),
  };
}
