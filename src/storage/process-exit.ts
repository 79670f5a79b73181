/**
 * Lets connections that were never closed checkpoint when their process or worker thread exits. One `exit` listener serves
 * them all, however many copies of this module a test runner loads, and it is there only while a connection is open.
 *
 * The copies may be of different releases, so the members of `ExitHandler` and `Registry` must keep their names.
 */
import { runInThisContext } from 'node:vm';

export interface ExitHandler {
  /** Rolls back an open transaction. It is not called if the program has an `exit` listener still to run. */
  abandon(): void;
  /** Called after every connection's `abandon`, so that no reader of this thread is in the way. */
  checkpoint(): void;
}

interface Registry {
  readonly handlers: Set<ExitHandler>;
  readonly listener: () => void;
  /** Listens for `newListener`, which is emitted before the listener is added, so it has to act later. */
  readonly watcher: (event: string | symbol, added: unknown) => void;
  /** Whether the program has added an `exit` listener behind ours. */
  isOvertaken: boolean;
}

const REGISTRY = Symbol.for('rookdb.exitHandlers');

type Host = NodeJS.Process & { [REGISTRY]?: Registry };

/** Jest gives its sandbox a copy of `process` that never emits anything, and other runners replace the global one. */
function realProcess(): Host {
  const outermost = runInThisContext('globalThis.process') as Partial<NodeJS.Process> | undefined;
  return outermost?.getBuiltinModule?.('node:process') ?? process;
}

const host = realProcess();

function newRegistry(): Registry {
  const handlers = new Set<ExitHandler>();
  const listener = () => {
    const all = [...handlers];
    if (host.listeners('exit').at(-1) === listener) for (const handler of all) handler.abandon();
    for (const handler of all) handler.checkpoint();
  };
  const watcher: Registry['watcher'] = (event, added) => {
    if (event !== 'exit' || added === listener) return;
    registry.isOvertaken = true;
    void Promise.resolve().then(runLastAtExit);
  };
  const registry = { handlers, listener, watcher, isOvertaken: false };
  return registry;
}

/** Returns the function that takes the handler off again. */
export function onProcessExit(handler: ExitHandler): () => void {
  const { handlers, listener, watcher } = (host[REGISTRY] ??= newRegistry());
  handlers.add(handler);
  if (!host.listeners('exit').includes(listener)) host.on('exit', listener);
  if (handlers.size === 1) host.on('newListener', watcher);
  return () => {
    handlers.delete(handler);
    if (handlers.size === 0) host.off('exit', listener).off('newListener', watcher);
  };
}

/** Moves our listener behind any that the program has added, so that those find their transactions still open. */
export function runLastAtExit(): void {
  const registry = host[REGISTRY];
  if (!registry?.isOvertaken) return;
  registry.isOvertaken = false;
  if (registry.handlers.size > 0) host.off('exit', registry.listener).on('exit', registry.listener);
}
