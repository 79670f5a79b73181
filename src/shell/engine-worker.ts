/** The entry point of the engine's thread. */
import type * as EngineEntry from './engine-entry.js';
import { loadBundle } from './load-bundle.js';

(await loadBundle<typeof EngineEntry>('engine')).serveEngine();
